// RUN: terrace opt %s --transform-interpreter | FileCheck %s

// CHECK-LABEL: func @unit_reshape(
// CHECK: to tensor<4xf32>
// CHECK-NOT: collapse_shape
func.func @unit_reshape(%a: tensor<8x8xf32>) -> tensor<4xf32> {
  %t = tensor.extract_slice %a[0, 0] [1, 4] [1, 1] : tensor<8x8xf32> to tensor<1x4xf32>
  %r = tensor.collapse_shape %t [[0, 1]] : tensor<1x4xf32> into tensor<4xf32>
  return %r : tensor<4xf32>
}

// CHECK-LABEL: func @run_of_rows(
// CHECK: tensor.extract_slice %arg0[1, 0] [2, 3]
// CHECK: collapse_shape
func.func @run_of_rows(%a: tensor<4x3xf32>) -> tensor<6xf32> {
  %t = tensor.collapse_shape %a [[0, 1]] : tensor<4x3xf32> into tensor<12xf32>
  %r = tensor.extract_slice %t[3] [6] [1] : tensor<12xf32> to tensor<6xf32>
  return %r : tensor<6xf32>
}

// CHECK-LABEL: func @run_is_no_box(
// CHECK: collapse_shape
// CHECK: extract_slice
func.func @run_is_no_box(%a: tensor<4x3xf32>) -> tensor<3xf32> {
  %t = tensor.collapse_shape %a [[0, 1]] : tensor<4x3xf32> into tensor<12xf32>
  %r = tensor.extract_slice %t[2] [3] [1] : tensor<12xf32> to tensor<3xf32>
  return %r : tensor<3xf32>
}

// CHECK-LABEL: func @box_is_no_run(
// CHECK: expand_shape
// CHECK: extract_slice
func.func @box_is_no_run(%a: tensor<12xf32>) -> tensor<2x2xf32> {
  %t = tensor.expand_shape %a [[0, 1]] output_shape [4, 3] : tensor<12xf32> into tensor<4x3xf32>
  %r = tensor.extract_slice %t[0, 0] [2, 2] [1, 1] : tensor<4x3xf32> to tensor<2x2xf32>
  return %r : tensor<2x2xf32>
}

// CHECK-LABEL: func @added_rank(
// CHECK: tensor.extract_slice %arg0[2] [4] [1]
func.func @added_rank(%a: tensor<8xf32>, %b: tensor<1x8xf32>) -> tensor<4xf32> {
  %t = tensor.insert_slice %a into %b[0, 0] [1, 8] [1, 1] : tensor<8xf32> into tensor<1x8xf32>
  %r = tensor.extract_slice %t[0, 2] [1, 4] [1, 1] : tensor<1x8xf32> to tensor<4xf32>
  return %r : tensor<4xf32>
}

// CHECK-LABEL: func @empty(
// CHECK: tensor.empty() : tensor<2x2xf32>
func.func @empty() -> tensor<2x2xf32> {
  %e = tensor.empty() : tensor<4xf32>
  %r = tensor.expand_shape %e [[0, 1]] output_shape [2, 2] : tensor<4xf32> into tensor<2x2xf32>
  return %r : tensor<2x2xf32>
}

// CHECK-LABEL: func @concat(
// CHECK: insert_slice %arg0 into %{{.*}}[0] [2]
// CHECK: insert_slice %arg1 into %{{.*}}[2] [3]
func.func @concat(%a: tensor<2xf32>, %b: tensor<3xf32>) -> tensor<5xf32> {
  %r = tensor.concat dim(0) %a, %b : (tensor<2xf32>, tensor<3xf32>) -> tensor<5xf32>
  return %r : tensor<5xf32>
}

// CHECK-LABEL: func @padded_constant(
// CHECK: dense<[2.000000e+00, 1.000000e+00, 1.000000e+00]>
func.func @padded_constant() -> tensor<3xf32> {
  %c = arith.constant dense<1.0> : tensor<2xf32>
  %p = arith.constant 2.0 : f32
  %r = tensor.pad %c low[1] high[0] {
  ^bb0(%i0: index):
    tensor.yield %p : f32
  } : tensor<2xf32> to tensor<3xf32>
  return %r : tensor<3xf32>
}

// CHECK-LABEL: func @unknown_padding(
// CHECK: tensor.pad
func.func @unknown_padding(%p: f32) -> tensor<3xf32> {
  %c = arith.constant dense<1.0> : tensor<2xf32>
  %r = tensor.pad %c low[1] high[0] {
  ^bb0(%i0: index):
    tensor.yield %p : f32
  } : tensor<2xf32> to tensor<3xf32>
  return %r : tensor<3xf32>
}

module attributes {transform.with_named_sequence} {
  transform.named_sequence @__transform_main(%root: !transform.any_op) {
    %f = transform.structured.match ops{["func.func"]} in %root : (!transform.any_op) -> !transform.any_op
    transform.apply_patterns to %f {
      transform.apply_patterns.tensor.reassociative_reshape_folding
      transform.apply_patterns.tensor.bubble_up_extract_slice
      transform.apply_patterns.tensor.drop_redundant_insert_slice_rank_expansion
      transform.apply_patterns.tensor.fold_tensor_empty
      transform.apply_patterns.tensor.decompose_concat
      transform.apply_patterns.tensor.rewrite_as_constant
    } : !transform.any_op
    transform.yield
  }
}
