// RUN: terrace opt %s | terrace opt | FileCheck %s

// CHECK-LABEL: @per_tensor
// CHECK-SAME: (!quant.uniform<i8:f32, 5.000000e-01>, !quant.uniform<u4<1:15>:f16, 0.0078431377187371254:8>)
func.func private @per_tensor(!quant.uniform<si8<-128:127>:f32, 0.5:0>, !quant.uniform<ui4<1:15>:f16, 0.007843137718737125:8>)

// CHECK-LABEL: @per_axis
// CHECK-SAME: (tensor<?x2x!quant.uniform<i8:f32:1, {2.000000e+00,2.500000e-01:-3}>>)
func.func private @per_axis(tensor<?x2x!quant.uniform<i8:f32:1, {2.0, 0.25:-3}>>)

// Blocks hold their scales in the expressed type, and their zero points as bits.
// CHECK-LABEL: @blocks
// CHECK-SAME{LITERAL}: !quant.uniform<u8:f16:{0:1, 1:2}, {{2.000000e+00:-56, 3.000490e-01}, {4.000000e+00, 5.000000e+00:7}}>
func.func private @blocks(tensor<2x4x!quant.uniform<u8:f16:{0:1,1:2}, {{2.0:200, 0.3}, {4.0, 5.0:7}}>>)

// CHECK-LABEL: @undecided
// CHECK-SAME: (!quant.any<i8>, !quant.any<u8<1:7>:f32>, !quant.calibrated<f32<-1.000000e+00:2.500000e+00>>)
func.func private @undecided(!quant.any<i8>, !quant.any<u8<1:7>:f32>, !quant.calibrated<f32<-1.0:2.5>>)

!q = !quant.uniform<u8:f32, 2.0>

// CHECK-LABEL: @casts
// CHECK: quant.qcast %{{.*}} : tensor<*xf32> to tensor<*x!quant.uniform<u8:f32, 2.000000e+00>>
// CHECK: quant.scast %{{.*}} : i8 to !quant.uniform<u8:f32, 2.000000e+00>
// CHECK: quant.dcast %{{.*}} : !quant.uniform<u8:f32, 2.000000e+00> to f32
func.func @casts(%floats: tensor<*xf32>, %bits: i8) {
  %0 = quant.qcast %floats : tensor<*xf32> to tensor<*x!q>
  %1 = quant.scast %bits : i8 to !q
  %2 = quant.dcast %1 : !q to f32
  return
}
