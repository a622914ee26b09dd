// RUN: terrace opt %s --arith-emulate-unsupported-floats=source-types=bf16 | FileCheck %s
// RUN: not terrace opt %s --arith-emulate-unsupported-floats=source-types=f64 2>&1 | FileCheck %s --check-prefix=WIDE
// RUN: not terrace opt %s --arith-emulate-unsupported-floats=source-types=i8 2>&1 | FileCheck %s --check-prefix=TYPE
// WIDE: error: f64 cannot be emulated in f32
// TYPE: error: 'i8' is not a float type

// CHECK-LABEL: @sum(
// CHECK-NEXT: %0 = arith.extf %arg0 fastmath<contract> : bf16 to f32
// CHECK-NEXT: %1 = arith.addf %0, %0 : f32
// CHECK-NEXT: arith.truncf %1 fastmath<contract> : f32 to bf16
func.func @sum(%x: bf16) -> bf16 {
  %r = arith.addf %x, %x : bf16
  return %r : bf16
}

// CHECK-LABEL: @masked(
// CHECK-NEXT: arith.extf
// CHECK-NEXT: vector<4xf32> into f32 } : vector<4xi1> -> f32
// CHECK-NEXT: arith.truncf
func.func @masked(%x: vector<4xbf16>, %m: vector<4xi1>) -> bf16 {
  %r = vector.mask %m { vector.reduction <add>, %x : vector<4xbf16> into bf16 } : vector<4xi1> -> bf16
  return %r : bf16
}

// CHECK-LABEL: @no_arithmetic(
// CHECK-NEXT: arith.select
func.func @no_arithmetic(%c: i1, %x: bf16) -> bf16 {
  %r = arith.select %c, %x, %x : bf16
  return %r : bf16
}

// CHECK-LABEL: @supported(
// CHECK-NEXT: arith.addf
func.func @supported(%x: f16) -> f16 {
  %r = arith.addf %x, %x : f16
  return %r : f16
}
