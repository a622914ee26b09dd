// RUN: terrace opt %s --linalg-fuse-reshapes=by=collapsing --check-patterns --check-semantics=quiet | FileCheck %s

#same = affine_map<(i, j) -> (i, j)>
#swapped = affine_map<(i, j) -> (j, i)>

// CHECK-LABEL: func @pad_of_expand(
// CHECK-NEXT: tensor.pad %arg0 low[0, 1] high[0, 2]
// CHECK: tensor.expand_shape
func.func @pad_of_expand(%x: tensor<6x4xf32>, %v: f32) -> tensor<2x3x7xf32> {
  %0 = tensor.expand_shape %x [[0, 1], [2]] output_shape [2, 3, 4] : tensor<6x4xf32> into tensor<2x3x4xf32>
  %r = tensor.pad %0 low[0, 0, 1] high[0, 0, 2] { ^bb0(%i: index, %j: index, %k: index): tensor.yield %v : f32 } : tensor<2x3x4xf32> to tensor<2x3x7xf32>
  return %r : tensor<2x3x7xf32>
}

// CHECK-LABEL: func @collapse_of_pad(
// CHECK-NEXT: tensor.collapse_shape %arg0
// CHECK-NEXT: low[0, 1] high[0, 2]
func.func @collapse_of_pad(%x: tensor<2x3x4xf32>, %v: f32) -> tensor<6x7xf32> {
  %0 = tensor.pad %x low[0, 0, 1] high[0, 0, 2] { ^bb0(%i: index, %j: index, %k: index): tensor.yield %v : f32 } : tensor<2x3x4xf32> to tensor<2x3x7xf32>
  %r = tensor.collapse_shape %0 [[0, 1], [2]] : tensor<2x3x7xf32> into tensor<6x7xf32>
  return %r : tensor<6x7xf32>
}

// CHECK-LABEL: func @keep_pad_within_group(
// CHECK-NEXT: tensor.expand_shape
// CHECK-NEXT: low[0, 1]
// CHECK: tensor.collapse_shape
func.func @keep_pad_within_group(%x: tensor<6xf32>, %v: f32) -> tensor<8xf32> {
  %0 = tensor.expand_shape %x [[0, 1]] output_shape [2, 3] : tensor<6xf32> into tensor<2x3xf32>
  %1 = tensor.pad %0 low[0, 1] high[0, 0] { ^bb0(%i: index, %j: index): tensor.yield %v : f32 } : tensor<2x3xf32> to tensor<2x4xf32>
  %r = tensor.collapse_shape %1 [[0, 1]] : tensor<2x4xf32> into tensor<8xf32>
  return %r : tensor<8xf32>
}

// CHECK-LABEL: func @collapse_of_generic(
// CHECK: linalg.generic {{.*}} tensor<6xf32>
func.func @collapse_of_generic(%x: tensor<2x3xf32>, %d: tensor<2x3xf32>) -> tensor<6xf32> {
  %0 = linalg.generic {indexing_maps = [#same, #same], iterator_types = ["parallel", "parallel"]} ins(%x : tensor<2x3xf32>) outs(%d : tensor<2x3xf32>) {
^bb0(%in: f32, %out: f32):
    %negated = arith.negf %in : f32
    linalg.yield %negated : f32
  } -> tensor<2x3xf32>
  %r = tensor.collapse_shape %0 [[0, 1]] : tensor<2x3xf32> into tensor<6xf32>
  return %r : tensor<6xf32>
}

// CHECK-LABEL: func @keep_transposing_generic(
// CHECK-NEXT: linalg.generic {{.*}} tensor<3x2xf32>
func.func @keep_transposing_generic(%x: tensor<3x2xf32>, %d: tensor<2x3xf32>) -> tensor<6xf32> {
  %0 = linalg.generic {indexing_maps = [#swapped, #same], iterator_types = ["parallel", "parallel"]} ins(%x : tensor<3x2xf32>) outs(%d : tensor<2x3xf32>) {
^bb0(%in: f32, %out: f32):
    %negated = arith.negf %in : f32
    linalg.yield %negated : f32
  } -> tensor<2x3xf32>
  %r = tensor.collapse_shape %0 [[0, 1]] : tensor<2x3xf32> into tensor<6xf32>
  return %r : tensor<6xf32>
}
