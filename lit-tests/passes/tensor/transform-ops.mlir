// RUN: terrace opt %s --split-input-file --transform-interpreter --transform-erase-script --check-patterns --check-semantics=quiet | FileCheck %s

// CHECK-LABEL: func @subset_ops(
// CHECK-NEXT: %arg0[3] [2]
func.func @subset_ops(%x: tensor<8xf32>) -> tensor<2xf32> {
  %0 = tensor.extract_slice %x[1] [6] [1] : tensor<8xf32> to tensor<6xf32>
  %r = tensor.extract_slice %0[2] [2] [1] : tensor<6xf32> to tensor<2xf32>
  return %r : tensor<2xf32>
}
module attributes {transform.with_named_sequence} {
  transform.named_sequence @__transform_main(%root: !transform.any_op {transform.readonly}) {
    %func = transform.structured.match ops{["func.func"]} in %root : (!transform.any_op) -> !transform.any_op
    transform.apply_patterns to %func { transform.apply_patterns.tensor.fold_tensor_subset_ops } : !transform.any_op
    transform.yield
  }
}

// -----

// CHECK-LABEL: func @consecutive_slices(
// CHECK-NEXT: %arg0[5] [2] [2]
func.func @consecutive_slices(%x: tensor<8xf32>) -> tensor<2xf32> {
  %0 = tensor.extract_slice %x[1] [4] [2] : tensor<8xf32> to tensor<4xf32>
  %r = tensor.extract_slice %0[2] [2] [1] : tensor<4xf32> to tensor<2xf32>
  return %r : tensor<2xf32>
}
module attributes {transform.with_named_sequence} {
  transform.named_sequence @__transform_main(%root: !transform.any_op {transform.readonly}) {
    %func = transform.structured.match ops{["func.func"]} in %root : (!transform.any_op) -> !transform.any_op
    transform.apply_patterns to %func { transform.apply_patterns.tensor.merge_consecutive_insert_extract_slice } : !transform.any_op
    transform.yield
  }
}

// -----

// CHECK-LABEL: func @read_of_slice(
// CHECK: vector.transfer_read %arg0
func.func @read_of_slice(%x: tensor<8xf32>) -> vector<2xf32> {
  %c1 = arith.constant 1 : index
  %zero = arith.constant 0.0 : f32
  %0 = tensor.extract_slice %x[1] [4] [1] : tensor<8xf32> to tensor<4xf32>
  %r = vector.transfer_read %0[%c1], %zero {in_bounds = [true]} : tensor<4xf32>, vector<2xf32>
  return %r : vector<2xf32>
}
module attributes {transform.with_named_sequence} {
  transform.named_sequence @__transform_main(%root: !transform.any_op {transform.readonly}) {
    %func = transform.structured.match ops{["func.func"]} in %root : (!transform.any_op) -> !transform.any_op
    transform.apply_patterns to %func { transform.apply_patterns.tensor.fold_tensor_subset_ops_into_vector_transfers } : !transform.any_op
    transform.yield
  }
}
