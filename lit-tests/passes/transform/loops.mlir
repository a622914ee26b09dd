// RUN: terrace opt %s --split-input-file --transform-interpreter --transform-erase-script --check-patterns --check-semantics=quiet | FileCheck %s

// CHECK-LABEL: func @forall_to_for(
// CHECK: scf.for %
func.func @forall_to_for(%m: memref<4xf32>) {
  %zero = arith.constant 0.0 : f32
  scf.forall (%i) in (4) { memref.store %zero, %m[%i] : memref<4xf32> }
  return
}
module attributes {transform.with_named_sequence} {
  transform.named_sequence @__transform_main(%root: !transform.any_op {transform.readonly}) {
    %loop = transform.structured.match ops{["scf.forall"]} in %root : (!transform.any_op) -> !transform.any_op
    %new = transform.loop.forall_to_for %loop : (!transform.any_op) -> !transform.any_op
    transform.yield
  }
}

// -----

// CHECK-LABEL: func @forall_to_parallel(
// CHECK: scf.parallel
func.func @forall_to_parallel(%m: memref<4xf32>) {
  %zero = arith.constant 0.0 : f32
  scf.forall (%i) in (4) { memref.store %zero, %m[%i] : memref<4xf32> }
  return
}
module attributes {transform.with_named_sequence} {
  transform.named_sequence @__transform_main(%root: !transform.any_op {transform.readonly}) {
    %loop = transform.structured.match ops{["scf.forall"]} in %root : (!transform.any_op) -> !transform.any_op
    %new = transform.loop.forall_to_parallel %loop : (!transform.any_op) -> !transform.any_op
    transform.yield
  }
}

// -----

// CHECK-LABEL: func @parallel_to_for(
// CHECK: scf.for %
func.func @parallel_to_for(%m: memref<4xf32>) {
  %c0 = arith.constant 0 : index
  %c1 = arith.constant 1 : index
  %c4 = arith.constant 4 : index
  %zero = arith.constant 0.0 : f32
  scf.parallel (%i) = (%c0) to (%c4) step (%c1) { memref.store %zero, %m[%i] : memref<4xf32> }
  return
}
module attributes {transform.with_named_sequence} {
  transform.named_sequence @__transform_main(%root: !transform.any_op {transform.readonly}) {
    %loop = transform.structured.match ops{["scf.parallel"]} in %root : (!transform.any_op) -> !transform.any_op
    %new = transform.loop.parallel_for_to_nested_fors %loop : (!transform.any_op) -> !transform.any_op
    transform.yield
  }
}

// -----

// CHECK-LABEL: func @peel(
// CHECK: scf.for
// CHECK: memref.store
// CHECK: memref.store
func.func @peel(%m: memref<8xf32>) {
  %c0 = arith.constant 0 : index
  %c2 = arith.constant 2 : index
  %c7 = arith.constant 7 : index
  %zero = arith.constant 0.0 : f32
  scf.for %i = %c0 to %c7 step %c2 { memref.store %zero, %m[%i] : memref<8xf32> }
  return
}
module attributes {transform.with_named_sequence} {
  transform.named_sequence @__transform_main(%root: !transform.any_op {transform.readonly}) {
    %loop = transform.structured.match ops{["scf.for"]} in %root : (!transform.any_op) -> !transform.op<"scf.for">
    %main, %rest = transform.loop.peel %loop : (!transform.op<"scf.for">) -> (!transform.any_op, !transform.any_op)
    transform.yield
  }
}

// -----

// CHECK-LABEL: func @one_iteration(
// CHECK-NOT: scf.for
// CHECK: memref.store %cst, %arg0[%c1]
// CHECK: scf.for
func.func @one_iteration(%m: memref<8xf32>) {
  %c1 = arith.constant 1 : index
  %c2 = arith.constant 2 : index
  %c3 = arith.constant 3 : index
  %c4 = arith.constant 4 : index
  %zero = arith.constant 0.0 : f32
  scf.for %i = %c1 to %c3 step %c2 { memref.store %zero, %m[%i] : memref<8xf32> }
  scf.for %i = %c1 to %c4 step %c2 { memref.store %zero, %m[%i] : memref<8xf32> }
  return
}
module attributes {transform.with_named_sequence} {
  transform.named_sequence @__transform_main(%root: !transform.any_op {transform.readonly}) {
    %loops = transform.structured.match ops{["scf.for"]} in %root : (!transform.any_op) -> !transform.any_op
    transform.loop.promote_if_one_iteration %loops : !transform.any_op
    transform.yield
  }
}

// -----

