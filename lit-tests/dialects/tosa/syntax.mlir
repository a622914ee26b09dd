// RUN: terrace opt %s | terrace opt | FileCheck %s --strict-whitespace
// RUN: terrace opt %s --mlir-print-op-generic | terrace opt | FileCheck %s --strict-whitespace

// CHECK: %0 = tosa.abs %arg0 : (
func.func @abs(%a: tensor<2x3xf32>) {
  %0 = tosa.abs %a : (tensor<2x3xf32>) -> tensor<2x3xf32>
  return
}

// CHECK: %0 = tosa.sigmoid %arg0 : (
func.func @sigmoid(%a: tensor<*xf16>) {
  %0 = tosa.sigmoid %a : (tensor<*xf16>) -> tensor<*xf16>
  return
}

// CHECK: %0 = tosa.add %arg0, %arg1 : (
func.func @add(%a: tensor<2x1xi32>, %b: tensor<?x3xi32>) {
  %0 = tosa.add %a, %b : (tensor<2x1xi32>, tensor<?x3xi32>) -> tensor<2x3xi32>
  return
}

// CHECK: %0 = tosa.greater %arg0, %arg1 : (
func.func @greater(%a: tensor<2xf32>, %b: tensor<1xf32>) {
  %0 = tosa.greater %a, %b : (tensor<2xf32>, tensor<1xf32>) -> tensor<2xi1>
  return
}

// CHECK: %0 = tosa.maximum %arg0, %arg0 {nan_mode = IGNORE} : (
func.func @maximum(%a: tensor<2xf32>) {
  %0 = tosa.maximum %a, %a {nan_mode = IGNORE} : (tensor<2xf32>, tensor<2xf32>) -> tensor<2xf32>
  return
}

