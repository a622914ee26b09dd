// RUN: terrace opt %s --split-input-file --verify-diagnostics

func.func @f(%a: tensor<0xf32>) {
  // expected-error @+1 {{non-empty tensor}}
  %0 = tosa.abs %a : (tensor<0xf32>) -> tensor<0xf32>
  return
}

// -----

func.func @f(%a: tensor<2xf32>) {
  // expected-error @+1 {{one element type}}
  %0 = tosa.abs %a : (tensor<2xf32>) -> tensor<2xf16>
  return
}

// -----

func.func @f(%a: tensor<2xf32>) {
  // expected-error @+1 {{gives the shape [2], which}}
  %0 = tosa.abs %a : (tensor<2xf32>) -> tensor<3xf32>
  return
}

// -----

func.func @f(%a: tensor<2xf32>) {
  // expected-error @+1 {{needs 2 operands}}
  %0 = tosa.add %a : (tensor<2xf32>) -> tensor<2xf32>
  return
}

// -----

func.func @f(%a: tensor<2xf32>, %b: tensor<3xf32>) {
  // expected-error @+1 {{disagree on dimension 0: 2 and 3}}
  %0 = tosa.add %a, %b : (tensor<2xf32>, tensor<3xf32>) -> tensor<?xf32>
  return
}

// -----

func.func @f(%a: tensor<2xi8>) {
  // expected-error @+1 {{i32 or i64}}
  %0 = tosa.intdiv %a, %a : (tensor<2xi8>, tensor<2xi8>) -> tensor<2xi8>
  return
}

// -----

func.func @f(%a: tensor<2xi32>, %b: tensor<1xi8>) {
  // expected-error @+1 {{cannot give i8 as a product of i32}}
  %0 = tosa.mul %a, %a, %b : (tensor<2xi32>, tensor<2xi32>, tensor<1xi8>) -> tensor<2xi8>
  return
}

// -----

func.func @f(%a: tensor<2xf32>) {
  %c2 = "tosa.const"() <{values = dense<1> : tensor<1xi8>}> : () -> tensor<1xi8>
  // expected-error @+1 {{cannot shift}}
  %0 = tosa.mul %a, %a, %c2 : (tensor<2xf32>, tensor<2xf32>, tensor<1xi8>) -> tensor<2xf32>
  return
}

// -----

func.func @f(%a: tensor<2xi32>, %b: tensor<1xi32>) {
  %c1 = "tosa.const"() <{values = dense<1> : tensor<1xi32>}> : () -> tensor<1xi32>
  // expected-error @+1 {{needs 'input1_zp' to be 0}}
  %0 = tosa.negate %a, %c1, %b : (tensor<2xi32>, tensor<1xi32>, tensor<1xi32>) -> tensor<2xi32>
  return
}

// -----

func.func @f(%a: tensor<2xi8>, %b: tensor<1xi8>, %c: tensor<1xi32>) {
  // expected-error @+1 {{'output_zp' and its tensor}}
  %0 = tosa.negate %a, %b, %c : (tensor<2xi8>, tensor<1xi8>, tensor<1xi32>) -> tensor<2xi8>
  return
}

// -----

func.func @f(%a: tensor<2xf16>) {
  // expected-error @+1 {{needs bounds of type f16}}
  %0 = tosa.clamp %a {min_val = 0.0 : f32, max_val = 1.0 : f32} : (tensor<2xf16>) -> tensor<2xf16>
  return
}

// -----

func.func @f(%a: tensor<2xi8>) {
  // expected-error @+1 {{at most the upper one}}
  %0 = tosa.clamp %a {min_val = 2 : i8, max_val = 1 : i8} : (tensor<2xi8>) -> tensor<2xi8>
  return
}

// -----