// CHECK-LABEL: func @assumed_branch(
// CHECK: return %arg1
func.func @assumed_branch(%a: f32, %b: f32) -> f32 {
  %false = arith.constant false
  %r = scf.if %false -> f32 { scf.yield %a : f32 } else { scf.yield %b : f32 }
  return %r : f32
}
module attributes {transform.with_named_sequence} {
  transform.named_sequence @__transform_main(%root: !transform.any_op {transform.readonly}) {
    %if = transform.structured.match ops{["scf.if"]} in %root : (!transform.any_op) -> !transform.any_op
    transform.scf.take_assumed_branch %if take_else_branch : (!transform.any_op) -> ()
    transform.yield
  }
}

// -----

// CHECK-LABEL: func @full_tiles(
// CHECK-NOT: affine.min
// CHECK: memref.store %c2
func.func @full_tiles(%m: memref<8xindex>) {
  %c0 = arith.constant 0 : index
  %c2 = arith.constant 2 : index
  %c8 = arith.constant 8 : index
  scf.for %i = %c0 to %c8 step %c2 {
    %size = affine.min affine_map<(i) -> (2, 8 - i)>(%i)
    memref.store %size, %m[%i] : memref<8xindex>
  }
  return
}
module attributes {transform.with_named_sequence} {
  transform.named_sequence @__transform_main(%root: !transform.any_op {transform.readonly}) {
    %func = transform.structured.match ops{["func.func"]} in %root : (!transform.any_op) -> !transform.any_op
    transform.apply_patterns to %func { transform.apply_patterns.scf.for_loop_canonicalization } : !transform.any_op
    transform.yield
  }
}

// -----

// CHECK-LABEL: func @invariant_subset(
// CHECK: tensor.extract_slice
// CHECK: scf.for
// CHECK: scf.yield
// CHECK: tensor.insert_slice
func.func @invariant_subset(%x: tensor<8xf32>) -> tensor<8xf32> {
  %c0 = arith.constant 0 : index
  %c1 = arith.constant 1 : index
  %c3 = arith.constant 3 : index
  %r = scf.for %i = %c0 to %c3 step %c1 iter_args(%t = %x) -> tensor<8xf32> {
    %0 = tensor.extract_slice %t[2] [4] [1] : tensor<8xf32> to tensor<4xf32>
    %1 = arith.addf %0, %0 : tensor<4xf32>
    %2 = tensor.insert_slice %1 into %t[2] [4] [1] : tensor<4xf32> into tensor<8xf32>
    scf.yield %2 : tensor<8xf32>
  }
  return %r : tensor<8xf32>
}
module attributes {transform.with_named_sequence} {
  transform.named_sequence @__transform_main(%root: !transform.any_op {transform.readonly}) {
    %loop = transform.structured.match ops{["scf.for"]} in %root : (!transform.any_op) -> !transform.any_op
    transform.loop.hoist_loop_invariant_subsets %loop : !transform.any_op
    transform.yield
  }
}

// -----

// CHECK-LABEL: func @bound_that_never_wins(
// CHECK: return %0
func.func @bound_that_never_wins(%n: index) -> index {
  %0 = affine.min affine_map<()[n] -> (n, 4)>()[%n]
  %r = affine.min affine_map<()[n] -> (n, 8)>()[%0]
  return %r : index
}
module attributes {transform.with_named_sequence} {
  transform.named_sequence @__transform_main(%root: !transform.any_op {transform.readonly}) {
    %bounds = transform.structured.match ops{["affine.min"]} in %root : (!transform.any_op) -> !transform.any_op
    transform.affine.simplify_min_max_affine_ops %bounds : !transform.any_op
    transform.yield
  }
}

// -----

// CHECK-LABEL: func @packing_loop(
// CHECK: scf.for
// CHECK: tensor.pad
// CHECK: tensor.insert_slice
// CHECK: scf.for
func.func @packing_loop(%x: tensor<6xf32>, %m: memref<2xf32>) {
  %c0 = arith.constant 0 : index
  %c1 = arith.constant 1 : index
  %c2 = arith.constant 2 : index
  %zero = arith.constant 0.0 : f32
  scf.for %i = %c0 to %c2 step %c1 {
    %0 = tensor.extract_slice %x[%i] [3] [1] : tensor<6xf32> to tensor<3xf32>
    %1 = tensor.pad %0 low[0] high[1] { ^bb0(%j: index): tensor.yield %zero : f32 } : tensor<3xf32> to tensor<4xf32>
    %2 = tensor.extract %1[%i] : tensor<4xf32>
    memref.store %2, %m[%i] : memref<2xf32>
  }
  return
}
module attributes {transform.with_named_sequence} {
  transform.named_sequence @__transform_main(%root: !transform.any_op {transform.readonly}) {
    %pad = transform.structured.match ops{["tensor.pad"]} in %root : (!transform.any_op) -> !transform.any_op
    %loop = transform.structured.match ops{["scf.for"]} in %root : (!transform.any_op) -> !transform.any_op
    %new = transform.structured.hoist_pad.build_packing_loop_nest %pad above %loop : (!transform.any_op, !transform.any_op) -> !transform.any_op
    transform.yield
  }
}
