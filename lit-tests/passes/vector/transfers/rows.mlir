// RUN: terrace opt %s --convert-vector-to-scf | FileCheck %s --check-prefixes=CHECK,LANES
// RUN: terrace opt %s --vector-materialize-masks | FileCheck %s --check-prefixes=CHECK,MASKED
// RUN: terrace opt %s --hoist-transfers | FileCheck %s --check-prefixes=CHECK,HOISTED
// RUN: terrace opt %s --prepare-vectors-for-llvm | FileCheck %s --check-prefixes=CHECK,NATIVE

// CHECK-LABEL: @column
// LANES: scf.for
// LANES: scf.if
// LANES-NEXT: memref.load
// MASKED: %[[MASK:.*]] = arith.cmpi sgt
// MASKED: vector.transfer_read {{.*}}, %[[MASK]] {in_bounds = [true]
func.func @column(%m: memref<4x4xi32>, %i: index, %pad: i32) -> vector<4xi32> {
  %r = vector.transfer_read %m[%i, %i], %pad {permutation_map = affine_map<(i, j) -> (i)>} : memref<4x4xi32>, vector<4xi32>
  return %r : vector<4xi32>
}

// CHECK-LABEL: @read_alone
// HOISTED: vector.transfer_read
// HOISTED-NEXT: scf.for
func.func @read_alone(%m: memref<4xi32>, %pad: i32) {
  %c0 = arith.constant 0 : index
  %c1 = arith.constant 1 : index
  %c3 = arith.constant 3 : index
  scf.for %i = %c0 to %c3 step %c1 {
    %v = vector.transfer_read %m[%c1], %pad : memref<4xi32>, vector<4xi32>
    vector.print %v : vector<4xi32>
  }
  return
}

// CHECK-LABEL: @masked_vectors
// NATIVE-COUNT-2: memref.store {{.*}} : memref<4xvector<2xi32>>
func.func @masked_vectors(%m: memref<4xvector<2xi32>>, %v: vector<2x2xi32>, %mask: vector<2xi1>, %i: index) {
  vector.mask %mask { vector.transfer_write %v, %m[%i] : vector<2x2xi32>, memref<4xvector<2xi32>> } : vector<2xi1>
  return
}
