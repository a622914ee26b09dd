// RUN: terrace opt %s --split-input-file --verify-diagnostics

// expected-error @+1 {{has 1 to 32 bits, not 48}}
func.func private @f(!quant.uniform<i48:f32, 2.0>)

// -----

// expected-error @+1 {{expected a storage type}}
func.func private @f(!quant.uniform<f32:f32, 2.0>)

// -----

// expected-error @+1 {{cannot store -1 to 15 in u8}}
func.func private @f(!quant.uniform<u8<-1:15>:f32, 2.0>)

// -----

// expected-error @+1 {{least stored value below the greatest}}
func.func private @f(!quant.any<i8<5:5>>)

// -----

// expected-error @+1 {{positive numbers of f16, not 1e-8}}
func.func private @f(!quant.uniform<i8:f16, 1.0e-8>)

// -----

// expected-error @+1 {{along a negative dimension}}
func.func private @f(!quant.uniform<i8:f32:-1, {2.0}>)

// -----

// expected-error @+1 {{expected scales in braces}}
func.func private @f(!quant.uniform<i8:f32:0, 2.0>)

// -----

// expected-error @+1 {{expected one scale}}
func.func private @f(!quant.uniform<i8:f32, {2.0}>)

// -----

// expected-error @+1 {{blocks of at least one element}}
func.func private @f(!quant.uniform<i8:f32:{0:0}, {2.0}>)

// -----

// expected-error @+1 {{rows differ in shape}}
func.func private @f(!quant.uniform<i8:f32:{0:1}, {{2.0}, {1.0, 2.0}}>)

// -----

// expected-error @+1 {{least value below the greatest}}
func.func private @f(!quant.calibrated<f32<1.0:1.0>>)

// -----

// expected-error @+1 {{a memref cannot hold}}
func.func private @f(memref<2x!quant.any<i8>>)

// -----

func.func @f(%x: f16) {
  // expected-error @+1 {{cannot cast between}}
  %0 = quant.qcast %x : f16 to !quant.any<i8:f32>
  return
}

// -----

func.func @f(%x: i16) {
  // expected-error @+1 {{cannot cast between}}
  %0 = quant.scast %x : i16 to !quant.any<i8>
  return
}

// -----

func.func @f(%x: i8) {
  // expected-error @+1 {{cannot cast between}}
  %0 = quant.scast %x : i8 to i8
  return
}

// -----

func.func @f(%x: tensor<2x!quant.any<i8:f32>>) {
  // expected-error @+1 {{cannot change the shape}}
  %0 = quant.dcast %x : tensor<2x!quant.any<i8:f32>> to tensor<?xf32>
  return
}

// -----

func.func @f(%x: f32) {
  // expected-error @+1 {{needs a tensor}}
  %0 = quant.qcast %x : f32 to !quant.uniform<i8:f32:0, {2.0}>
  return
}

// -----

func.func @f(%x: tensor<2xf32>) {
  // expected-error @+1 {{has 1 scale for a dimension of size 2}}
  %0 = quant.qcast %x : tensor<2xf32> to tensor<2x!quant.uniform<i8:f32:0, {2.0}>>
  return
}

// -----

func.func @f(%x: tensor<2xf32>) {
  // expected-error @+1 {{the tensor has rank 1}}
  %0 = quant.qcast %x : tensor<2xf32> to tensor<2x!quant.uniform<i8:f32:1, {2.0}>>
  return
}

// -----

func.func @f(%x: tensor<*xf32>) {
  // expected-error @+1 {{needs a ranked tensor}}
  %0 = quant.qcast %x : tensor<*xf32> to tensor<*x!quant.uniform<i8:f32:{0:1}, {2.0}>>
  return
}

// -----

func.func @f(%x: tensor<0xf32>) {
  // expected-error @+1 {{an empty tensor}}
  %0 = quant.qcast %x : tensor<0xf32> to tensor<0x!quant.uniform<i8:f32:{0:1}, {2.0}>>
  return
}

// -----

func.func @f(%x: tensor<1x1xf32>) {
  // expected-error @+1 {{scales of rank 2, not 1}}
  %0 = quant.qcast %x : tensor<1x1xf32> to tensor<1x1x!quant.uniform<i8:f32:{0:1}, {2.0}>>
  return
}

// -----

func.func @f(%x: tensor<3xf32>) {
  // expected-error @+1 {{not one for each whole block}}
  %0 = quant.qcast %x : tensor<3xf32> to tensor<3x!quant.uniform<i8:f32:{0:2}, {2.0}>>
  return
}
