// RUN: terrace opt %s --choose-layouts --mlir-print-local-scope | FileCheck %s
// RUN: terrace opt %s --choose-layouts=fast-math=false --mlir-print-local-scope | FileCheck %s --check-prefix=STRICT

// One copy is left, at the end. The second sum also goes through the channels last, unless that would round otherwise.
// CHECK-LABEL: func @channels_last(
// CHECK-NOT: linalg.transpose
// CHECK: linalg.generic {{.*}} outs(%{{.*}} : tensor<1x3x3x8xf32>)
// CHECK-NOT: linalg.transpose
// CHECK: math.absf
// CHECK-NOT: linalg.transpose
// CHECK: linalg.generic {{.*}} -> (d0, d1 + d4, d2 + d5, d6)>{{.*}} outs(%{{.*}} : tensor<1x2x2x8xf32>)
// STRICT-LABEL: func @channels_last(
// STRICT: -> (d0, d1 + d5, d2 + d6, d4)>
// CHECK: linalg.transpose {{.*}} permutation = [0, 3, 1, 2]
func.func @channels_last(%x: tensor<1x2x4x4xf32>, %v: tensor<8x2x2x2xf32>, %w: tensor<8x8x2x2xf32>) -> tensor<1x8x2x2xf32> {
  %zero = arith.constant 0.0 : f32
  %a_zeros_init = tensor.empty() : tensor<1x8x3x3xf32>
  %a_zeros = linalg.fill ins(%zero : f32) outs(%a_zeros_init : tensor<1x8x3x3xf32>) -> tensor<1x8x3x3xf32>
  %a = linalg.conv_2d_nchw_fchw ins(%x, %v : tensor<1x2x4x4xf32>, tensor<8x2x2x2xf32>) outs(%a_zeros : tensor<1x8x3x3xf32>) -> tensor<1x8x3x3xf32>
  %e = tensor.empty() : tensor<1x8x3x3xf32>
  %b = linalg.abs ins(%a : tensor<1x8x3x3xf32>) outs(%e : tensor<1x8x3x3xf32>) -> tensor<1x8x3x3xf32>
  %r_zeros_init = tensor.empty() : tensor<1x8x2x2xf32>
  %r_zeros = linalg.fill ins(%zero : f32) outs(%r_zeros_init : tensor<1x8x2x2xf32>) -> tensor<1x8x2x2xf32>
  %r = linalg.conv_2d_nchw_fchw ins(%b, %w : tensor<1x8x3x3xf32>, tensor<8x8x2x2xf32>) outs(%r_zeros : tensor<1x8x2x2xf32>) -> tensor<1x8x2x2xf32>
  return %r : tensor<1x8x2x2xf32>
}

// CHECK-LABEL: func @lone_convolution(
// CHECK-NOT: linalg.transpose
// CHECK: linalg.conv_2d_nchw_fchw
func.func @lone_convolution(%x: tensor<1x2x4x4xf32>, %v: tensor<8x2x2x2xf32>) -> tensor<1x8x3x3xf32> {
  %zero = arith.constant 0.0 : f32
  %r_zeros_init = tensor.empty() : tensor<1x8x3x3xf32>
  %r_zeros = linalg.fill ins(%zero : f32) outs(%r_zeros_init : tensor<1x8x3x3xf32>) -> tensor<1x8x3x3xf32>
  %r = linalg.conv_2d_nchw_fchw ins(%x, %v : tensor<1x2x4x4xf32>, tensor<8x2x2x2xf32>) outs(%r_zeros : tensor<1x8x3x3xf32>) -> tensor<1x8x3x3xf32>
  return %r : tensor<1x8x3x3xf32>
}

// CHECK-LABEL: func @few_filters(
// CHECK: linalg.conv_2d_nchw_fchw
// CHECK: linalg.abs
// CHECK: linalg.conv_2d_nchw_fchw
func.func @few_filters(%x: tensor<1x2x4x4xf32>, %v: tensor<3x2x2x2xf32>, %w: tensor<8x3x2x2xf32>) -> tensor<1x8x2x2xf32> {
  %zero = arith.constant 0.0 : f32
  %a_zeros_init = tensor.empty() : tensor<1x3x3x3xf32>
  %a_zeros = linalg.fill ins(%zero : f32) outs(%a_zeros_init : tensor<1x3x3x3xf32>) -> tensor<1x3x3x3xf32>
  %a = linalg.conv_2d_nchw_fchw ins(%x, %v : tensor<1x2x4x4xf32>, tensor<3x2x2x2xf32>) outs(%a_zeros : tensor<1x3x3x3xf32>) -> tensor<1x3x3x3xf32>
  %e = tensor.empty() : tensor<1x3x3x3xf32>
  %b = linalg.abs ins(%a : tensor<1x3x3x3xf32>) outs(%e : tensor<1x3x3x3xf32>) -> tensor<1x3x3x3xf32>
  %r_zeros_init = tensor.empty() : tensor<1x8x2x2xf32>
  %r_zeros = linalg.fill ins(%zero : f32) outs(%r_zeros_init : tensor<1x8x2x2xf32>) -> tensor<1x8x2x2xf32>
  %r = linalg.conv_2d_nchw_fchw ins(%b, %w : tensor<1x3x3x3xf32>, tensor<8x3x2x2xf32>) outs(%r_zeros : tensor<1x8x2x2xf32>) -> tensor<1x8x2x2xf32>
  return %r : tensor<1x8x2x2xf32>
}

