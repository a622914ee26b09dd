// RUN: terrace opt %s --place-kernels=check-bounds --tile-attention="target=avx2 check-bounds" | FileCheck %s
// RUN: terrace opt %s --place-kernels --tile-attention=target=avx2 | FileCheck %s --check-prefix=UNCHECKED
// Slices agree in size even if the wholes do not, so the wholes are checked first.

// UNCHECKED-NOT: cf.assert

// CHECK-LABEL: func @concat(
// CHECK: cf.assert {{.*}}the inputs differ in size 1
// CHECK-NOT: cf.assert
// CHECK: tensor.insert_slice
func.func @concat(%a: tensor<2x?xf32>, %b: tensor<3x?xf32>) -> tensor<5x?xf32> {
  %r = tensor.concat dim(0) %a, %b : (tensor<2x?xf32>, tensor<3x?xf32>) -> tensor<5x?xf32>
  return %r : tensor<5x?xf32>
}

// CHECK-LABEL: func @attention(
// CHECK-NOT: {{^ *%[0-9]+}} = linalg.
// CHECK: cf.assert {{.*}}size 0 of operand 1 is not the length of loop 2
// CHECK-NOT: {{^ *%[0-9]+}} = linalg.
// CHECK: scf.forall
func.func @attention(%q: tensor<?x2xf32>, %k: tensor<2x?xf32>, %v: tensor<?x2xf32>, %s: tensor<?x?xf32>, %o: tensor<?x2xf32>) -> tensor<?x2xf32> {
  %scores = linalg.matmul ins(%q, %k : tensor<?x2xf32>, tensor<2x?xf32>) outs(%s : tensor<?x?xf32>) -> tensor<?x?xf32>
  %p = linalg.softmax dimension(1) ins(%scores : tensor<?x?xf32>) outs(%s : tensor<?x?xf32>) -> tensor<?x?xf32>
  %r = linalg.matmul
    ins(%p, %v : tensor<?x?xf32>, tensor<?x2xf32>) outs(%o : tensor<?x2xf32>) -> tensor<?x2xf32>
  return %r : tensor<?x2xf32>
}
