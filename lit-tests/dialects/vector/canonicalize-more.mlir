// RUN: terrace opt %s --canonicalize --check-patterns --check-semantics=quiet | FileCheck %s

// CHECK-LABEL: func @insert_only_row(
// CHECK-NEXT: %arg0 : vector<4xf32> to vector<1x4xf32>
func.func @insert_only_row(%x: vector<4xf32>, %y: vector<1x4xf32>) -> vector<1x4xf32> {
  %r = vector.insert %x, %y[0] : vector<4xf32> into vector<1x4xf32>
  return %r : vector<1x4xf32>
}

// CHECK-LABEL: func @insert_splat_into_splat(
// CHECK-NEXT: broadcast %arg0 : f32 to vector<2x4xf32>
// CHECK-NEXT: return
func.func @insert_splat_into_splat(%s: f32) -> vector<2x4xf32> {
  %0 = vector.broadcast %s : f32 to vector<4xf32>
  %1 = vector.broadcast %s : f32 to vector<2x4xf32>
  %r = vector.insert %0, %1[1] : vector<4xf32> into vector<2x4xf32>
  return %r : vector<2x4xf32>
}

// CHECK-LABEL: func @keep_insert_of_other_splat(
// CHECK: vector.insert
func.func @keep_insert_of_other_splat(%s: f32, %t: f32) -> vector<2x4xf32> {
  %0 = vector.broadcast %s : f32 to vector<4xf32>
  %1 = vector.broadcast %t : f32 to vector<2x4xf32>
  %r = vector.insert %0, %1[1] : vector<4xf32> into vector<2x4xf32>
  return %r : vector<2x4xf32>
}

// CHECK-LABEL: func @elements_of_broadcast(
// CHECK-NEXT: vector.to_elements %arg0
// CHECK-NEXT: return %0#0, %0#0, %0#1, %0#1
func.func @elements_of_broadcast(%x: vector<2x1xf32>) -> (f32, f32, f32, f32) {
  %0 = vector.broadcast %x : vector<2x1xf32> to vector<2x2xf32>
  %r:4 = vector.to_elements %0 : vector<2x2xf32>
  return %r#0, %r#1, %r#2, %r#3 : f32, f32, f32, f32
}

// CHECK-LABEL: func @keep_elements(
// CHECK-NEXT: vector.to_elements %arg0
func.func @keep_elements(%x: vector<2xf32>) -> (f32, f32) {
  %r:2 = vector.to_elements %x : vector<2xf32>
  return %r#0, %r#1 : f32, f32
}

// CHECK-LABEL: func @equal_elements(
// CHECK-NEXT: vector.broadcast %arg0
func.func @equal_elements(%s: f32) -> vector<3xf32> {
  %r = vector.from_elements %s, %s, %s : vector<3xf32>
  return %r : vector<3xf32>
}

// CHECK-LABEL: func @elements_of_a_row(
// CHECK-NEXT: vector.extract %arg0[1]
// CHECK-NEXT: return
func.func @elements_of_a_row(%x: vector<2x2xf32>) -> vector<2xf32> {
  %0 = vector.extract %x[1, 0] : f32 from vector<2x2xf32>
  %1 = vector.extract %x[1, 1] : f32 from vector<2x2xf32>
  %r = vector.from_elements %0, %1 : vector<2xf32>
  return %r : vector<2xf32>
}

// CHECK-LABEL: func @keep_elements_across_rows(
// CHECK: vector.from_elements
func.func @keep_elements_across_rows(%x: vector<2x2xf32>) -> vector<2xf32> {
  %0 = vector.extract %x[0, 1] : f32 from vector<2x2xf32>
  %1 = vector.extract %x[1, 0] : f32 from vector<2x2xf32>
  %r = vector.from_elements %0, %1 : vector<2xf32>
  return %r : vector<2xf32>
}

// CHECK-LABEL: func @extract_of_broadcast(
// CHECK-NEXT: broadcast %arg0 : vector<4xf32> to vector<3x4xf32>
func.func @extract_of_broadcast(%x: vector<4xf32>) -> vector<3x4xf32> {
  %0 = vector.broadcast %x : vector<4xf32> to vector<2x3x4xf32>
  %r = vector.extract %0[1] : vector<3x4xf32> from vector<2x3x4xf32>
  return %r : vector<3x4xf32>
}

