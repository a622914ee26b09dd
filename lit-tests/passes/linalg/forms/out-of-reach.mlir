// RUN: terrace opt %s --simplify-depthwise-conv --linalg-decompose-softmax --linalg-decompose-winograd --tensor-fold-constant-slices --check-patterns --check-semantics=quiet | FileCheck %s

// CHECK-LABEL: func @keep_multiplier_of_two(
// CHECK-NEXT: linalg.depthwise_conv_2d_nhwc_hwcm
func.func @keep_multiplier_of_two(%x: tensor<1x2x2x1xf32>, %w: tensor<1x1x1x2xf32>, %d: tensor<1x2x2x1x2xf32>) -> tensor<1x2x2x1x2xf32> {
  %r = linalg.depthwise_conv_2d_nhwc_hwcm ins(%x, %w : tensor<1x2x2x1xf32>, tensor<1x1x1x2xf32>) outs(%d : tensor<1x2x2x1x2xf32>) -> tensor<1x2x2x1x2xf32>
  return %r : tensor<1x2x2x1x2xf32>
}

// CHECK-LABEL: func @keep_softmax_of_integers(
// CHECK-NEXT: linalg.softmax
func.func @keep_softmax_of_integers(%x: tensor<4xi32>) -> tensor<4xi32> {
  %r = linalg.softmax dimension(0) ins(%x : tensor<4xi32>) outs(%x : tensor<4xi32>) -> tensor<4xi32>
  return %r : tensor<4xi32>
}

// CHECK-LABEL: func @keep_winograd_of_integers(
// CHECK-NEXT: linalg.winograd_filter_transform
func.func @keep_winograd_of_integers(%w: tensor<1x3x3x1xi32>, %d: tensor<4x4x1x1xi32>) -> tensor<4x4x1x1xi32> {
  %r = linalg.winograd_filter_transform fmr(F_2_3) ins(%w : tensor<1x3x3x1xi32>) outs(%d : tensor<4x4x1x1xi32>) -> tensor<4x4x1x1xi32>
  return %r : tensor<4x4x1x1xi32>
}

// CHECK-LABEL: func @keep_slice_of_shared_constant(
// CHECK: tensor.extract_slice
func.func @keep_slice_of_shared_constant() -> (tensor<2xi8>, tensor<3xi8>) {
  %0 = arith.constant dense<[1, 2, 3]> : tensor<3xi8>
  %1 = tensor.extract_slice %0[1] [2] [1] : tensor<3xi8> to tensor<2xi8>
  return %1, %0 : tensor<2xi8>, tensor<3xi8>
}
