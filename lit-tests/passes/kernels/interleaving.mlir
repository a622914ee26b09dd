// RUN: terrace opt %s --vectorize-kernels=target=avx2 | FileCheck %s

// CHECK-LABEL: func @three_planes(
// CHECK-COUNT-3: vector.transfer_read {{.*}} vector<8xf32>
// CHECK: vector.shuffle {{.*}} [0, 8, 16, 1, 9, 17,
// CHECK: vector.transfer_write {{.*}} : vector<24xf32>, memref<2x51xf32>
// CHECK-COUNT-3: memref.store
func.func @three_planes(%x: memref<2x3x17xf32>, %y: memref<2x17x3xf32>) {
  linalg.transpose ins(%x : memref<2x3x17xf32>) outs(%y : memref<2x17x3xf32>) permutation = [0, 2, 1]
  return
}

// CHECK-LABEL: func @gaps_between_rows(
// CHECK-NOT: vector.shuffle
func.func @gaps_between_rows(%x: memref<3x17xf32>, %y: memref<17x3xf32, strided<[4, 1]>>) {
  linalg.transpose ins(%x : memref<3x17xf32>) outs(%y : memref<17x3xf32, strided<[4, 1]>>) permutation = [1, 0]
  return
}

// CHECK-LABEL: func @long_rows(
// CHECK-NOT: memref.collapse_shape
func.func @long_rows(%x: memref<9x17xf32>, %y: memref<17x9xf32>) {
  linalg.transpose ins(%x : memref<9x17xf32>) outs(%y : memref<17x9xf32>) permutation = [1, 0]
  return
}

// CHECK-LABEL: func @contiguous_already(
// CHECK-NOT: memref.collapse_shape
func.func @contiguous_already(%x: memref<17x4xf32>, %y: memref<17x4xf32>) {
  linalg.abs ins(%x : memref<17x4xf32>) outs(%y : memref<17x4xf32>)
  return
}
