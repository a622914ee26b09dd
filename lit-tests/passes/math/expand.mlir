// RUN: terrace opt %s --math-expand-ops=ops=ceil,ctlz | FileCheck %s
// RUN: not terrace opt %s --math-expand-ops=ops=tanhh 2>&1 | FileCheck %s --check-prefix=TYPO
// TYPO: no expansion for 'tanhh'{{.*}}'tanh'

// CHECK-LABEL: @listed(
// CHECK-NOT: math.ceil
// CHECK: math.copysign
func.func @listed(%x: f32) -> f32 {
  %r = math.ceil %x : f32
  return %r : f32
}

// CHECK-LABEL: @not_listed(
// CHECK-NEXT: math.tanh
func.func @not_listed(%x: f32) -> f32 {
  %r = math.tanh %x : f32
  return %r : f32
}

// CHECK-LABEL: @small_range(
// CHECK-NEXT: math.ceil
func.func @small_range(%x: f6E2M3FN) -> f6E2M3FN {
  %r = math.ceil %x : f6E2M3FN
  return %r : f6E2M3FN
}

// CHECK-LABEL: @unknown_width(
// CHECK-NEXT: math.ctlz
func.func @unknown_width(%x: index) -> index {
  %r = math.ctlz %x : index
  return %r : index
}
