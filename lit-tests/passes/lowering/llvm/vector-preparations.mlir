// RUN: terrace opt %s --convert-vector-to-llvm --check-patterns --check-semantics=quiet | FileCheck %s

// CHECK-LABEL: func @packed_rows(
// CHECK: llvm.intr.masked.expandload{{.*}} -> vector<4xf32>
func.func @packed_rows(%m: memref<4x4xf32>, %k: vector<2x2xi1>, %x: vector<2x2xf32>) -> vector<2x2xf32> {
  %c0 = arith.constant 0 : index
  %r = vector.expandload %m[%c0, %c0], %k, %x : memref<4x4xf32>, vector<2x2xi1>, vector<2x2xf32> into vector<2x2xf32>
  return %r : vector<2x2xf32>
}

// CHECK-LABEL: func @packed_row(
// CHECK: llvm.intr.masked.expandload{{.*}} -> vector<2xf32>
func.func @packed_row(%m: memref<4xf32>, %k: vector<2xi1>, %x: vector<2xf32>) -> vector<2xf32> {
  %c0 = arith.constant 0 : index
  %r = vector.expandload %m[%c0], %k, %x : memref<4xf32>, vector<2xi1>, vector<2xf32> into vector<2xf32>
  return %r : vector<2xf32>
}

// CHECK-LABEL: func @uneven_bitcast(
// CHECK-NOT: llvm.bitcast
// CHECK: shufflevector
func.func @uneven_bitcast(%x: vector<3xi8>) -> vector<8xi3> {
  %r = vector.bitcast %x : vector<3xi8> to vector<8xi3>
  return %r : vector<8xi3>
}

// CHECK-LABEL: func @even_bitcast(
// CHECK-NEXT: llvm.bitcast
func.func @even_bitcast(%x: vector<2xi8>) -> vector<4xi4> {
  %r = vector.bitcast %x : vector<2xi8> to vector<4xi4>
  return %r : vector<4xi4>
}

// CHECK-LABEL: func @cast_that_keeps_rows(
// CHECK-NOT: shufflevector
// CHECK: llvm.insertvalue
func.func @cast_that_keeps_rows(%x: vector<2x3x4xf32>) -> vector<6x4xf32> {
  %r = vector.shape_cast %x : vector<2x3x4xf32> to vector<6x4xf32>
  return %r : vector<6x4xf32>
}

// CHECK-LABEL: func @one_lane_at_computed_position(
// CHECK: %[[ZERO:.*]] = llvm.mlir.constant(0 :
// CHECK: llvm.insertelement %{{.*}}[%[[ZERO]] :
// CHECK: llvm.extractelement %{{.*}}[%[[ZERO]] :
func.func @one_lane_at_computed_position(%mask: vector<1xi1>, %bit: i1, %at: index) -> i1 {
  %changed = vector.insert %bit, %mask[%at] : i1 into vector<1xi1>
  %lane = vector.extract %changed[%at] : i1 from vector<1xi1>
  return %lane : i1
}

// CHECK-LABEL: func @scalable_lane_at_computed_position(
// CHECK-NOT: llvm.mlir.constant
// CHECK: llvm.extractelement
func.func @scalable_lane_at_computed_position(%mask: vector<[1]xi1>, %at: index) -> i1 {
  %lane = vector.extract %mask[%at] : i1 from vector<[1]xi1>
  return %lane : i1
}
