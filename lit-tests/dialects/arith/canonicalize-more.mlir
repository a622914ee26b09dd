// RUN: terrace opt %s --canonicalize --check-patterns --check-semantics=quiet | FileCheck %s

// CHECK-LABEL: func @sign_of_unsigned(
// CHECK-NEXT: extui %arg0 : i8 to i32
func.func @sign_of_unsigned(%x: i8) -> i32 {
  %0 = arith.extui %x : i8 to i16
  %r = arith.extsi %0 : i16 to i32
  return %r : i32
}

// CHECK-LABEL: func @keep_zeros_above_sign(
// CHECK-NEXT: arith.extsi
// CHECK-NEXT: arith.extui
func.func @keep_zeros_above_sign(%x: i8) -> i32 {
  %0 = arith.extsi %x : i8 to i16
  %r = arith.extui %0 : i16 to i32
  return %r : i32
}

// CHECK-LABEL: func @extend_less(
// CHECK-NEXT: extsi %arg0 : i8 to i16
func.func @extend_less(%x: i8) -> i16 {
  %0 = arith.extsi %x : i8 to i32
  %r = arith.trunci %0 : i32 to i16
  return %r : i16
}

// CHECK-LABEL: func @shifted_in_bits_are_dropped(
// CHECK: arith.shrui
func.func @shifted_in_bits_are_dropped(%x: i16) -> i8 {
  %n = arith.constant 8 : i16
  %0 = arith.shrsi %x, %n : i16
  %r = arith.trunci %0 : i16 to i8
  return %r : i8
}

// CHECK-LABEL: func @keep_shifted_in_sign(
// CHECK: arith.shrsi
func.func @keep_shifted_in_sign(%x: i16) -> i8 {
  %n = arith.constant 9 : i16
  %0 = arith.shrsi %x, %n : i16
  %r = arith.trunci %0 : i16 to i8
  return %r : i8
}

// CHECK-LABEL: func @index_cast_of_extension(
// CHECK-NEXT: index_cast %arg0 : i8 to index
func.func @index_cast_of_extension(%x: i8) -> index {
  %0 = arith.extsi %x : i8 to i32
  %r = arith.index_cast %0 : i32 to index
  return %r : index
}

// CHECK-LABEL: func @keep_index_cast_of_other_extension(
// CHECK-NEXT: arith.extui
func.func @keep_index_cast_of_other_extension(%x: i8) -> index {
  %0 = arith.extui %x : i8 to i32
  %r = arith.index_cast %0 : i32 to index
  return %r : index
}

// CHECK-LABEL: func @equal_extensions(
// CHECK-NEXT: cmpi eq, %arg0, %arg1 : i8
func.func @equal_extensions(%a: i8, %b: i8) -> i1 {
  %0 = arith.extui %a : i8 to i32
  %1 = arith.extui %b : i8 to i32
  %r = arith.cmpi eq, %0, %1 : i32
  return %r : i1
}

// CHECK-LABEL: func @keep_ordered_extensions(
// CHECK: cmpi slt, %0, %1 : i32
func.func @keep_ordered_extensions(%a: i8, %b: i8) -> i1 {
  %0 = arith.extui %a : i8 to i32
  %1 = arith.extui %b : i8 to i32
  %r = arith.cmpi slt, %0, %1 : i32
  return %r : i1
}

// CHECK-LABEL: func @cancel_minuend(
// CHECK: subi %c0_i32, %arg1
func.func @cancel_minuend(%a: i32, %b: i32) -> i32 {
  %0 = arith.subi %a, %b : i32
  %r = arith.subi %0, %a : i32
  return %r : i32
}

// CHECK-LABEL: func @keep_subtrahend_twice(
// CHECK: subi %0, %arg1
func.func @keep_subtrahend_twice(%a: i32, %b: i32) -> i32 {
  %0 = arith.subi %a, %b : i32
  %r = arith.subi %0, %b : i32
  return %r : i32
}

// CHECK-LABEL: func @wide_product_with_one(
// CHECK: cmpi slt, %arg0
// CHECK-NEXT: extsi
// CHECK-NEXT: return %arg0
func.func @wide_product_with_one(%x: i8) -> (i8, i8) {
  %one = arith.constant 1 : i8
  %r:2 = arith.mulsi_extended %x, %one : i8
  return %r#0, %r#1 : i8, i8
}

// CHECK-LABEL: func @keep_wide_product(
// CHECK-NEXT: arith.mulsi_extended
func.func @keep_wide_product(%x: i8, %y: i8) -> (i8, i8) {
  %r:2 = arith.mulsi_extended %x, %y : i8
  return %r#0, %r#1 : i8, i8
}

// CHECK-LABEL: func @negated_comparison(
// CHECK-NEXT: cmpi sge, %arg0, %arg1
func.func @negated_comparison(%a: i32, %b: i32) -> i1 {
  %true = arith.constant true
  %0 = arith.cmpi slt, %a, %b : i32
  %r = arith.xori %0, %true : i1
  return %r : i1
}

// CHECK-LABEL: func @and_of_extensions(
// CHECK-NEXT: andi %arg0, %arg1 : i8
// CHECK-NEXT: extsi
func.func @and_of_extensions(%a: i8, %b: i8) -> i32 {
  %0 = arith.extsi %a : i8 to i32
  %1 = arith.extsi %b : i8 to i32
  %r = arith.andi %0, %1 : i32
  return %r : i32
}

// CHECK-LABEL: func @keep_and_of_unlike_extensions(
// CHECK: andi %0, %1 : i32
func.func @keep_and_of_unlike_extensions(%a: i8, %b: i8) -> i32 {
  %0 = arith.extsi %a : i8 to i32
  %1 = arith.extui %b : i8 to i32
  %r = arith.andi %0, %1 : i32
  return %r : i32
}

// CHECK-LABEL: func @repeated_condition(
// CHECK-NEXT: select %arg0, %arg1, %arg3
func.func @repeated_condition(%c: i1, %a: f32, %b: f32, %e: f32) -> f32 {
  %0 = arith.select %c, %a, %b : f32
  %r = arith.select %c, %0, %e : f32
  return %r : f32
}

// CHECK-LABEL: func @keep_two_conditions(
// CHECK-NEXT: select %arg0
// CHECK-NEXT: select %arg1
func.func @keep_two_conditions(%c: i1, %d: i1, %a: f32, %b: f32) -> f32 {
  %0 = arith.select %c, %a, %b : f32
  %r = arith.select %d, %0, %a : f32
  return %r : f32
}

// CHECK-LABEL: func @negated_condition(
// CHECK-NEXT: select %arg0, %arg2, %arg1
func.func @negated_condition(%c: i1, %a: f32, %b: f32) -> f32 {
  %true = arith.constant true
  %0 = arith.xori %c, %true : i1
  %r = arith.select %0, %a, %b : f32
  return %r : f32
}
