// RUN: terrace opt %s --arith-unsigned-when-equivalent --check-patterns --check-semantics=quiet | FileCheck %s

// CHECK-LABEL: func @never_negative(
// CHECK: arith.extui
func.func @never_negative(%x: i8) -> i32 {
  %low = arith.constant 127 : i8
  %0 = arith.andi %x, %low : i8
  %r = arith.extsi %0 : i8 to i32
  return %r : i32
}

// CHECK-LABEL: func @keep_sign(
// CHECK: arith.extsi
func.func @keep_sign(%x: i8) -> i32 {
  %r = arith.extsi %x : i8 to i32
  return %r : i32
}
