// RUN: terrace opt %s --lower-vector-permutation-maps --lower-vector-transfers=max-transfer-rank=2 | FileCheck %s

// CHECK-LABEL: @lowered
// CHECK: %[[ROWS:.*]] = vector.load %arg0[%arg1, %arg1] : memref<?x?xf32>, vector<2x4xf32>
// CHECK: %[[ALL:.*]] = vector.broadcast %[[ROWS]] : vector<2x4xf32> to vector<3x2x4xf32>
// CHECK: vector.transpose %[[ALL]], [2, 0, 1]
// CHECK: vector.maskedstore
// CHECK: vector.store {{.*}} : memref<?x?xf32>, vector<4x1xf32>
func.func @lowered(%m: memref<?x?xf32>, %i: index, %pad: f32, %v: vector<4xf32>, %mask: vector<4xi1>) -> vector<4x3x2xf32> {
  %r = vector.transfer_read %m[%i, %i], %pad {in_bounds = [true, true, true], permutation_map = affine_map<(i, j) -> (j, 0, i)>} : memref<?x?xf32>, vector<4x3x2xf32>
  vector.transfer_write %v, %m[%i, %i], %mask {in_bounds = [true]} : vector<4xf32>, memref<?x?xf32>
  vector.transfer_write %v, %m[%i, %i] {in_bounds = [true], permutation_map = affine_map<(i, j) -> (i)>} : vector<4xf32>, memref<?x?xf32>
  return %r : vector<4x3x2xf32>
}

// CHECK-LABEL: @left_alone
// CHECK-COUNT-4: vector.transfer_write
func.func @left_alone(%m: memref<?x?x?xf32>, %gaps: memref<?xf32, strided<[2]>>, %i: index, %v: vector<4xf32>, %cube: vector<2x2x2xf32>, %mask: vector<4xi1>) {
  vector.transfer_write %v, %m[%i, %i, %i] : vector<4xf32>, memref<?x?x?xf32>
  vector.transfer_write %v, %gaps[%i] {in_bounds = [true]} : vector<4xf32>, memref<?xf32, strided<[2]>>
  vector.transfer_write %cube, %m[%i, %i, %i] {in_bounds = [true, true, true]} : vector<2x2x2xf32>, memref<?x?x?xf32>
  vector.mask %mask { vector.transfer_write %v, %m[%i, %i, %i] {in_bounds = [true]} : vector<4xf32>, memref<?x?x?xf32> } : vector<4xi1>
  return
}
