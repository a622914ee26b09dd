// RUN: terrace opt %s --canonicalize --allow-unregistered-dialect --check-patterns --check-semantics=quiet | FileCheck %s

// CHECK-LABEL: func @dim_of_forall(
// CHECK-NEXT: tensor.dim %arg0, %arg2
func.func @dim_of_forall(%x: tensor<?xf32>, %one: tensor<1xf32>, %d: index) -> index {
  %0 = scf.forall (%i) in (2) shared_outs(%out = %x) -> tensor<?xf32> {
    scf.forall.in_parallel { tensor.parallel_insert_slice %one into %out[%i] [1] [1] : tensor<1xf32> into tensor<?xf32> }
  }
  %r = tensor.dim %0, %d : tensor<?xf32>
  return %r : index
}

// CHECK-LABEL: func @mapped_unit_counter(
// CHECK: scf.forall
// CHECK-NEXT: memref.store %arg1, %arg0[%c0, %arg3]
func.func @mapped_unit_counter(%m: memref<1x4xf32>, %v: f32) {
  scf.forall (%i, %j) in (1, 4) {
    memref.store %v, %m[%i, %j] : memref<1x4xf32>
  } {mapping = [#gpu.thread<y>, #gpu.thread<x>]}
  return
}

// CHECK-LABEL: func @outer_values(
// CHECK-NEXT: arith.select %arg0, %arg1, %arg2
func.func @outer_values(%c: i1, %a: f32, %b: f32) -> f32 {
  %r = scf.if %c -> f32 { scf.yield %a : f32 } else { scf.yield %b : f32 }
  return %r : f32
}

// CHECK-LABEL: func @keep_guarded_division(
// CHECK-NEXT: scf.if
// CHECK-NEXT: arith.divui
func.func @keep_guarded_division(%c: i1, %a: i32, %b: i32) -> i32 {
  %r = scf.if %c -> i32 {
    %0 = arith.divui %a, %b : i32
    scf.yield %0 : i32
  } else { scf.yield %b : i32 }
  return %r : i32
}

// CHECK-LABEL: func @empty_else(
// CHECK: scf.if
// CHECK-NOT: else
func.func @empty_else(%c: i1, %m: memref<f32>, %v: f32) {
  scf.if %c { memref.store %v, %m[] : memref<f32> } else { scf.yield }
  return
}

// CHECK-LABEL: func @which_branch_ran(
// CHECK: return %arg0
func.func @which_branch_ran(%c: i1, %m: memref<f32>, %v: f32) -> i1 {
  %false = arith.constant false
  %r = scf.if %c -> i1 {
    memref.store %v, %m[] : memref<f32>
    %yes = arith.constant true
    scf.yield %yes : i1
  } else { scf.yield %false : i1 }
  return %r : i1
}

// CHECK-LABEL: func @single_block(
// CHECK-NEXT: return %arg0
func.func @single_block(%x: f32) -> f32 {
  %r = scf.execute_region -> f32 { scf.yield %x : f32 }
  return %r : f32
}

// CHECK-LABEL: func @keep_no_inline(
// CHECK-NEXT: scf.execute_region
func.func @keep_no_inline(%x: f32) -> f32 {
  %r = scf.execute_region -> f32 no_inline {
    %0 = arith.negf %x : f32
    scf.yield %0 : f32
  }
  return %r : f32
}

// CHECK-LABEL: func @constant_switch(
// CHECK-NEXT: return %arg0
func.func @constant_switch(%a: f32, %b: f32) -> f32 {
  %c2 = arith.constant 2 : index
  %r = scf.index_switch %c2 -> f32 case 2 { scf.yield %a : f32 } default { scf.yield %b : f32 }
  return %r : f32
}

// CHECK-LABEL: func @keep_unknown_switch(
// CHECK-NEXT: scf.index_switch
func.func @keep_unknown_switch(%i: index, %a: f32, %b: f32) -> f32 {
  %r = scf.index_switch %i -> f32 case 2 { scf.yield %a : f32 } default { scf.yield %b : f32 }
  return %r : f32
}

// CHECK-LABEL: func @swapped_arguments(
// CHECK: scf.condition(%{{.*}}) %arg1, %arg2
// CHECK: return %0#1, %0#0
func.func @swapped_arguments(%x: index) -> (index, index) {
  %c0 = arith.constant 0 : index
  %c1 = arith.constant 1 : index
  %c3 = arith.constant 3 : index
  %r:2 = scf.while (%i = %c0, %sum = %x) : (index, index) -> (index, index) {
    %more = arith.cmpi ult, %i, %c3 : index
    scf.condition(%more) %sum, %i : index, index
  } do {
^bb0(%sum: index, %i: index):
    %next = arith.addi %i, %c1 : index
    %total = arith.addi %sum, %next : index
    scf.yield %next, %total : index, index
  }
  return %r#0, %r#1 : index, index
}

// CHECK-LABEL: func @guarded_ops(
// CHECK-NOT: scf.if
// CHECK: } do {
// CHECK: memref.store
func.func @guarded_ops(%m: memref<3xf32>) -> index {
  %c0 = arith.constant 0 : index
  %c1 = arith.constant 1 : index
  %c3 = arith.constant 3 : index
  %zero = arith.constant 0.0 : f32
  %r = scf.while (%i = %c0) : (index) -> index {
    %more = arith.cmpi ult, %i, %c3 : index
    scf.if %more { memref.store %zero, %m[%i] : memref<3xf32> }
    scf.condition(%more) %i : index
  } do {
^bb0(%i: index):
    %next = arith.addi %i, %c1 : index
    scf.yield %next : index
  }
  return %r : index
}
