// RUN: terrace opt %s --canonicalize | FileCheck %s

// CHECK-LABEL: @extract_through_inserts
// CHECK-NEXT: return %arg1
func.func @extract_through_inserts(%v: vector<2x3xf32>, %a: f32, %b: f32) -> f32 {
  %0 = vector.insert %a, %v[0, 2] : f32 into vector<2x3xf32>
  %1 = vector.insert %b, %0[1, 2] : f32 into vector<2x3xf32>
  %2 = vector.transpose %1, [1, 0] : vector<2x3xf32> to vector<3x2xf32>
  %3 = vector.extract %2[2, 0] : f32 from vector<3x2xf32>
  return %3 : f32
}

// CHECK-LABEL: @nan_keeps_its_bits
// CHECK-NEXT: arith.constant 0xFFA00001 : f32
func.func @nan_keeps_its_bits() -> f32 {
  %v = arith.constant dense<[1.0, 0xFFA00001]> : vector<2xf32>
  %0 = vector.extract %v[1] : f32 from vector<2xf32>
  return %0 : f32
}

// CHECK-LABEL: @inserts_fill_the_vector
// CHECK-NEXT: vector.from_elements %arg2, %arg1
func.func @inserts_fill_the_vector(%v: vector<2xf32>, %a: f32, %b: f32) -> vector<2xf32> {
  %0 = vector.insert %a, %v[1] : f32 into vector<2xf32>
  %1 = vector.insert %b, %0[0] : f32 into vector<2xf32>
  return %1 : vector<2xf32>
}

// Broadcasting straight to the last type would give another order.
// CHECK-LABEL: @shape_cast_reorders_broadcast
// CHECK-NEXT: vector.broadcast
// CHECK-NEXT: vector.shape_cast
func.func @shape_cast_reorders_broadcast(%v: vector<2x1xf32>) -> vector<4x2x1xf32> {
  %0 = vector.broadcast %v : vector<2x1xf32> to vector<2x4xf32>
  %1 = vector.shape_cast %0 : vector<2x4xf32> to vector<4x2x1xf32>
  return %1 : vector<4x2x1xf32>
}

// CHECK-LABEL: @masks
// CHECK-DAG: arith.constant dense<true> : vector<[4]xi1>
// CHECK-DAG: vector.create_mask %c4 : vector<[4]xi1>
// CHECK-DAG: vector.constant_mask [2, 4] : vector<4x4xi1>
func.func @masks() -> (vector<[4]xi1>, vector<[4]xi1>, vector<4x4xi1>) {
  %c2 = arith.constant 2 : index
  %c4 = arith.constant 4 : index
  %huge = arith.constant 4294967298 : index
  %vscale = vector.vscale
  %lanes = arith.muli %vscale, %c4 : index
  %0 = vector.create_mask %lanes : vector<[4]xi1>
  %1 = vector.create_mask %c4 : vector<[4]xi1>
  %2 = vector.create_mask %c2, %huge : vector<4x4xi1>
  return %0, %1, %2 : vector<[4]xi1>, vector<[4]xi1>, vector<4x4xi1>
}

// CHECK-LABEL: @lanes_that_are_off_keep_the_accumulator
// CHECK: %[[SUM:.*]] = arith.addf %arg1,
// CHECK: arith.select %{{.*}}, %[[SUM]], %arg1
func.func @lanes_that_are_off_keep_the_accumulator(%v: vector<2x1xf32>, %acc: vector<2xf32>, %m: vector<2x1xi1>) -> vector<2xf32> {
  %0 = vector.mask %m { vector.multi_reduction <add>, %v, %acc [1] : vector<2x1xf32> to vector<2xf32> } : vector<2x1xi1> -> vector<2xf32>
  return %0 : vector<2xf32>
}

