// RUN: terrace opt %s --split-input-file --transform-interpreter --transform-erase-script --check-patterns --check-semantics=quiet | FileCheck %s

// CHECK-LABEL: func @lower_pack(
// CHECK: tensor.pad
// CHECK: tensor.expand_shape
// CHECK: linalg.transpose
func.func @lower_pack(%x: tensor<3x2xf32>, %d: tensor<2x2x2xf32>, %v: f32) -> tensor<2x2x2xf32> {
  %r = linalg.pack %x padding_value(%v : f32) inner_dims_pos = [0] inner_tiles = [2] into %d : tensor<3x2xf32> -> tensor<2x2x2xf32>
  return %r : tensor<2x2x2xf32>
}
module attributes {transform.with_named_sequence} {
  transform.named_sequence @__transform_main(%root: !transform.any_op {transform.readonly}) {
    %pack = transform.structured.match ops{["linalg.pack"]} in %root : (!transform.any_op) -> !transform.op<"linalg.pack">
    %new:3 = transform.structured.lower_pack %pack
      : (!transform.op<"linalg.pack">) -> (!transform.op<"tensor.pad">, !transform.op<"tensor.expand_shape">, !transform.op<"linalg.transpose">)
    transform.yield
  }
}

// -----

// CHECK-LABEL: func @lower_unpack(
// CHECK: linalg.transpose
// CHECK: tensor.collapse_shape
// CHECK: tensor.extract_slice
func.func @lower_unpack(%x: tensor<2x2x2xf32>, %d: tensor<3x2xf32>) -> tensor<3x2xf32> {
  %r = linalg.unpack %x inner_dims_pos = [0] inner_tiles = [2] into %d : tensor<2x2x2xf32> -> tensor<3x2xf32>
  return %r : tensor<3x2xf32>
}
module attributes {transform.with_named_sequence} {
  transform.named_sequence @__transform_main(%root: !transform.any_op {transform.readonly}) {
    %unpack = transform.structured.match ops{["linalg.unpack"]} in %root : (!transform.any_op) -> !transform.op<"linalg.unpack">
    %new:4 = transform.structured.lower_unpack %unpack : (!transform.op<"linalg.unpack">)
      -> (!transform.op<"tensor.empty">, !transform.op<"linalg.transpose">, !transform.op<"tensor.collapse_shape">, !transform.op<"tensor.extract_slice">)
    transform.yield
  }
}

// -----

// CHECK-LABEL: func @scalarize(
// CHECK: scf.for
// CHECK: linalg.negf {{.*}} tensor<1x4xf32>
func.func @scalarize(%x: tensor<?x4xf32>) -> tensor<?x4xf32> {
  %r = linalg.negf ins(%x : tensor<?x4xf32>) outs(%x : tensor<?x4xf32>) -> tensor<?x4xf32>
  return %r : tensor<?x4xf32>
}
module attributes {transform.with_named_sequence} {
  transform.named_sequence @__transform_main(%root: !transform.any_op {transform.readonly}) {
    %neg = transform.structured.match ops{["linalg.negf"]} in %root : (!transform.any_op) -> !transform.any_op
    %new = transform.structured.scalarize %neg : (!transform.any_op) -> !transform.any_op
    transform.yield
  }
}

// -----

// CHECK-LABEL: func @winograd_filter(
// CHECK: linalg.matmul
func.func @winograd_filter(%w: tensor<1x3x3x1xf32>, %d: tensor<4x4x1x1xf32>) -> tensor<4x4x1x1xf32> {
  %r = linalg.winograd_filter_transform fmr(F_2_3) ins(%w : tensor<1x3x3x1xf32>) outs(%d : tensor<4x4x1x1xf32>) -> tensor<4x4x1x1xf32>
  return %r : tensor<4x4x1x1xf32>
}
module attributes {transform.with_named_sequence} {
  transform.named_sequence @__transform_main(%root: !transform.any_op {transform.readonly}) {
    %filter = transform.structured.match ops{["linalg.winograd_filter_transform"]} in %root : (!transform.any_op) -> !transform.any_op
    %new = transform.structured.decompose_winograd_op %filter : (!transform.any_op) -> !transform.any_op
    transform.yield
  }
}

// -----

// CHECK-LABEL: func @unit_dims_by_reshapes(
// CHECK: tensor.collapse_shape
func.func @unit_dims_by_reshapes(%x: tensor<1x4xf32>) -> tensor<1x4xf32> {
  %r = linalg.generic {indexing_maps = [affine_map<(i, j) -> (i, j)>], iterator_types = ["parallel", "parallel"]} outs(%x : tensor<1x4xf32>) {
^bb0(%out: f32):
    %negated = arith.negf %out : f32
    linalg.yield %negated : f32
  } -> tensor<1x4xf32>
  return %r : tensor<1x4xf32>
}
module attributes {transform.with_named_sequence} {
  transform.named_sequence @__transform_main(%root: !transform.any_op {transform.readonly}) {
    %func = transform.structured.match ops{["func.func"]} in %root : (!transform.any_op) -> !transform.any_op
    transform.apply_patterns to %func { transform.apply_patterns.linalg.fold_unit_extent_dims_via_reshapes } : !transform.any_op
    transform.yield
  }
}

// -----

// CHECK-LABEL: func @unit_dims_by_slices(
// CHECK: tensor.extract_slice
func.func @unit_dims_by_slices(%x: tensor<1x4xf32>) -> tensor<1x4xf32> {
  %r = linalg.generic {indexing_maps = [affine_map<(i, j) -> (i, j)>], iterator_types = ["parallel", "parallel"]} outs(%x : tensor<1x4xf32>) {
^bb0(%out: f32):
    %negated = arith.negf %out : f32
    linalg.yield %negated : f32
  } -> tensor<1x4xf32>
  return %r : tensor<1x4xf32>
}
module attributes {transform.with_named_sequence} {
  transform.named_sequence @__transform_main(%root: !transform.any_op {transform.readonly}) {
    %func = transform.structured.match ops{["func.func"]} in %root : (!transform.any_op) -> !transform.any_op
    transform.apply_patterns to %func { transform.apply_patterns.linalg.fold_unit_extent_dims_via_slices } : !transform.any_op
    transform.yield
  }
}

// -----

// CHECK-LABEL: func @tiling_canonicalization(
// CHECK-NEXT: [1] [4] [1] : tensor<8xf32> to tensor<4xf32>
func.func @tiling_canonicalization(%x: tensor<8xf32>) -> tensor<?xf32> {
  %c4 = arith.constant 4 : index
  %r = tensor.extract_slice %x[1] [%c4] [1] : tensor<8xf32> to tensor<?xf32>
  return %r : tensor<?xf32>
}
module attributes {transform.with_named_sequence} {
  transform.named_sequence @__transform_main(%root: !transform.any_op {transform.readonly}) {
    %func = transform.structured.match ops{["func.func"]} in %root : (!transform.any_op) -> !transform.any_op
    transform.apply_patterns to %func { transform.apply_patterns.linalg.tiling_canonicalization } : !transform.any_op
    transform.yield
  }
}