// CHECK-LABEL: func @given_output(
// CHECK: linalg.conv_2d_nchw_fchw
// CHECK: linalg.abs
// CHECK: linalg.conv_2d_nchw_fchw
func.func @given_output(%x: tensor<1x2x4x4xf32>, %v: tensor<8x2x2x2xf32>, %w: tensor<8x8x2x2xf32>, %sofar: tensor<1x8x3x3xf32>) -> tensor<1x8x2x2xf32> {
  %zero = arith.constant 0.0 : f32
  %a = linalg.conv_2d_nchw_fchw ins(%x, %v : tensor<1x2x4x4xf32>, tensor<8x2x2x2xf32>) outs(%sofar : tensor<1x8x3x3xf32>) -> tensor<1x8x3x3xf32>
  %e = tensor.empty() : tensor<1x8x3x3xf32>
  %b = linalg.abs ins(%a : tensor<1x8x3x3xf32>) outs(%e : tensor<1x8x3x3xf32>) -> tensor<1x8x3x3xf32>
  %r_zeros_init = tensor.empty() : tensor<1x8x2x2xf32>
  %r_zeros = linalg.fill ins(%zero : f32) outs(%r_zeros_init : tensor<1x8x2x2xf32>) -> tensor<1x8x2x2xf32>
  %r = linalg.conv_2d_nchw_fchw ins(%b, %w : tensor<1x8x3x3xf32>, tensor<8x8x2x2xf32>) outs(%r_zeros : tensor<1x8x2x2xf32>) -> tensor<1x8x2x2xf32>
  return %r : tensor<1x8x2x2xf32>
}

// CHECK-LABEL: func @given_schedule(
// CHECK: linalg.conv_2d_nchw_fchw
// CHECK: linalg.abs
// CHECK: linalg.conv_2d_nchw_fchw
func.func @given_schedule(%x: tensor<1x2x4x4xf32>, %v: tensor<8x2x2x2xf32>, %w: tensor<8x8x2x2xf32>) -> tensor<1x8x2x2xf32> {
  %zero = arith.constant 0.0 : f32
  %a_zeros_init = tensor.empty() : tensor<1x8x3x3xf32>
  %a_zeros = linalg.fill ins(%zero : f32) outs(%a_zeros_init : tensor<1x8x3x3xf32>) -> tensor<1x8x3x3xf32>
  %a = linalg.conv_2d_nchw_fchw {terrace.schedule = {rows = 2}} ins(%x, %v : tensor<1x2x4x4xf32>, tensor<8x2x2x2xf32>) outs(%a_zeros : tensor<1x8x3x3xf32>) -> tensor<1x8x3x3xf32>
  %e = tensor.empty() : tensor<1x8x3x3xf32>
  %b = linalg.abs ins(%a : tensor<1x8x3x3xf32>) outs(%e : tensor<1x8x3x3xf32>) -> tensor<1x8x3x3xf32>
  %r_zeros_init = tensor.empty() : tensor<1x8x2x2xf32>
  %r_zeros = linalg.fill ins(%zero : f32) outs(%r_zeros_init : tensor<1x8x2x2xf32>) -> tensor<1x8x2x2xf32>
  %r = linalg.conv_2d_nchw_fchw ins(%b, %w : tensor<1x8x3x3xf32>, tensor<8x8x2x2xf32>) outs(%r_zeros : tensor<1x8x2x2xf32>) -> tensor<1x8x2x2xf32>
  return %r : tensor<1x8x2x2xf32>
}

// CHECK-LABEL: func @transposed_weights(
// CHECK-NOT: linalg.transpose
// CHECK: linalg.generic {{.*}} -> (d1, d2)>{{.*}} ins(%arg0, %arg1
func.func @transposed_weights(%x: tensor<2x3xf32>, %w: tensor<4x3xf32>, %c: tensor<2x4xf32>) -> tensor<2x4xf32> {
  %t_init = tensor.empty() : tensor<3x4xf32>
  %t = linalg.transpose ins(%w : tensor<4x3xf32>) outs(%t_init : tensor<3x4xf32>) permutation = [1, 0]
  %r = linalg.matmul ins(%x, %t : tensor<2x3xf32>, tensor<3x4xf32>) outs(%c : tensor<2x4xf32>) -> tensor<2x4xf32>
  return %r : tensor<2x4xf32>
}

// CHECK-LABEL: func @constant_follows(
// CHECK: dense<{{\[}}[1.000000e+00, 4.000000e+00], [2.000000e+00, 5.000000e+00], [3.000000e+00, 6.000000e+00]]>
// CHECK: arith.addf
// CHECK: linalg.transpose
func.func @constant_follows(%x: tensor<3x2xf32>) -> tensor<2x3xf32> {
  %t_init = tensor.empty() : tensor<2x3xf32>
  %t = linalg.transpose ins(%x : tensor<3x2xf32>) outs(%t_init : tensor<2x3xf32>) permutation = [1, 0]
  %c = arith.constant dense<[[1.0, 2.0, 3.0], [4.0, 5.0, 6.0]]> : tensor<2x3xf32>
  %r = linalg.add ins(%t, %c : tensor<2x3xf32>, tensor<2x3xf32>) outs(%t_init : tensor<2x3xf32>) -> tensor<2x3xf32>
  return %r : tensor<2x3xf32>
}