func.func @f(%a: tensor<1x4x4x2xf32>, %b: tensor<3x1x1x5xf32>, %c: tensor<3xf32>, %d: tensor<1xf32>) {
  // expected-error @+1 {{number of input channels}}
  %0 = tosa.conv2d %a, %b, %c, %d, %d {pad = array<i64: 0, 0, 0, 0>, stride = array<i64: 1, 1>, dilation = array<i64: 1, 1>, acc_type = f32} : (tensor<1x4x4x2xf32>, tensor<3x1x1x5xf32>, tensor<3xf32>, tensor<1xf32>, tensor<1xf32>) -> tensor<1x4x4x3xf32>
  return
}

// -----

func.func @f(%a: tensor<1x4x4x2xf32>, %b: tensor<3x1x1x2xf32>, %c: tensor<2xf32>, %d: tensor<1xf32>) {
  // expected-error @+1 {{number of output channels}}
  %0 = tosa.conv2d %a, %b, %c, %d, %d {pad = array<i64: 0, 0, 0, 0>, stride = array<i64: 1, 1>, dilation = array<i64: 1, 1>, acc_type = f32} : (tensor<1x4x4x2xf32>, tensor<3x1x1x2xf32>, tensor<2xf32>, tensor<1xf32>, tensor<1xf32>) -> tensor<1x4x4x3xf32>
  return
}

// -----

func.func @f(%a: tensor<1x4x4x2xf32>, %b: tensor<3x1x1x2xf32>, %c: tensor<3xi32>, %d: tensor<1xf32>) {
  // expected-error @+1 {{cannot mix floats}}
  %0 = tosa.conv2d %a, %b, %c, %d, %d {pad = array<i64: 0, 0, 0, 0>, stride = array<i64: 1, 1>, dilation = array<i64: 1, 1>, acc_type = f32} : (tensor<1x4x4x2xf32>, tensor<3x1x1x2xf32>, tensor<3xi32>, tensor<1xf32>, tensor<1xf32>) -> tensor<1x4x4x3xf32>
  return
}

// -----

func.func @f(%a: tensor<1x4x4x2xf32>, %b: tensor<3x1x1x2xf32>, %c: tensor<3xf32>, %d: tensor<1xf32>) {
  // expected-error @+1 {{cannot sum products of f32 in f16}}
  %0 = tosa.conv2d %a, %b, %c, %d, %d {pad = array<i64: 0, 0, 0, 0>, stride = array<i64: 1, 1>, dilation = array<i64: 1, 1>, acc_type = f16} : (tensor<1x4x4x2xf32>, tensor<3x1x1x2xf32>, tensor<3xf32>, tensor<1xf32>, tensor<1xf32>) -> tensor<1x4x4x3xf32>
  return
}

// -----

func.func @f(%a: tensor<1x4x4x2xf32>, %b: tensor<3x1x1x2xf32>, %c: tensor<3xf32>, %d: tensor<1xf32>) {
  // expected-error @+1 {{needs strides of at least 1}}
  %0 = tosa.conv2d %a, %b, %c, %d, %d {pad = array<i64: 0, 0, 0, 0>, stride = array<i64: 0, 1>, dilation = array<i64: 1, 1>, acc_type = f32} : (tensor<1x4x4x2xf32>, tensor<3x1x1x2xf32>, tensor<3xf32>, tensor<1xf32>, tensor<1xf32>) -> tensor<1x4x4x3xf32>
  return
}

// -----

func.func @f(%a: tensor<1x4x4x2xf32>, %b: tensor<3x1x1x2xf32>, %c: tensor<3xf32>, %d: tensor<1xf32>) {
  // expected-error @+1 {{needs padding of at least 0}}
  %0 = tosa.conv2d %a, %b, %c, %d, %d {pad = array<i64: -1, 0, 0, 0>, stride = array<i64: 1, 1>, dilation = array<i64: 1, 1>, acc_type = f32} : (tensor<1x4x4x2xf32>, tensor<3x1x1x2xf32>, tensor<3xf32>, tensor<1xf32>, tensor<1xf32>) -> tensor<1x4x4x3xf32>
  return
}

// -----

