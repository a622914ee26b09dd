// RUN: terrace opt %s --verify-roundtrip --mlir-print-local-scope | FileCheck %s

// CHECK-LABEL: func @all
func.func @all(%m: memref<?x8xf32>, %n: index, %x: f32) {
  // CHECK: affine.for %[[I:.*]] = max affine_map<()[s0] -> (0, s0)>()[%arg1] to %arg1 step 2 iter_args(%{{.*}} = %arg2) -> (f32) {
  %r = affine.for %i = max affine_map<()[s] -> (0, s)>()[%n] to %n step 2 iter_args(%a = %x) -> f32 {
    // CHECK: affine.load %arg0[%[[I]] + symbol(%arg1), %[[I]] mod 8]
    %v = affine.load %m[%i + symbol(%n), %i mod 8] : memref<?x8xf32>
    // CHECK: affine.vector_store %{{.*}}, %arg0[%[[I]], 4] : memref<?x8xf32>, vector<4xf32>
    %w = affine.vector_load %m[%i, 0] : memref<?x8xf32>, vector<4xf32>
    affine.vector_store %w, %m[%i, 4] : memref<?x8xf32>, vector<4xf32>
    // CHECK: affine.prefetch %arg0[%[[I]] + 1, 0], write, locality<2>, data
    affine.prefetch %m[%i + 1, 0], write, locality<2>, data : memref<?x8xf32>
    // CHECK: affine.if affine_set<(d0) : (d0 - 3 >= 0)>(%[[I]]) -> f32 {
    %c = affine.if affine_set<(i) : (i >= 3)>(%i) -> f32 { affine.yield %v : f32 } else { affine.yield %a : f32 }
    affine.yield %c : f32
  }
  // CHECK: affine.parallel (%{{.*}}, %{{.*}}) = (0, 1) to (min(4, symbol(%arg1)), 8) step (1, 2) reduce ("addf") -> (f32)
  %s = affine.parallel (%i, %j) = (0, 1) to (min(4, symbol(%n)), 8) step (1, 2) reduce ("addf") -> f32 {
    affine.yield %x : f32
  }
  // CHECK: affine.delinearize_index %arg1 into (2, %arg1) : index, index, index
  // CHECK: affine.linearize_index disjoint [%{{.*}}#0, %{{.*}}#1] by (3, 2) : index
  %d:3 = affine.delinearize_index %n into (2, %n) : index, index, index
  %l = affine.linearize_index disjoint [%d#0, %d#1] by (3, 2) : index
  return
}
