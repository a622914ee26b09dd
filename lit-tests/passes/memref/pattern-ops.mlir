// RUN: terrace opt %s --split-input-file --transform-interpreter --transform-erase-script --check-patterns --check-semantics=quiet | FileCheck %s

// CHECK-LABEL: func @expand_ops(
// CHECK: memref.reinterpret_cast
func.func @expand_ops(%m: memref<6xf32>, %shape: memref<2xindex>) -> memref<2x3xf32> {
  %r = memref.reshape %m(%shape) : (memref<6xf32>, memref<2xindex>) -> memref<2x3xf32>
  return %r : memref<2x3xf32>
}
module attributes {transform.with_named_sequence} {
  transform.named_sequence @__transform_main(%root: !transform.any_op {transform.readonly}) {
    %func = transform.structured.match ops{["func.func"]} in %root : (!transform.any_op) -> !transform.any_op
    transform.apply_patterns to %func { transform.apply_patterns.memref.expand_ops } : !transform.any_op
    transform.yield
  }
}

// -----

// CHECK-LABEL: func @strided_metadata(
// CHECK: memref.reinterpret_cast
func.func @strided_metadata(%m: memref<2x3xf32>) -> memref<6xf32> {
  %r = memref.collapse_shape %m [[0, 1]] : memref<2x3xf32> into memref<6xf32>
  return %r : memref<6xf32>
}
module attributes {transform.with_named_sequence} {
  transform.named_sequence @__transform_main(%root: !transform.any_op {transform.readonly}) {
    %func = transform.structured.match ops{["func.func"]} in %root : (!transform.any_op) -> !transform.any_op
    transform.apply_patterns to %func { transform.apply_patterns.memref.expand_strided_metadata } : !transform.any_op
    transform.yield
  }
}

// -----

// CHECK-LABEL: func @aliases(
// CHECK: memref.load %arg0
func.func @aliases(%m: memref<2x3xf32>, %i: index) -> f32 {
  %0 = memref.collapse_shape %m [[0, 1]] : memref<2x3xf32> into memref<6xf32>
  %r = memref.load %0[%i] : memref<6xf32>
  return %r : f32
}
module attributes {transform.with_named_sequence} {
  transform.named_sequence @__transform_main(%root: !transform.any_op {transform.readonly}) {
    %func = transform.structured.match ops{["func.func"]} in %root : (!transform.any_op) -> !transform.any_op
    transform.apply_patterns to %func { transform.apply_patterns.memref.fold_memref_alias_ops } : !transform.any_op
    transform.yield
  }
}

// -----

// CHECK-LABEL: func @result_dims(
// CHECK: tensor.dim %arg0
func.func @result_dims(%x: tensor<?xf32>, %v: f32) -> index {
  %c0 = arith.constant 0 : index
  %0 = tensor.pad %x low[1] high[0] { ^bb0(%i: index): tensor.yield %v : f32 } : tensor<?xf32> to tensor<?xf32>
  %r = tensor.dim %0, %c0 : tensor<?xf32>
  return %r : index
}
module attributes {transform.with_named_sequence} {
  transform.named_sequence @__transform_main(%root: !transform.any_op {transform.readonly}) {
    %func = transform.structured.match ops{["func.func"]} in %root : (!transform.any_op) -> !transform.any_op
    transform.apply_patterns to %func { transform.apply_patterns.memref.resolve_ranked_shaped_type_result_dims } : !transform.any_op
    transform.yield
  }
}
