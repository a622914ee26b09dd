// RUN: terrace opt %s --canonicalize | FileCheck %s

// CHECK-LABEL: @merged_offsets(
// CHECK: arith.addi %arg0, %c6_i8 overflow<nsw> : i8
func.func @merged_offsets(%x: i8) -> i8 {
  %a = arith.constant 3 : i8
  %0 = arith.addi %x, %a overflow<nsw> : i8
  %r = arith.addi %0, %a overflow<nsw, nuw> : i8
  return %r : i8
}

// -100 + 100 + 100 fits at each step, but -100 + -56 does not.
// CHECK-LABEL: @merged_offset_wraps(
// CHECK: arith.addi %arg0, %c-56_i8 : i8
func.func @merged_offset_wraps(%x: i8) -> i8 {
  %a = arith.constant 100 : i8
  %0 = arith.addi %x, %a overflow<nsw> : i8
  %r = arith.addi %0, %a overflow<nsw> : i8
  return %r : i8
}

// CHECK-LABEL: @merged_factors(
// CHECK: arith.muli %arg0, %c9_i8
func.func @merged_factors(%x: i8) -> i8 {
  %a = arith.constant 3 : i8
  %0 = arith.muli %a, %x : i8
  %r = arith.muli %0, %a : i8
  return %r : i8
}

// CHECK-LABEL: @negated_addend(
// CHECK-NEXT: arith.subi %arg0, %arg1
func.func @negated_addend(%x: i8, %y: i8) -> i8 {
  %a = arith.constant -1 : i8
  %0 = arith.muli %y, %a : i8
  %r = arith.addi %0, %x : i8
  return %r : i8
}

// CHECK-LABEL: @product_undone(
// CHECK-NEXT: return %arg0
func.func @product_undone(%x: i8, %y: i8) -> i8 {
  %0 = arith.muli %x, %y overflow<nsw> : i8
  %r = arith.divsi %0, %y : i8
  return %r : i8
}

// CHECK-LABEL: @product_may_wrap(
// CHECK: arith.divsi
func.func @product_may_wrap(%x: i8, %y: i8) -> i8 {
  %0 = arith.muli %x, %y overflow<nuw> : i8
  %r = arith.divsi %0, %y : i8
  return %r : i8
}

// CHECK-LABEL: @zero_of_unknown_shape(
// CHECK-NEXT: arith.xori
func.func @zero_of_unknown_shape(%x: tensor<?xi8>) -> tensor<?xi8> {
  %r = arith.xori %x, %x : tensor<?xi8>
  return %r : tensor<?xi8>
}

// CHECK-LABEL: @division_by_zero(
// CHECK: arith.remui
func.func @division_by_zero() -> i8 {
  %a = arith.constant 0 : i8
  %r = arith.remui %a, %a : i8
  return %r : i8
}

// CHECK-LABEL: @shift_too_far(
// CHECK: arith.shli
func.func @shift_too_far() -> i8 {
  %a = arith.constant 8 : i8
  %r = arith.shli %a, %a : i8
  return %r : i8
}

// CHECK-LABEL: @poison_spreads(
// CHECK-NEXT: %0 = ub.poison
// CHECK-NEXT: return %0
func.func @poison_spreads(%x: f32) -> f32 {
  %a = ub.poison : f32
  %r = arith.addf %a, %x : f32
  return %r : f32
}

// CHECK-LABEL: @unused_carry(
// CHECK-NEXT: arith.addi
func.func @unused_carry(%x: i8) -> i8 {
  %r, %carry = arith.addui_extended %x, %x : i8, i1
  return %r : i8
}

// CHECK-LABEL: @lossless_index_casts(
// CHECK-NEXT: return %arg0
func.func @lossless_index_casts(%x: i32) -> i32 {
  %0 = arith.index_cast %x : i32 to index
  %r = arith.index_cast %0 : index to i32
  return %r : i32
}

// CHECK-LABEL: @lossy_index_casts(
// CHECK-COUNT-2: arith.index_cast
func.func @lossy_index_casts(%x: index) -> index {
  %0 = arith.index_cast %x : index to i32
  %r = arith.index_cast %0 : i32 to index
  return %r : index
}

// CHECK-LABEL: @merged_bitcasts(
// CHECK-NEXT: arith.bitcast %arg0 : f16 to bf16
func.func @merged_bitcasts(%x: f16) -> bf16 {
  %0 = arith.bitcast %x : f16 to i16
  %r = arith.bitcast %0 : i16 to bf16
  return %r : bf16
}

