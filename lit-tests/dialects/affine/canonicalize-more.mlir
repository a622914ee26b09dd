// RUN: terrace opt %s --canonicalize --check-patterns --check-semantics=quiet | FileCheck %s

// CHECK-LABEL: func @empty_else(
// CHECK: affine.if
// CHECK-NOT: else
func.func @empty_else(%i: index, %m: memref<f32>, %v: f32) {
  affine.if affine_set<(i) : (i - 2 >= 0)>(%i) { affine.store %v, %m[] : memref<f32> } else { affine.yield }
  return
}

// CHECK-LABEL: func @delinearize_unit_size(
// CHECK: into (4, 8)
// CHECK-NEXT: return %0#0, %c0, %0#1
func.func @delinearize_unit_size(%x: index) -> (index, index, index) {
  %r:3 = affine.delinearize_index %x into (4, 1, 8) : index, index, index
  return %r#0, %r#1, %r#2 : index, index, index
}

// CHECK-LABEL: func @delinearize_last_index(
// CHECK-NEXT: delinearize_index %arg1 into (2, 4)
// CHECK-NEXT: return %arg0
func.func @delinearize_last_index(%a: index, %b: index) -> (index, index, index) {
  %0 = affine.linearize_index disjoint [%a, %b] by (3, 8) : index
  %r:3 = affine.delinearize_index %0 into (3, 2, 4) : index, index, index
  return %r#0, %r#1, %r#2 : index, index, index
}

// CHECK-LABEL: func @keep_index_that_may_carry(
// CHECK: into (3, 2, 4)
func.func @keep_index_that_may_carry(%a: index, %b: index) -> (index, index, index) {
  %0 = affine.linearize_index [%a, %b] by (3, 8) : index
  %r:3 = affine.delinearize_index %0 into (3, 2, 4) : index, index, index
  return %r#0, %r#1, %r#2 : index, index, index
}

// CHECK-LABEL: func @leading_zero(
// CHECK-NEXT: [%arg0, %arg1] by (3, 8)
func.func @leading_zero(%a: index, %b: index) -> index {
  %c0 = arith.constant 0 : index
  %r = affine.linearize_index [%c0, %a, %b] by (2, 3, 8) : index
  return %r : index
}

// CHECK-LABEL: func @linearize_unit_size(
// CHECK-NEXT: [%arg0, %arg2] by (3, 8)
func.func @linearize_unit_size(%a: index, %b: index, %c: index) -> index {
  %r = affine.linearize_index disjoint [%a, %b, %c] by (3, 1, 8) : index
  return %r : index
}

// CHECK-LABEL: func @keep_unit_size_that_may_carry(
// CHECK-NEXT: by (3, 1, 8)
func.func @keep_unit_size_that_may_carry(%a: index, %b: index, %c: index) -> index {
  %r = affine.linearize_index [%a, %b, %c] by (3, 1, 8) : index
  return %r : index
}
