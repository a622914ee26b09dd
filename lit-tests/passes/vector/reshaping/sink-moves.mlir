// RUN: terrace opt %s --transform-interpreter --transform-erase-script --check-patterns --check-semantics=quiet | FileCheck %s

// CHECK-LABEL: func @transposes(
// CHECK-NEXT: arith.subf %arg0, %arg1
// CHECK-NEXT: vector.transpose
func.func @transposes(%x: vector<2x3xf32>, %y: vector<2x3xf32>) -> vector<3x2xf32> {
  %0 = vector.transpose %x, [1, 0] : vector<2x3xf32> to vector<3x2xf32>
  %1 = vector.transpose %y, [1, 0] : vector<2x3xf32> to vector<3x2xf32>
  %r = arith.subf %0, %1 : vector<3x2xf32>
  return %r : vector<3x2xf32>
}

// CHECK-LABEL: func @keep_one_transpose(
// CHECK-NEXT: vector.transpose %arg0
func.func @keep_one_transpose(%x: vector<2x3xf32>, %y: vector<3x2xf32>) -> vector<3x2xf32> {
  %0 = vector.transpose %x, [1, 0] : vector<2x3xf32> to vector<3x2xf32>
  %r = arith.subf %0, %y : vector<3x2xf32>
  return %r : vector<3x2xf32>
}

// CHECK-LABEL: func @extract(
// CHECK: arith.divui %{{.*}} : i32
func.func @extract(%x: vector<4xi32>, %y: vector<4xi32>) -> i32 {
  %0 = arith.divui %x, %y : vector<4xi32>
  %r = vector.extract %0[2] : i32 from vector<4xi32>
  return %r : i32
}

// CHECK-LABEL: func @keep_unknown_lane(
// CHECK-NEXT: arith.divui %arg0, %arg1
func.func @keep_unknown_lane(%x: vector<4xi32>, %y: vector<4xi32>, %i: index) -> i32 {
  %0 = arith.divui %x, %y : vector<4xi32>
  %r = vector.extract %0[%i] : i32 from vector<4xi32>
  return %r : i32
}

// CHECK-LABEL: func @store_of_one_lane(
// CHECK-NEXT: memref.store %arg2, %arg0[%arg1]
func.func @store_of_one_lane(%m: memref<4xf32>, %i: index, %s: f32) {
  %0 = vector.broadcast %s : f32 to vector<1xf32>
  vector.store %0, %m[%i] : memref<4xf32>, vector<1xf32>
  return
}

// CHECK-LABEL: func @keep_store_of_two_lanes(
// CHECK: vector.store
func.func @keep_store_of_two_lanes(%m: memref<4xf32>, %i: index, %s: f32) {
  %0 = vector.broadcast %s : f32 to vector<2xf32>
  vector.store %0, %m[%i] : memref<4xf32>, vector<2xf32>
  return
}

module attributes {transform.with_named_sequence} {
  transform.named_sequence @__transform_main(%root: !transform.any_op {transform.readonly}) {
    %funcs = transform.structured.match ops{["func.func"]} in %root : (!transform.any_op) -> !transform.any_op
    transform.apply_patterns to %funcs {
      transform.apply_patterns.vector.sink_ops
      transform.apply_patterns.vector.sink_mem_ops
    } : !transform.any_op
    transform.yield
  }
}
