// RUN: terrace opt %s --linalg-fold-into-pack-unpack | FileCheck %s --check-prefix=FOLD
// RUN: terrace opt %s --linalg-simplify-pack-unpack | FileCheck %s --check-prefix=SIMPLE
// RUN: terrace opt %s --linalg-propagate-layout --canonicalize | FileCheck %s --check-prefix=MOVE
// RUN: terrace opt %s --linalg-lower-pack-unpack | FileCheck %s --check-prefix=LOWER

// FOLD-LABEL: @pad_to_tile
// FOLD-NEXT: linalg.pack %arg0 padding_value(%arg1 : f32)
// SIMPLE-LABEL: @pad_to_tile
// SIMPLE: tensor.expand_shape
// MOVE-LABEL: @pad_to_tile
// MOVE: tensor.pad %arg0
func.func @pad_to_tile(%a: tensor<6xf32>, %v: f32, %out: tensor<2x4xf32>) -> tensor<2x4xf32> {
  %0 = tensor.pad %a low[0] high[2] { ^bb0(%i: index): tensor.yield %v : f32 } : tensor<6xf32> to tensor<8xf32>
  %1 = linalg.pack %0 inner_dims_pos = [0] inner_tiles = [4] into %out : tensor<8xf32> -> tensor<2x4xf32>
  return %1 : tensor<2x4xf32>
}

// FOLD-LABEL: @pad_whole_tile
// FOLD: tensor.pad
func.func @pad_whole_tile(%a: tensor<4xf32>, %v: f32, %out: tensor<2x4xf32>) -> tensor<2x4xf32> {
  %0 = tensor.pad %a low[0] high[4] { ^bb0(%i: index): tensor.yield %v : f32 } : tensor<4xf32> to tensor<8xf32>
  %1 = linalg.pack %0 inner_dims_pos = [0] inner_tiles = [4] into %out : tensor<8xf32> -> tensor<2x4xf32>
  return %1 : tensor<2x4xf32>
}

// FOLD-LABEL: @slices
// FOLD-DAG: linalg.unpack {{.*}} -> tensor<5xf32>
// FOLD-DAG: tensor.extract_slice {{.*}} to tensor<4xf32>
// SIMPLE-LABEL: @slices
// SIMPLE: linalg.unpack
func.func @slices(%a: tensor<2x4xf32>, %out: tensor<7xf32>) -> (tensor<5xf32>, tensor<4xf32>) {
  %0 = linalg.unpack %a inner_dims_pos = [0] inner_tiles = [4] into %out : tensor<2x4xf32> -> tensor<7xf32>
  %1 = tensor.extract_slice %0[0] [5] [1] : tensor<7xf32> to tensor<5xf32>
  %2 = tensor.extract_slice %0[0] [4] [1] : tensor<7xf32> to tensor<4xf32>
  return %1, %2 : tensor<5xf32>, tensor<4xf32>
}

// FOLD-LABEL: @transposed
// FOLD: linalg.pack %arg0 outer_dims_perm = [1, 0] inner_dims_pos = [1] inner_tiles = [2]
// SIMPLE-LABEL: @transposed
// SIMPLE: linalg.pack
// LOWER-LABEL: @transposed
// LOWER-NOT: tensor.pad
// LOWER: tensor.expand_shape
// LOWER-NEXT: permutation = [0, 2, 1]
func.func @transposed(%a: tensor<3x4xf32>, %t: tensor<4x3xf32>, %out: tensor<2x3x2xf32>) -> tensor<2x3x2xf32> {
  %0 = linalg.transpose ins(%a : tensor<3x4xf32>) outs(%t : tensor<4x3xf32>) permutation = [1, 0]
  %1 = linalg.pack %0 inner_dims_pos = [0] inner_tiles = [2] into %out : tensor<4x3xf32> -> tensor<2x3x2xf32>
  return %1 : tensor<2x3x2xf32>
}

#same = affine_map<(i) -> (i)>

// MOVE-LABEL: @cancel
// MOVE-NOT: pack
// MOVE: linalg.generic {{.*}} ins(%arg0 : tensor<2x4xf32>)
// MOVE-NOT: pack
// MOVE: return
func.func @cancel(%a: tensor<2x4xf32>, %t: tensor<8xf32>) -> tensor<2x4xf32> {
  %0 = linalg.unpack %a inner_dims_pos = [0] inner_tiles = [4] into %t : tensor<2x4xf32> -> tensor<8xf32>
  %1 = linalg.generic {indexing_maps = [#same, #same], iterator_types = ["parallel"]} ins(%0 : tensor<8xf32>) outs(%t : tensor<8xf32>) {
  ^bb0(%x: f32, %old: f32):
    %y = arith.negf %x : f32
    linalg.yield %y : f32
  } -> tensor<8xf32>
  %2 = linalg.pack %1 inner_dims_pos = [0] inner_tiles = [4] into %a : tensor<8xf32> -> tensor<2x4xf32>
  return %2 : tensor<2x4xf32>
}

// The eighth element is padding, which must stay out of the sum.
// MOVE-LABEL: @padding_in_sum
// MOVE: linalg.unpack
// MOVE-NEXT: linalg.generic
func.func @padding_in_sum(%a: tensor<2x4xf32>, %t: tensor<7xf32>, %s: tensor<f32>) -> tensor<f32> {
  %0 = linalg.unpack %a inner_dims_pos = [0] inner_tiles = [4] into %t : tensor<2x4xf32> -> tensor<7xf32>
  %1 = linalg.generic {indexing_maps = [#same, affine_map<(i) -> ()>], iterator_types = ["reduction"]} ins(%0 : tensor<7xf32>) outs(%s : tensor<f32>) {
  ^bb0(%x: f32, %sum: f32):
    %y = arith.addf %x, %sum : f32
    linalg.yield %y : f32
  } -> tensor<f32>
  return %1 : tensor<f32>
}
