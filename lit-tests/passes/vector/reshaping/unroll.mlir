// RUN: terrace opt %s --vector-unroll='shapes=vector.reduction:2,*:2x2' | FileCheck %s
// RUN: not terrace opt %s --vector-unroll=shapes=arith.addf:0x2 2>&1 | FileCheck %s --check-prefix=SHAPE
// RUN: not terrace opt %s --vector-unroll=order=1,1 2>&1 | FileCheck %s --check-prefix=ORDER
// SHAPE: 'arith.addf:0x2' is no native shape
// ORDER: does not name each loop once

// CHECK-LABEL: @accumulator_counts_once
// CHECK: %[[FIRST:.*]] = vector.reduction <add>, %{{.*}}, %arg1 : vector<2xi32>
// CHECK: %[[SECOND:.*]] = vector.reduction <add>, %{{[0-9]+}} : vector<2xi32>
// CHECK: arith.addi %[[FIRST]], %[[SECOND]]
func.func @accumulator_counts_once(%v: vector<4xi32>, %acc: i32) -> i32 {
  %r = vector.reduction <add>, %v, %acc : vector<4xi32> into i32
  return %r : i32
}

// The mask is in the order of memory, and so is its slice.
// CHECK-LABEL: @masked_permuted_read
// CHECK: vector.extract_strided_slice %arg2 {offsets = [0, 0]
// CHECK: vector.extract_strided_slice %arg2 {offsets = [2, 0]
func.func @masked_permuted_read(%m: memref<?x?xf32>, %i: index, %on: vector<4x2xi1>, %pad: f32) -> vector<2x4xf32> {
  %r = vector.transfer_read %m[%i, %i], %pad, %on {permutation_map = affine_map<(i, j) -> (j, i)>} : memref<?x?xf32>, vector<2x4xf32>
  return %r : vector<2x4xf32>
}

// CHECK-LABEL: @only_the_first_tile_is_aligned
// CHECK: vector.load {{.*}} {alignment = 64 : i64}
// CHECK-NOT: alignment
// CHECK: return
func.func @only_the_first_tile_is_aligned(%m: memref<?x?xf32>, %i: index) -> vector<2x4xf32> {
  %r = vector.load %m[%i, %i] {alignment = 64} : memref<?x?xf32>, vector<2x4xf32>
  return %r : vector<2x4xf32>
}

// CHECK-LABEL: @stays
// CHECK-NOT: strided_slice
func.func @stays(%odd: vector<3x4xf32>, %scalable: vector<4x[4]xf32>, %flat: vector<16xf32>) -> (vector<3x4xf32>, vector<4x[4]xf32>, vector<4x4xf32>) {
  %0 = arith.addf %odd, %odd : vector<3x4xf32>
  %1 = arith.addf %scalable, %scalable : vector<4x[4]xf32>
  %2 = vector.shape_cast %flat : vector<16xf32> to vector<4x4xf32>
  return %0, %1, %2 : vector<3x4xf32>, vector<4x[4]xf32>, vector<4x4xf32>
}
