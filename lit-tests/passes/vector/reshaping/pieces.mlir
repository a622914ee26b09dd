// RUN: terrace opt %s --vector-break-down-bitcasts --lower-vector-to-from-elements-to-shuffle-tree --check-patterns --check-semantics=quiet | FileCheck %s

// CHECK-LABEL: func @long_bitcast(
// CHECK: vector<4xi16> to vector<2xi32>
// CHECK: vector<4xi16> to vector<2xi32>
func.func @long_bitcast(%x: vector<8xi16>) -> vector<4xi32> {
  %r = vector.bitcast %x : vector<8xi16> to vector<4xi32>
  return %r : vector<4xi32>
}

// CHECK-LABEL: func @keep_short_bitcast(
// CHECK-NEXT: vector.bitcast %arg0
func.func @keep_short_bitcast(%x: vector<4xi16>) -> vector<2xi32> {
  %r = vector.bitcast %x : vector<4xi16> to vector<2xi32>
  return %r : vector<2xi32>
}

// CHECK-LABEL: func @elements_of_three_rows(
// CHECK-NEXT: vector.shuffle
// CHECK-NOT: from_elements
func.func @elements_of_three_rows(%x: vector<2xf32>, %y: vector<2xf32>, %z: vector<3xf32>) -> vector<4xf32> {
  %0:2 = vector.to_elements %x : vector<2xf32>
  %1:2 = vector.to_elements %y : vector<2xf32>
  %2:3 = vector.to_elements %z : vector<3xf32>
  %r = vector.from_elements %2#2, %0#1, %1#0, %0#1 : vector<4xf32>
  return %r : vector<4xf32>
}

// CHECK-LABEL: func @keep_loose_element(
// CHECK: vector.from_elements
func.func @keep_loose_element(%x: vector<2xf32>, %s: f32) -> vector<2xf32> {
  %0:2 = vector.to_elements %x : vector<2xf32>
  %r = vector.from_elements %0#1, %s : vector<2xf32>
  return %r : vector<2xf32>
}
