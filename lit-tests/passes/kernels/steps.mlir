// RUN: terrace opt %s --tile-softmax --tile-and-pack --vectorize-kernels --approximate-vector-math --check-patterns --check-semantics=quiet | FileCheck %s

// CHECK-LABEL: func @softmax(
// CHECK-NOT: linalg.softmax
// CHECK: scf.parallel
// CHECK-NOT: math.exp
func.func @softmax(%x: memref<2x8xf32>, %y: memref<2x8xf32>) {
  linalg.softmax dimension(1) ins(%x : memref<2x8xf32>) outs(%y : memref<2x8xf32>)
  return
}

// CHECK-LABEL: func @matmul(
// CHECK-NOT: linalg.matmul
// CHECK: vector<
func.func @matmul(%a: memref<8x8xi32>, %b: memref<8x16xi32>, %c: memref<8x16xi32>) {
  linalg.matmul ins(%a, %b : memref<8x8xi32>, memref<8x16xi32>) outs(%c : memref<8x16xi32>)
  return
}

// CHECK-LABEL: func @keep_softmax_of_tensors(
// CHECK-NEXT: linalg.softmax
func.func @keep_softmax_of_tensors(%x: tensor<2x8xf32>) -> tensor<2x8xf32> {
  %r = linalg.softmax dimension(1) ins(%x : tensor<2x8xf32>) outs(%x : tensor<2x8xf32>) -> tensor<2x8xf32>
  return %r : tensor<2x8xf32>
}
