// RUN: terrace opt %s --vector-rank-reduce-transfers | FileCheck %s --check-prefixes=CHECK,ALL
// RUN: terrace opt %s --vector-drop-innermost-unit-dims | FileCheck %s --check-prefixes=CHECK,INNER

// CHECK-LABEL: @masked_column
// ALL: %[[MASK:.*]] = vector.create_mask %arg2 : vector<[4]xi1>
// ALL: vector.transfer_write %{{.*}}, %{{.*}}[%arg1], %[[MASK]] : vector<[4]xf32>, memref<?xf32>
// INNER: vector.transfer_write {{.*}} : vector<1x[4]xf32>, memref<1x?xf32, strided<[?, 1]>>
func.func @masked_column(%m: memref<1x?x1xf32>, %i: index, %n: index, %v: vector<1x[4]x1xf32>) {
  %c0 = arith.constant 0 : index
  %c1 = arith.constant 1 : index
  %mask = vector.create_mask %c1, %n, %c1 : vector<1x[4]x1xi1>
  vector.transfer_write %v, %m[%c0, %i, %c0], %mask : vector<1x[4]x1xf32>, memref<1x?x1xf32>
  return
}

// CHECK-LABEL: @strided
// ALL: vector.transfer_write {{.*}} : vector<4xf32>, memref<4xf32, strided<[6]>>
// INNER-NOT: memref.subview
func.func @strided(%m: memref<4x1xf32, strided<[6, 2]>>, %v: vector<4x1xf32>) {
  %c0 = arith.constant 0 : index
  vector.transfer_write %v, %m[%c0, %c0] : vector<4x1xf32>, memref<4x1xf32, strided<[6, 2]>>
  return
}

// CHECK-LABEL: @left_alone
// CHECK-NOT: memref.subview
func.func @left_alone(%m: memref<4x1xf32>, %any: memref<4x?xf32>, %t: tensor<4x1xf32>, %i: index, %v: vector<4x1xf32>, %scalable: vector<4x[1]xf32>) -> tensor<4x1xf32> {
  %c0 = arith.constant 0 : index
  vector.transfer_write %v, %m[%c0, %i] : vector<4x1xf32>, memref<4x1xf32>
  vector.transfer_write %scalable, %m[%c0, %c0] : vector<4x[1]xf32>, memref<4x1xf32>
  vector.transfer_write %v, %any[%c0, %c0] {in_bounds = [true, true]} : vector<4x1xf32>, memref<4x?xf32>
  vector.transfer_write %v, %m[%c0, %c0] {permutation_map = affine_map<(i, j) -> (j, i)>} : vector<4x1xf32>, memref<4x1xf32>
  %r = vector.transfer_write %v, %t[%c0, %c0] : vector<4x1xf32>, tensor<4x1xf32>
  return %r : tensor<4x1xf32>
}
