// RUN: terrace opt %s --tensor-bubble-up-slices --tensor-bubble-up-expansions --tensor-fold-reshapes-into-slices --tensor-drop-rank-expansions --tensor-merge-slices --check-patterns --check-semantics=quiet | FileCheck %s

// CHECK-LABEL: func @slice_of_expand(
// CHECK: extract_slice %arg0[{{(%c)?}}4] [8]
// CHECK-NEXT: tensor.expand_shape
func.func @slice_of_expand(%x: tensor<12xf32>) -> tensor<2x4xf32> {
  %0 = tensor.expand_shape %x [[0, 1]] output_shape [3, 4] : tensor<12xf32> into tensor<3x4xf32>
  %r = tensor.extract_slice %0[1, 0] [2, 4] [1, 1] : tensor<3x4xf32> to tensor<2x4xf32>
  return %r : tensor<2x4xf32>
}

// CHECK-LABEL: func @keep_slice_with_gaps(
// CHECK-NEXT: tensor.expand_shape %arg0
func.func @keep_slice_with_gaps(%x: tensor<12xf32>) -> tensor<2x2xf32> {
  %0 = tensor.expand_shape %x [[0, 1]] output_shape [3, 4] : tensor<12xf32> into tensor<3x4xf32>
  %r = tensor.extract_slice %0[1, 0] [2, 2] [1, 1] : tensor<3x4xf32> to tensor<2x2xf32>
  return %r : tensor<2x2xf32>
}

// CHECK-LABEL: func @expand_of_collapse(
// CHECK-NEXT: into tensor<2x3x2x2xf32>
// CHECK-NEXT: tensor.collapse_shape
func.func @expand_of_collapse(%x: tensor<2x3x4xf32>) -> tensor<6x2x2xf32> {
  %0 = tensor.collapse_shape %x [[0, 1], [2]] : tensor<2x3x4xf32> into tensor<6x4xf32>
  %r = tensor.expand_shape %0 [[0], [1, 2]] output_shape [6, 2, 2] : tensor<6x4xf32> into tensor<6x2x2xf32>
  return %r : tensor<6x2x2xf32>
}

// CHECK-LABEL: func @keep_split_of_merged_dimension(
// CHECK-NEXT: tensor.collapse_shape
func.func @keep_split_of_merged_dimension(%x: tensor<2x3xf32>) -> tensor<3x2xf32> {
  %0 = tensor.collapse_shape %x [[0, 1]] : tensor<2x3xf32> into tensor<6xf32>
  %r = tensor.expand_shape %0 [[0, 1]] output_shape [3, 2] : tensor<6xf32> into tensor<3x2xf32>
  return %r : tensor<3x2xf32>
}

// CHECK-LABEL: func @insert_of_unit_expand(
// CHECK-NEXT: insert_slice %arg0 into %arg1[2, 0]
func.func @insert_of_unit_expand(%x: tensor<4xf32>, %d: tensor<3x4xf32>) -> tensor<3x4xf32> {
  %0 = tensor.expand_shape %x [[0, 1]] output_shape [1, 4] : tensor<4xf32> into tensor<1x4xf32>
  %r = tensor.insert_slice %0 into %d[2, 0] [1, 4] [1, 1] : tensor<1x4xf32> into tensor<3x4xf32>
  return %r : tensor<3x4xf32>
}

// CHECK-LABEL: func @keep_insert_of_true_expand(
// CHECK-NEXT: tensor.expand_shape
func.func @keep_insert_of_true_expand(%x: tensor<4xf32>, %d: tensor<3x4xf32>) -> tensor<3x4xf32> {
  %0 = tensor.expand_shape %x [[0, 1]] output_shape [2, 2] : tensor<4xf32> into tensor<2x2xf32>
  %r = tensor.insert_slice %0 into %d[1, 0] [2, 2] [1, 1] : tensor<2x2xf32> into tensor<3x4xf32>
  return %r : tensor<3x4xf32>
}

// CHECK-LABEL: func @rank_comes_back(
// CHECK-NEXT: tensor<3x4xf32> to tensor<1x4xf32>
// CHECK-NEXT: return
func.func @rank_comes_back(%x: tensor<3x4xf32>, %d: tensor<1x4xf32>) -> tensor<1x4xf32> {
  %0 = tensor.extract_slice %x[2, 0] [1, 4] [1, 1] : tensor<3x4xf32> to tensor<4xf32>
  %r = tensor.insert_slice %0 into %d[0, 0] [1, 4] [1, 1] : tensor<4xf32> into tensor<1x4xf32>
  return %r : tensor<1x4xf32>
}

// CHECK-LABEL: func @keep_insert_into_larger(
// CHECK: tensor.insert_slice
func.func @keep_insert_into_larger(%x: tensor<3x4xf32>, %d: tensor<2x4xf32>) -> tensor<2x4xf32> {
  %0 = tensor.extract_slice %x[2, 0] [1, 4] [1, 1] : tensor<3x4xf32> to tensor<4xf32>
  %r = tensor.insert_slice %0 into %d[0, 0] [1, 4] [1, 1] : tensor<4xf32> into tensor<2x4xf32>
  return %r : tensor<2x4xf32>
}
