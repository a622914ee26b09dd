// RUN: terrace opt %s --split-input-file --transform-interpreter --transform-erase-script --check-patterns --check-semantics=quiet | FileCheck %s

// CHECK-LABEL: func @elementwise_to_vector(
// CHECK-NEXT: vector.outerproduct
func.func @elementwise_to_vector(%x: vector<2xf32>) -> vector<2x2xf32> {
  %0 = vector.broadcast %x : vector<2xf32> to vector<2x2xf32>
  %1 = vector.transpose %0, [1, 0] : vector<2x2xf32> to vector<2x2xf32>
  %r = arith.mulf %1, %0 : vector<2x2xf32>
  return %r : vector<2x2xf32>
}
module attributes {transform.with_named_sequence} {
  transform.named_sequence @__transform_main(%root: !transform.any_op {transform.readonly}) {
    %func = transform.structured.match ops{["func.func"]} in %root : (!transform.any_op) -> !transform.any_op
    transform.apply_patterns to %func { transform.apply_patterns.vector.elementwise_to_vector } : !transform.any_op
    transform.yield
  }
}

// -----

// CHECK-LABEL: func @extensions(
// CHECK: vector<2xi8>, vector<2xi8> into i32
func.func @extensions(%x: vector<2xi8>, %sum: i32) -> i32 {
  %0 = arith.extsi %x : vector<2xi8> to vector<2xi32>
  %r = vector.contract {indexing_maps = [affine_map<(i) -> (i)>, affine_map<(i) -> (i)>, affine_map<(i) -> ()>],
                        iterator_types = ["reduction"]} %0, %0, %sum : vector<2xi32>, vector<2xi32> into i32
  return %r : i32
}
module attributes {transform.with_named_sequence} {
  transform.named_sequence @__transform_main(%root: !transform.any_op {transform.readonly}) {
    %func = transform.structured.match ops{["func.func"]} in %root : (!transform.any_op) -> !transform.any_op
    transform.apply_patterns to %func { transform.apply_patterns.vector.fold_arith_extension } : !transform.any_op
    transform.yield
  }
}

// -----

// CHECK-LABEL: func @shape_cast(
// CHECK: vector.insert_strided_slice
func.func @shape_cast(%x: vector<2x2xf32>) -> vector<4xf32> {
  %r = vector.shape_cast %x : vector<2x2xf32> to vector<4xf32>
  return %r : vector<4xf32>
}
module attributes {transform.with_named_sequence} {
  transform.named_sequence @__transform_main(%root: !transform.any_op {transform.readonly}) {
    %func = transform.structured.match ops{["func.func"]} in %root : (!transform.any_op) -> !transform.any_op
    transform.apply_patterns to %func { transform.apply_patterns.vector.lower_shape_cast } : !transform.any_op
    transform.yield
  }
}

// -----

// CHECK-LABEL: func @multi_reduction(
// CHECK: arith.addi
// CHECK: arith.addi
func.func @multi_reduction(%x: vector<2x3xi32>, %sum: vector<3xi32>) -> vector<3xi32> {
  %r = vector.multi_reduction <add>, %x, %sum [0] : vector<2x3xi32> to vector<3xi32>
  return %r : vector<3xi32>
}
module attributes {transform.with_named_sequence} {
  transform.named_sequence @__transform_main(%root: !transform.any_op {transform.readonly}) {
    %func = transform.structured.match ops{["func.func"]} in %root : (!transform.any_op) -> !transform.any_op
    transform.apply_patterns to %func { transform.apply_patterns.vector.lower_multi_reduction } : !transform.any_op
    transform.yield
  }
}

// -----

// CHECK-LABEL: func @masked_transfer(
// CHECK-NOT: vector.mask
// CHECK: vector.transfer_read {{.*}}, %arg1
func.func @masked_transfer(%m: memref<8xf32>, %k: vector<4xi1>) -> vector<4xf32> {
  %c1 = arith.constant 1 : index
  %zero = arith.constant 0.0 : f32
  %r = vector.mask %k { vector.transfer_read %m[%c1], %zero : memref<8xf32>, vector<4xf32> } : vector<4xi1> -> vector<4xf32>
  return %r : vector<4xf32>
}
module attributes {transform.with_named_sequence} {
  transform.named_sequence @__transform_main(%root: !transform.any_op {transform.readonly}) {
    %func = transform.structured.match ops{["func.func"]} in %root : (!transform.any_op) -> !transform.any_op
    transform.apply_patterns to %func { transform.apply_patterns.vector.lower_masked_transfers } : !transform.any_op
    transform.yield
  }
}