func.func @f(%a: tensor<1x4x4x2xf32>, %b: tensor<3x1x1x2xf32>, %c: tensor<3xf32>, %d: tensor<1xf32>) {
  // expected-error @+1 {{needs dilations of at least 1}}
  %0 = tosa.conv2d %a, %b, %c, %d, %d {pad = array<i64: 0, 0, 0, 0>, stride = array<i64: 1, 1>, dilation = array<i64: 1, 0>, acc_type = f32} : (tensor<1x4x4x2xf32>, tensor<3x1x1x2xf32>, tensor<3xf32>, tensor<1xf32>, tensor<1xf32>) -> tensor<1x4x4x3xf32>
  return
}

// -----

func.func @f(%a: tensor<1x4x4x2xf32>, %b: tensor<3x1x1x2xf32>, %c: tensor<3xf32>, %d: tensor<1xf32>) {
  // expected-error @+1 {{the stride 2 does not divide}}
  %0 = tosa.conv2d %a, %b, %c, %d, %d {pad = array<i64: 0, 0, 0, 0>, stride = array<i64: 2, 1>, dilation = array<i64: 1, 1>, acc_type = f32} : (tensor<1x4x4x2xf32>, tensor<3x1x1x2xf32>, tensor<3xf32>, tensor<1xf32>, tensor<1xf32>) -> tensor<1x2x4x3xf32>
  return
}

// -----

func.func @f(%a: tensor<1x4x4x2xf32>, %b: tensor<3x5x1x2xf32>, %c: tensor<3xf32>, %d: tensor<1xf32>) {
  // expected-error @+1 {{window that is larger}}
  %0 = tosa.conv2d %a, %b, %c, %d, %d {pad = array<i64: 0, 0, 0, 0>, stride = array<i64: 1, 1>, dilation = array<i64: 1, 1>, acc_type = f32} : (tensor<1x4x4x2xf32>, tensor<3x5x1x2xf32>, tensor<3xf32>, tensor<1xf32>, tensor<1xf32>) -> tensor<1x4x4x3xf32>
  return
}

// -----

func.func @f(%a: tensor<1x2x2x2xf32>, %b: tensor<4x3x3x2xf32>, %c: tensor<4xf32>, %d: tensor<1xf32>) {
  // expected-error @+1 {{needs padding of at least -2}}
  %0 = tosa.transpose_conv2d %a, %b, %c, %d, %d {out_pad = array<i64: -3, 0, 0, 0>, stride = array<i64: 2, 2>, acc_type = f32} : (tensor<1x2x2x2xf32>, tensor<4x3x3x2xf32>, tensor<4xf32>, tensor<1xf32>, tensor<1xf32>) -> tensor<?x?x?x?xf32>
  return
}

// -----

func.func @f(%a: tensor<1x2x3xf32>, %b: tensor<1x4x4xf32>, %c: tensor<1xf32>) {
  // expected-error @+1 {{length of the sums}}
  %0 = tosa.matmul %a, %b, %c, %c : (tensor<1x2x3xf32>, tensor<1x4x4xf32>, tensor<1xf32>, tensor<1xf32>) -> tensor<1x2x4xf32>
  return
}

// -----

func.func @f(%a: tensor<1x4x4x2xi8>) {
  // expected-error @+1 {{less padding than its kernel}}
  %0 = tosa.max_pool2d %a {kernel = array<i64: 2, 2>, stride = array<i64: 2, 2>, pad = array<i64: 2, 0, 0, 0>} : (tensor<1x4x4x2xi8>) -> tensor<1x3x2x2xi8>
  return
}

// -----

func.func @f(%a: tensor<1x4x4x2xi8>, %b: tensor<1xi8>) {
  // expected-error @+1 {{cannot sum i8 in f32}}
  %0 = tosa.avg_pool2d %a, %b, %b {kernel = array<i64: 2, 2>, stride = array<i64: 2, 2>, pad = array<i64: 0, 0, 0, 0>, acc_type = f32} : (tensor<1x4x4x2xi8>, tensor<1xi8>, tensor<1xi8>) -> tensor<1x2x2x2xi8>
  return
}

// -----

func.func @f(%a: tensor<1x3x4xf32>) {
  // expected-error @+1 {{powers of two}}
  %0:2 = tosa.rfft2d %a : (tensor<1x3x4xf32>) -> (tensor<1x3x3xf32>, tensor<1x3x3xf32>)
  return
}

