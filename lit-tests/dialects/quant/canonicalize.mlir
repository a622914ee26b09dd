// RUN: terrace opt %s --canonicalize | FileCheck %s

!q = !quant.uniform<i8:f32, 2.0>

// CHECK-LABEL: @bits_and_back
// CHECK-NEXT: return %arg0
func.func @bits_and_back(%x: i8) -> i8 {
  %0 = quant.scast %x : i8 to !q
  %1 = quant.scast %0 : !q to i8
  return %1 : i8
}

// CHECK-LABEL: @to_another_type
// CHECK-COUNT-2: quant.scast
func.func @to_another_type(%x: !q) -> !quant.uniform<i8:f32, 3.0> {
  %0 = quant.scast %x : !q to i8
  %1 = quant.scast %0 : i8 to !quant.uniform<i8:f32, 3.0>
  return %1 : !quant.uniform<i8:f32, 3.0>
}

// CHECK-LABEL: @rounding_stays
// CHECK: quant.qcast
// CHECK: quant.dcast
func.func @rounding_stays(%x: f32) -> f32 {
  %0 = quant.qcast %x : f32 to !q
  %1 = quant.dcast %0 : !q to f32
  return %1 : f32
}
