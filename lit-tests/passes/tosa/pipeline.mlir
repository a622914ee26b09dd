// RUN: terrace opt %s --tosa-to-linalg-pipeline | FileCheck %s
// RUN: terrace opt %s --lower-to-llvm | FileCheck %s --check-prefix=LLVM --implicit-check-not=quant.

// As in MLIR, reshapes and constants are left for their own passes.
// CHECK-LABEL: @layer
// CHECK: tosa.reshape {{.*}} -> tensor<1x2x2xf32>
// CHECK: linalg.batch_matmul
// CHECK: math.tanh
// LLVM: llvm.func @layer
func.func @layer(%x: tensor<4xf32>) -> tensor<1x2x2xf32> {
  %shape = tosa.const_shape {values = dense<[1, 2, 2]> : tensor<3xindex>} : () -> !tosa.shape<3>
  %zero = "tosa.const"() <{values = dense<0.0> : tensor<1xf32>}> : () -> tensor<1xf32>
  %0 = tosa.reshape %x, %shape : (tensor<4xf32>, !tosa.shape<3>) -> tensor<*xf32>
  %1 = tosa.matmul %0, %0, %zero, %zero : (tensor<*xf32>, tensor<*xf32>, tensor<1xf32>, tensor<1xf32>) -> tensor<*xf32>
  %2 = tosa.tanh %1 : (tensor<*xf32>) -> tensor<1x2x2xf32>
  return %2 : tensor<1x2x2xf32>
}

!weights = !quant.uniform<i8:f32:0, {0.5, 0.25}>

// The result's type still names axis 0, which `quant.scast` would refuse.
// CHECK-LABEL: @stale_axis
// CHECK: quant.scast
// CHECK: linalg.transpose
// CHECK: unrealized_conversion_cast
// LLVM: llvm.func @stale_axis
func.func @stale_axis(%w: tensor<2x3x!weights>) -> tensor<3x2x!weights> {
  %r = tosa.transpose %w {perms = array<i32: 1, 0>} : (tensor<2x3x!weights>) -> tensor<3x2x!weights>
  return %r : tensor<3x2x!weights>
}
