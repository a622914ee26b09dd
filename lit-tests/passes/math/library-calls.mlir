// RUN: terrace opt %s --convert-math-to-libm --convert-math-to-funcs --check-patterns --check-semantics=quiet | FileCheck %s

// CHECK-LABEL: func @sine(
// CHECK: call @sinf
func.func @sine(%x: f32) -> f32 {
  %r = math.sin %x : f32
  return %r : f32
}

// CHECK-LABEL: func @integer_power(
// CHECK: call @{{.*}}ipowi
func.func @integer_power(%x: i8, %n: i8) -> i8 {
  %r = math.ipowi %x, %n : i8
  return %r : i8
}
