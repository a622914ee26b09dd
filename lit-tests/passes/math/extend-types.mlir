// RUN: terrace opt %s --math-extend-to-supported-types=extra-types=f16 | FileCheck %s

// CHECK-LABEL: @small(
// CHECK: math.sin %0 : f32
func.func @small(%x: bf16) -> bf16 {
  %r = math.sin %x : bf16
  return %r : bf16
}

// CHECK-LABEL: @listed(
// CHECK-NEXT: math.sin
func.func @listed(%x: f16) -> f16 {
  %r = math.sin %x : f16
  return %r : f16
}

// CHECK-LABEL: @rounds_once(
// CHECK-NEXT: math.fma
func.func @rounds_once(%x: bf16) -> bf16 {
  %r = math.fma %x, %x, %x : bf16
  return %r : bf16
}