// CHECK-LABEL: func @live_row_of_mask(
// CHECK-NEXT: vector.create_mask %arg0 : vector<4xi1>
func.func @live_row_of_mask(%n: index) -> vector<4xi1> {
  %c2 = arith.constant 2 : index
  %0 = vector.create_mask %c2, %n : vector<3x4xi1>
  %r = vector.extract %0[1] : vector<4xi1> from vector<3x4xi1>
  return %r : vector<4xi1>
}

// CHECK-LABEL: func @dead_row_of_mask(
// CHECK-NEXT: dense<false>
func.func @dead_row_of_mask(%n: index) -> vector<4xi1> {
  %c2 = arith.constant 2 : index
  %0 = vector.create_mask %c2, %n : vector<3x4xi1>
  %r = vector.extract %0[2] : vector<4xi1> from vector<3x4xi1>
  return %r : vector<4xi1>
}

// CHECK-LABEL: func @keep_unknown_row_of_mask(
// CHECK: vector.extract
func.func @keep_unknown_row_of_mask(%n: index) -> vector<4xi1> {
  %0 = vector.create_mask %n, %n : vector<3x4xi1>
  %r = vector.extract %0[1] : vector<4xi1> from vector<3x4xi1>
  return %r : vector<4xi1>
}

// CHECK-LABEL: func @extract_all_of_shape_cast(
// CHECK-NEXT: shape_cast %arg0 : vector<6xf32> to vector<2x3xf32>
func.func @extract_all_of_shape_cast(%x: vector<6xf32>) -> vector<2x3xf32> {
  %0 = vector.shape_cast %x : vector<6xf32> to vector<1x2x3xf32>
  %r = vector.extract %0[0] : vector<2x3xf32> from vector<1x2x3xf32>
  return %r : vector<2x3xf32>
}

// CHECK-LABEL: func @keep_extract_of_some(
// CHECK: vector.extract
func.func @keep_extract_of_some(%x: vector<6xf32>) -> vector<3xf32> {
  %0 = vector.shape_cast %x : vector<6xf32> to vector<2x3xf32>
  %r = vector.extract %0[1] : vector<3xf32> from vector<2x3xf32>
  return %r : vector<3xf32>
}

// CHECK-LABEL: func @row_of_elements(
// CHECK-NEXT: from_elements %arg2, %arg0 : vector<2xf32>
func.func @row_of_elements(%a: f32, %b: f32, %c: f32) -> vector<2xf32> {
  %0 = vector.from_elements %a, %b, %c, %a : vector<2x2xf32>
  %r = vector.extract %0[1] : vector<2xf32> from vector<2x2xf32>
  return %r : vector<2xf32>
}

// CHECK-LABEL: func @transpose_of_mask(
// CHECK-NEXT: create_mask %arg1, %arg0
func.func @transpose_of_mask(%m: index, %n: index) -> vector<4x3xi1> {
  %0 = vector.create_mask %m, %n : vector<3x4xi1>
  %r = vector.transpose %0, [1, 0] : vector<3x4xi1> to vector<4x3xi1>
  return %r : vector<4x3xi1>
}

// CHECK-LABEL: func @mask_with_trailing_unit(
// CHECK-NEXT: create_mask %arg0 : vector<4xi1>
func.func @mask_with_trailing_unit(%n: index) -> vector<4xi1> {
  %c1 = arith.constant 1 : index
  %0 = vector.create_mask %n, %c1 : vector<4x1xi1>
  %r = vector.shape_cast %0 : vector<4x1xi1> to vector<4xi1>
  return %r : vector<4xi1>
}

// CHECK-LABEL: func @keep_unit_that_may_be_off(
// CHECK: vector.shape_cast
func.func @keep_unit_that_may_be_off(%m: index, %n: index) -> vector<4xi1> {
  %0 = vector.create_mask %m, %n : vector<4x1xi1>
  %r = vector.shape_cast %0 : vector<4x1xi1> to vector<4xi1>
  return %r : vector<4xi1>
}

