// RUN: terrace opt %s --linalg-winograd-conv2d=three-taps=F_2_3 --linalg-decompose-winograd --check-patterns --check-semantics=quiet | FileCheck %s

// CHECK-LABEL: func @three_taps(
// CHECK-NOT: linalg.winograd
// CHECK: linalg.batch_matmul
// CHECK-NOT: linalg.winograd
func.func @three_taps(%x: tensor<1x4x4x1xf32>, %w: tensor<1x3x3x1xf32>, %d: tensor<1x2x2x1xf32>) -> tensor<1x2x2x1xf32> {
  %r = linalg.conv_2d_nhwc_fhwc ins(%x, %w : tensor<1x4x4x1xf32>, tensor<1x3x3x1xf32>) outs(%d : tensor<1x2x2x1xf32>) -> tensor<1x2x2x1xf32>
  return %r : tensor<1x2x2x1xf32>
}

// CHECK-LABEL: func @keep_two_taps(
// CHECK-NEXT: linalg.conv_2d_nhwc_fhwc
func.func @keep_two_taps(%x: tensor<1x3x3x1xf32>, %w: tensor<1x2x2x1xf32>, %d: tensor<1x2x2x1xf32>) -> tensor<1x2x2x1xf32> {
  %r = linalg.conv_2d_nhwc_fhwc ins(%x, %w : tensor<1x3x3x1xf32>, tensor<1x2x2x1xf32>) outs(%d : tensor<1x2x2x1xf32>) -> tensor<1x2x2x1xf32>
  return %r : tensor<1x2x2x1xf32>
}