// CHECK: %0 = tosa.minimum %arg0, %arg0 : (
func.func @minimum(%a: tensor<2xf32>) {
  %0 = tosa.minimum %a, %a {nan_mode = #tosa.nan_mode<PROPAGATE>} : (tensor<2xf32>, tensor<2xf32>) -> tensor<2xf32>
  return
}

// CHECK: %0 = tosa.arithmetic_right_shift %arg0, %arg0 {round = true} : (
func.func @arithmetic_right_shift(%a: tensor<2xi8>) {
  %0 = tosa.arithmetic_right_shift %a, %a {round = true} : (tensor<2xi8>, tensor<2xi8>) -> tensor<2xi8>
  return
}

// CHECK: %0 = tosa.mul %arg0, %arg0, %arg1 : (
func.func @mul(%a: tensor<2xi8>, %b: tensor<1xi8>) {
  %0 = tosa.mul %a, %a, %b : (tensor<2xi8>, tensor<2xi8>, tensor<1xi8>) -> tensor<2xi32>
  return
}

// CHECK: %2 = tosa.negate %arg0, %0, %1 : (
func.func @negate(%a: tensor<2xi8>) {
  %c1 = "tosa.const"() <{values = dense<3> : tensor<1xi8>}> : () -> tensor<1xi8>
  %c2 = "tosa.const"() <{values = dense<-4> : tensor<1xi8>}> : () -> tensor<1xi8>
  %0 = tosa.negate %a, %c1, %c2 : (tensor<2xi8>, tensor<1xi8>, tensor<1xi8>) -> tensor<2xi8>
  return
}

// CHECK: %0 = tosa.clamp %arg0 {max_val = 200 : ui8, min_val = 1 : ui8, note = "x"} : (
func.func @clamp(%a: tensor<2xui8>) {
  %0 = tosa.clamp %a {min_val = 1 : ui8, max_val = 200 : ui8, note = "x"} : (tensor<2xui8>) -> tensor<2xui8>
  return
}

// CHECK: %0 = tosa.select %arg0, %arg1, %arg1 : (
func.func @select(%a: tensor<1xi1>, %b: tensor<2xf32>) {
  %0 = tosa.select %a, %b, %b : (tensor<1xi1>, tensor<2xf32>, tensor<2xf32>) -> tensor<2xf32>
  return
}

// CHECK: %0 = tosa.table %arg0, %arg1 : (
func.func @table(%a: tensor<4xi16>, %b: tensor<513xi16>) {
  %0 = tosa.table %a, %b : (tensor<4xi16>, tensor<513xi16>) -> tensor<4xi32>
  return
}

// CHECK: %0 = tosa.conv2d %arg0, %arg1, %arg2, %arg3, %arg3 {acc_type = f32, dilation = array<i64: 1, 1>, local_bound = true, pad = array<i64: 1, 1, 1, 1>, stride = array<i64: 2, 2>} : (
func.func @conv2d(%a: tensor<1x5x5x2xf32>, %b: tensor<4x3x3x2xf32>, %c: tensor<4xf32>, %d: tensor<1xf32>) {
  %0 = tosa.conv2d %a, %b, %c, %d, %d {pad = array<i64: 1, 1, 1, 1>, stride = array<i64: 2, 2>, dilation = array<i64: 1, 1>, acc_type = f32, local_bound = true} : (tensor<1x5x5x2xf32>, tensor<4x3x3x2xf32>, tensor<4xf32>, tensor<1xf32>, tensor<1xf32>) -> tensor<1x3x3x4xf32>
  return
}

// CHECK: %0 = tosa.conv3d %arg0, %arg1, %arg2, %arg3, %arg3 {acc_type = i32, dilation = array<i64: 1, 1, 1>, pad = array<i64: 0, 0, 0, 0, 0, 0>, stride = array<i64: 1, 1, 1>} : (
func.func @conv3d(%a: tensor<1x3x3x3x2xi8>, %b: tensor<4x2x2x2x2xi8>, %c: tensor<1xi32>, %d: tensor<1xi8>) {
  %0 = tosa.conv3d %a, %b, %c, %d, %d {pad = array<i64: 0, 0, 0, 0, 0, 0>, stride = array<i64: 1, 1, 1>, dilation = array<i64: 1, 1, 1>, acc_type = i32} : (tensor<1x3x3x3x2xi8>, tensor<4x2x2x2x2xi8>, tensor<1xi32>, tensor<1xi8>, tensor<1xi8>) -> tensor<1x2x2x2x4xi32>
  return
}

// CHECK: %0 = tosa.depthwise_conv2d %arg0, %arg1, %arg2, %arg3, %arg3 {acc_type = f32, dilation = array<i64: 2, 2>, pad = array<i64: 0, 0, 0, 0>, stride = array<i64: 1, 1>} : (
func.func @depthwise_conv2d(%a: tensor<?x5x5x2xf32>, %b: tensor<2x2x2x3xf32>, %c: tensor<6xf32>, %d: tensor<1xf32>) {
  %0 = tosa.depthwise_conv2d %a, %b, %c, %d, %d {pad = array<i64: 0, 0, 0, 0>, stride = array<i64: 1, 1>, dilation = array<i64: 2, 2>, acc_type = f32} : (tensor<?x5x5x2xf32>, tensor<2x2x2x3xf32>, tensor<6xf32>, tensor<1xf32>, tensor<1xf32>) -> tensor<?x3x3x6xf32>
  return
}

// CHECK: %0 = tosa.transpose_conv2d %arg0, %arg1, %arg2, %arg3, %arg3 {acc_type = f32, out_pad = array<i64: 0, -1, 1, 0>, stride = array<i64: 2, 2>} : (
func.func @transpose_conv2d(%a: tensor<1x2x2x2xf32>, %b: tensor<4x3x3x2xf32>, %c: tensor<4xf32>, %d: tensor<1xf32>) {
  %0 = tosa.transpose_conv2d %a, %b, %c, %d, %d {out_pad = array<i64: 0, -1, 1, 0>, stride = array<i64: 2, 2>, acc_type = f32} : (tensor<1x2x2x2xf32>, tensor<4x3x3x2xf32>, tensor<4xf32>, tensor<1xf32>, tensor<1xf32>) -> tensor<1x4x6x4xf32>
  return
}

// CHECK: %0 = tosa.matmul %arg0, %arg1, %arg2, %arg2 : (
func.func @matmul(%a: tensor<1x2x3xi16>, %b: tensor<1x3x4xi16>, %c: tensor<1xi16>) {
  %0 = tosa.matmul %a, %b, %c, %c : (tensor<1x2x3xi16>, tensor<1x3x4xi16>, tensor<1xi16>, tensor<1xi16>) -> tensor<1x2x4xi48>
  return
}

// CHECK: %0 = tosa.avg_pool2d %arg0, %arg1, %arg1 {acc_type = f32, kernel = array<i64: 2, 2>, pad = array<i64: 0, 0, 0, 0>, stride = array<i64: 2, 2>} : (
func.func @avg_pool2d(%a: tensor<1x4x4x2xf32>, %b: tensor<1xf32>) {
  %0 = tosa.avg_pool2d %a, %b, %b {kernel = array<i64: 2, 2>, stride = array<i64: 2, 2>, pad = array<i64: 0, 0, 0, 0>, acc_type = f32} : (tensor<1x4x4x2xf32>, tensor<1xf32>, tensor<1xf32>) -> tensor<1x2x2x2xf32>
  return
}

// CHECK: %0 = tosa.max_pool2d %arg0 {kernel = array<i64: 2, 2>, pad = array<i64: 0, 0, 0, 0>, stride = array<i64: 2, 2>} : (
func.func @max_pool2d(%a: tensor<1x4x4x2xi8>) {
  %0 = tosa.max_pool2d %a {kernel = array<i64: 2, 2>, stride = array<i64: 2, 2>, pad = array<i64: 0, 0, 0, 0>} : (tensor<1x4x4x2xi8>) -> tensor<1x2x2x2xi8>
  return
}

// CHECK: %output_real, %output_imag = tosa.fft2d %arg0, %arg0 {inverse = true} : (
func.func @fft2d(%a: tensor<1x2x4xf32>) {
  %0:2 = tosa.fft2d %a, %a {inverse = true} : (tensor<1x2x4xf32>, tensor<1x2x4xf32>) -> (tensor<1x2x4xf32>, tensor<1x2x4xf32>)
  return
}

// CHECK: %output_real, %output_imag = tosa.rfft2d %arg0 : (
func.func @rfft2d(%a: tensor<1x2x4xf32>) {
  %0:2 = tosa.rfft2d %a {local_bound = false} : (tensor<1x2x4xf32>) -> (tensor<1x2x3xf32>, tensor<1x2x3xf32>)
  return
}

// CHECK: %0 = tosa.reduce_sum %arg0 {axis = 1 : i32} : (
func.func @reduce_sum(%a: tensor<2x3xf32>) {
  %0 = tosa.reduce_sum %a {axis = 1 : i32} : (tensor<2x3xf32>) -> tensor<2x1xf32>
  return
}

// CHECK: %0 = tosa.reduce_max %arg0 {axis = 0 : i32, nan_mode = IGNORE} : (
func.func @reduce_max(%a: tensor<2x3xf32>) {
  %0 = tosa.reduce_max %a {axis = 0 : i32, nan_mode = IGNORE} : (tensor<2x3xf32>) -> tensor<1x3xf32>
  return
}

// CHECK: %0 = tosa.argmax %arg0 {axis = 1 : i32} : (
func.func @argmax(%a: tensor<2x3xf32>) {
  %0 = tosa.argmax %a {axis = 1 : i32} : (tensor<2x3xf32>) -> tensor<2xi32>
  return
}

// CHECK: %0 = tosa.concat %arg0, %arg1 {axis = 1 : i32} : (
func.func @concat(%a: tensor<2x3xf32>, %b: tensor<2x?xf32>) {
  %0 = tosa.concat %a, %b {axis = 1 : i32} : (tensor<2x3xf32>, tensor<2x?xf32>) -> tensor<2x?xf32>
  return
}

// CHECK: %1 = tosa.pad %arg0, %0, %arg1 : (
func.func @pad(%a: tensor<2x3xf32>, %b: tensor<1xf32>) {
  %s1 = tosa.const_shape {values = dense<[1, 0, 0, 2]> : tensor<4xindex>} : () -> !tosa.shape<4>
  %0 = tosa.pad %a, %s1, %b : (tensor<2x3xf32>, !tosa.shape<4>, tensor<1xf32>) -> tensor<3x5xf32>
  return
}

// CHECK: %1 = tosa.reshape %arg0, %0 : (
func.func @reshape(%a: tensor<1x1xf32>) {
  %s1 = tosa.const_shape {values = dense<> : tensor<0xindex>} : () -> !tosa.shape<0>
  %0 = tosa.reshape %a, %s1 : (tensor<1x1xf32>, !tosa.shape<0>) -> tensor<f32>
  return
}

// CHECK: %0 = tosa.reverse %arg0 {axis = 1 : i32} : (
func.func @reverse(%a: tensor<2x3xf32>) {
  %0 = tosa.reverse %a {axis = 1 : i32} : (tensor<2x3xf32>) -> tensor<2x3xf32>
  return
}

// CHECK: %2 = tosa.slice %arg0, %0, %1 : (
func.func @slice(%a: tensor<4x3xf32>) {
  %s1 = tosa.const_shape {values = dense<[1, 0]> : tensor<2xindex>} : () -> !tosa.shape<2>
  %s2 = tosa.const_shape {values = dense<[2, -1]> : tensor<2xindex>} : () -> !tosa.shape<2>
  %0 = tosa.slice %a, %s1, %s2 : (tensor<4x3xf32>, !tosa.shape<2>, !tosa.shape<2>) -> tensor<2x3xf32>
  return
}

// CHECK: %1 = tosa.tile %arg0, %0 : (
func.func @tile(%a: tensor<2x3xf32>) {
  %s1 = tosa.const_shape {values = dense<[2, 1]> : tensor<2xindex>} : () -> !tosa.shape<2>
  %0 = tosa.tile %a, %s1 : (tensor<2x3xf32>, !tosa.shape<2>) -> tensor<4x3xf32>
  return
}

// CHECK: %0 = tosa.transpose %arg0 {perms = array<i32: 1, 0>} : (
func.func @transpose(%a: tensor<2x3xf32>) {
  %0 = tosa.transpose %a {perms = array<i32: 1, 0>} : (tensor<2x3xf32>) -> tensor<3x2xf32>
  return
}

// CHECK: %0 = tosa.identity %arg0 : (
func.func @identity(%a: tensor<2xf32>) {
  %0 = tosa.identity %a : (tensor<2xf32>) -> tensor<?xf32>
  return
}

// CHECK: %0 = tosa.gather %arg0, %arg1 : (
func.func @gather(%a: tensor<1x5x2xf32>, %b: tensor<1x3xi32>) {
  %0 = tosa.gather %a, %b : (tensor<1x5x2xf32>, tensor<1x3xi32>) -> tensor<1x3x2xf32>
  return
}

// CHECK: %0 = tosa.scatter %arg0, %arg1, %arg2 : (
func.func @scatter(%a: tensor<1x5x2xf32>, %b: tensor<1x3xi64>, %c: tensor<1x3x2xf32>) {
  %0 = tosa.scatter %a, %b, %c : (tensor<1x5x2xf32>, tensor<1x3xi64>, tensor<1x3x2xf32>) -> tensor<1x5x2xf32>
  return
}

// CHECK: %3 = tosa.resize %arg0, %0, %1, %2 {mode = BILINEAR} : (
func.func @resize(%a: tensor<1x3x3x2xi8>) {
  %s1 = tosa.const_shape {values = dense<[2, 1, 2, 1]> : tensor<4xindex>} : () -> !tosa.shape<4>
  %s2 = tosa.const_shape {values = dense<[0, 0]> : tensor<2xindex>} : () -> !tosa.shape<2>
  %s3 = tosa.const_shape {values = dense<[0, 0]> : tensor<2xindex>} : () -> !tosa.shape<2>
  %0 = tosa.resize %a, %s1, %s2, %s3 {mode = BILINEAR} : (tensor<1x3x3x2xi8>, !tosa.shape<4>, !tosa.shape<2>, !tosa.shape<2>) -> tensor<1x5x5x2xi32>
  return
}

// CHECK: %0 = tosa.cast %arg0 : (
func.func @cast(%a: tensor<2xf32>) {
  %0 = tosa.cast %a : (tensor<2xf32>) -> tensor<2x!quant.uniform<i8:f32,0.5>>
  return
}

// CHECK: %2 = tosa.rescale %arg0, %arg1, %arg2, %0, %1 {input_unsigned = false, output_unsigned = false, per_channel = true, rounding_mode = DOUBLE_ROUND, scale32 = true} : (
func.func @rescale(%a: tensor<2x3xi32>, %b: tensor<3xi32>, %c: tensor<3xi8>) {
  %c3 = "tosa.const"() <{values = dense<0> : tensor<1xi32>}> : () -> tensor<1xi32>
  %c4 = "tosa.const"() <{values = dense<5> : tensor<1xi8>}> : () -> tensor<1xi8>
  %0 = tosa.rescale %a, %b, %c, %c3, %c4 {scale32 = true, rounding_mode = DOUBLE_ROUND, per_channel = true, input_unsigned = false, output_unsigned = false} : (tensor<2x3xi32>, tensor<3xi32>, tensor<3xi8>, tensor<1xi32>, tensor<1xi8>) -> tensor<2x3xi8>
  return
}

// CHECK: %0 = tosa.apply_scale %arg0, %arg0, %arg1 {rounding_mode = SINGLE_ROUND} : (
func.func @apply_scale(%a: i32, %b: i8) {
  %0 = tosa.apply_scale %a, %a, %b {rounding_mode = SINGLE_ROUND} : (i32, i32, i8) -> i32
  return
}

// CHECK: %0 = tosa.matmul_t_block_scaled %arg0, %arg1, %arg2, %arg3 {block_size = BLOCK_SIZE_32} : (
func.func @matmul_t_block_scaled(%a: tensor<2x3x64xf4E2M1FN>, %b: tensor<2x3x2xf8E8M0FNU>, %c: tensor<1x5x64xf4E2M1FN>, %d: tensor<1x5x2xf8E8M0FNU>) {
  %0 = tosa.matmul_t_block_scaled %a, %b, %c, %d {block_size = BLOCK_SIZE_32} : (tensor<2x3x64xf4E2M1FN>, tensor<2x3x2xf8E8M0FNU>, tensor<1x5x64xf4E2M1FN>, tensor<1x5x2xf8E8M0FNU>) -> tensor<2x3x5xf32>
  return
}

// CHECK: %0 = tosa.cast_from_block_scaled %arg0, %arg1 {block_size = BLOCK_SIZE_32} : (
func.func @cast_from_block_scaled(%a: tensor<64x!tosa.mxint8>, %b: tensor<2xf8E8M0FNU>) {
  %0 = tosa.cast_from_block_scaled %a, %b {block_size = BLOCK_SIZE_32} : (tensor<64x!tosa.mxint8>, tensor<2xf8E8M0FNU>) -> tensor<64xf32>
  return
}

// CHECK: %output_data, %output_scale = tosa.cast_to_block_scaled %arg0 {block_size = BLOCK_SIZE_32} : (
func.func @cast_to_block_scaled(%a: tensor<64xf32>) {
  %0:2 = tosa.cast_to_block_scaled %a {block_size = BLOCK_SIZE_32} : (tensor<64xf32>) -> (tensor<64xf8E5M2>, tensor<2xf8E8M0FNU>)
  return
}

// CHECK: %0 = tosa.dim %arg0 {axis = 1 : i32} : (
func.func @dim(%a: tensor<2x?xf32>) {
  %0 = tosa.dim %a {axis = 1 : i32} : (tensor<2x?xf32>) -> !tosa.shape<1>
  return
}

// CHECK: %2 = tosa.add_shape %0, %1 : (
func.func @add_shape() {
  %s0 = tosa.const_shape {values = dense<[1, 2]> : tensor<2xindex>} : () -> !tosa.shape<2>
  %s1 = tosa.const_shape {values = dense<[3, 4]> : tensor<2xindex>} : () -> !tosa.shape<2>
  %0 = tosa.add_shape %s0, %s1 : (!tosa.shape<2>, !tosa.shape<2>) -> !tosa.shape<2>
  return
}

// CHECK: %1 = tosa.exp2_shape %0 : (
func.func @exp2_shape() {
  %s0 = tosa.const_shape {values = dense<[1, 2]> : tensor<2xindex>} : () -> !tosa.shape<2>
  %0 = tosa.exp2_shape %s0 : (!tosa.shape<2>) -> !tosa.shape<2>
  return
}

// CHECK: %2 = tosa.concat_shape %0, %1 : (
func.func @concat_shape() {
  %s0 = tosa.const_shape {values = dense<[1, 2]> : tensor<2xindex>} : () -> !tosa.shape<2>
  %s1 = tosa.const_shape {values = dense<[3]> : tensor<1xindex>} : () -> !tosa.shape<1>
  %0 = tosa.concat_shape %s0, %s1 : (!tosa.shape<2>, !tosa.shape<1>) -> !tosa.shape<3>
  return
}

// CHECK: %3 = tosa.slice_shape %0, %1, %2 : (
func.func @slice_shape() {
  %s0 = tosa.const_shape {values = dense<[1, 2, 3]> : tensor<3xindex>} : () -> !tosa.shape<3>
  %c1 = "tosa.const"() <{values = dense<1> : tensor<1xi32>}> : () -> tensor<1xi32>
  %c2 = "tosa.const"() <{values = dense<2> : tensor<1xi32>}> : () -> tensor<1xi32>
  %0 = tosa.slice_shape %s0, %c1, %c2 : (!tosa.shape<3>, tensor<1xi32>, tensor<1xi32>) -> !tosa.shape<2>
  return
}

// CHECK: %0 = tosa.custom %arg0 {domain_name = "b", implementation_attrs = "", operator_name = "a"} : (
func.func @custom(%a: tensor<2xf32>) {
  %0 = tosa.custom %a {operator_name = "a", domain_name = "b", implementation_attrs = ""} : (tensor<2xf32>) -> tensor<2xf32>
  return
}

// CHECK: tosa.variable @counted = dense<1> : tensor<2xi32>
// CHECK: tosa.variable @open : tensor<2x?xf32>
tosa.variable @counted = dense<1> : tensor<2xi32>
tosa.variable @open : tensor<2x?xf32>

// CHECK-LABEL: @control_flow
func.func @control_flow(%c: tensor<i1>) {
  // CHECK: tosa.const_shape  {values = dense<3> : tensor<1xindex>} : () -> !tosa.shape<1>
  %s = tosa.const_shape {values = dense<[3]> : tensor<1xindex>} : () -> !tosa.shape<1>
  // CHECK: %1 = tosa.variable_read @counted : tensor<2xi32>
  %x = tosa.variable_read @counted : tensor<2xi32>
  // CHECK: tosa.cond_if %arg0 (%arg1 = %1) : tensor<i1> (tensor<2xi32>) -> tensor<2xi32> {
  // CHECK-NEXT: ^bb0(%arg1: tensor<2xi32>):
  %y = tosa.cond_if %c (%a = %x) : tensor<i1> (tensor<2xi32>) -> tensor<2xi32> {
  ^bb0(%a: tensor<2xi32>):
    tosa.yield %a : tensor<2xi32>
  } else {
  ^bb0(%a: tensor<2xi32>):
    tosa.yield %x : tensor<2xi32>
  }
  // CHECK: tosa.cond_if %arg0 : tensor<i1> -> () {
  tosa.cond_if %c : tensor<i1> {
    // CHECK-NEXT: tosa.variable_write @counted, %2 : tensor<2xi32>
    tosa.variable_write @counted, %y : tensor<2xi32>
    "tosa.yield"() : () -> ()
  } else {
    "tosa.yield"() : () -> ()
  }
  // CHECK: tosa.while_loop (%arg1 = %arg0) : (tensor<i1>) -> tensor<i1> {
  %z = tosa.while_loop (%a = %c) : (tensor<i1>) -> tensor<i1> {
    tosa.yield %a : tensor<i1>
  } do {
  ^bb0(%a: tensor<i1>):
    tosa.yield %a : tensor<i1>
  }
  return
}

// CHECK: #tosa.target_env<specification_version = "1.1.draft", level = "8k", profiles = [pro_int, pro_fp], extensions = [int16]>
module attributes {tosa.target_env = #tosa.target_env<specification_version = "1.1.draft", level = "8k", profiles = [pro_int, pro_fp], extensions = [int16]>} {}