// -----

// CHECK-LABEL: func @create_mask(
// CHECK: vector.create_mask %arg0 : vector<3xi1>
func.func @create_mask(%n: index) -> vector<2x3xi1> {
  %r = vector.create_mask %n, %n : vector<2x3xi1>
  return %r : vector<2x3xi1>
}
module attributes {transform.with_named_sequence} {
  transform.named_sequence @__transform_main(%root: !transform.any_op {transform.readonly}) {
    %func = transform.structured.match ops{["func.func"]} in %root : (!transform.any_op) -> !transform.any_op
    transform.apply_patterns to %func { transform.apply_patterns.vector.lower_create_mask } : !transform.any_op
    transform.yield
  }
}

// -----

// CHECK-LABEL: func @constant_mask(
// CHECK: dense<[true, true, false]>
func.func @constant_mask() -> vector<3xi1> {
  %r = vector.constant_mask [2] : vector<3xi1>
  return %r : vector<3xi1>
}
module attributes {transform.with_named_sequence} {
  transform.named_sequence @__transform_main(%root: !transform.any_op {transform.readonly}) {
    %func = transform.structured.match ops{["func.func"]} in %root : (!transform.any_op) -> !transform.any_op
    transform.apply_patterns to %func { transform.apply_patterns.vector.lower_masks } : !transform.any_op
    transform.yield
  }
}

// -----

// CHECK-LABEL: func @materialize_mask(
// CHECK: arith.cmpi
func.func @materialize_mask(%n: index) -> vector<3xi1> {
  %r = vector.create_mask %n : vector<3xi1>
  return %r : vector<3xi1>
}
module attributes {transform.with_named_sequence} {
  transform.named_sequence @__transform_main(%root: !transform.any_op {transform.readonly}) {
    %func = transform.structured.match ops{["func.func"]} in %root : (!transform.any_op) -> !transform.any_op
    transform.apply_patterns to %func { transform.apply_patterns.vector.materialize_masks } : !transform.any_op
    transform.yield
  }
}

// -----

// CHECK-LABEL: func @full_or_partial(
// CHECK: scf.if
// CHECK: in_bounds = [true]
func.func @full_or_partial(%m: memref<?xf32>, %i: index) -> vector<4xf32> {
  %zero = arith.constant 0.0 : f32
  %r = vector.transfer_read %m[%i], %zero : memref<?xf32>, vector<4xf32>
  return %r : vector<4xf32>
}
module attributes {transform.with_named_sequence} {
  transform.named_sequence @__transform_main(%root: !transform.any_op {transform.readonly}) {
    %func = transform.structured.match ops{["func.func"]} in %root : (!transform.any_op) -> !transform.any_op
    transform.apply_patterns to %func { transform.apply_patterns.vector.split_transfer_full_partial } : !transform.any_op
    transform.yield
  }
}

// -----

// CHECK-LABEL: func @transfer_to_load(
// CHECK: vector.load
func.func @transfer_to_load(%m: memref<8xf32>) -> vector<4xf32> {
  %c1 = arith.constant 1 : index
  %zero = arith.constant 0.0 : f32
  %r = vector.transfer_read %m[%c1], %zero {in_bounds = [true]} : memref<8xf32>, vector<4xf32>
  return %r : vector<4xf32>
}
module attributes {transform.with_named_sequence} {
  transform.named_sequence @__transform_main(%root: !transform.any_op {transform.readonly}) {
    %func = transform.structured.match ops{["func.func"]} in %root : (!transform.any_op) -> !transform.any_op
    transform.apply_patterns to %func { transform.apply_patterns.vector.lower_transfer } : !transform.any_op
    transform.yield
  }
}

// -----

