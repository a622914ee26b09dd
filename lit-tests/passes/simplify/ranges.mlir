// RUN: terrace opt %s --int-range-optimizations --check-patterns | FileCheck %s
// RUN: terrace opt %s --arith-unsigned-when-equivalent --check-patterns | FileCheck %s --check-prefix=UNSIGNED
// RUN: terrace opt %s --arith-int-range-narrowing=int-bitwidths-supported=8,16 --check-patterns | FileCheck %s --check-prefix=NARROW

func.func private @use(index, i1)

// CHECK-LABEL: func @counter
// CHECK: scf.for %[[I:.*]] =
// CHECK-NEXT: call @use(%[[I]], %true)
// UNSIGNED-LABEL: func @counter
// UNSIGNED: arith.remui
// UNSIGNED: arith.cmpi ult
// NARROW-LABEL: func @counter
// NARROW: scf.for {{.*}} : i8 {
// NARROW: arith.remsi {{.*}} : i8
// NARROW: arith.cmpi slt, {{.*}} : i8
func.func @counter() {
  %c0 = arith.constant 0 : index
  %c1 = arith.constant 1 : index
  %c8 = arith.constant 8 : index
  scf.for %i = %c0 to %c8 step %c1 {
    %0 = arith.remsi %i, %c8 : index
    %1 = arith.cmpi slt, %i, %c8 : index
    func.call @use(%0, %1) : (index, i1) -> ()
  }
  return
}

// The last step takes the counter to 128, which 8 bits do not hold.
// NARROW-LABEL: func @last_step
// NARROW: scf.for {{.*}} : i16 {
func.func @last_step(%flag: i1) {
  %c0 = arith.constant 0 : index
  %c64 = arith.constant 64 : index
  %c100 = arith.constant 100 : index
  scf.for %i = %c0 to %c100 step %c64 {
    func.call @use(%i, %flag) : (index, i1) -> ()
  }
  return
}

// CHECK-LABEL: func @may_be_negative
// CHECK: arith.remsi
// UNSIGNED-LABEL: func @may_be_negative
// UNSIGNED: arith.remsi
func.func @may_be_negative(%x: i8) -> i32 {
  %big = arith.constant 1000 : i32
  %0 = arith.extsi %x : i8 to i32
  %1 = arith.remsi %0, %big : i32
  return %1 : i32
}

// CHECK-LABEL: func @bits_shifted_out
// CHECK: arith.cmpi ugt
func.func @bits_shifted_out(%x: i8) -> i1 {
  %c33 = arith.constant 33 : i8
  %c3 = arith.constant 3 : i8
  %0 = arith.minui %x, %c33 : i8
  %1 = arith.shli %0, %c3 : i8
  %2 = arith.cmpi ugt, %1, %c33 : i8
  return %2 : i1
}

// NARROW-LABEL: func @long_shift
// NARROW: arith.shrui {{.*}} : i64
func.func @long_shift(%x: i8, %y: i5) -> i64 {
  %0 = arith.extui %x : i8 to i64
  %1 = arith.extui %y : i5 to i64
  %2 = arith.shrui %0, %1 : i64
  return %2 : i64
}

// CHECK-LABEL: func @structures
// CHECK: reflect_bounds {smax = 7 : index, smin = 3 : index
// CHECK: reflect_bounds {smax = 6 : index, smin = 2 : index
// CHECK: reflect_bounds {smax = 4 : index, smin = 0 : index
// CHECK: reflect_bounds {smax = 7 : index, smin = 0 : index
// CHECK: reflect_bounds {smax = 7 : index, smin = 0 : index
// CHECK: reflect_bounds {smax = 9223372036854775807 : index, smin = 0 : index
func.func @structures(%t: tensor<3x7xf32>, %m: memref<?xf32>, %which: index, %c: i1) {
  %size = tensor.dim %t, %which : tensor<3x7xf32>
  %0 = test.reflect_bounds %size : index
  affine.for %i = 2 to %size {
    %1 = test.reflect_bounds %i : index
  }
  scf.forall (%i) in (5) {
    %2 = test.reflect_bounds %i : index
  }
  %steps = vector.step : vector<4xindex>
  %mixed = vector.insert %size, %steps[1] : index into vector<4xindex>
  %lane = vector.extract %mixed[%which] : index from vector<4xindex>
  %3 = test.reflect_bounds %lane : index
  %either = arith.select %c, %size, %lane : index
  %4 = test.reflect_bounds %either : index
  %unknown = memref.dim %m, %which : memref<?xf32>
  %5 = test.reflect_bounds %unknown : index
  return
}

// CHECK-LABEL: func @unbounded_sum
// CHECK: reflect_bounds {smax = 2147483647 : si32, smin = -2147483648 : si32
// CHECK: reflect_bounds {smax = 2147483647 : si32, smin = 0 : si32
func.func @unbounded_sum(%n: i32) {
  %c0 = arith.constant 0 : i32
  %c1 = arith.constant 1 : i32
  %r:2 = scf.for %i = %c0 to %n step %c1 iter_args(%a = %c0, %b = %c0) -> (i32, i32) : i32 {
    %0 = arith.addi %a, %i : i32
    %1 = arith.addi %b, %c1 overflow<nsw> : i32
    scf.yield %0, %1 : i32, i32
  }
  %2 = test.reflect_bounds %r#0 : i32
  %3 = test.reflect_bounds %r#1 : i32
  return
}
