// RUN: terrace opt %s --math-uplift-to-fma --math-sincos-fusion | FileCheck %s

// CHECK-LABEL: @contracted(
// CHECK-NEXT: math.fma %arg0, %arg0, %arg1 fastmath<contract>
func.func @contracted(%x: f32, %y: f32) -> f32 {
  %0 = arith.mulf %x, %x fastmath<fast> : f32
  %r = arith.addf %y, %0 fastmath<contract> : f32
  return %r : f32
}

// CHECK-LABEL: @strict_product(
// CHECK: arith.addf
func.func @strict_product(%x: f32) -> f32 {
  %0 = arith.mulf %x, %x : f32
  %r = arith.addf %x, %0 fastmath<contract> : f32
  return %r : f32
}

// CHECK-LABEL: @strict_sum(
// CHECK: arith.addf
func.func @strict_sum(%x: f32) -> f32 {
  %0 = arith.mulf %x, %x fastmath<contract> : f32
  %r = arith.addf %x, %0 : f32
  return %r : f32
}

// CHECK-LABEL: @one_angle(
// CHECK-NEXT: %sin, %cos = math.sincos
// CHECK-NEXT: arith.subf %cos, %sin
func.func @one_angle(%x: f32) -> f32 {
  %0 = math.cos %x : f32
  %1 = math.sin %x : f32
  %r = arith.subf %0, %1 : f32
  return %r : f32
}

// CHECK-LABEL: @other_flags(
// CHECK-NEXT: math.cos
func.func @other_flags(%x: f32) -> f32 {
  %0 = math.cos %x fastmath<afn> : f32
  %1 = math.sin %x : f32
  %r = arith.subf %0, %1 : f32
  return %r : f32
}
