// RUN: terrace run %s | FileCheck %s

// The text of LLVM IR would not fit in a string.
memref.global "private" constant @weights : memref<5000x4000xf32> = dense<1.5>

// CHECK: 1.5
func.func @main() {
  %weights = memref.get_global @weights : memref<5000x4000xf32>
  %x = affine.load %weights[4999, 3999] : memref<5000x4000xf32>
  vector.print %x : f32
  return
}