// -----

func.func @f(%a: tensor<2x3xf32>) {
  // expected-error @+1 {{has the axis 2}}
  %0 = tosa.reduce_sum %a {axis = 2 : i32} : (tensor<2x3xf32>) -> tensor<2x1xf32>
  return
}

// -----

func.func @f(%a: tensor<2x3xf32>, %b: tensor<3x3xf32>) {
  // expected-error @+1 {{needs one shape}}
  %0 = tosa.concat %a, %b {axis = 1 : i32} : (tensor<2x3xf32>, tensor<3x3xf32>) -> tensor<2x6xf32>
  return
}

// -----

func.func @f(%a: tensor<2x3xf32>, %b: tensor<1xf32>) {
  %s1 = tosa.const_shape {values = dense<[1, 0]> : tensor<2xindex>} : () -> !tosa.shape<2>
  // expected-error @+1 {{needs 4 numbers in 'padding'}}
  %0 = tosa.pad %a, %s1, %b : (tensor<2x3xf32>, !tosa.shape<2>, tensor<1xf32>) -> tensor<3x3xf32>
  return
}

// -----

func.func @f(%a: tensor<2x3xf32>) {
  %s1 = tosa.const_shape {values = dense<[4, -1]> : tensor<2xindex>} : () -> !tosa.shape<2>
  // expected-error @+1 {{cannot give 6 elements}}
  %0 = tosa.reshape %a, %s1 : (tensor<2x3xf32>, !tosa.shape<2>) -> tensor<?x?xf32>
  return
}

// -----

func.func @f(%a: tensor<2x3xf32>) {
  %s1 = tosa.const_shape {values = dense<[-1, -1]> : tensor<2xindex>} : () -> !tosa.shape<2>
  // expected-error @+1 {{only one size}}
  %0 = tosa.reshape %a, %s1 : (tensor<2x3xf32>, !tosa.shape<2>) -> tensor<?x?xf32>
  return
}

// -----

func.func @f(%a: tensor<2x3xf32>, %b: !tosa.shape<1>) {
  // expected-error @+1 {{come from 'tosa.const_shape'}}
  %0 = tosa.reshape %a, %b : (tensor<2x3xf32>, !tosa.shape<1>) -> tensor<6xf32>
  return
}

// -----

func.func @f(%a: tensor<4xf32>) {
  %s1 = tosa.const_shape {values = dense<[3]> : tensor<1xindex>} : () -> !tosa.shape<1>
  %s2 = tosa.const_shape {values = dense<[2]> : tensor<1xindex>} : () -> !tosa.shape<1>
  // expected-error @+1 {{past the end of dimension 0}}
  %0 = tosa.slice %a, %s1, %s2 : (tensor<4xf32>, !tosa.shape<1>, !tosa.shape<1>) -> tensor<2xf32>
  return
}

// -----

func.func @f(%a: tensor<2xf32>) {
  %s1 = tosa.const_shape {values = dense<[0]> : tensor<1xindex>} : () -> !tosa.shape<1>
  // expected-error @+1 {{multiples of at least 1}}
  %0 = tosa.tile %a, %s1 : (tensor<2xf32>, !tosa.shape<1>) -> tensor<?xf32>
  return
}

// -----

func.func @f(%a: tensor<2x2xf32>) {
  // expected-error @+1 {{needs a permutation}}
  %0 = tosa.transpose %a {perms = array<i32: 1, 1>} : (tensor<2x2xf32>) -> tensor<2x2xf32>
  return
}

// -----

func.func @f(%a: tensor<1x5x2xf32>, %b: tensor<2x3xi32>) {
  // expected-error @+1 {{size of the batch}}
  %0 = tosa.gather %a, %b : (tensor<1x5x2xf32>, tensor<2x3xi32>) -> tensor<?x3x2xf32>
  return
}

// -----

