// RUN: terrace opt %s --split-input-file --verify-diagnostics | terrace opt --split-input-file | FileCheck %s

// MLIR 17 had only the generic form.
// CHECK-LABEL: @generic
// CHECK: "tosa.const"() <{values = dense<[1, 2, 3]> : tensor<3xi32>}>
// CHECK: %[[ROW:.*]] = tosa.reshape {{.*}} -> tensor<1x3xi32>
// CHECK: tosa.intdiv %arg0, %[[ROW]]
// CHECK: %[[SHIFT:.*]] = "tosa.const"() <{values = dense<2> : tensor<1xi8>}>
// CHECK: tosa.mul %{{.*}}, %arg0, %[[SHIFT]]
// CHECK: tosa.reduce_product %{{.*}} {axis = 1 : i32}
func.func @generic(%x: tensor<2x3xi32>) -> tensor<2x1xi32> {
  %0 = "tosa.const"() {value = dense<[1, 2, 3]> : tensor<3xi32>} : () -> tensor<3xi32>
  %1 = "tosa.div"(%x, %0) : (tensor<2x3xi32>, tensor<3xi32>) -> tensor<2x3xi32>
  %2 = "tosa.mul"(%1, %x) <{shift = 2 : i32}> : (tensor<2x3xi32>, tensor<2x3xi32>) -> tensor<2x3xi32>
  %3 = "tosa.reduce_prod"(%2) <{axis = 1 : i64}> : (tensor<2x3xi32>) -> tensor<2x1xi32>
  return %3 : tensor<2x1xi32>
}

// -----

// CHECK-LABEL: @ranks_of_dynamic_sizes
// CHECK-COUNT-2: tosa.dim %arg1
// CHECK: tosa.reshape {{.*}} -> tensor<1x?x?xf32>
func.func @ranks_of_dynamic_sizes(%x: tensor<2x?x?xf32>, %y: tensor<?x?xf32>) -> tensor<2x?x?xf32> {
  %0 = tosa.sub %x, %y : (tensor<2x?x?xf32>, tensor<?x?xf32>) -> tensor<2x?x?xf32>
  return %0 : tensor<2x?x?xf32>
}

// -----

// CHECK-LABEL: @clamps
// CHECK: {max_val = 6.000000e+00 : f16, min_val = 0.000000e+00 : f16}
// CHECK: {max_val = 127 : i8, min_val = -3 : i8}
func.func @clamps(%x: tensor<8xf16>, %n: tensor<8xi8>) -> (tensor<8xf16>, tensor<8xi8>) {
  %0 = tosa.clamp %x {max_fp = 6.0 : f32, max_int = 6 : i64, min_fp = 0.0 : f32, min_int = 0 : i64} : (tensor<8xf16>) -> tensor<8xf16>
  %1 = tosa.clamp %n {max_fp = 0.0 : f32, max_int = 2147483647 : i64, min_fp = 0.0 : f32, min_int = -3 : i64} : (tensor<8xi8>) -> tensor<8xi8>
  return %0, %1 : tensor<8xf16>, tensor<8xi8>
}

// -----

// CHECK-LABEL: @layout
// CHECK-NOT: tensor<2xi32>
// CHECK: tosa.transpose %arg0 {perms = array<i32: 1, 0>}
// CHECK: dense<[2, 1]> : tensor<2xindex>
// CHECK-NEXT: tosa.tile
// CHECK: dense<[1, 0]> : tensor<2xindex>
// CHECK-NEXT: dense<[4, 2]> : tensor<2xindex>
// CHECK-NEXT: tosa.slice
// CHECK: dense<-1> : tensor<1xindex>
// CHECK-NEXT: tosa.reshape
func.func @layout(%x: tensor<2x3xf32>) -> tensor<8xf32> {
  %perms = "tosa.const"() <{value = dense<[1, 0]> : tensor<2xi32>}> : () -> tensor<2xi32>
  %0 = tosa.transpose %x, %perms : (tensor<2x3xf32>, tensor<2xi32>) -> tensor<3x2xf32>
  %1 = tosa.tile %0 {multiples = array<i64: 2, 1>} : (tensor<3x2xf32>) -> tensor<6x2xf32>
  %2 = tosa.slice %1 {size = array<i64: 4, 2>, start = array<i64: 1, 0>} : (tensor<6x2xf32>) -> tensor<4x2xf32>
  %3 = tosa.reshape %2 {new_shape = array<i64: -1>} : (tensor<4x2xf32>) -> tensor<8xf32>
  return %3 : tensor<8xf32>
}

