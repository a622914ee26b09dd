// RUN: terrace opt %s --vector-sink | FileCheck %s

// CHECK-LABEL: @sinks
// CHECK: arith.cmpf olt, %arg0, %{{.*}} : f32
// CHECK-NEXT: vector.broadcast %{{.*}} : i1 to vector<[4]xi1>
func.func @sinks(%x: f32) -> vector<[4]xi1> {
  %xs = vector.broadcast %x : f32 to vector<[4]xf32>
  %one = arith.constant dense<1.0> : vector<[4]xf32>
  %r = arith.cmpf olt, %xs, %one : vector<[4]xf32>
  return %r : vector<[4]xi1>
}

// CHECK-LABEL: @unlike_operands
// CHECK: arith.addf {{.*}} : vector<2x2xf32>
// CHECK-NEXT: vector.transpose %arg2
// CHECK-NEXT: arith.mulf {{.*}} : vector<2x2xf32>
func.func @unlike_operands(%x: f32, %row: vector<2xf32>, %m: vector<2x2xf32>) -> vector<2x2xf32> {
  %xs = vector.broadcast %x : f32 to vector<2x2xf32>
  %rows = vector.broadcast %row : vector<2xf32> to vector<2x2xf32>
  %sum = arith.addf %xs, %rows : vector<2x2xf32>
  %t = vector.transpose %m, [1, 0] : vector<2x2xf32> to vector<2x2xf32>
  %r = arith.mulf %sum, %t : vector<2x2xf32>
  return %r : vector<2x2xf32>
}

// CHECK-LABEL: @load_stays_before_the_store
// CHECK: memref.load
// CHECK-NEXT: memref.store
func.func @load_stays_before_the_store(%m: memref<8xf32>, %i: index, %x: f32) -> f32 {
  %v = vector.load %m[%i] : memref<8xf32>, vector<4xf32>
  memref.store %x, %m[%i] : memref<8xf32>
  %r = vector.extract %v[0] : f32 from vector<4xf32>
  return %r : f32
}

// CHECK-LABEL: @position_comes_after_the_load
// CHECK: vector.load
func.func @position_comes_after_the_load(%m: memref<8xf32>, %i: index) -> f32 {
  %v = vector.load %m[%i] : memref<8xf32>, vector<4xf32>
  %j = arith.addi %i, %i : index
  %r = vector.extract %v[%j] : f32 from vector<4xf32>
  return %r : f32
}

// CHECK-LABEL: @scalable_unit_store
// CHECK: vector.store
func.func @scalable_unit_store(%m: memref<8xf32>, %i: index, %x: f32) {
  %v = vector.broadcast %x : f32 to vector<[1]xf32>
  vector.store %v, %m[%i] : memref<8xf32>, vector<[1]xf32>
  return
}
