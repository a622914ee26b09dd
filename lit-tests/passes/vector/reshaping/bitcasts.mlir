// RUN: terrace opt %s --vector-simplify --vector-bubble-bitcasts --check-patterns --check-semantics=quiet | FileCheck %s

// CHECK-LABEL: func @extract(
// CHECK: vector.extract %arg0[2]
// CHECK: vector<1xi32> to vector<2xi16>
// CHECK-NEXT: [1]
func.func @extract(%x: vector<4xi32>) -> i16 {
  %0 = vector.bitcast %x : vector<4xi32> to vector<8xi16>
  %r = vector.extract %0[5] : i16 from vector<8xi16>
  return %r : i16
}

// CHECK-LABEL: func @keep_unknown_lane(
// CHECK-NEXT: vector.bitcast %arg0
func.func @keep_unknown_lane(%x: vector<4xi32>, %i: index) -> i16 {
  %0 = vector.bitcast %x : vector<4xi32> to vector<8xi16>
  %r = vector.extract %0[%i] : i16 from vector<8xi16>
  return %r : i16
}

// CHECK-LABEL: func @slice(
// CHECK-NEXT: %arg0 {offsets = [1], sizes = [2]
// CHECK-NEXT: vector.bitcast
func.func @slice(%x: vector<4xi32>) -> vector<4xi16> {
  %0 = vector.bitcast %x : vector<4xi32> to vector<8xi16>
  %r = vector.extract_strided_slice %0 {offsets = [2], sizes = [4], strides = [1]} : vector<8xi16> to vector<4xi16>
  return %r : vector<4xi16>
}

// CHECK-LABEL: func @keep_slice_through_element(
// CHECK-NEXT: vector.bitcast %arg0
func.func @keep_slice_through_element(%x: vector<4xi32>) -> vector<4xi16> {
  %0 = vector.bitcast %x : vector<4xi32> to vector<8xi16>
  %r = vector.extract_strided_slice %0 {offsets = [1], sizes = [4], strides = [1]} : vector<8xi16> to vector<4xi16>
  return %r : vector<4xi16>
}

// CHECK-LABEL: func @insert(
// CHECK: vector<2xi32> into vector<2x2xi32>
func.func @insert(%row: vector<4xi16>, %x: vector<2x4xi16>) -> vector<2x2xi32> {
  %0 = vector.insert %row, %x[1] : vector<4xi16> into vector<2x4xi16>
  %r = vector.bitcast %0 : vector<2x4xi16> to vector<2x2xi32>
  return %r : vector<2x2xi32>
}

// CHECK-LABEL: func @insert_slice(
// CHECK: offsets = [2], strides = [1]} : vector<1xi32> into vector<4xi32>
func.func @insert_slice(%part: vector<2xi16>, %x: vector<8xi16>) -> vector<4xi32> {
  %0 = vector.insert_strided_slice %part, %x {offsets = [4], strides = [1]} : vector<2xi16> into vector<8xi16>
  %r = vector.bitcast %0 : vector<8xi16> to vector<4xi32>
  return %r : vector<4xi32>
}

// CHECK-LABEL: func @keep_insert_through_element(
// CHECK-NEXT: vector.insert_strided_slice %arg0
func.func @keep_insert_through_element(%part: vector<2xi16>, %x: vector<8xi16>) -> vector<4xi32> {
  %0 = vector.insert_strided_slice %part, %x {offsets = [3], strides = [1]} : vector<2xi16> into vector<8xi16>
  %r = vector.bitcast %0 : vector<8xi16> to vector<4xi32>
  return %r : vector<4xi32>
}

// CHECK-LABEL: func @mask_with_leading_unit(
// CHECK-NEXT: constant_mask [3] : vector<4xi1>
func.func @mask_with_leading_unit() -> vector<1x4xi1> {
  %r = vector.constant_mask [1, 3] : vector<1x4xi1>
  return %r : vector<1x4xi1>
}
