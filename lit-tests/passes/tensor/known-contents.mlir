// RUN: terrace opt %s --transform-interpreter --transform-erase-script --check-patterns --check-semantics=quiet | FileCheck %s

// CHECK-LABEL: func @generate_of_constant(
// CHECK-NEXT: dense<5> : tensor<3xindex>
func.func @generate_of_constant() -> tensor<3xindex> {
  %c5 = arith.constant 5 : index
  %r = tensor.generate { ^bb0(%i: index): tensor.yield %c5 : index } : tensor<3xindex>
  return %r : tensor<3xindex>
}

// CHECK-LABEL: func @keep_generate_of_position(
// CHECK-NEXT: tensor.generate
func.func @keep_generate_of_position() -> tensor<3xindex> {
  %r = tensor.generate { ^bb0(%i: index): tensor.yield %i : index } : tensor<3xindex>
  return %r : tensor<3xindex>
}

// CHECK-LABEL: func @concat_of_empties(
// CHECK-NEXT: tensor.empty() : tensor<4xf32>
func.func @concat_of_empties() -> tensor<4xf32> {
  %0 = tensor.empty() : tensor<2xf32>
  %r = tensor.concat dim(0) %0, %0 : (tensor<2xf32>, tensor<2xf32>) -> tensor<4xf32>
  return %r : tensor<4xf32>
}

// CHECK-LABEL: func @keep_concat_with_contents(
// CHECK: tensor.concat
func.func @keep_concat_with_contents(%x: tensor<2xf32>) -> tensor<4xf32> {
  %0 = tensor.empty() : tensor<2xf32>
  %r = tensor.concat dim(0) %0, %x : (tensor<2xf32>, tensor<2xf32>) -> tensor<4xf32>
  return %r : tensor<4xf32>
}

// CHECK-LABEL: func @pack_of_empty(
// CHECK-NEXT: return %arg0
func.func @pack_of_empty(%d: tensor<2x2xf32>) -> tensor<2x2xf32> {
  %0 = tensor.empty() : tensor<4xf32>
  %r = linalg.pack %0 inner_dims_pos = [0] inner_tiles = [2] into %d : tensor<4xf32> -> tensor<2x2xf32>
  return %r : tensor<2x2xf32>
}

// CHECK-LABEL: func @keep_pack_that_pads(
// CHECK: linalg.pack
func.func @keep_pack_that_pads(%d: tensor<2x2xf32>, %v: f32) -> tensor<2x2xf32> {
  %0 = tensor.empty() : tensor<3xf32>
  %r = linalg.pack %0 padding_value(%v : f32) inner_dims_pos = [0] inner_tiles = [2] into %d : tensor<3xf32> -> tensor<2x2xf32>
  return %r : tensor<2x2xf32>
}

module attributes {transform.with_named_sequence} {
  transform.named_sequence @__transform_main(%root: !transform.any_op {transform.readonly}) {
    %funcs = transform.structured.match ops{["func.func"]} in %root : (!transform.any_op) -> !transform.any_op
    transform.apply_patterns to %funcs {
      transform.apply_patterns.tensor.rewrite_as_constant
      transform.apply_patterns.tensor.fold_tensor_empty
      transform.apply_patterns.linalg.fold_pack_unpack_into_empty
    } : !transform.any_op
    transform.yield
  }
}