// CHECK-LABEL: func @permuted_transfer(
// CHECK: vector.transpose
func.func @permuted_transfer(%m: memref<2x3xf32>) -> vector<3x2xf32> {
  %c0 = arith.constant 0 : index
  %zero = arith.constant 0.0 : f32
  %r = vector.transfer_read %m[%c0, %c0], %zero {permutation_map = affine_map<(i, j) -> (j, i)>} : memref<2x3xf32>, vector<3x2xf32>
  return %r : vector<3x2xf32>
}
module attributes {transform.with_named_sequence} {
  transform.named_sequence @__transform_main(%root: !transform.any_op {transform.readonly}) {
    %func = transform.structured.match ops{["func.func"]} in %root : (!transform.any_op) -> !transform.any_op
    transform.apply_patterns to %func { transform.apply_patterns.vector.transfer_permutation_patterns } : !transform.any_op
    transform.yield
  }
}

// -----

// CHECK-LABEL: func @transfer_to_loop(
// CHECK: scf.for
func.func @transfer_to_loop(%m: memref<2x3xf32>) -> vector<2x3xf32> {
  %c0 = arith.constant 0 : index
  %zero = arith.constant 0.0 : f32
  %r = vector.transfer_read %m[%c0, %c0], %zero : memref<2x3xf32>, vector<2x3xf32>
  return %r : vector<2x3xf32>
}
module attributes {transform.with_named_sequence} {
  transform.named_sequence @__transform_main(%root: !transform.any_op {transform.readonly}) {
    %func = transform.structured.match ops{["func.func"]} in %root : (!transform.any_op) -> !transform.any_op
    transform.apply_patterns to %func { transform.apply_patterns.vector.transfer_to_scf } : !transform.any_op
    transform.yield
  }
}

// -----

// CHECK-LABEL: func @flatten(
// CHECK: memref<6xf32>, vector<6xf32>
func.func @flatten(%m: memref<2x3xf32>) -> vector<2x3xf32> {
  %c0 = arith.constant 0 : index
  %zero = arith.constant 0.0 : f32
  %r = vector.transfer_read %m[%c0, %c0], %zero : memref<2x3xf32>, vector<2x3xf32>
  return %r : vector<2x3xf32>
}
module attributes {transform.with_named_sequence} {
  transform.named_sequence @__transform_main(%root: !transform.any_op {transform.readonly}) {
    %func = transform.structured.match ops{["func.func"]} in %root : (!transform.any_op) -> !transform.any_op
    transform.apply_patterns to %func { transform.apply_patterns.vector.flatten_vector_transfer_ops } : !transform.any_op
    transform.yield
  }
}

// -----

// CHECK-LABEL: func @unit_dim_of_buffer(
// CHECK: memref.subview
func.func @unit_dim_of_buffer(%m: memref<1x3xf32>) -> vector<3xf32> {
  %c0 = arith.constant 0 : index
  %zero = arith.constant 0.0 : f32
  %r = vector.transfer_read %m[%c0, %c0], %zero : memref<1x3xf32>, vector<3xf32>
  return %r : vector<3xf32>
}
module attributes {transform.with_named_sequence} {
  transform.named_sequence @__transform_main(%root: !transform.any_op {transform.readonly}) {
    %func = transform.structured.match ops{["func.func"]} in %root : (!transform.any_op) -> !transform.any_op
    transform.apply_patterns to %func { transform.apply_patterns.vector.rank_reducing_subview_patterns } : !transform.any_op
    transform.yield
  }
}

// -----

// CHECK-LABEL: func @innermost_unit_dim(
// CHECK: vector<3xf32> to vector<3x1xf32>
func.func @innermost_unit_dim(%m: memref<3x1xf32>) -> vector<3x1xf32> {
  %c0 = arith.constant 0 : index
  %zero = arith.constant 0.0 : f32
  %r = vector.transfer_read %m[%c0, %c0], %zero : memref<3x1xf32>, vector<3x1xf32>
  return %r : vector<3x1xf32>
}
module attributes {transform.with_named_sequence} {
  transform.named_sequence @__transform_main(%root: !transform.any_op {transform.readonly}) {
    %func = transform.structured.match ops{["func.func"]} in %root : (!transform.any_op) -> !transform.any_op
    transform.apply_patterns to %func { transform.apply_patterns.vector.drop_inner_most_unit_dims_from_xfer_ops } : !transform.any_op
    transform.yield
  }
}

