// RUN: terrace opt %s --canonicalize --mlir-print-local-scope | FileCheck %s

// CHECK-LABEL: func @compose
// CHECK-NEXT: %[[SUM:.*]] = affine.apply affine_map<()[s0] -> (s0 * 2 + 6)>()[%arg0]
// CHECK-NEXT: %[[MIN:.*]] = affine.min affine_map<()[s0, s1] -> (4, s1, s0)>
// CHECK-NEXT: return %[[SUM]], %[[MIN]]
func.func @compose(%x: index, %y: index) -> (index, index) {
  %a = affine.apply affine_map<(d) -> (d + 3)>(%x)
  %b = affine.apply affine_map<(d) -> (d * 2)>(%a)
  %inner = affine.min affine_map<()[s] -> (s, 4)>()[%x]
  %outer = affine.min affine_map<()[s, t] -> (s, t, 4)>()[%inner, %y]
  return %b, %outer : index, index
}

// CHECK-LABEL: func @loop_ranges
// CHECK: affine.for %[[I:.*]] = 0 to 4 {
// CHECK-NEXT: affine.store %arg1, %arg0[%[[I]], %[[I]] mod 3]
// CHECK-NEXT: }
// CHECK-NEXT: return %arg1
func.func @loop_ranges(%m: memref<4x4xf32>, %x: f32) -> f32 {
  affine.for %i = 0 to min affine_map<() -> (4, 9)>() {
    affine.if affine_set<() : (1 >= 0)>() { affine.store %x, %m[%i mod 4 + %i floordiv 4, %i mod 3] : memref<4x4xf32> }
  }
  %r = affine.for %i = 3 to 3 iter_args(%a = %x) -> f32 {
    %b = arith.addf %a, %a : f32
    affine.yield %b : f32
  }
  return %r : f32
}

// A swap depends on the parity of the trip count.
// CHECK-LABEL: func @swap
// CHECK: affine.for
func.func @swap(%x: f32, %y: f32) -> f32 {
  %r:2 = affine.for %i = 0 to 2 iter_args(%a = %x, %b = %y) -> (f32, f32) { affine.yield %b, %a : f32, f32 }
  return %r#0 : f32
}

// CHECK-LABEL: func @round_trips
// CHECK: return %arg0, %arg0, %arg1
func.func @round_trips(%x: index, %y: index) -> (index, index, index) {
  %d:2 = affine.delinearize_index %x into (4, 5) : index, index
  %a = affine.linearize_index [%d#0, %d#1] by (4, 5) : index
  %b = affine.apply affine_map<()[s, t] -> (s * 5 + t)>()[%d#0, %d#1]
  %l = affine.linearize_index disjoint [%x, %y] by (4, 5) : index
  %e:2 = affine.delinearize_index %l into (4, 5) : index, index
  return %a, %b, %e#1 : index, index, index
}

// Without 'disjoint', the second index may be 5 or more.
// CHECK-LABEL: func @may_carry
// CHECK: affine.delinearize_index
func.func @may_carry(%x: index, %y: index) -> index {
  %l = affine.linearize_index [%x, %y] by (4, 5) : index
  %e:2 = affine.delinearize_index %l into (4, 5) : index, index
  return %e#1 : index
}