// CHECK-LABEL: @lone_lane_that_is_off_gives_the_identity
// CHECK: arith.select %{{.*}}, %{{.*}}, %c1_i32
func.func @lone_lane_that_is_off_gives_the_identity(%v: vector<1xi32>, %m: vector<1xi1>) -> i32 {
  %0 = vector.mask %m { vector.reduction <mul>, %v : vector<1xi32> into i32 } : vector<1xi1> -> i32
  return %0 : i32
}

// CHECK-LABEL: @forward_past_another_row
// CHECK-NEXT: return %arg1
func.func @forward_past_another_row(%t: tensor<4x3xi32>, %v: vector<3xi32>, %w: vector<3xi32>, %i: index, %pad: i32) -> vector<3xi32> {
  %c0 = arith.constant 0 : index
  %next = affine.apply affine_map<(i) -> (i + 1)>(%i)
  %0 = vector.transfer_write %v, %t[%i, %c0] : vector<3xi32>, tensor<4x3xi32>
  %1 = vector.transfer_write %w, %0[%next, %c0] : vector<3xi32>, tensor<4x3xi32>
  %2 = vector.transfer_read %1[%i, %c0], %pad : tensor<4x3xi32>, vector<3xi32>
  return %2 : vector<3xi32>
}

// CHECK-LABEL: @column_crosses_row
// CHECK: vector.transfer_read
func.func @column_crosses_row(%t: tensor<4x3xi32>, %v: vector<3xi32>, %w: vector<3xi32>, %pad: i32) -> vector<3xi32> {
  %c0 = arith.constant 0 : index
  %c2 = arith.constant 2 : index
  %0 = vector.transfer_write %v, %t[%c2, %c0] : vector<3xi32>, tensor<4x3xi32>
  %1 = vector.transfer_write %w, %0[%c0, %c2] {permutation_map = affine_map<(r, c) -> (r)>} : vector<3xi32>, tensor<4x3xi32>
  %2 = vector.transfer_read %1[%c2, %c0], %pad : tensor<4x3xi32>, vector<3xi32>
  return %2 : vector<3xi32>
}

// CHECK-LABEL: @plain_accesses
// CHECK-NEXT: vector.load %arg0
// CHECK-NEXT: vector.maskedstore %arg0
// CHECK-NEXT: return
func.func @plain_accesses(%b: memref<?xf32>, %i: index, %m: vector<4xi1>, %p: vector<4xf32>) {
  %on = vector.constant_mask [4] : vector<4xi1>
  %off = vector.constant_mask [0] : vector<4xi1>
  %step = vector.step : vector<4xindex>
  %0 = vector.maskedload %b[%i], %on, %p : memref<?xf32>, vector<4xi1>, vector<4xf32> into vector<4xf32>
  vector.scatter %b[%i][%step], %m, %0 : memref<?xf32>, vector<4xindex>, vector<4xi1>, vector<4xf32>
  vector.maskedstore %b[%i], %off, %p : memref<?xf32>, vector<4xi1>, vector<4xf32>
  return
}

// CHECK-LABEL: @only_sums_accumulate
// CHECK: vector.contract {{.*}}<add>} %arg0, %arg0, %arg1
// CHECK: arith.addi
func.func @only_sums_accumulate(%v: vector<4xi32>, %c: i32) -> (i32, i32) {
  %zero = arith.constant 0 : i32
  %0 = vector.contract {indexing_maps = [affine_map<(k) -> (k)>, affine_map<(k) -> (k)>, affine_map<(k) -> ()>], iterator_types = ["reduction"]} %v, %v, %zero : vector<4xi32>, vector<4xi32> into i32
  %1 = arith.addi %0, %c : i32
  %2 = vector.contract {indexing_maps = [affine_map<(k) -> (k)>, affine_map<(k) -> (k)>, affine_map<(k) -> ()>], iterator_types = ["reduction"], kind = #vector.kind<maxsi>} %v, %v, %zero : vector<4xi32>, vector<4xi32> into i32
  %3 = arith.addi %2, %c : i32
  return %1, %3 : i32, i32
}