// CHECK-LABEL: func @slice_of_mask(
// CHECK-NEXT: constant_mask [3] : vector<4xi1>
func.func @slice_of_mask() -> vector<4xi1> {
  %0 = vector.constant_mask [5] : vector<8xi1>
  %r = vector.extract_strided_slice %0 {offsets = [2], sizes = [4], strides = [1]} : vector<8xi1> to vector<4xi1>
  return %r : vector<4xi1>
}

// CHECK-LABEL: func @mask_of_all_lanes(
// CHECK-NEXT: = vector.reduction <add>, %arg0
func.func @mask_of_all_lanes(%x: vector<4xi32>) -> i32 {
  %all = arith.constant dense<true> : vector<4xi1>
  %r = vector.mask %all { vector.reduction <add>, %x : vector<4xi32> into i32 } : vector<4xi1> -> i32
  return %r : i32
}

// CHECK-LABEL: func @keep_unknown_mask(
// CHECK-NEXT: vector.mask %arg1
func.func @keep_unknown_mask(%x: vector<4xi32>, %m: vector<4xi1>) -> i32 {
  %r = vector.mask %m { vector.reduction <add>, %x : vector<4xi32> into i32 } : vector<4xi1> -> i32
  return %r : i32
}

// CHECK-LABEL: func @mask_of_no_op(
// CHECK-NEXT: arith.select %arg0, %arg1, %arg2
func.func @mask_of_no_op(%m: vector<4xi1>, %x: vector<4xf32>, %other: vector<4xf32>) -> vector<4xf32> {
  %r = vector.mask %m, %other { vector.yield %x : vector<4xf32> } : vector<4xi1> -> vector<4xf32>
  return %r : vector<4xf32>
}

// CHECK-LABEL: func @step_below_limit(
// CHECK-NEXT: dense<true>
func.func @step_below_limit() -> vector<4xi1> {
  %limit = arith.constant dense<4> : vector<4xindex>
  %0 = vector.step : vector<4xindex>
  %r = arith.cmpi ult, %0, %limit : vector<4xindex>
  return %r : vector<4xi1>
}

// CHECK-LABEL: func @keep_step_at_limit(
// CHECK: arith.cmpi ult
func.func @keep_step_at_limit() -> vector<4xi1> {
  %limit = arith.constant dense<3> : vector<4xindex>
  %0 = vector.step : vector<4xindex>
  %r = arith.cmpi ult, %0, %limit : vector<4xindex>
  return %r : vector<4xi1>
}

// CHECK-LABEL: func @store_all_lanes(
// CHECK-NEXT: vector.store %arg2, %arg0[%arg1]
func.func @store_all_lanes(%m: memref<8xf32>, %i: index, %x: vector<4xf32>) {
  %all = arith.constant dense<true> : vector<4xi1>
  vector.maskedstore %m[%i], %all, %x : memref<8xf32>, vector<4xi1>, vector<4xf32>
  return
}

// CHECK-LABEL: func @load_no_lanes(
// CHECK-NEXT: return %arg2
func.func @load_no_lanes(%m: memref<8xf32>, %i: index, %x: vector<4xf32>) -> vector<4xf32> {
  %none = arith.constant dense<false> : vector<4xi1>
  %r = vector.maskedload %m[%i], %none, %x : memref<8xf32>, vector<4xi1>, vector<4xf32> into vector<4xf32>
  return %r : vector<4xf32>
}

// CHECK-LABEL: func @gather_in_order(
// CHECK-NEXT: vector.maskedload %arg0[%arg1], %arg2, %arg3
func.func @gather_in_order(%m: memref<8xf32>, %i: index, %k: vector<2xi1>, %x: vector<2xf32>) -> vector<2xf32> {
  %at = arith.constant dense<[0, 1]> : vector<2xi32>
  %r = vector.gather %m[%i] [%at], %k, %x : memref<8xf32>, vector<2xi32>, vector<2xi1>, vector<2xf32> into vector<2xf32>
  return %r : vector<2xf32>
}

