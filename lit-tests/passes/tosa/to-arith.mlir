// RUN: terrace opt %s --tosa-to-arith | FileCheck %s --check-prefixes=CHECK,KEPT
// RUN: terrace opt %s --tosa-to-arith=include-apply-rescale | FileCheck %s --check-prefixes=CHECK,WIDE --implicit-check-not=tosa.
// RUN: terrace opt %s --tosa-to-arith='include-apply-rescale use-32-bit' | FileCheck %s --check-prefixes=CHECK,NARROW --implicit-check-not=i64

// CHECK-LABEL: @constants
// CHECK: arith.constant dense<[1.000000e+00, 2.000000e+00]> : tensor<2xf32>
// CHECK: %[[BITS:.*]] = arith.constant dense<[1, -56]> : tensor<2xi8>
// CHECK: tensor.bitcast %[[BITS]] : tensor<2xi8> to tensor<2xui8>
// CHECK: %[[STORED:.*]] = arith.constant dense<7> : tensor<2xi8>
// CHECK: quant.scast %[[STORED]]
func.func @constants() -> (tensor<2xf32>, tensor<2xui8>, tensor<2x!quant.uniform<i8:f32, 1.0>>) {
  %0 = "tosa.const"() <{values = dense<[1.0, 2.0]> : tensor<2xf32>}> : () -> tensor<2xf32>
  %1 = "tosa.const"() <{values = dense<[1, 200]> : tensor<2xui8>}> : () -> tensor<2xui8>
  %2 = "tosa.const"() <{values = dense<7> : tensor<2xi8>}> : () -> tensor<2x!quant.uniform<i8:f32, 1.0>>
  return %0, %1, %2 : tensor<2xf32>, tensor<2xui8>, tensor<2x!quant.uniform<i8:f32, 1.0>>
}

// CHECK-LABEL: @scalar
// KEPT: tosa.apply_scale
// WIDE: arith.muli {{.*}} : i64
// NARROW: arith.mulsi_extended
func.func @scalar(%x: i32, %multiplier: i32, %shift: i8) -> i32 {
  %r = tosa.apply_scale %x, %multiplier, %shift {rounding_mode = DOUBLE_ROUND} : (i32, i32, i8) -> i32
  return %r : i32
}

// CHECK-LABEL: @tensors
// WIDE: linalg.generic
func.func @tensors(%x: tensor<?xi32>, %multiplier: tensor<?xi32>, %shift: tensor<?xi8>) -> tensor<?xi32> {
  %r = tosa.apply_scale %x, %multiplier, %shift {rounding_mode = SINGLE_ROUND} : (tensor<?xi32>, tensor<?xi32>, tensor<?xi8>) -> tensor<?xi32>
  return %r : tensor<?xi32>
}
