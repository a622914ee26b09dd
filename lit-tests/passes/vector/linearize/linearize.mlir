// RUN: terrace opt %s --vector-linearize | FileCheck %s
// RUN: terrace opt %s --vector-linearize=target-vector-bitwidth=128 | FileCheck %s --check-prefix=SHORT

// CHECK-LABEL: @loop
// CHECK: scf.for {{.*}} -> (vector<4xf32>)
// CHECK-NEXT: arith.addf {{.*}} : vector<4xf32>
// CHECK-NEXT: scf.yield
func.func @loop(%v: vector<2x2xf32>, %n: index) -> vector<2x2xf32> {
  %r = scf.for %i = %n to %n step %n iter_args(%x = %v) -> vector<2x2xf32> {
    %y = arith.addf %x, %x : vector<2x2xf32>
    scf.yield %y : vector<2x2xf32>
  }
  return %r : vector<2x2xf32>
}

// SHORT-LABEL: @widths
// SHORT: arith.addf {{.*}} : vector<4xf32>
// SHORT: arith.addf {{.*}} : vector<2x4xf32>
func.func @widths(%short: vector<2x2xf32>, %full: vector<2x4xf32>) -> (vector<2x2xf32>, vector<2x4xf32>) {
  %0 = arith.addf %short, %short : vector<2x2xf32>
  %1 = arith.addf %full, %full : vector<2x4xf32>
  return %0, %1 : vector<2x2xf32>, vector<2x4xf32>
}

// CHECK-LABEL: @stays
// CHECK-NOT: vector.shape_cast
func.func @stays(%v: vector<2x2xf32>, %s: vector<[2]x[2]xf32>, %m: memref<4x4xf32>, %i: index) -> (vector<2xf32>, vector<[2]x[2]xf32>, vector<[1]x2xf32>, vector<2x2xi1>) {
  %0 = vector.extract %v[%i] : vector<2xf32> from vector<2x2xf32>
  %1 = arith.addf %s, %s : vector<[2]x[2]xf32>
  %2 = vector.load %m[%i, %i] : memref<4x4xf32>, vector<[1]x2xf32>
  %3 = vector.create_mask %i, %i : vector<2x2xi1>
  return %0, %1, %2, %3 : vector<2xf32>, vector<[2]x[2]xf32>, vector<[1]x2xf32>, vector<2x2xi1>
}
