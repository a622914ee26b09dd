// RUN: terrace opt %s --choose-layouts --fuse-kernels --place-kernels | FileCheck %s
// Changes that would be right, but slower.

// CHECK-LABEL: func @transposed_for_two(
// CHECK: linalg.transpose
// CHECK-NOT: linalg.transpose
// CHECK: return
func.func @transposed_for_two(%x: tensor<4x4xf32>, %a: tensor<4x4xf32>, %b: tensor<4x4xf32>) -> (tensor<4x4xf32>, tensor<4x4xf32>) {
  %e = tensor.empty() : tensor<4x4xf32>
  %t = linalg.transpose ins(%x : tensor<4x4xf32>) outs(%e : tensor<4x4xf32>) permutation = [1, 0]
  %p = linalg.mul ins(%a, %t : tensor<4x4xf32>, tensor<4x4xf32>) outs(%e : tensor<4x4xf32>) -> tensor<4x4xf32>
  %q = linalg.mul ins(%b, %t : tensor<4x4xf32>, tensor<4x4xf32>) outs(%e : tensor<4x4xf32>) -> tensor<4x4xf32>
  return %p, %q : tensor<4x4xf32>, tensor<4x4xf32>
}

// CHECK-LABEL: func @crosswise_before_a_sum(
// CHECK: arith.mulf
// CHECK-NEXT: linalg.yield
func.func @crosswise_before_a_sum(%x: tensor<4x4xf32>, %a: tensor<4x4xf32>, %o: tensor<4xf32>) -> tensor<4xf32> {
  %e = tensor.empty() : tensor<4x4xf32>
  %t = linalg.transpose ins(%x : tensor<4x4xf32>) outs(%e : tensor<4x4xf32>) permutation = [1, 0]
  %p = linalg.mul ins(%a, %t : tensor<4x4xf32>, tensor<4x4xf32>) outs(%e : tensor<4x4xf32>) -> tensor<4x4xf32>
  %r = linalg.reduce { arith.addf } ins(%p : tensor<4x4xf32>) outs(%o : tensor<4xf32>) dimensions = [1]
  return %r : tensor<4xf32>
}

// CHECK-LABEL: func @short_softmax(
// CHECK: linalg.transpose
// CHECK: linalg.softmax dimension(0)
func.func @short_softmax(%x: tensor<64x4xf32>) -> tensor<4x64xf32> {
  %e = tensor.empty() : tensor<4x64xf32>
  %t = linalg.transpose ins(%x : tensor<64x4xf32>) outs(%e : tensor<4x64xf32>) permutation = [1, 0]
  %r = linalg.softmax dimension(0) ins(%t : tensor<4x64xf32>) outs(%e : tensor<4x64xf32>) -> tensor<4x64xf32>
  return %r : tensor<4x64xf32>
}

// CHECK-LABEL: func @costly_start_values(
// CHECK: exp
// CHECK-NOT: exp
// CHECK: return
func.func @costly_start_values(%x: tensor<4x4xf32>, %a: tensor<4x4xf32>) -> (tensor<4x4xf32>, tensor<4x4xf32>) {
  %e = tensor.empty() : tensor<4x4xf32>
  %start = linalg.exp ins(%x : tensor<4x4xf32>) outs(%e : tensor<4x4xf32>) -> tensor<4x4xf32>
  %p = linalg.matmul ins(%a, %a : tensor<4x4xf32>, tensor<4x4xf32>) outs(%start : tensor<4x4xf32>) -> tensor<4x4xf32>
  %q = linalg.matmul ins(%a, %x : tensor<4x4xf32>, tensor<4x4xf32>) outs(%start : tensor<4x4xf32>) -> tensor<4x4xf32>
  return %p, %q : tensor<4x4xf32>, tensor<4x4xf32>
}

// CHECK-LABEL: func @few_filters_on_long_rows(
// CHECK: linalg.conv_2d_nchw_fchw
func.func @few_filters_on_long_rows(%x: tensor<1x2x3x64xf32>, %w: tensor<8x2x1x1xf32>, %o: tensor<1x3x64xf32>, %zero: f32) -> tensor<1x3x64xf32> {
  %e = tensor.empty() : tensor<1x8x3x64xf32>
  %zeros = linalg.fill ins(%zero : f32) outs(%e : tensor<1x8x3x64xf32>) -> tensor<1x8x3x64xf32>
  %y = linalg.conv_2d_nchw_fchw ins(%x, %w : tensor<1x2x3x64xf32>, tensor<8x2x1x1xf32>) outs(%zeros : tensor<1x8x3x64xf32>) -> tensor<1x8x3x64xf32>
  %r = linalg.reduce { arith.addf } ins(%y : tensor<1x8x3x64xf32>) outs(%o : tensor<1x3x64xf32>) dimensions = [1]
  return %r : tensor<1x3x64xf32>
}

// CHECK-LABEL: func @few_filters_on_short_rows(
// CHECK: outs(%{{.*}} : tensor<1x3x12x8xf32>)
func.func @few_filters_on_short_rows(%x: tensor<1x2x3x12xf32>, %w: tensor<8x2x1x1xf32>, %o: tensor<1x3x12xf32>, %zero: f32) -> tensor<1x3x12xf32> {
  %e = tensor.empty() : tensor<1x8x3x12xf32>
  %zeros = linalg.fill ins(%zero : f32) outs(%e : tensor<1x8x3x12xf32>) -> tensor<1x8x3x12xf32>
  %y = linalg.conv_2d_nchw_fchw ins(%x, %w : tensor<1x2x3x12xf32>, tensor<8x2x1x1xf32>) outs(%zeros : tensor<1x8x3x12xf32>) -> tensor<1x8x3x12xf32>
  %r = linalg.reduce { arith.addf } ins(%y : tensor<1x8x3x12xf32>) outs(%o : tensor<1x3x12xf32>) dimensions = [1]
  return %r : tensor<1x3x12xf32>
}
