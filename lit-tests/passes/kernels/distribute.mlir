// RUN: terrace opt %s --distribute-kernels=threads=2 --check-patterns | FileCheck %s

// CHECK-LABEL: func @large(
// CHECK: scf.{{forall|parallel}}
// CHECK: memref.subview
// CHECK: linalg.
func.func @large(%a: memref<512x512xf32>, %b: memref<512x512xf32>, %c: memref<512x512xf32>) {
  linalg.matmul ins(%a, %b : memref<512x512xf32>, memref<512x512xf32>) outs(%c : memref<512x512xf32>)
  return
}

// CHECK-LABEL: func @keep_small(
// CHECK-NEXT: linalg.matmul
func.func @keep_small(%a: memref<2x2xf32>, %b: memref<2x2xf32>, %c: memref<2x2xf32>) {
  linalg.matmul ins(%a, %b : memref<2x2xf32>, memref<2x2xf32>) outs(%c : memref<2x2xf32>)
  return
}
