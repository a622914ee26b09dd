// RUN: terrace opt %s --vector-unroll='shapes=vector.step:2,*:2x2' --check-patterns --check-semantics=quiet | FileCheck %s

// CHECK-LABEL: func @elementwise(
// CHECK: arith.subf {{.*}} : vector<2x2xf32>
// CHECK: arith.subf {{.*}} : vector<2x2xf32>
func.func @elementwise(%x: vector<2x4xf32>, %y: vector<2x4xf32>) -> vector<2x4xf32> {
  %r = arith.subf %x, %y : vector<2x4xf32>
  return %r : vector<2x4xf32>
}

// CHECK-LABEL: func @transpose(
// CHECK: vector<2x2xf32> to vector<2x2xf32>
// CHECK: vector<2x2xf32> to vector<2x2xf32>
func.func @transpose(%x: vector<2x4xf32>) -> vector<4x2xf32> {
  %r = vector.transpose %x, [1, 0] : vector<2x4xf32> to vector<4x2xf32>
  return %r : vector<4x2xf32>
}

// CHECK-LABEL: func @broadcast(
// CHECK: vector<2xf32> to vector<2x2xf32>
// CHECK: vector<2xf32> to vector<2x2xf32>
func.func @broadcast(%x: vector<4xf32>) -> vector<2x4xf32> {
  %r = vector.broadcast %x : vector<4xf32> to vector<2x4xf32>
  return %r : vector<2x4xf32>
}

// CHECK-LABEL: func @shape_cast(
// CHECK: vector<4xf32> to vector<2x2xf32>
// CHECK: vector<4xf32> to vector<2x2xf32>
func.func @shape_cast(%x: vector<8xf32>) -> vector<4x2xf32> {
  %r = vector.shape_cast %x : vector<8xf32> to vector<4x2xf32>
  return %r : vector<4x2xf32>
}

// CHECK-LABEL: func @keep_tiles_with_gaps(
// CHECK-NEXT: vector.shape_cast %arg0
func.func @keep_tiles_with_gaps(%x: vector<8xf32>) -> vector<2x4xf32> {
  %r = vector.shape_cast %x : vector<8xf32> to vector<2x4xf32>
  return %r : vector<2x4xf32>
}

// CHECK-LABEL: func @step(
// CHECK: vector.step : vector<2xindex>
func.func @step() -> vector<4xindex> {
  %r = vector.step : vector<4xindex>
  return %r : vector<4xindex>
}

// CHECK-LABEL: func @mask(
// CHECK: create_mask {{.*}} : vector<2x2xi1>
// CHECK: create_mask {{.*}} : vector<2x2xi1>
func.func @mask(%m: index, %n: index) -> vector<2x4xi1> {
  %r = vector.create_mask %m, %n : vector<2x4xi1>
  return %r : vector<2x4xi1>
}

// CHECK-LABEL: func @keep_undivided(
// CHECK-NEXT: vector.transpose %arg0
// CHECK-NEXT: step : vector<3xindex>
// CHECK-NEXT: vector<3x4xi1>
func.func @keep_undivided(%x: vector<3x4xf32>, %n: index) -> (vector<4x3xf32>, vector<3xindex>, vector<3x4xi1>) {
  %0 = vector.transpose %x, [1, 0] : vector<3x4xf32> to vector<4x3xf32>
  %1 = vector.step : vector<3xindex>
  %2 = vector.create_mask %n, %n : vector<3x4xi1>
  return %0, %1, %2 : vector<4x3xf32>, vector<3xindex>, vector<3x4xi1>
}