// CHECK-LABEL: func @keep_accesses_with_gaps(
// CHECK: vector.gather
// CHECK-NEXT: vector.scatter
func.func @keep_accesses_with_gaps(%m: memref<8xf32>, %i: index, %k: vector<2xi1>, %x: vector<2xf32>) {
  %c0 = arith.constant 0 : index
  %at = arith.constant dense<[0, 2]> : vector<2xi32>
  %0 = vector.gather %m[%c0] [%at], %k, %x : memref<8xf32>, vector<2xi32>, vector<2xi1>, vector<2xf32> into vector<2xf32>
  vector.scatter %m[%i] [%at], %k, %0 : memref<8xf32>, vector<2xi32>, vector<2xi1>, vector<2xf32>
  return
}

// CHECK-LABEL: func @shape_cast_of_broadcast(
// CHECK-NEXT: broadcast %arg0 : vector<2xf32> to vector<6x2xf32>
func.func @shape_cast_of_broadcast(%x: vector<2xf32>) -> vector<6x2xf32> {
  %0 = vector.broadcast %x : vector<2xf32> to vector<2x3x2xf32>
  %r = vector.shape_cast %0 : vector<2x3x2xf32> to vector<6x2xf32>
  return %r : vector<6x2xf32>
}

// CHECK-LABEL: func @keep_shape_cast_that_mixes_repeats(
// CHECK: vector.shape_cast
func.func @keep_shape_cast_that_mixes_repeats(%x: vector<2x1xf32>) -> vector<3x2x2xf32> {
  %0 = vector.broadcast %x : vector<2x1xf32> to vector<2x6xf32>
  %r = vector.shape_cast %0 : vector<2x6xf32> to vector<3x2x2xf32>
  return %r : vector<3x2x2xf32>
}

// CHECK-LABEL: func @transpose_twice(
// CHECK-NEXT: vector.transpose %arg0, [1, 2, 0]
func.func @transpose_twice(%x: vector<2x3x4xf32>) -> vector<3x4x2xf32> {
  %0 = vector.transpose %x, [1, 0, 2] : vector<2x3x4xf32> to vector<3x2x4xf32>
  %r = vector.transpose %0, [0, 2, 1] : vector<3x2x4xf32> to vector<3x4x2xf32>
  return %r : vector<3x4x2xf32>
}

// CHECK-LABEL: func @transpose_of_shape_cast(
// CHECK-NEXT: shape_cast %arg0 : vector<6xf32> to vector<2x3x1xf32>
func.func @transpose_of_shape_cast(%x: vector<6xf32>) -> vector<2x3x1xf32> {
  %0 = vector.shape_cast %x : vector<6xf32> to vector<2x1x3xf32>
  %r = vector.transpose %0, [0, 2, 1] : vector<2x1x3xf32> to vector<2x3x1xf32>
  return %r : vector<2x3x1xf32>
}

// CHECK-LABEL: func @transpose_of_repeats(
// CHECK-NEXT: broadcast %arg0 : vector<4xf32> to vector<3x2x4xf32>
func.func @transpose_of_repeats(%x: vector<4xf32>) -> vector<3x2x4xf32> {
  %0 = vector.broadcast %x : vector<4xf32> to vector<2x3x4xf32>
  %r = vector.transpose %0, [1, 0, 2] : vector<2x3x4xf32> to vector<3x2x4xf32>
  return %r : vector<3x2x4xf32>
}

// CHECK-LABEL: func @keep_transpose_of_repeated_row(
// CHECK: vector.transpose
func.func @keep_transpose_of_repeated_row(%x: vector<4xf32>) -> vector<4x4xf32> {
  %0 = vector.broadcast %x : vector<4xf32> to vector<4x4xf32>
  %r = vector.transpose %0, [1, 0] : vector<4x4xf32> to vector<4x4xf32>
  return %r : vector<4x4xf32>
}

// CHECK-LABEL: func @transpose_of_elements(
// CHECK-NEXT: from_elements %arg0, %arg2, %arg1, %arg0, %arg2, %arg1
func.func @transpose_of_elements(%a: f32, %b: f32, %c: f32) -> vector<3x2xf32> {
  %0 = vector.from_elements %a, %b, %c, %c, %a, %b : vector<2x3xf32>
  %r = vector.transpose %0, [1, 0] : vector<2x3xf32> to vector<3x2xf32>
  return %r : vector<3x2xf32>
}