func.func @f(%a: tensor<1x2x2xf32>, %b: tensor<1x3xi32>, %c: tensor<1x3x2xf32>) {
  // expected-error @+1 {{only 2}}
  %0 = tosa.scatter %a, %b, %c : (tensor<1x2x2xf32>, tensor<1x3xi32>, tensor<1x3x2xf32>) -> tensor<1x2x2xf32>
  return
}

// -----

func.func @f(%a: tensor<1x3x3x2xf32>) {
  %s1 = tosa.const_shape {values = dense<[2, 3, 1, 1]> : tensor<4xindex>} : () -> !tosa.shape<4>
  %s2 = tosa.const_shape {values = dense<[0, 0]> : tensor<2xindex>} : () -> !tosa.shape<2>
  %s3 = tosa.const_shape {values = dense<[0, 0]> : tensor<2xindex>} : () -> !tosa.shape<2>
  // expected-error @+1 {{the step 3 does not divide}}
  %0 = tosa.resize %a, %s1, %s2, %s3 {mode = BILINEAR} : (tensor<1x3x3x2xf32>, !tosa.shape<4>, !tosa.shape<2>, !tosa.shape<2>) -> tensor<1x2x3x2xf32>
  return
}

// -----

func.func @f(%a: tensor<1x3x3x2xf32>) {
  %s1 = tosa.const_shape {values = dense<[2, 0, 1, 1]> : tensor<4xindex>} : () -> !tosa.shape<4>
  %s2 = tosa.const_shape {values = dense<[0, 0]> : tensor<2xindex>} : () -> !tosa.shape<2>
  %s3 = tosa.const_shape {values = dense<[0, 0]> : tensor<2xindex>} : () -> !tosa.shape<2>
  // expected-error @+1 {{scales of at least 1}}
  %0 = tosa.resize %a, %s1, %s2, %s3 {mode = BILINEAR} : (tensor<1x3x3x2xf32>, !tosa.shape<4>, !tosa.shape<2>, !tosa.shape<2>) -> tensor<1x2x3x2xf32>
  return
}

// -----

func.func @f(%a: tensor<1x3x3x2xf32>) {
  %s1 = tosa.const_shape {values = dense<[1, 1, 1, 1]> : tensor<4xindex>} : () -> !tosa.shape<4>
  %s2 = tosa.const_shape {values = dense<[0, 0]> : tensor<2xindex>} : () -> !tosa.shape<2>
  %s3 = tosa.const_shape {values = dense<[0, 0]> : tensor<2xindex>} : () -> !tosa.shape<2>
  // expected-error @+1 {{NEAREST_NEIGHBOR or BILINEAR}}
  %0 = tosa.resize %a, %s1, %s2, %s3 {mode = CUBIC} : (tensor<1x3x3x2xf32>, !tosa.shape<4>, !tosa.shape<2>, !tosa.shape<2>) -> tensor<1x3x3x2xf32>
  return
}

// -----

func.func @f(%a: tensor<2x3xi8>, %b: tensor<2xi32>, %c: tensor<2xi8>, %d: tensor<1xi8>) {
  // expected-error @+1 {{number of scales}}
  %0 = tosa.rescale %a, %b, %c, %d, %d {scale32 = true, rounding_mode = DOUBLE_ROUND, per_channel = true, input_unsigned = false, output_unsigned = false} : (tensor<2x3xi8>, tensor<2xi32>, tensor<2xi8>, tensor<1xi8>, tensor<1xi8>) -> tensor<2x3xi8>
  return
}

// -----

func.func @f(%a: tensor<2xi8>, %b: tensor<1xi32>, %c: tensor<1xi8>) {
  // expected-error @+1 {{multipliers of i16}}
  %0 = tosa.rescale %a, %b, %c, %c, %c {scale32 = false, rounding_mode = DOUBLE_ROUND, per_channel = false, input_unsigned = false, output_unsigned = false} : (tensor<2xi8>, tensor<1xi32>, tensor<1xi8>, tensor<1xi8>, tensor<1xi8>) -> tensor<2xi8>
  return
}

// -----

