// RUN: terrace opt %s --linalg-fold-unit-extent-dims --check-patterns --check-semantics=quiet | FileCheck %s

// CHECK-LABEL: func @extracted_row(
// CHECK-NEXT: tensor<3x4xf32> to tensor<4xf32>
// CHECK-NEXT: tensor.expand_shape
func.func @extracted_row(%x: tensor<3x4xf32>) -> tensor<1x4xf32> {
  %r = tensor.extract_slice %x[1, 0] [1, 4] [1, 1] : tensor<3x4xf32> to tensor<1x4xf32>
  return %r : tensor<1x4xf32>
}

// CHECK-LABEL: func @inserted_row(
// CHECK-NEXT: tensor.collapse_shape
// CHECK-NEXT: tensor<4xf32> into tensor<3x4xf32>
func.func @inserted_row(%x: tensor<1x4xf32>, %d: tensor<3x4xf32>) -> tensor<3x4xf32> {
  %r = tensor.insert_slice %x into %d[1, 0] [1, 4] [1, 1] : tensor<1x4xf32> into tensor<3x4xf32>
  return %r : tensor<3x4xf32>
}

// CHECK-LABEL: func @keep_padded_unit(
// CHECK-NEXT: tensor.pad %arg0
func.func @keep_padded_unit(%x: tensor<1x4xf32>, %v: f32) -> tensor<2x4xf32> {
  %r = tensor.pad %x low[1, 0] high[0, 0] { ^bb0(%i: index, %j: index): tensor.yield %v : f32 } : tensor<1x4xf32> to tensor<2x4xf32>
  return %r : tensor<2x4xf32>
}

// CHECK-LABEL: func @init_that_is_read(
// CHECK: tensor.empty
// CHECK-NEXT: ins(%arg0
func.func @init_that_is_read(%d: tensor<4xf32>) -> tensor<4xf32> {
  %r = linalg.generic {indexing_maps = [affine_map<(i) -> (i)>], iterator_types = ["parallel"]} outs(%d : tensor<4xf32>) {
^bb0(%out: f32):
    %negated = arith.negf %out : f32
    linalg.yield %negated : f32
  } -> tensor<4xf32>
  return %r : tensor<4xf32>
}
