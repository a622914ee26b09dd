// A scalable dim cannot be unrolled, even if it is [1].
// RUN: terrace opt %s --lower-vector-multi-reduction --lower-vector-scan --lower-vector-transpose --lower-vector-shape-cast --lower-vector-broadcast --lower-vector-bitcast --lower-vector-strided-slices --vector-interleave-to-shuffle --lower-vector-step --lower-vector-gather | FileCheck %s

// CHECK-LABEL: @stays
// CHECK-NEXT: vector.multi_reduction
// CHECK-NEXT: vector.scan
// CHECK-NEXT: vector.transpose
// CHECK-NEXT: vector.shape_cast
// CHECK-NEXT: vector.broadcast
// CHECK-NEXT: vector.bitcast
// CHECK-NEXT: vector.extract_strided_slice
// CHECK-NEXT: vector.interleave
// CHECK-NEXT: vector.step
// CHECK-NEXT: vector.gather
func.func @stays(%square: vector<[1]x[1]xi32>, %tall: vector<[1]x2xi32>, %row: vector<[1]xi32>, %pair: vector<2xi32>, %mask: vector<[1]xi1>, %m: memref<8xi32>, %i: index) {
  %0 = vector.multi_reduction <add>, %square, %row [0] : vector<[1]x[1]xi32> to vector<[1]xi32>
  %1:2 = vector.scan <add>, %tall, %pair {inclusive = true, reduction_dim = 0} : vector<[1]x2xi32>, vector<2xi32>
  %2 = vector.transpose %tall, [1, 0] : vector<[1]x2xi32> to vector<2x[1]xi32>
  %3 = vector.shape_cast %tall : vector<[1]x2xi32> to vector<[2]xi32>
  %4 = vector.broadcast %pair : vector<2xi32> to vector<[1]x2xi32>
  %5 = vector.bitcast %tall : vector<[1]x2xi32> to vector<[1]x1xi64>
  %6 = vector.extract_strided_slice %tall {offsets = [0, 1], sizes = [1, 1], strides = [1, 1]} : vector<[1]x2xi32> to vector<[1]x1xi32>
  %7 = vector.interleave %row, %0 : vector<[1]xi32> -> vector<[2]xi32>
  %8 = vector.step : vector<[1]xindex>
  %9 = vector.gather %m[%i] [%8], %mask, %row : memref<8xi32>, vector<[1]xindex>, vector<[1]xi1>, vector<[1]xi32> into vector<[1]xi32>
  vector.print %1#1 : vector<2xi32>
  vector.print %2 : vector<2x[1]xi32>
  vector.print %3 : vector<[2]xi32>
  vector.print %4 : vector<[1]x2xi32>
  vector.print %5 : vector<[1]x1xi64>
  vector.print %6 : vector<[1]x1xi32>
  vector.print %7 : vector<[2]xi32>
  vector.print %9 : vector<[1]xi32>
  return
}

// A reduction over a scalable dim goes by rows, whatever the strategy.
// CHECK-LABEL: @reduces_rows
// CHECK-COUNT-2: vector.reduction <add>, %{{.*}} : vector<[4]xi32> into i32
func.func @reduces_rows(%v: vector<2x[4]xi32>, %acc: vector<2xi32>) -> vector<2xi32> {
  %r = vector.multi_reduction <add>, %v, %acc [1] : vector<2x[4]xi32> to vector<2xi32>
  return %r : vector<2xi32>
}

// CHECK-LABEL: @joins_rows
// CHECK: vector.scalable.insert {{.*}}[0] : vector<[1]xi32> into vector<[2]xi32>
// CHECK: vector.scalable.insert {{.*}}[1] : vector<[1]xi32> into vector<[2]xi32>
func.func @joins_rows(%v: vector<2x[1]xi32>) -> vector<[2]xi32> {
  %r = vector.shape_cast %v : vector<2x[1]xi32> to vector<[2]xi32>
  return %r : vector<[2]xi32>
}
