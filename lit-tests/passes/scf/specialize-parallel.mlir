// RUN: terrace opt %s --scf-parallel-loop-specialization --check-patterns --check-semantics=quiet | FileCheck %s

// CHECK-LABEL: func @bounded_by_a_constant(
// CHECK: scf.if
// CHECK: scf.parallel {{.*}} to (%c4
// CHECK: else
// CHECK: scf.parallel
func.func @bounded_by_a_constant(%m: memref<4xf32>, %n: index) {
  %c0 = arith.constant 0 : index
  %c1 = arith.constant 1 : index
  %zero = arith.constant 0.0 : f32
  %end = affine.min affine_map<()[n] -> (4, n)>()[%n]
  scf.parallel (%i) = (%c0) to (%end) step (%c1) { memref.store %zero, %m[%i] : memref<4xf32> }
  return
}

// CHECK-LABEL: func @keep_unknown_bound(
// CHECK-NOT: scf.if
// CHECK: scf.parallel
func.func @keep_unknown_bound(%m: memref<4xf32>, %n: index) {
  %c0 = arith.constant 0 : index
  %c1 = arith.constant 1 : index
  %zero = arith.constant 0.0 : f32
  scf.parallel (%i) = (%c0) to (%n) step (%c1) { memref.store %zero, %m[%i] : memref<4xf32> }
  return
}
