// RUN: terrace opt %s --tensor-gather-collapsed-slices --tensor-decompose-concat --check-patterns --check-semantics=quiet | FileCheck %s

// CHECK-LABEL: func @slice_across_rows(
// CHECK: scf.for
// CHECK: affine.delinearize_index
// CHECK: tensor.extract_slice %arg0
func.func @slice_across_rows(%x: tensor<3x4x2xf32>) -> tensor<3x2xf32> {
  %0 = tensor.collapse_shape %x [[0, 1], [2]] : tensor<3x4x2xf32> into tensor<12x2xf32>
  %r = tensor.extract_slice %0[3, 0] [3, 2] [2, 1] : tensor<12x2xf32> to tensor<3x2xf32>
  return %r : tensor<3x2xf32>
}

// CHECK-LABEL: func @unit_dimension(
// CHECK-NEXT: tensor<1x4x2x3xf32> to tensor<4x2x3xf32>
func.func @unit_dimension(%x: tensor<1x4x2x3xf32>) -> tensor<4x6xf32> {
  %r = tensor.collapse_shape %x [[0, 1], [2, 3]] : tensor<1x4x2x3xf32> into tensor<4x6xf32>
  return %r : tensor<4x6xf32>
}

// CHECK-LABEL: func @keep_slice_that_drops_a_dimension(
// CHECK-NEXT: tensor.collapse_shape
func.func @keep_slice_that_drops_a_dimension(%x: tensor<3x4x2xf32>) -> tensor<3xf32> {
  %0 = tensor.collapse_shape %x [[0, 1], [2]] : tensor<3x4x2xf32> into tensor<12x2xf32>
  %r = tensor.extract_slice %0[3, 0] [3, 1] [1, 1] : tensor<12x2xf32> to tensor<3xf32>
  return %r : tensor<3xf32>
}

// CHECK-LABEL: func @concat(
// CHECK: insert_slice %arg0 into %{{.*}}[0] [2]
// CHECK: insert_slice %arg1 into %{{.*}}[2] [3]
func.func @concat(%x: tensor<2xf32>, %y: tensor<3xf32>) -> tensor<5xf32> {
  %r = tensor.concat dim(0) %x, %y : (tensor<2xf32>, tensor<3xf32>) -> tensor<5xf32>
  return %r : tensor<5xf32>
}
