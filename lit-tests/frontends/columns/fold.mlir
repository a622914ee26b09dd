// RUN: terrace opt --load-dialect-plugin=%S/plugin.ts %s --canonicalize | FileCheck %s

// CHECK-LABEL: @neutral(
// CHECK-NEXT: %false = arith.constant false
// CHECK-NEXT: return %false, %false, %false, %false, %false
func.func @neutral(%x: i8) -> (i1, i1, i1, i1, i1) {
  %zero = arith.constant 0 : i8
  %one = arith.constant 1 : i8
  %0 = col.overflows add %x, %zero : i8
  %1 = col.overflows add %zero, %x : i8
  %2 = col.overflows sub %x, %zero : i8
  %3 = col.overflows mul %one, %x : i8
  %4 = col.overflows mul unsigned %x, %zero : i8
  return %0, %1, %2, %3, %4 : i1, i1, i1, i1, i1
}

// Zero is not neutral on the left of a difference, nor is one in a sum.
// CHECK-LABEL: @not_neutral(
// CHECK: col.overflows sub
// CHECK: col.overflows add
func.func @not_neutral(%x: i8) -> (i1, i1) {
  %zero = arith.constant 0 : i8
  %one = arith.constant 1 : i8
  %0 = col.overflows sub %zero, %x : i8
  %1 = col.overflows add %x, %one : i8
  return %0, %1 : i1, i1
}

// CHECK-LABEL: @constants(
// CHECK: return %true, %false, %false, %true
func.func @constants() -> (i1, i1, i1, i1) {
  %big = arith.constant 100 : i8
  %small = arith.constant 2 : i8
  %0 = col.overflows mul %big, %small : i8
  %1 = col.overflows mul unsigned %big, %small : i8
  %2 = col.overflows sub %small, %big : i8
  %3 = col.overflows sub unsigned %small, %big : i8
  return %0, %1, %2, %3 : i1, i1, i1, i1
}

// CHECK-LABEL: @checks(
// CHECK-NOT: col.check 1
// CHECK: col.check 2
// CHECK: col.check 3
func.func @checks(%arena: memref<?xi64>, %unknown: i1) {
  %false = arith.constant false
  %true = arith.constant true
  col.check 1 fails if %false in %arena : memref<?xi64>
  col.check 2 fails if %unknown in %arena : memref<?xi64>
  col.check 3 fails if %true in %arena : memref<?xi64>
  return
}

// CHECK-LABEL: @totals(
// CHECK: %[[KEPT:.*]] = col.accumulate add %arg1, %arg2 if %arg3
// CHECK: return %arg1, %[[KEPT]]
func.func @totals(%arena: memref<?xi64>, %total: f64, %x: f64, %unknown: i1) -> (f64, f64) {
  %false = arith.constant false
  %0 = col.accumulate add %total, %x if %false in %arena : f64, memref<?xi64>
  %1 = col.accumulate add %total, %x if %unknown in %arena : f64, memref<?xi64>
  return %0, %1 : f64, f64
}
