// RUN: terrace opt %s --lower-vector-scatter --lower-vector-fma --lower-vector-shuffle --lower-vector-step --vector-slices-to-elements --vector-break-down-reductions --check-patterns --check-semantics=quiet | FileCheck %s

// CHECK-LABEL: func @scatter(
// CHECK: scf.if
// CHECK: store
// CHECK: scf.if
// CHECK: store
// CHECK-NOT: vector.scatter
func.func @scatter(%m: memref<8xf32>, %k: vector<2x1xi1>, %x: vector<2x1xf32>) {
  %c1 = arith.constant 1 : index
  %at = arith.constant dense<[[5], [2]]> : vector<2x1xindex>
  vector.scatter %m[%c1] [%at], %k, %x : memref<8xf32>, vector<2x1xindex>, vector<2x1xi1>, vector<2x1xf32>
  return
}

// CHECK-LABEL: func @keep_scalable_scatter(
// CHECK: vector.scatter
func.func @keep_scalable_scatter(%m: memref<8xf32>, %at: vector<[2]xindex>, %k: vector<[2]xi1>, %x: vector<[2]xf32>) {
  %c1 = arith.constant 1 : index
  vector.scatter %m[%c1] [%at], %k, %x : memref<8xf32>, vector<[2]xindex>, vector<[2]xi1>, vector<[2]xf32>
  return
}

// CHECK-LABEL: func @fma(
// CHECK: vector.fma {{.*}} : vector<3xf32>
// CHECK: vector.fma {{.*}} : vector<3xf32>
func.func @fma(%x: vector<2x3xf32>, %y: vector<2x3xf32>) -> vector<2x3xf32> {
  %r = vector.fma %x, %y, %x : vector<2x3xf32>
  return %r : vector<2x3xf32>
}

// CHECK-LABEL: func @shuffle_of_two_lengths(
// CHECK: [5, 1] : vector<3xf32>, vector<3xf32>
func.func @shuffle_of_two_lengths(%x: vector<2xf32>, %y: vector<3xf32>) -> vector<2xf32> {
  %r = vector.shuffle %x, %y [4, 1] : vector<2xf32>, vector<3xf32>
  return %r : vector<2xf32>
}

// CHECK-LABEL: func @step(
// CHECK-NEXT: dense<[0, 1, 2]>
func.func @step() -> vector<3xindex> {
  %r = vector.step : vector<3xindex>
  return %r : vector<3xindex>
}

// CHECK-LABEL: func @keep_scalable_step(
// CHECK-NEXT: vector.step
func.func @keep_scalable_step() -> vector<[3]xindex> {
  %r = vector.step : vector<[3]xindex>
  return %r : vector<[3]xindex>
}

// CHECK-LABEL: func @slice(
// CHECK: vector.extract %arg0[3]
// CHECK: vector.extract %arg0[4]
func.func @slice(%x: vector<8xf32>) -> vector<2xf32> {
  %r = vector.extract_strided_slice %x {offsets = [3], sizes = [2], strides = [1]} : vector<8xf32> to vector<2xf32>
  return %r : vector<2xf32>
}

// CHECK-LABEL: func @keep_slice_of_rows(
// CHECK-NEXT: vector.extract_strided_slice
func.func @keep_slice_of_rows(%x: vector<8x2xf32>) -> vector<2x2xf32> {
  %r = vector.extract_strided_slice %x {offsets = [3], sizes = [2], strides = [1]} : vector<8x2xf32> to vector<2x2xf32>
  return %r : vector<2x2xf32>
}

// CHECK-LABEL: func @short_reduction(
// CHECK: arith.muli
func.func @short_reduction(%x: vector<2xi32>) -> i32 {
  %r = vector.reduction <mul>, %x : vector<2xi32> into i32
  return %r : i32
}

// CHECK-LABEL: func @keep_long_reduction(
// CHECK-NEXT: vector.reduction
func.func @keep_long_reduction(%x: vector<3xi32>) -> i32 {
  %r = vector.reduction <mul>, %x : vector<3xi32> into i32
  return %r : i32
}
