// RUN: terrace opt %s --arith-expand=include-bf16 | FileCheck %s

// CHECK-LABEL: @ceiling(
// CHECK: arith.divsi
// CHECK-NOT: ceildivsi
func.func @ceiling(%x: i32, %y: i32) -> i32 {
  %r = arith.ceildivsi %x, %y : i32
  return %r : i32
}

// CHECK-LABEL: @zeros_are_ordered(
// CHECK: arith.andi
func.func @zeros_are_ordered(%x: f32, %y: f32) -> f32 {
  %r = arith.maximumf %x, %y : f32
  return %r : f32
}

// CHECK-LABEL: @zeros_do_not_matter(
// CHECK-NEXT: arith.cmpf ugt
// CHECK-NEXT: arith.select
// CHECK-NEXT: arith.cmpf uno
func.func @zeros_do_not_matter(%x: f32, %y: f32) -> f32 {
  %r = arith.maximumf %x, %y fastmath<nsz> : f32
  return %r : f32
}

// CHECK-LABEL: @unknown_shape(
// CHECK-NEXT: arith.floordivsi
func.func @unknown_shape(%x: tensor<?xi32>) -> tensor<?xi32> {
  %r = arith.floordivsi %x, %x : tensor<?xi32>
  return %r : tensor<?xi32>
}

// CHECK-LABEL: @directed_rounding(
// CHECK-NEXT: arith.truncf
func.func @directed_rounding(%x: f32) -> bf16 {
  %r = arith.truncf %x upward : f32 to bf16
  return %r : bf16
}

// CHECK-LABEL: @from_double(
// CHECK-NEXT: arith.truncf
func.func @from_double(%x: f64) -> bf16 {
  %r = arith.truncf %x : f64 to bf16
  return %r : bf16
}
