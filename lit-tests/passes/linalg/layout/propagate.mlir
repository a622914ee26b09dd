// RUN: terrace opt %s --transform-interpreter --transform-erase-script --check-patterns --check-semantics=quiet | FileCheck %s

#id = affine_map<(i) -> (i)>

// CHECK-LABEL: func @generic_of_unpack(
// CHECK: linalg.generic {{.*}} ins(%arg0 : tensor<3x2xf32>)
// CHECK: linalg.unpack
func.func @generic_of_unpack(%x: tensor<3x2xf32>, %d: tensor<6xf32>) -> tensor<6xf32> {
  %0 = linalg.unpack %x inner_dims_pos = [0] inner_tiles = [2] into %d : tensor<3x2xf32> -> tensor<6xf32>
  %1 = tensor.empty() : tensor<6xf32>
  %r = linalg.generic {indexing_maps = [#id, #id], iterator_types = ["parallel"]} ins(%0 : tensor<6xf32>) outs(%1 : tensor<6xf32>) {
^bb0(%in: f32, %out: f32):
    %negated = arith.negf %in : f32
    linalg.yield %negated : f32
  } -> tensor<6xf32>
  return %r : tensor<6xf32>
}

// CHECK-LABEL: func @keep_sum_that_would_see_padding(
// CHECK-NEXT: linalg.unpack %arg0
func.func @keep_sum_that_would_see_padding(%x: tensor<3x2xf32>, %d: tensor<5xf32>, %sum: tensor<f32>) -> tensor<f32> {
  %0 = linalg.unpack %x inner_dims_pos = [0] inner_tiles = [2] into %d : tensor<3x2xf32> -> tensor<5xf32>
  %r = linalg.generic {indexing_maps = [#id, affine_map<(i) -> ()>], iterator_types = ["reduction"]} ins(%0 : tensor<5xf32>) outs(%sum : tensor<f32>) {
^bb0(%in: f32, %out: f32):
    %next = arith.addf %in, %out : f32
    linalg.yield %next : f32
  } -> tensor<f32>
  return %r : tensor<f32>
}

// CHECK-LABEL: func @pack_of_pad(
// CHECK: linalg.pack %arg0
// CHECK: low[1, 0, 0]
func.func @pack_of_pad(%x: tensor<3x4xf32>) -> tensor<4x2x2xf32> {
  %zero = arith.constant 0.0 : f32
  %0 = tensor.pad %x low[1, 0] high[0, 0] { ^bb0(%i: index, %j: index): tensor.yield %zero : f32 } : tensor<3x4xf32> to tensor<4x4xf32>
  %1 = tensor.empty() : tensor<4x2x2xf32>
  %r = linalg.pack %0 inner_dims_pos = [1] inner_tiles = [2] into %1 : tensor<4x4xf32> -> tensor<4x2x2xf32>
  return %r : tensor<4x2x2xf32>
}

// CHECK-LABEL: func @keep_pad_of_tiled_dimension(
// CHECK: tensor.pad %arg0
func.func @keep_pad_of_tiled_dimension(%x: tensor<3xf32>) -> tensor<2x2xf32> {
  %zero = arith.constant 0.0 : f32
  %0 = tensor.pad %x low[1] high[0] { ^bb0(%i: index): tensor.yield %zero : f32 } : tensor<3xf32> to tensor<4xf32>
  %1 = tensor.empty() : tensor<2x2xf32>
  %r = linalg.pack %0 inner_dims_pos = [0] inner_tiles = [2] into %1 : tensor<4xf32> -> tensor<2x2xf32>
  return %r : tensor<2x2xf32>
}

// CHECK-LABEL: func @pad_of_unpack(
// CHECK: tensor.pad %arg0 low[1, 0, 0]
// CHECK: linalg.unpack
func.func @pad_of_unpack(%x: tensor<3x2x2xf32>, %d: tensor<3x4xf32>) -> tensor<4x4xf32> {
  %zero = arith.constant 0.0 : f32
  %0 = linalg.unpack %x inner_dims_pos = [1] inner_tiles = [2] into %d : tensor<3x2x2xf32> -> tensor<3x4xf32>
  %r = tensor.pad %0 low[1, 0] high[0, 0] { ^bb0(%i: index, %j: index): tensor.yield %zero : f32 } : tensor<3x4xf32> to tensor<4x4xf32>
  return %r : tensor<4x4xf32>
}

// CHECK-LABEL: func @pack_of_collapse(
// CHECK: linalg.pack %arg0
// CHECK-NEXT: tensor<3x2x2xf32> into tensor<6x2xf32>
func.func @pack_of_collapse(%x: tensor<3x4xf32>) -> tensor<6x2xf32> {
  %0 = tensor.collapse_shape %x [[0, 1]] : tensor<3x4xf32> into tensor<12xf32>
  %1 = tensor.empty() : tensor<6x2xf32>
  %r = linalg.pack %0 inner_dims_pos = [0] inner_tiles = [2] into %1 : tensor<12xf32> -> tensor<6x2xf32>
  return %r : tensor<6x2xf32>
}

// CHECK-LABEL: func @keep_tiles_across_rows(
// CHECK-NEXT: tensor.collapse_shape %arg0
func.func @keep_tiles_across_rows(%x: tensor<4x3xf32>) -> tensor<6x2xf32> {
  %0 = tensor.collapse_shape %x [[0, 1]] : tensor<4x3xf32> into tensor<12xf32>
  %1 = tensor.empty() : tensor<6x2xf32>
  %r = linalg.pack %0 inner_dims_pos = [0] inner_tiles = [2] into %1 : tensor<12xf32> -> tensor<6x2xf32>
  return %r : tensor<6x2xf32>
}

// CHECK-LABEL: func @expand_of_unpack(
// CHECK: tensor<6x2xf32> into tensor<3x2x2xf32>
// CHECK: linalg.unpack
func.func @expand_of_unpack(%x: tensor<6x2xf32>, %d: tensor<12xf32>) -> tensor<3x4xf32> {
  %0 = linalg.unpack %x inner_dims_pos = [0] inner_tiles = [2] into %d : tensor<6x2xf32> -> tensor<12xf32>
  %r = tensor.expand_shape %0 [[0, 1]] output_shape [3, 4] : tensor<12xf32> into tensor<3x4xf32>
  return %r : tensor<3x4xf32>
}

// CHECK-LABEL: func @keep_rows_across_tiles(
// CHECK-NEXT: linalg.unpack %arg0
func.func @keep_rows_across_tiles(%x: tensor<6x2xf32>, %d: tensor<12xf32>) -> tensor<4x3xf32> {
  %0 = linalg.unpack %x inner_dims_pos = [0] inner_tiles = [2] into %d : tensor<6x2xf32> -> tensor<12xf32>
  %r = tensor.expand_shape %0 [[0, 1]] output_shape [4, 3] : tensor<12xf32> into tensor<4x3xf32>
  return %r : tensor<4x3xf32>
}

// CHECK-LABEL: func @transpose_of_pack(
// CHECK: linalg.pack %arg0 outer_dims_perm = [1, 0]
// CHECK-NOT: linalg.transpose
func.func @transpose_of_pack(%x: tensor<3x8xf32>, %a: tensor<3x4x2xf32>, %b: tensor<4x3x2xf32>) -> tensor<4x3x2xf32> {
  %0 = linalg.pack %x inner_dims_pos = [1] inner_tiles = [2] into %a : tensor<3x8xf32> -> tensor<3x4x2xf32>
  %r = linalg.transpose ins(%0 : tensor<3x4x2xf32>) outs(%b : tensor<4x3x2xf32>) permutation = [1, 0, 2]
  return %r : tensor<4x3x2xf32>
}

// CHECK-LABEL: func @keep_tile_moved_outward(
// CHECK: linalg.transpose
func.func @keep_tile_moved_outward(%x: tensor<8xf32>, %a: tensor<4x2xf32>, %b: tensor<2x4xf32>) -> tensor<2x4xf32> {
  %0 = linalg.pack %x inner_dims_pos = [0] inner_tiles = [2] into %a : tensor<8xf32> -> tensor<4x2xf32>
  %r = linalg.transpose ins(%0 : tensor<4x2xf32>) outs(%b : tensor<2x4xf32>) permutation = [1, 0]
  return %r : tensor<2x4xf32>
}

module attributes {transform.with_named_sequence} {
  transform.named_sequence @__transform_main(%root: !transform.any_op {transform.readonly}) {
    %funcs = transform.structured.match ops{["func.func"]} in %root : (!transform.any_op) -> !transform.any_op
    transform.apply_patterns to %funcs {
      transform.apply_patterns.linalg.data_layout_propagation
      transform.apply_patterns.tensor.fold_into_pack_and_unpack
    } : !transform.any_op
    transform.yield
  }
}
