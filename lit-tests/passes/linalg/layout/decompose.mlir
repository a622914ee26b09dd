// RUN: terrace opt %s --transform-interpreter --transform-erase-script --check-patterns --check-semantics=quiet | FileCheck %s

// CHECK-LABEL: func @pack_of_one_tile(
// CHECK: linalg.fill ins(%arg2
// CHECK: tensor.insert_slice %arg0
// CHECK: linalg.transpose
// CHECK-NOT: linalg.pack
func.func @pack_of_one_tile(%x: tensor<3x2xf32>, %d: tensor<1x1x2x4xf32>, %v: f32) -> tensor<1x1x2x4xf32> {
  %r = linalg.pack %x padding_value(%v : f32) inner_dims_pos = [1, 0] inner_tiles = [2, 4] into %d : tensor<3x2xf32> -> tensor<1x1x2x4xf32>
  return %r : tensor<1x1x2x4xf32>
}

// CHECK-LABEL: func @unpack_of_one_tile(
// CHECK: linalg.transpose
// CHECK: tensor<4x2xf32> to tensor<3x2xf32>
func.func @unpack_of_one_tile(%x: tensor<1x1x2x4xf32>, %d: tensor<3x2xf32>) -> tensor<3x2xf32> {
  %r = linalg.unpack %x inner_dims_pos = [1, 0] inner_tiles = [2, 4] into %d : tensor<1x1x2x4xf32> -> tensor<3x2xf32>
  return %r : tensor<3x2xf32>
}

// CHECK-LABEL: func @keep_two_tiles(
// CHECK-NEXT: linalg.pack
// CHECK-NEXT: linalg.unpack
func.func @keep_two_tiles(%x: tensor<4xf32>, %y: tensor<2x2xf32>) -> (tensor<2x2xf32>, tensor<4xf32>) {
  %0 = linalg.pack %x inner_dims_pos = [0] inner_tiles = [2] into %y : tensor<4xf32> -> tensor<2x2xf32>
  %1 = linalg.unpack %y inner_dims_pos = [0] inner_tiles = [2] into %x : tensor<2x2xf32> -> tensor<4xf32>
  return %0, %1 : tensor<2x2xf32>, tensor<4xf32>
}

module attributes {transform.with_named_sequence} {
  transform.named_sequence @__transform_main(%root: !transform.any_op {transform.readonly}) {
    %funcs = transform.structured.match ops{["func.func"]} in %root : (!transform.any_op) -> !transform.any_op
    transform.apply_patterns to %funcs {
      transform.apply_patterns.linalg.decompose_pack_unpack
      transform.apply_patterns.linalg.decompose_pad
    } : !transform.any_op
    transform.yield
  }
}