// CHECK-LABEL: func @shuffle_of_splats(
// CHECK-NEXT: broadcast %arg0 : f32 to vector<3xf32>
func.func @shuffle_of_splats(%s: f32) -> vector<3xf32> {
  %0 = vector.broadcast %s : f32 to vector<2xf32>
  %r = vector.shuffle %0, %0 [3, 0, 1] : vector<2xf32>, vector<2xf32>
  return %r : vector<3xf32>
}

// CHECK-LABEL: func @shuffle_in_turn(
// CHECK-NEXT: vector.interleave %arg0, %arg1
func.func @shuffle_in_turn(%x: vector<2xf32>, %y: vector<2xf32>) -> vector<4xf32> {
  %r = vector.shuffle %x, %y [0, 2, 1, 3] : vector<2xf32>, vector<2xf32>
  return %r : vector<4xf32>
}

// CHECK-LABEL: func @keep_shuffle_out_of_turn(
// CHECK-NEXT: vector.shuffle
func.func @keep_shuffle_out_of_turn(%x: vector<2xf32>, %y: vector<2xf32>) -> vector<4xf32> {
  %r = vector.shuffle %x, %y [0, 2, 3, 1] : vector<2xf32>, vector<2xf32>
  return %r : vector<4xf32>
}

// CHECK-LABEL: func @shuffle_of_rank_zero(
// CHECK-NEXT: %arg1 : vector<f32> to vector<1xf32>
func.func @shuffle_of_rank_zero(%x: vector<f32>, %y: vector<f32>) -> vector<1xf32> {
  %r = vector.shuffle %x, %y [1] : vector<f32>, vector<f32>
  return %r : vector<1xf32>
}

// CHECK-LABEL: func @slice_of_broadcast(
// CHECK-NEXT: extract_strided_slice %arg0 {offsets = [1], sizes = [2]
// CHECK-NEXT: vector.broadcast
func.func @slice_of_broadcast(%x: vector<4xf32>) -> vector<2x2xf32> {
  %0 = vector.broadcast %x : vector<4xf32> to vector<3x4xf32>
  %r = vector.extract_strided_slice %0 {offsets = [0, 1], sizes = [2, 2], strides = [1, 1]} : vector<3x4xf32> to vector<2x2xf32>
  return %r : vector<2x2xf32>
}

// CHECK-LABEL: func @slice_of_one_row(
// CHECK-NEXT: vector.extract %arg0[2]
func.func @slice_of_one_row(%x: vector<3x4xf32>) -> vector<1x4xf32> {
  %r = vector.extract_strided_slice %x {offsets = [2, 0], sizes = [1, 4], strides = [1, 1]} : vector<3x4xf32> to vector<1x4xf32>
  return %r : vector<1x4xf32>
}

// CHECK-LABEL: func @keep_slice_of_two_rows(
// CHECK-NEXT: vector.extract_strided_slice
func.func @keep_slice_of_two_rows(%x: vector<3x4xf32>) -> vector<2x4xf32> {
  %r = vector.extract_strided_slice %x {offsets = [1, 0], sizes = [2, 4], strides = [1, 1]} : vector<3x4xf32> to vector<2x4xf32>
  return %r : vector<2x4xf32>
}

// CHECK-LABEL: func @insert_constant_slice(
// CHECK-NEXT: dense<[0, 7, 8, 0]>
func.func @insert_constant_slice() -> vector<4xi32> {
  %part = arith.constant dense<[7, 8]> : vector<2xi32>
  %whole = arith.constant dense<0> : vector<4xi32>
  %r = vector.insert_strided_slice %part, %whole {offsets = [1], strides = [1]} : vector<2xi32> into vector<4xi32>
  return %r : vector<4xi32>
}

// CHECK-LABEL: func @write_into_destination(
// CHECK: tensor.extract_slice %arg2[1] [3]
// CHECK-NEXT: vector.transfer_write
// CHECK-NEXT: tensor.insert_slice
func.func @write_into_destination(%v: vector<4xf32>, %t: tensor<4xf32>, %d: tensor<8xf32>) -> tensor<8xf32> {
  %c0 = arith.constant 0 : index
  %0 = vector.transfer_write %v, %t[%c0] : vector<4xf32>, tensor<4xf32>
  %1 = tensor.extract_slice %0[0] [3] [1] : tensor<4xf32> to tensor<3xf32>
  %r = tensor.insert_slice %1 into %d[1] [3] [1] : tensor<3xf32> into tensor<8xf32>
  return %r : tensor<8xf32>
}

