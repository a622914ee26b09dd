// RUN: terrace opt %s --emulate-narrow-types --check-patterns --check-semantics=quiet | FileCheck %s

// CHECK-LABEL: func @cast(
// CHECK: memref.cast %arg0 : memref<4xi8> to memref<?xi8>
func.func @cast(%m: memref<8xi4>) -> memref<?xi4> {
  %r = memref.cast %m : memref<8xi4> to memref<?xi4>
  return %r : memref<?xi4>
}