func.func @f(%a: tensor<2xi16>, %b: tensor<1xi32>, %c: tensor<1xi8>) {
  %c3 = "tosa.const"() <{values = dense<7> : tensor<1xi16>}> : () -> tensor<1xi16>
  // expected-error @+1 {{to be 0 or 32768}}
  %0 = tosa.rescale %a, %b, %c, %c3, %c {scale32 = true, rounding_mode = DOUBLE_ROUND, per_channel = false, input_unsigned = true, output_unsigned = false} : (tensor<2xi16>, tensor<1xi32>, tensor<1xi8>, tensor<1xi16>, tensor<1xi8>) -> tensor<2xi8>
  return
}

// -----

func.func @f(%a: tensor<40xf8E5M2>, %b: tensor<1xf8E8M0FNU>) {
  // expected-error @+1 {{whole blocks of 32}}
  %0 = tosa.cast_from_block_scaled %a, %b {block_size = BLOCK_SIZE_32} : (tensor<40xf8E5M2>, tensor<1xf8E8M0FNU>) -> tensor<40xf32>
  return
}

// -----

func.func @f() {
  %s0 = tosa.const_shape {values = dense<[1, 2]> : tensor<2xindex>} : () -> !tosa.shape<2>
  %s1 = tosa.const_shape {values = dense<[3]> : tensor<1xindex>} : () -> !tosa.shape<1>
  // expected-error @+1 {{needs one shape}}
  %0 = tosa.add_shape %s0, %s1 : (!tosa.shape<2>, !tosa.shape<1>) -> !tosa.shape<2>
  return
}

// -----

func.func @f() {
  %s0 = tosa.const_shape {values = dense<[1, 2]> : tensor<2xindex>} : () -> !tosa.shape<2>
  %c1 = "tosa.const"() <{values = dense<1> : tensor<1xi32>}> : () -> tensor<1xi32>
  %c2 = "tosa.const"() <{values = dense<2> : tensor<1xi32>}> : () -> tensor<1xi32>
  // expected-error @+1 {{cannot take 2 entries}}
  %0 = tosa.slice_shape %s0, %c1, %c2 : (!tosa.shape<2>, tensor<1xi32>, tensor<1xi32>) -> !tosa.shape<2>
  return
}

// -----

// expected-error @+1 {{which is no tensor<3xf32>}}
%0 = "tosa.const"() <{values = dense<1.0> : tensor<2xf32>}> : () -> tensor<3xf32>

// -----

// expected-error @+1 {{holds 2 numbers}}
%0 = tosa.const_shape {values = dense<1> : tensor<2xindex>} : () -> !tosa.shape<3>

// -----

// expected-error @+1 {{is no 'tosa.variable'}}
%0 = tosa.variable_read @missing : tensor<2xf32>

// -----

// expected-note @+1 {{declared here}}
tosa.variable @v : tensor<3xf32>
// expected-error @+1 {{but @v holds}}
%0 = tosa.variable_read @v : tensor<2xf32>

// -----

// expected-error @+1 {{needs a tensor as its first value}}
tosa.variable @v = 1 : i32

// -----

func.func @f(%c: tensor<2xi1>) {
  // expected-error @+1 {{a single i1 as its condition}}
  tosa.cond_if %c : tensor<2xi1> { "tosa.yield"() : () -> () } else { "tosa.yield"() : () -> () }
  return
}

// -----

func.func @f(%c: tensor<i1>) {
  // expected-error @+1 {{its second region yields}}
  %0 = tosa.cond_if %c : tensor<i1> -> tensor<i1> { tosa.yield %c : tensor<i1> } else { "tosa.yield"() : () -> () }
  return
}

// -----

func.func @f(%x: tensor<f32>) {
  // expected-error @+1 {{a single i1 as its condition}}
  %0 = tosa.while_loop (%a = %x) : (tensor<f32>) -> tensor<f32> { tosa.yield %a : tensor<f32> } do {
  ^bb0(%a: tensor<f32>):
    tosa.yield %a : tensor<f32>
  }
  return
}

// -----

// expected-error @+1 {{has 0 to 1024 entries}}
func.func private @f(!tosa.shape<2000000000>)
