// RUN: terrace opt %s --linalg-block-pack-matmul='block-factors=2,2,2 allow-padding=false' --check-patterns --check-semantics=quiet | FileCheck %s

// CHECK-LABEL: func @whole_blocks(
// CHECK: -> tensor<2x1x2x2xi32>
// CHECK: -> tensor<3x1x2x2xi32>
// CHECK: linalg.generic
// CHECK: linalg.unpack
func.func @whole_blocks(%a: tensor<4x2xi32>, %b: tensor<2x6xi32>, %c: tensor<4x6xi32>) -> tensor<4x6xi32> {
  %r = linalg.matmul ins(%a, %b : tensor<4x2xi32>, tensor<2x6xi32>) outs(%c : tensor<4x6xi32>) -> tensor<4x6xi32>
  return %r : tensor<4x6xi32>
}

// CHECK-LABEL: func @keep_partial_blocks(
// CHECK-NEXT: linalg.matmul
func.func @keep_partial_blocks(%a: tensor<3x2xi32>, %b: tensor<2x6xi32>, %c: tensor<3x6xi32>) -> tensor<3x6xi32> {
  %r = linalg.matmul ins(%a, %b : tensor<3x2xi32>, tensor<2x6xi32>) outs(%c : tensor<3x6xi32>) -> tensor<3x6xi32>
  return %r : tensor<3x6xi32>
}
