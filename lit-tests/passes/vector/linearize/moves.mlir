// RUN: terrace opt %s --vector-linearize | FileCheck %s

// CHECK-LABEL: @rows
// CHECK: %[[FLAT:.*]] = arith.constant dense<[1, 2, 3, 4]> : vector<4xi32>
// CHECK: %[[XS:.*]] = vector.broadcast %arg0 : i32 to vector<4xi32>
// CHECK: %[[ROW:.*]] = vector.shuffle %{{.*}} [2, 3] : vector<4xi32>, vector<4xi32>
// CHECK: vector.shuffle %[[XS]], %[[ROW]] [4, 5, 2, 3]
func.func @rows(%x: i32, %m: vector<2x2xi32>) -> vector<2x2xi32> {
  %numbers = arith.constant dense<[[1, 2], [3, 4]]> : vector<2x2xi32>
  %xs = vector.broadcast %x : i32 to vector<2x2xi32>
  %row = vector.extract %m[1] : vector<2xi32> from vector<2x2xi32>
  %changed = vector.insert %row, %xs[0] : vector<2xi32> into vector<2x2xi32>
  %r = arith.subi %changed, %numbers : vector<2x2xi32>
  return %r : vector<2x2xi32>
}

// CHECK-LABEL: @columns
// CHECK: %[[COLUMN:.*]] = vector.shuffle %{{.*}} [1, 3] : vector<4xi32>, vector<4xi32>
// CHECK: vector.shuffle %{{.*}}, %[[COLUMN]] [4, 1, 5, 3]
func.func @columns(%m: vector<2x2xi32>) -> vector<2x2xi32> {
  %column = vector.extract_strided_slice %m {offsets = [0, 1], sizes = [2, 1], strides = [1, 1]} : vector<2x2xi32> to vector<2x1xi32>
  %r = vector.insert_strided_slice %column, %m {offsets = [0, 0], strides = [1, 1]} : vector<2x1xi32> into vector<2x2xi32>
  return %r : vector<2x2xi32>
}

// CHECK-LABEL: @one_row
// CHECK: vector.create_mask %{{.*}} : vector<4xi1>
// CHECK: vector.load {{.*}}, vector<4xi32>
func.func @one_row(%m: memref<8x8xi32>, %i: index, %j: index) -> (vector<1x4xi1>, vector<1x4xi32>) {
  %mask = vector.create_mask %i, %j : vector<1x4xi1>
  %v = vector.load %m[%i, %j] : memref<8x8xi32>, vector<1x4xi32>
  return %mask, %v : vector<1x4xi1>, vector<1x4xi32>
}
