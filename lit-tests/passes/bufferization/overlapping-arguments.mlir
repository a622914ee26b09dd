// RUN: terrace opt %s --bufferize='function-boundary-type-conversion=identity-layout-map guard-arguments' | FileCheck %s

!square = tensor<3x3xf32>

// The argument that is only read is copied, and freed again.
// CHECK-LABEL: func @written(
// CHECK-SAME: %[[A:[a-z0-9]+]]: memref<3x3xf32>, %[[C:[a-z0-9]+]]: memref
// CHECK: memref.copy %[[A]],
// CHECK: linalg.transpose {{.*}} outs(%[[C]]
// CHECK: memref.dealloc
func.func @written(%a: !square, %c: !square) -> !square {
  %r = linalg.transpose ins(%a : !square) outs(%c : !square) permutation = [1, 0]
  return %r : !square
}

// CHECK-LABEL: func @only_read(
// CHECK-NOT: scf.if
func.func @only_read(%a: !square, %c: !square {bufferization.writable = false}) -> !square {
  %r = linalg.transpose ins(%a : !square) outs(%c : !square) permutation = [1, 0]
  return %r : !square
}

// CHECK-LABEL: func private @called_from_within(
// CHECK-NOT: scf.if
func.func private @called_from_within(%a: !square, %c: !square) -> !square {
  %r = linalg.transpose ins(%a : !square) outs(%c : !square) permutation = [1, 0]
  return %r : !square
}

// The rows of this type have a stride of 0.
// CHECK-LABEL: func @empty(
// CHECK: memref.alloc() : memref<2x0xf32>
func.func @empty(%a: tensor<2x0xf32>) -> tensor<2x0xf32> {
  return %a : tensor<2x0xf32>
}
