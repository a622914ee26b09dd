// RUN: terrace opt %s --vector-forward-transfers | FileCheck %s

// With a row stride of 0, the second write replaces the first.
// CHECK-LABEL: func @keep_read_under_dynamic_stride(
// CHECK: vector.transfer_read
func.func @keep_read_under_dynamic_stride(%m: memref<2x4xi32, strided<[?, 1]>>, %a: vector<4xi32>, %b: vector<4xi32>) -> vector<4xi32> {
  %c0 = arith.constant 0 : index
  %c1 = arith.constant 1 : index
  %pad = arith.constant 0 : i32
  vector.transfer_write %a, %m[%c0, %c0] {in_bounds = [true]} : vector<4xi32>, memref<2x4xi32, strided<[?, 1]>>
  vector.transfer_write %b, %m[%c1, %c0] {in_bounds = [true]} : vector<4xi32>, memref<2x4xi32, strided<[?, 1]>>
  %r = vector.transfer_read %m[%c0, %c0], %pad {in_bounds = [true]} : memref<2x4xi32, strided<[?, 1]>>, vector<4xi32>
  return %r : vector<4xi32>
}

// CHECK-LABEL: func @rows_apart(
// CHECK-NOT: vector.transfer_read
func.func @rows_apart(%m: memref<2x4xi32, strided<[8, 1]>>, %a: vector<4xi32>, %b: vector<4xi32>) -> vector<4xi32> {
  %c0 = arith.constant 0 : index
  %c1 = arith.constant 1 : index
  %pad = arith.constant 0 : i32
  vector.transfer_write %a, %m[%c0, %c0] {in_bounds = [true]} : vector<4xi32>, memref<2x4xi32, strided<[8, 1]>>
  vector.transfer_write %b, %m[%c1, %c0] {in_bounds = [true]} : vector<4xi32>, memref<2x4xi32, strided<[8, 1]>>
  %r = vector.transfer_read %m[%c0, %c0], %pad {in_bounds = [true]} : memref<2x4xi32, strided<[8, 1]>>, vector<4xi32>
  return %r : vector<4xi32>
}