// -----

// CHECK-LABEL: func @leading_unit_dim(
// CHECK: arith.negf %{{.*}} : vector<3xf32>
func.func @leading_unit_dim(%x: vector<1x3xf32>) -> vector<1x3xf32> {
  %r = arith.negf %x : vector<1x3xf32>
  return %r : vector<1x3xf32>
}
module attributes {transform.with_named_sequence} {
  transform.named_sequence @__transform_main(%root: !transform.any_op {transform.readonly}) {
    %func = transform.structured.match ops{["func.func"]} in %root : (!transform.any_op) -> !transform.any_op
    transform.apply_patterns to %func { transform.apply_patterns.vector.cast_away_vector_leading_one_dim } : !transform.any_op
    transform.yield
  }
}

// -----

// CHECK-LABEL: func @any_unit_dim(
// CHECK: arith.negf %{{.*}} : vector<3xf32>
func.func @any_unit_dim(%x: vector<3x1xf32>) -> vector<3x1xf32> {
  %r = arith.negf %x : vector<3x1xf32>
  return %r : vector<3x1xf32>
}
module attributes {transform.with_named_sequence} {
  transform.named_sequence @__transform_main(%root: !transform.any_op {transform.readonly}) {
    %func = transform.structured.match ops{["func.func"]} in %root : (!transform.any_op) -> !transform.any_op
    transform.apply_patterns to %func { transform.apply_patterns.vector.drop_unit_dims_with_shape_cast } : !transform.any_op
    transform.yield
  }
}

// -----

// CHECK-LABEL: func @hoist_transfers(
// CHECK: vector.transfer_read
// CHECK: scf.for
// CHECK: scf.yield
// CHECK: vector.transfer_write
func.func @hoist_transfers(%m: memref<4xf32>) {
  %c0 = arith.constant 0 : index
  %c1 = arith.constant 1 : index
  %c3 = arith.constant 3 : index
  %zero = arith.constant 0.0 : f32
  scf.for %i = %c0 to %c3 step %c1 {
    %0 = vector.transfer_read %m[%c0], %zero : memref<4xf32>, vector<4xf32>
    %1 = arith.addf %0, %0 : vector<4xf32>
    vector.transfer_write %1, %m[%c0] : vector<4xf32>, memref<4xf32>
  }
  return
}
module attributes {transform.with_named_sequence} {
  transform.named_sequence @__transform_main(%root: !transform.any_op {transform.readonly}) {
    %func = transform.structured.match ops{["func.func"]} in %root : (!transform.any_op) -> !transform.any_op
    %new = transform.structured.hoist_redundant_vector_transfers %func : (!transform.any_op) -> !transform.any_op
    transform.yield
  }
}

// -----

// CHECK-LABEL: func @hoist_broadcasts(
// CHECK: vector.extract
// CHECK: scf.for
// CHECK: scf.yield
// CHECK: vector.broadcast
func.func @hoist_broadcasts(%x: vector<1x4xf32>) -> vector<1x4xf32> {
  %c0 = arith.constant 0 : index
  %c1 = arith.constant 1 : index
  %c3 = arith.constant 3 : index
  %r = scf.for %i = %c0 to %c3 step %c1 iter_args(%v = %x) -> vector<1x4xf32> {
    %0 = vector.extract %v[0] : vector<4xf32> from vector<1x4xf32>
    %1 = arith.addf %0, %0 : vector<4xf32>
    %2 = vector.broadcast %1 : vector<4xf32> to vector<1x4xf32>
    scf.yield %2 : vector<1x4xf32>
  }
  return %r : vector<1x4xf32>
}
module attributes {transform.with_named_sequence} {
  transform.named_sequence @__transform_main(%root: !transform.any_op {transform.readonly}) {
    %func = transform.structured.match ops{["func.func"]} in %root : (!transform.any_op) -> !transform.any_op
    %new = transform.structured.hoist_redundant_vector_broadcasts %func : (!transform.any_op) -> !transform.any_op
    transform.yield
  }
}