// -----

// CHECK-LABEL: @pads
// CHECK: dense<[1, 0, 0, 2]> : tensor<4xindex>
// CHECK-NEXT: dense<-5> : tensor<1xi8>
// CHECK-NEXT: tosa.pad
// CHECK: dense<7> : tensor<1xi8>
// CHECK-NEXT: tosa.pad
// CHECK: %[[VALUE:.*]] = tosa.reshape %arg1
// CHECK-NEXT: tosa.pad %arg0, %{{.*}}, %[[VALUE]]
func.func @pads(%x: tensor<2x3xi8>, %v: tensor<i8>) -> (tensor<3x5xi8>, tensor<3x5xi8>, tensor<3x5xi8>) {
  %p = "tosa.const"() <{value = dense<[[1, 0], [0, 2]]> : tensor<2x2xi64>}> : () -> tensor<2x2xi64>
  %seven = "tosa.const"() <{value = dense<7> : tensor<i8>}> : () -> tensor<i8>
  %0 = tosa.pad %x, %p {quantization_info = #tosa.pad_quant<input_zp = -5>} : (tensor<2x3xi8>, tensor<2x2xi64>) -> tensor<3x5xi8>
  %1 = tosa.pad %x, %p, %seven : (tensor<2x3xi8>, tensor<2x2xi64>, tensor<i8>) -> tensor<3x5xi8>
  %2 = tosa.pad %x, %p, %v : (tensor<2x3xi8>, tensor<2x2xi64>, tensor<i8>) -> tensor<3x5xi8>
  return %0, %1, %2 : tensor<3x5xi8>, tensor<3x5xi8>, tensor<3x5xi8>
}

// -----

// The last row of padding and the last column of pixels are under no window.
// CHECK-LABEL: @convolution
// CHECK: %[[IN:.*]] = "tosa.const"() <{values = dense<-128> : tensor<1xi8>}>
// CHECK: %[[W:.*]] = "tosa.const"() <{values = dense<3> : tensor<1xi8>}>
// CHECK: %[[CUT:.*]] = tosa.slice %arg0, {{.*}} -> tensor<1x6x5x2xi8>
// CHECK: tosa.conv2d %[[CUT]], %arg1, %arg2, %[[IN]], %[[W]] {acc_type = i32, {{.*}} pad = array<i64: 1, 0, 0, 0>
func.func @convolution(%x: tensor<1x6x6x2xi8>, %w: tensor<4x3x3x2xi8>, %b: tensor<4xi32>) -> tensor<1x3x2x4xi32> {
  %0 = tosa.conv2d %x, %w, %b {dilation = array<i64: 1, 1>, pad = array<i64: 1, 1, 0, 0>, quantization_info = #tosa.conv_quant<weight_zp = 3, input_zp = -128>, stride = array<i64: 2, 2>} : (tensor<1x6x6x2xi8>, tensor<4x3x3x2xi8>, tensor<4xi32>) -> tensor<1x3x2x4xi32>
  return %0 : tensor<1x3x2x4xi32>
}

// -----

// CHECK-LABEL: @other_windows
// CHECK: tosa.depthwise_conv2d {{.*}} {acc_type = f32, {{.*}} : (tensor<1x4x4x2xf32>,
// CHECK: tosa.max_pool2d {{.*}} pad = array<i64: 0, 0, 0, 0>, {{.*}} : (tensor<1x4x4x2xf32>)
// CHECK: tosa.avg_pool2d {{.*}} : (tensor<1x4x4x2xf32>, tensor<1xf32>, tensor<1xf32>)
func.func @other_windows(%x: tensor<1x5x5x2xf32>, %w: tensor<2x2x2x1xf32>, %b: tensor<2xf32>) -> (tensor<1x2x2x2xf32>, tensor<1x2x2x2xf32>, tensor<1x2x2x2xf32>) {
  %0 = tosa.depthwise_conv2d %x, %w, %b {dilation = array<i64: 1, 1>, pad = array<i64: 0, 0, 0, 0>, stride = array<i64: 2, 2>} : (tensor<1x5x5x2xf32>, tensor<2x2x2x1xf32>, tensor<2xf32>) -> tensor<1x2x2x2xf32>
  %1 = tosa.max_pool2d %x {kernel = array<i64: 2, 2>, pad = array<i64: 0, 0, 0, 0>, stride = array<i64: 2, 2>} : (tensor<1x5x5x2xf32>) -> tensor<1x2x2x2xf32>
  %2 = tosa.avg_pool2d %x {acc_type = f32, kernel = array<i64: 2, 2>, pad = array<i64: 0, 0, 0, 0>, stride = array<i64: 2, 2>} : (tensor<1x5x5x2xf32>) -> tensor<1x2x2x2xf32>
  return %0, %1, %2 : tensor<1x2x2x2xf32>, tensor<1x2x2x2xf32>, tensor<1x2x2x2xf32>
}

// -----

// CHECK-LABEL: @transposed_convolution
// CHECK: {acc_type = f32, out_pad = array<i64: 0, -1, 0, 0>, stride = array<i64: 2, 2>}
func.func @transposed_convolution(%x: tensor<1x2x2x2xf32>, %w: tensor<1x3x3x2xf32>, %b: tensor<1xf32>) -> tensor<1x4x5x1xf32> {
  %0 = tosa.transpose_conv2d %x, %w, %b {out_pad = array<i64: 0, 0, 0, 0>, out_shape = array<i64: 1, 4, 5, 1>, stride = array<i64: 2, 2>} : (tensor<1x2x2x2xf32>, tensor<1x3x3x2xf32>, tensor<1xf32>) -> tensor<1x4x5x1xf32>
  return %0 : tensor<1x4x5x1xf32>
}

// -----

// CHECK-LABEL: @fully_connected
// CHECK: tosa.conv2d {{.*}} : (tensor<?x1x1x3xi8>, tensor<4x1x1x3xi8>, tensor<4xi32>, tensor<1xi8>, tensor<1xi8>) -> tensor<?x1x1x4xi32>
// CHECK: tosa.reshape {{.*}} -> tensor<?x4xi32>
func.func @fully_connected(%x: tensor<?x3xi8>, %w: tensor<4x3xi8>, %b: tensor<4xi32>) -> tensor<?x4xi32> {
  %0 = tosa.fully_connected %x, %w, %b {quantization_info = #tosa.conv_quant<input_zp = 1, weight_zp = 2>} : (tensor<?x3xi8>, tensor<4x3xi8>, tensor<4xi32>) -> tensor<?x4xi32>
  return %0 : tensor<?x4xi32>
}

// -----

// CHECK-LABEL: @zero_points
// CHECK: dense<1> : tensor<1xi8>
// CHECK-NEXT: dense<2> : tensor<1xi8>
// CHECK-NEXT: tosa.negate
// CHECK-NEXT: dense<3> : tensor<1xi8>
// CHECK-NEXT: dense<4> : tensor<1xi8>
// CHECK-NEXT: tosa.matmul
func.func @zero_points(%x: tensor<1x2x2xi8>) -> tensor<1x2x2xi32> {
  %0 = tosa.negate %x {quantization_info = #tosa.unary_quant<input_zp = 1, output_zp = 2>} : (tensor<1x2x2xi8>) -> tensor<1x2x2xi8>
  %1 = tosa.matmul %0, %x {quantization_info = #tosa.matmul_quant<a_zp = 3, b_zp = 4>} : (tensor<1x2x2xi8>, tensor<1x2x2xi8>) -> tensor<1x2x2xi32>
  return %1 : tensor<1x2x2xi32>
}

// -----

// CHECK-LABEL: @rescale
// CHECK: dense<[1073741824, 1500000000]> : tensor<2xi32>
// CHECK-NEXT: dense<[30, 33]> : tensor<2xi8>
// CHECK-NEXT: dense<128> : tensor<1xui8>
// CHECK-NEXT: dense<-1> : tensor<1xi8>
// CHECK-NEXT: {input_unsigned = true, output_unsigned = false, per_channel = true, rounding_mode = DOUBLE_ROUND, scale32 = true}
func.func @rescale(%x: tensor<4x2xui8>) -> tensor<4x2xi8> {
  %0 = tosa.rescale %x {double_round = true, input_zp = 128 : i32, multiplier = array<i32: 1073741824, 1500000000>, output_zp = -1 : i32, per_channel = true, scale32 = true, shift = array<i8: 30, 33>} : (tensor<4x2xui8>) -> tensor<4x2xi8>
  return %0 : tensor<4x2xi8>
}

// -----

// The border becomes the one that gives the result's size exactly.
// CHECK-LABEL: @resize
// CHECK: dense<[4, 2, 4, 2]> : tensor<4xindex>
// CHECK-NEXT: dense<-1> : tensor<2xindex>
// CHECK-NEXT: dense<1> : tensor<2xindex>
// CHECK-NEXT: {mode = BILINEAR}
func.func @resize(%x: tensor<1x2x2x1xf32>) -> tensor<1x4x4x1xf32> {
  %0 = tosa.resize %x {border = array<i64: 1, 2>, mode = "BILINEAR", offset = array<i64: -1, -1>, scale = array<i64: 4, 2, 4, 2>} : (tensor<1x2x2x1xf32>) -> tensor<1x4x4x1xf32>
  return %0 : tensor<1x4x4x1xf32>
}

// -----

// CHECK-LABEL: @scalars
// CHECK-NEXT: return %arg0
func.func @scalars(%x: tensor<f32>) -> tensor<f32> {
  %0 = tosa.reduce_sum %x {axis = 0 : i32} : (tensor<f32>) -> tensor<f32>
  return %0 : tensor<f32>
}

// -----

// CHECK-LABEL: @spellings
// CHECK: tosa.maximum %arg0, %arg0 {nan_mode = IGNORE}
// CHECK: tosa.const_shape {values =
// CHECK: {rounding_mode = SINGLE_ROUND}
// CHECK: {rounding_mode = DOUBLE_ROUND}
// CHECK: {domain_name = "b", implementation_attrs = "", operator_name = "a"}
func.func @spellings(%x: tensor<2xf32>, %n: i32, %s: i8) {
  %0 = tosa.maximum %x, %x {nan_mode = "IGNORE"} : (tensor<2xf32>, tensor<2xf32>) -> tensor<2xf32>
  %1 = tosa.const_shape {value = dense<2> : tensor<1xindex>} : () -> !tosa.shape<1>
  %2 = tosa.apply_scale %n, %n, %s {double_round = false} : (i32, i32, i8) -> i32
  %3 = tosa.apply_scale %n, %n, %s {rounding_mode = "DOUBLE_ROUND"} : (i32, i32, i8) -> i32
  "tosa.custom"() <{config = "b", identifier = "a", implementation_attrs = ""}> : () -> ()
  return
}

// -----

// CHECK: tosa.variable @v = dense<1> : tensor<2xi8>
// CHECK-NEXT: tosa.variable @w : tensor<?xi8>
// CHECK-NEXT: @variables
// CHECK: tosa.cond_if %arg0 : tensor<i1> -> tensor<2xi8> {
// CHECK-NEXT: tosa.variable_read @v
// CHECK: tosa.cond_if %arg0 : tensor<i1> -> () {
// CHECK-NEXT: tosa.variable_write @w
func.func @variables(%c: tensor<i1>, %x: tensor<2xi8>) {
  tosa.variable @v = dense<1> : tensor<2xi8>
  "tosa.variable"() <{name = "w", type = tensor<?xi8>}> : () -> ()
  %0 = tosa.cond_if %c -> (tensor<2xi8>) {
    %1 = tosa.variable.read @v : tensor<2xi8>
    tosa.yield %1 : tensor<2xi8>
  } else {
    tosa.yield %x : tensor<2xi8>
  }
  tosa.cond_if %c {
    tosa.variable.write @w, %0 : tensor<2xi8>
  } else {
  }
  return
}

// -----

func.func @permutation_at_run_time(%x: tensor<2x2xf32>, %perms: tensor<2xi32>) {
  // expected-error @+1 {{its 'perms' is no short constant list}}
  %0 = tosa.transpose %x, %perms : (tensor<2x2xf32>, tensor<2xi32>) -> tensor<2x2xf32>
  return
}

// -----

func.func @zero_point_out_of_range(%x: tensor<2xi8>) {
  // expected-error @+1 {{its 'input_zp' of 128 does not fit in i8}}
  %0 = tosa.negate %x {quantization_info = #tosa.unary_quant<input_zp = 128, output_zp = 0>} : (tensor<2xi8>) -> tensor<2xi8>
  return
}

// -----

func.func @half_an_old_slice(%x: tensor<2xi8>) {
  // expected-error @+1 {{it lacks 'size'}}
  %0 = tosa.slice %x {start = array<i64: 0>} : (tensor<2xi8>) -> tensor<2xi8>
  return
}
