// RUN: terrace opt %s --canonicalize --check-patterns --check-semantics=quiet | FileCheck %s

// CHECK-LABEL: func @transpose_of_fill(
// CHECK-NEXT: linalg.fill ins(%arg0 : f32) outs(%arg2
func.func @transpose_of_fill(%v: f32, %a: tensor<2x3xf32>, %b: tensor<3x2xf32>) -> tensor<3x2xf32> {
  %0 = linalg.fill ins(%v : f32) outs(%a : tensor<2x3xf32>) -> tensor<2x3xf32>
  %r = linalg.transpose ins(%0 : tensor<2x3xf32>) outs(%b : tensor<3x2xf32>) permutation = [1, 0]
  return %r : tensor<3x2xf32>
}

// CHECK-LABEL: func @transpose_twice(
// CHECK-NEXT: ins(%arg0 {{.*}} permutation = [1, 2, 0]
func.func @transpose_twice(%x: tensor<2x3x4xf32>, %a: tensor<3x2x4xf32>, %b: tensor<3x4x2xf32>) -> tensor<3x4x2xf32> {
  %0 = linalg.transpose ins(%x : tensor<2x3x4xf32>) outs(%a : tensor<3x2x4xf32>) permutation = [1, 0, 2]
  %r = linalg.transpose ins(%0 : tensor<3x2x4xf32>) outs(%b : tensor<3x4x2xf32>) permutation = [0, 2, 1]
  return %r : tensor<3x4x2xf32>
}

// CHECK-LABEL: func @keep_one_transpose(
// CHECK-NEXT: linalg.transpose ins(%arg0
func.func @keep_one_transpose(%x: tensor<2x3xf32>, %b: tensor<3x2xf32>) -> tensor<3x2xf32> {
  %r = linalg.transpose ins(%x : tensor<2x3xf32>) outs(%b : tensor<3x2xf32>) permutation = [1, 0]
  return %r : tensor<3x2xf32>
}
