// RUN: terrace opt %s --verify-roundtrip --canonicalize | FileCheck %s

// CHECK-LABEL: @ties(
// CHECK-NEXT: dense<[-0.000000e+00, 2.000000e+00, 2.000000e+00]>
func.func @ties() -> vector<3xf32> {
  %a = arith.constant dense<[-0.5, 1.5, 2.5]> : vector<3xf32>
  %r = math.roundeven %a : vector<3xf32>
  return %r : vector<3xf32>
}

// CHECK-LABEL: @outside_the_domain(
// CHECK: math.sqrt %cst fastmath<afn> : f32
func.func @outside_the_domain() -> f32 {
  %a = arith.constant -1.0 : f32
  %r = math.sqrt %a fastmath<afn> : f32
  return %r : f32
}

// CHECK-LABEL: @sign_of_a_nan(
// CHECK-NEXT: arith.constant -1.0
func.func @sign_of_a_nan() -> f32 {
  %a = arith.constant 1.0 : f32
  %b = arith.constant 0xFFC00000 : f32
  %r = math.copysign %a, %b : f32
  return %r : f32
}

// CHECK-LABEL: @integer_powers(
// CHECK-NEXT: dense<[-13, -1, 0]>
func.func @integer_powers() -> vector<3xi8> {
  %a = arith.constant dense<[3, -1, 2]> : vector<3xi8>
  %b = arith.constant dense<[5, -3, -1]> : vector<3xi8>
  %r = math.ipowi %a, %b : vector<3xi8>
  return %r : vector<3xi8>
}

// CHECK-LABEL: @trailing_zeros(
// CHECK-NEXT: dense<[8, 2, 7]>
func.func @trailing_zeros() -> vector<3xi8> {
  %a = arith.constant dense<[0, 12, -128]> : vector<3xi8>
  %r = math.cttz %a : vector<3xi8>
  return %r : vector<3xi8>
}

// CHECK-LABEL: @subnormal(
// CHECK-NEXT: arith.constant false
func.func @subnormal() -> i1 {
  %a = arith.constant 0x0001 : f16
  %r = math.isnormal %a : f16
  return %r : i1
}

// CHECK-LABEL: @clamped(
// CHECK-NEXT: math.clampf %arg0 to [%arg1, %arg1] : f32
func.func @clamped(%x: f32, %y: f32) -> f32 {
  %r = math.clampf %x to [%y, %y] : f32
  return %r : f32
}
