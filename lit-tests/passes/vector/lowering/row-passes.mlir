// RUN: terrace opt %s --lower-vector-interleave --unroll-vector-gather --unroll-vector-to-elements --unroll-vector-from-elements --check-patterns --check-semantics=quiet | FileCheck %s

// CHECK-LABEL: func @deinterleave(
// CHECK: vector<4xf32> -> vector<2xf32>
// CHECK: vector<4xf32> -> vector<2xf32>
func.func @deinterleave(%x: vector<2x4xf32>) -> (vector<2x2xf32>, vector<2x2xf32>) {
  %r:2 = vector.deinterleave %x : vector<2x4xf32> -> vector<2x2xf32>
  return %r#0, %r#1 : vector<2x2xf32>, vector<2x2xf32>
}

// CHECK-LABEL: func @elements(
// CHECK: vector.from_elements {{.*}} : vector<2xf32>
func.func @elements(%x: vector<2x1xf32>) -> vector<1x2xf32> {
  %0:2 = vector.to_elements %x : vector<2x1xf32>
  %r = vector.from_elements %0#1, %0#0 : vector<1x2xf32>
  return %r : vector<1x2xf32>
}

// CHECK-LABEL: func @gather(
// CHECK: vector.gather {{.*}} into vector<2xf32>
func.func @gather(%m: memref<8xf32>, %k: vector<1x2xi1>, %x: vector<1x2xf32>) -> vector<1x2xf32> {
  %c0 = arith.constant 0 : index
  %at = arith.constant dense<[[5, 2]]> : vector<1x2xindex>
  %r = vector.gather %m[%c0] [%at], %k, %x : memref<8xf32>, vector<1x2xindex>, vector<1x2xi1>, vector<1x2xf32> into vector<1x2xf32>
  return %r : vector<1x2xf32>
}
