// RUN: terrace opt %s --linalg-fuse-reshapes=by=expansion --mlir-print-local-scope --check-patterns --check-semantics=quiet | FileCheck %s

// CHECK-LABEL: func @pad_of_collapse(
// CHECK-NEXT: tensor.pad %arg0 low[0, 0, 1] high[0, 0, 2]
// CHECK: tensor.collapse_shape
func.func @pad_of_collapse(%x: tensor<2x3x4xf32>, %v: f32) -> tensor<6x7xf32> {
  %0 = tensor.collapse_shape %x [[0, 1], [2]] : tensor<2x3x4xf32> into tensor<6x4xf32>
  %r = tensor.pad %0 low[0, 1] high[0, 2] { ^bb0(%i: index, %j: index): tensor.yield %v : f32 } : tensor<6x4xf32> to tensor<6x7xf32>
  return %r : tensor<6x7xf32>
}

// CHECK-LABEL: func @keep_pad_of_merged_dimension(
// CHECK-NEXT: tensor.collapse_shape
func.func @keep_pad_of_merged_dimension(%x: tensor<2x3xf32>, %v: f32) -> tensor<7xf32> {
  %0 = tensor.collapse_shape %x [[0, 1]] : tensor<2x3xf32> into tensor<6xf32>
  %r = tensor.pad %0 low[1] high[0] { ^bb0(%i: index): tensor.yield %v : f32 } : tensor<6xf32> to tensor<7xf32>
  return %r : tensor<7xf32>
}

// CHECK-LABEL: func @expand_of_pad(
// CHECK-NEXT: tensor.expand_shape %arg0
// CHECK-NEXT: low[0, 0, 1] high[0, 0, 2]
func.func @expand_of_pad(%x: tensor<6x4xf32>, %v: f32) -> tensor<2x3x7xf32> {
  %0 = tensor.pad %x low[0, 1] high[0, 2] { ^bb0(%i: index, %j: index): tensor.yield %v : f32 } : tensor<6x4xf32> to tensor<6x7xf32>
  %r = tensor.expand_shape %0 [[0, 1], [2]] output_shape [2, 3, 7] : tensor<6x7xf32> into tensor<2x3x7xf32>
  return %r : tensor<2x3x7xf32>
}

// CHECK-LABEL: func @keep_split_of_padded_dimension(
// CHECK-NEXT: tensor.pad
func.func @keep_split_of_padded_dimension(%x: tensor<5xf32>, %v: f32) -> tensor<2x3xf32> {
  %0 = tensor.pad %x low[1] high[0] { ^bb0(%i: index): tensor.yield %v : f32 } : tensor<5xf32> to tensor<6xf32>
  %r = tensor.expand_shape %0 [[0, 1]] output_shape [2, 3] : tensor<6xf32> into tensor<2x3xf32>
  return %r : tensor<2x3xf32>
}

// CHECK-LABEL: func @expand_of_structured_op(
// CHECK: linalg.generic {{.*}} tensor<2x3xf32>
func.func @expand_of_structured_op(%x: tensor<6xf32>, %d: tensor<6xf32>) -> tensor<2x3xf32> {
  %0 = linalg.negf ins(%x : tensor<6xf32>) outs(%d : tensor<6xf32>) -> tensor<6xf32>
  %r = tensor.expand_shape %0 [[0, 1]] output_shape [2, 3] : tensor<6xf32> into tensor<2x3xf32>
  return %r : tensor<2x3xf32>
}