// CHECK-LABEL: @nan_payload(
// CHECK-NEXT: arith.constant -8388317 : i32
func.func @nan_payload() -> i32 attributes {no_semantics_check} {
  %a = arith.constant 0xFF800123 : f32
  %r = arith.bitcast %a : f32 to i32
  return %r : i32
}

// CHECK-LABEL: @exact_truncation(
// CHECK-NEXT: arith.constant 1.500000e+00 : bf16
func.func @exact_truncation() -> bf16 {
  %a = arith.constant 1.5 : f32
  %r = arith.truncf %a : f32 to bf16
  return %r : bf16
}

// CHECK-LABEL: @inexact_truncation(
// CHECK: arith.truncf
func.func @inexact_truncation() -> bf16 {
  %a = arith.constant 1.001 : f32
  %r = arith.truncf %a : f32 to bf16
  return %r : bf16
}

// CHECK-LABEL: @rounds_once(
// CHECK-NEXT: arith.sitofp %arg0 : i32 to f32
func.func @rounds_once(%x: i32) -> f32 {
  %0 = arith.sitofp %x : i32 to f64
  %r = arith.truncf %0 : f64 to f32
  return %r : f32
}

// CHECK-LABEL: @rounds_twice(
// CHECK: arith.truncf
func.func @rounds_twice(%x: i64) -> f32 {
  %0 = arith.sitofp %x : i64 to f64
  %r = arith.truncf %0 : f64 to f32
  return %r : f32
}

// CHECK-LABEL: @contracted_round_trip(
// CHECK-NEXT: return %arg0
func.func @contracted_round_trip(%x: f32) -> f32 {
  %0 = arith.truncf %x fastmath<contract> : f32 to f16
  %r = arith.extf %0 fastmath<contract> : f16 to f32
  return %r : f32
}

// CHECK-LABEL: @strict_round_trip(
// CHECK: arith.extf
func.func @strict_round_trip(%x: f32) -> f32 {
  %0 = arith.truncf %x : f32 to f16
  %r = arith.extf %0 fastmath<contract> : f16 to f32
  return %r : f32
}

// CHECK-LABEL: @negations_cancel(
// CHECK-NEXT: arith.divf %arg0, %arg1
func.func @negations_cancel(%x: f32, %y: f32) -> f32 {
  %0 = arith.negf %x : f32
  %1 = arith.negf %y : f32
  %r = arith.divf %0, %1 : f32
  return %r : f32
}

// CHECK-LABEL: @infinity_absorbs_nan(
// CHECK: arith.minnumf
func.func @infinity_absorbs_nan(%x: f32) -> f32 {
  %a = arith.constant 0x7F800000 : f32
  %r = arith.minnumf %x, %a : f32
  return %r : f32
}

// CHECK-LABEL: @nearly_one(
// CHECK: arith.mulf
func.func @nearly_one(%x: f128) -> f128 {
  %a = arith.constant 0x3FFF0000000000000000000000000001 : f128
  %r = arith.mulf %x, %a : f128
  return %r : f128
}

// CHECK-LABEL: @compared_as_integer(
// CHECK: arith.cmpi sle, %arg0, %c2_i32
func.func @compared_as_integer(%x: i32) -> i1 {
  %a = arith.constant 2.5 : f32
  %0 = arith.sitofp %x : i32 to f32
  %r = arith.cmpf olt, %0, %a : f32
  return %r : i1
}

// 16777217 rounds to the constant too.
// CHECK-LABEL: @compared_after_rounding(
// CHECK: arith.cmpf
func.func @compared_after_rounding(%x: i32) -> i1 {
  %a = arith.constant 16777216.0 : f32
  %0 = arith.sitofp %x : i32 to f32
  %r = arith.cmpf oeq, %0, %a : f32
  return %r : i1
}

// CHECK-LABEL: @selected_bit(
// CHECK-NEXT: arith.extui %arg0
func.func @selected_bit(%c: i1) -> i8 {
  %a = arith.constant 1 : i8
  %b = arith.constant 0 : i8
  %r = arith.select %c, %a, %b : i8
  return %r : i8
}

// CHECK-LABEL: @selected_lanes(
// CHECK-NEXT: dense<[1, 7]>
func.func @selected_lanes() -> vector<2xi8> {
  %m = arith.constant dense<[true, false]> : vector<2xi1>
  %a = arith.constant dense<[1, 2]> : vector<2xi8>
  %b = arith.constant dense<7> : vector<2xi8>
  %r = arith.select %m, %a, %b : vector<2xi1>, vector<2xi8>
  return %r : vector<2xi8>
}
