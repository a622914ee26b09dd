// RUN: terrace opt %s --vector-flatten-transfers | FileCheck %s --check-prefixes=CHECK,ANY
// RUN: terrace opt %s --test-vector-transfer-flatten-patterns=target-vector-bitwidth=128 | FileCheck %s --check-prefixes=CHECK,NARROW

// CHECK-LABEL: @partly_contiguous
// CHECK: memref.collapse_shape %arg0 {{\[}}[0], [1, 2]] : {{.*}} into memref<?x?xi8, strided<[?, 1]>>
// CHECK: %[[AT:.*]] = affine.apply
// CHECK: vector.transfer_read %{{.*}}[%arg1, %[[AT]]], {{.*}} vector<12xi8>
func.func @partly_contiguous(%m: memref<?x?x4xi8, strided<[?, 4, 1]>>, %i: index, %pad: i8) -> vector<1x3x4xi8> {
  %c0 = arith.constant 0 : index
  %v = vector.transfer_read %m[%i, %i, %c0], %pad {in_bounds = [true, true, true]} : memref<?x?x4xi8, strided<[?, 4, 1]>>, vector<1x3x4xi8>
  return %v : vector<1x3x4xi8>
}

// CHECK-LABEL: @wide_rows
// ANY: vector.transfer_write {{.*}} : vector<8xi32>, memref<32xi32>
// NARROW: vector.transfer_write {{.*}} : vector<2x4xi32>, memref<8x4xi32>
func.func @wide_rows(%m: memref<8x4xi32>, %v: vector<2x4xi32>) {
  %c0 = arith.constant 0 : index
  vector.transfer_write %v, %m[%c0, %c0] : vector<2x4xi32>, memref<8x4xi32>
  return
}

// CHECK-LABEL: @left_alone
// CHECK-NOT: collapse_shape
func.func @left_alone(%m: memref<8x2xi8>, %gaps: memref<8x2xi8, strided<[3, 1]>>, %any: memref<8x?xi8>, %i: index,
                      %v: vector<2x2xi8>, %column: vector<2x1xi8>, %scalable: vector<2x[2]xi8>, %mask: vector<2x2xi1>) {
  %c0 = arith.constant 0 : index
  vector.transfer_write %v, %gaps[%c0, %c0] : vector<2x2xi8>, memref<8x2xi8, strided<[3, 1]>>
  vector.transfer_write %v, %any[%c0, %c0] {in_bounds = [true, true]} : vector<2x2xi8>, memref<8x?xi8>
  vector.transfer_write %v, %m[%i, %c0] : vector<2x2xi8>, memref<8x2xi8>
  vector.transfer_write %v, %m[%c0, %c0], %mask : vector<2x2xi8>, memref<8x2xi8>
  vector.transfer_write %v, %m[%c0, %c0] {permutation_map = affine_map<(i, j) -> (j, i)>} : vector<2x2xi8>, memref<8x2xi8>
  vector.transfer_write %column, %m[%c0, %c0] : vector<2x1xi8>, memref<8x2xi8>
  vector.transfer_write %scalable, %m[%c0, %c0] {in_bounds = [true, true]} : vector<2x[2]xi8>, memref<8x2xi8>
  return
}
