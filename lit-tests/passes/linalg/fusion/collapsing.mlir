// RUN: terrace opt %s --linalg-fuse-reshapes=by=collapsing | FileCheck %s

// CHECK-LABEL: func @adjacent(
// CHECK: ins(%arg0 : tensor<4xf32>)
func.func @adjacent(%a: tensor<4xf32>, %b: tensor<2x2xf32>) -> tensor<2x2xf32> {
  %t = tensor.expand_shape %a [[0, 1]] output_shape [2, 2] : tensor<4xf32> into tensor<2x2xf32>
  %r = linalg.generic {indexing_maps = [affine_map<(i, j) -> (i, j)>, affine_map<(i, j) -> (i, j)>], iterator_types = ["parallel", "parallel"]}
      ins(%t : tensor<2x2xf32>) outs(%b : tensor<2x2xf32>) {
  ^bb0(%x: f32, %out: f32):
    %v = arith.negf %x : f32
    linalg.yield %v : f32
  } -> tensor<2x2xf32>
  return %r : tensor<2x2xf32>
}

// CHECK-LABEL: func @transposed(
// CHECK-NOT: collapse_shape
func.func @transposed(%a: tensor<4xf32>, %b: tensor<2x2xf32>) -> tensor<2x2xf32> {
  %t = tensor.expand_shape %a [[0, 1]] output_shape [2, 2] : tensor<4xf32> into tensor<2x2xf32>
  %r = linalg.generic {indexing_maps = [affine_map<(i, j) -> (i, j)>, affine_map<(i, j) -> (j, i)>], iterator_types = ["parallel", "parallel"]}
      ins(%t : tensor<2x2xf32>) outs(%b : tensor<2x2xf32>) {
  ^bb0(%x: f32, %out: f32):
    %v = arith.negf %x : f32
    linalg.yield %v : f32
  } -> tensor<2x2xf32>
  return %r : tensor<2x2xf32>
}

// CHECK-LABEL: func @padded_group(
// CHECK: expand_shape
// CHECK: tensor.pad
func.func @padded_group(%a: tensor<4xf32>, %p: f32) -> tensor<2x3xf32> {
  %t = tensor.expand_shape %a [[0, 1]] output_shape [2, 2] : tensor<4xf32> into tensor<2x2xf32>
  %r = tensor.pad %t low[0, 1] high[0, 0] {
  ^bb0(%i0: index, %i1: index):
    tensor.yield %p : f32
  } : tensor<2x2xf32> to tensor<2x3xf32>
  return %r : tensor<2x3xf32>
}
