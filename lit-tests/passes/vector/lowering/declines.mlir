// Each function misses one precondition of a pattern, which says so.
// RUN: terrace opt %s --lower-vector-gather --lower-vector-scatter --explain -o %t 2>&1 | FileCheck %s --check-prefix=GATHER
// RUN: terrace opt %s --lower-vector-broadcast --lower-vector-strided-slices --explain -o %t 2>&1 | FileCheck %s --check-prefix=ROWS

// GATHER-DAG: declined gather-to-loads: its base has no dims
// GATHER-DAG: declined scatter-to-stores: it writes a tensor
func.func @bases(%one: memref<i32>, %t: tensor<4xi32>, %at: vector<2xi32>, %mask: vector<2xi1>, %i: index) -> tensor<4xi32> {
  %v = vector.gather %one[] [%at], %mask, %at : memref<i32>, vector<2xi32>, vector<2xi1>, vector<2xi32> into vector<2xi32>
  %r = vector.scatter %t[%i] [%at], %mask, %v : tensor<4xi32>, vector<2xi32>, vector<2xi1>, vector<2xi32> -> tensor<4xi32>
  return %r : tensor<4xi32>
}

// GATHER-DAG: declined gather-to-loads: the last stride of its base is not 1
// GATHER-DAG: declined gather-from-whole-buffer: the viewed buffer has a layout
// GATHER-DAG: declined gather-from-whole-buffer: its layout is dynamic
func.func @columns(%gaps: memref<4x2xi32, strided<[3, 1]>>, %m: memref<4x2xi32>, %at: vector<2xi32>, %mask: vector<2xi1>, %i: index) -> vector<2xi32> {
  %first = memref.subview %gaps[0, 0] [4, 1] [1, 1] : memref<4x2xi32, strided<[3, 1]>> to memref<4xi32, strided<[3]>>
  %v = vector.gather %first[%i] [%at], %mask, %at : memref<4xi32, strided<[3]>>, vector<2xi32>, vector<2xi1>, vector<2xi32> into vector<2xi32>
  %some = memref.subview %m[0, %i] [4, 1] [1, 1] : memref<4x2xi32> to memref<4xi32, strided<[2], offset: ?>>
  %r = vector.gather %some[%i] [%at], %mask, %v : memref<4xi32, strided<[2], offset: ?>>, vector<2xi32>, vector<2xi1>, vector<2xi32> into vector<2xi32>
  return %r : vector<2xi32>
}

// ROWS-DAG: declined broadcast-to-rows: it repeats a scalar
// ROWS-DAG: declined insert-slice-to-rows: its rows cannot be counted
func.func @rows(%x: i32, %whole: vector<[2]x2xi32>) -> vector<[2]x2xi32> {
  %column = vector.broadcast %x : i32 to vector<[2]x1xi32>
  %r = vector.insert_strided_slice %column, %whole {offsets = [0, 1], strides = [1, 1]} : vector<[2]x1xi32> into vector<[2]x2xi32>
  return %r : vector<[2]x2xi32>
}