// CHECK-LABEL: func @keep_partial_write(
// CHECK: vector.transfer_write %arg0, %arg1
func.func @keep_partial_write(%v: vector<2xf32>, %t: tensor<4xf32>, %d: tensor<8xf32>) -> tensor<8xf32> {
  %c0 = arith.constant 0 : index
  %0 = vector.transfer_write %v, %t[%c0] : vector<2xf32>, tensor<4xf32>
  %1 = tensor.extract_slice %0[0] [3] [1] : tensor<4xf32> to tensor<3xf32>
  %r = tensor.insert_slice %1 into %d[1] [3] [1] : tensor<3xf32> into tensor<8xf32>
  return %r : tensor<8xf32>
}

// CHECK-LABEL: func @read_back_transposed(
// CHECK-NEXT: vector.transpose %arg0, [1, 0]
func.func @read_back_transposed(%v: vector<2x3xf32>, %t: tensor<4x4xf32>) -> vector<3x2xf32> {
  %c0 = arith.constant 0 : index
  %zero = arith.constant 0.0 : f32
  %0 = vector.transfer_write %v, %t[%c0, %c0] : vector<2x3xf32>, tensor<4x4xf32>
  %r = vector.transfer_read %0[%c0, %c0], %zero {permutation_map = affine_map<(i, j) -> (j, i)>} : tensor<4x4xf32>, vector<3x2xf32>
  return %r : vector<3x2xf32>
}

// CHECK-LABEL: func @keep_read_of_other_elements(
// CHECK: vector.transfer_read
func.func @keep_read_of_other_elements(%v: vector<2x3xf32>, %t: tensor<4x4xf32>) -> vector<3x2xf32> {
  %c0 = arith.constant 0 : index
  %zero = arith.constant 0.0 : f32
  %0 = vector.transfer_write %v, %t[%c0, %c0] : vector<2x3xf32>, tensor<4x4xf32>
  %r = vector.transfer_read %0[%c0, %c0], %zero : tensor<4x4xf32>, vector<3x2xf32>
  return %r : vector<3x2xf32>
}

// CHECK-LABEL: func @overwritten_write(
// CHECK-NOT: transfer_write
// CHECK: transfer_write %arg1, %arg2
func.func @overwritten_write(%v: vector<2xf32>, %w: vector<2xf32>, %t: tensor<4xf32>) -> tensor<4xf32> {
  %c1 = arith.constant 1 : index
  %0 = vector.transfer_write %v, %t[%c1] : vector<2xf32>, tensor<4xf32>
  %r = vector.transfer_write %w, %0[%c1] : vector<2xf32>, tensor<4xf32>
  return %r : tensor<4xf32>
}

// CHECK-LABEL: func @keep_overlapped_write(
// CHECK: transfer_write %arg0
// CHECK-NEXT: transfer_write %arg1
func.func @keep_overlapped_write(%v: vector<2xf32>, %w: vector<2xf32>, %t: tensor<4xf32>) -> tensor<4xf32> {
  %c0 = arith.constant 0 : index
  %c1 = arith.constant 1 : index
  %0 = vector.transfer_write %v, %t[%c0] : vector<2xf32>, tensor<4xf32>
  %r = vector.transfer_write %w, %0[%c1] : vector<2xf32>, tensor<4xf32>
  return %r : tensor<4xf32>
}

// CHECK-LABEL: @broadcast_twice
// CHECK-NEXT: vector.broadcast %arg0 : vector<1xi32> to vector<3x2xi32>
// CHECK-NEXT: return
func.func @broadcast_twice(%v: vector<1xi32>) -> vector<3x2xi32> {
  %row = vector.broadcast %v : vector<1xi32> to vector<2xi32>
  %r = vector.broadcast %row : vector<2xi32> to vector<3x2xi32>
  return %r : vector<3x2xi32>
}
