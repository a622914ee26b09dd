// RUN: terrace opt %s --vector-linearize --check-patterns --check-semantics=quiet | FileCheck %s

// CHECK-LABEL: func @shuffle(
// CHECK: [4, 5, 0, 1] : vector<4xf32>, vector<2xf32>
func.func @shuffle(%x: vector<2x2xf32>, %y: vector<1x2xf32>) -> vector<2x2xf32> {
  %r = vector.shuffle %x, %y [2, 0] : vector<2x2xf32>, vector<1x2xf32>
  return %r : vector<2x2xf32>
}

// CHECK-LABEL: func @shape_cast(
// CHECK: vector<2x3xf32> to vector<6xf32>
// CHECK: arith.negf %{{.*}} : vector<6xf32>
func.func @shape_cast(%x: vector<2x3xf32>) -> vector<3x2xf32> {
  %0 = vector.shape_cast %x : vector<2x3xf32> to vector<3x2xf32>
  %r = arith.negf %0 : vector<3x2xf32>
  return %r : vector<3x2xf32>
}
