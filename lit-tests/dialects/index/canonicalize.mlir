// RUN: terrace opt %s --verify-roundtrip --canonicalize | FileCheck %s

// CHECK-LABEL: @same_at_both_widths(
// CHECK-NEXT: %idx-4 = index.constant -4
func.func @same_at_both_widths() -> index {
  %a = index.constant -7
  %b = index.constant 2
  %r = index.floordivs %a, %b
  return %r : index
}

// CHECK-LABEL: @depends_on_width(
// CHECK: index.divu
func.func @depends_on_width() -> index {
  %a = index.constant -7
  %b = index.constant 2
  %r = index.divu %a, %b
  return %r : index
}

// CHECK-LABEL: @shift_past_32(
// CHECK: index.shl
func.func @shift_past_32() -> index {
  %a = index.constant 1
  %b = index.constant 33
  %r = index.shl %a, %b
  return %r : index
}

// CHECK-LABEL: @extension_depends_on_width(
// CHECK: index.castu
func.func @extension_depends_on_width() -> i64 {
  %a = index.constant -1
  %r = index.castu %a : index to i64
  return %r : i64
}

// CHECK-LABEL: @merged_constants(
// CHECK: index.add %arg0, %idx6
func.func @merged_constants(%x: index) -> index {
  %a = index.constant 3
  %0 = index.add %a, %x
  %r = index.add %0, %a
  return %r : index
}

// CHECK-LABEL: @clamped_above(
// CHECK-NEXT: %true = index.bool.constant true
func.func @clamped_above(%x: index) -> i1 {
  %a = index.constant 3
  %b = index.constant 2
  %0 = index.maxs %x, %a
  %r = index.cmp sgt(%0, %b)
  return %r : i1
}

// CHECK-LABEL: @clamped_onto(
// CHECK: index.cmp sgt(%0, %idx3)
func.func @clamped_onto(%x: index) -> i1 {
  %a = index.constant 3
  %0 = index.maxs %x, %a
  %r = index.cmp sgt(%0, %a)
  return %r : i1
}

// CHECK-LABEL: @difference_is_zero(
// CHECK-NEXT: index.cmp eq(%arg0, %arg1)
func.func @difference_is_zero(%x: index, %y: index) -> i1 {
  %a = index.constant 0
  %0 = index.sub %x, %y
  %r = index.cmp eq(%0, %a)
  return %r : i1
}

// 7 - 19 is above zero as an unsigned number, though 7 is below 19.
// CHECK-LABEL: @difference_wraps(
// CHECK: index.cmp ugt(%0, %idx0)
func.func @difference_wraps(%x: index, %y: index) -> i1 {
  %a = index.constant 0
  %0 = index.sub %x, %y
  %r = index.cmp ugt(%0, %a)
  return %r : i1
}

// CHECK-LABEL: @width_is_not_known(
// CHECK-NEXT: index.sizeof
func.func @width_is_not_known() -> index {
  %r = index.sizeof
  return %r : index
}
