// RUN: terrace opt %s --split-input-file --verify-diagnostics

func.func @f(%t: tensor<4xf32>) {
  // expected-error @below {{cannot change the shape}}
  %0 = tensor.cast %t : tensor<4xf32> to tensor<5xf32>
  return
}

// -----

func.func @f(%t: tensor<4xf32>) {
  // expected-error @below {{cannot change the element type}}
  %0 = tensor.cast %t : tensor<4xf32> to tensor<4xi32>
  return
}

// -----

func.func @f(%t: tensor<4xf32>) {
  // expected-error @below {{needs elements of one width}}
  %0 = tensor.bitcast %t : tensor<4xf32> to tensor<4xi8>
  return
}

// -----

func.func @f() {
  // expected-error @below {{needs 1 dynamic size}}
  %0 = tensor.empty() : tensor<?xf32>
  return
}

// -----

func.func @f(%t: tensor<4xf32>) {
  // expected-error @below {{needs 1 index}}
  %0 = tensor.extract %t[] : tensor<4xf32>
  return
}

// -----

func.func @f(%x: f32) {
  // expected-error @below {{needs 2 elements}}
  %0 = tensor.from_elements %x : tensor<2xf32>
  return
}

// -----

func.func @f(%x: f32) {
  // expected-error @below {{needs a body with 1 index argument}}
  %0 = tensor.generate { tensor.yield %x : f32 } : tensor<2xf32>
  return
}

// -----

func.func @f() {
  // expected-error @below {{needs its body to yield f32}}
  %0 = tensor.generate { ^bb0(%i: index): tensor.yield %i : index } : tensor<2xf32>
  return
}

// -----

func.func @f(%t: tensor<4xf32>) {
  // expected-error @below {{needs the slice to be tensor<2xf32>}}
  %0 = tensor.extract_slice %t[0] [2] [1] : tensor<4xf32> to tensor<3xf32>
  return
}

// -----

func.func @f(%t: tensor<4xf32>) {
  // expected-error @below {{reaches index 4}}
  %0 = tensor.insert_slice %t into %t[1] [4] [1] : tensor<4xf32> into tensor<4xf32>
  return
}

// -----

func.func @f(%t: tensor<4xf32>) {
  // expected-error @below {{joins along dimension 1}}
  %0 = tensor.concat dim(1) %t : (tensor<4xf32>) -> tensor<4xf32>
  return
}

// -----

func.func @f(%t: tensor<4xf32>) {
  // expected-error @below {{gives tensor<8xf32>}}
  %0 = tensor.concat dim(0) %t, %t : (tensor<4xf32>, tensor<4xf32>) -> tensor<7xf32>
  return
}

// -----

func.func @f(%t: tensor<4xf32>) {
  // expected-error @below {{the product of its group}}
  %0 = tensor.expand_shape %t [[0, 1]] output_shape [2, 3] : tensor<4xf32> into tensor<2x3xf32>
  return
}

// -----

func.func @f(%t: tensor<2x2xf32>) {
  // expected-error @below {{list the dimensions 0 to 1 in order}}
  %0 = tensor.collapse_shape %t [[1, 0]] : tensor<2x2xf32> into tensor<4xf32>
  return
}

// -----

func.func @f(%t: tensor<4xf32>) {
  // expected-error @below {{only dimensions of size 1}}
  %0 = tensor.collapse_shape %t [] : tensor<4xf32> into tensor<f32>
  return
}

// -----

func.func @f(%t: tensor<4xf32>, %s: tensor<1xindex>) {
  // expected-error @below {{cannot change the number of elements}}
  %0 = tensor.reshape %t(%s) : (tensor<4xf32>, tensor<1xindex>) -> tensor<5xf32>
  return
}

// -----

func.func @f(%t: tensor<4xf32>, %x: f32) {
  // expected-error @below {{gives the shape 6}}
  %0 = tensor.pad %t low[1] high[1] { ^bb0(%i: index): tensor.yield %x : f32 } : tensor<4xf32> to tensor<5xf32>
  return
}

// -----

func.func @f(%t: tensor<4xf32>, %at: tensor<4x1xindex>) {
  // expected-error @below {{needs 'unique'}}
  %0 = tensor.scatter %t into %t[%at] scatter_dims([0]) : (tensor<4xf32>, tensor<4xf32>, tensor<4x1xindex>) -> tensor<4xf32>
  return
}

// -----

func.func @f(%t: tensor<4xf32>, %at: tensor<4x2xindex>) {
  // expected-error @below {{whose last size is 1}}
  %0 = tensor.gather %t[%at] gather_dims([0]) : (tensor<4xf32>, tensor<4x2xindex>) -> tensor<4xf32>
  return
}

// -----

func.func @f(%t: tensor<2x2xf32>) {
  // expected-error @+1 {{has an expanded rank of 1, which is less than the collapsed rank of 2}}
  %0 = tensor.expand_shape %t [[0], [1]] output_shape [4] : tensor<2x2xf32> into tensor<4xf32>
  return
}

// -----

func.func @f() {
  // expected-error @+1 {{needs at least one input}}
  %0 = "tensor.concat"() <{dim = 0 : i64}> : () -> tensor<4xf32>
  return
}

// -----

func.func @f(%a: tensor<2x2xf32>, %b: tensor<2x3xf32>) {
  // expected-error @+1 {{needs inputs that differ only in dimension 0}}
  %0 = tensor.concat dim(0) %a, %b : (tensor<2x2xf32>, tensor<2x3xf32>) -> tensor<4x?xf32>
  return
}

// -----

func.func @f(%arg0: tensor<2x2xi32>) {
  // expected-error @+1 {{needs 2 groups, one for each collapsed dimension, but has 1}}
  %collapsed = tensor.collapse_shape %arg0 [[0, 1]] : tensor<2x2xi32> into tensor<4x2xi32>
  return
}

// -----

func.func @f(%arg0: tensor<24xf32>) {
  // expected-error @+1 {{needs 2 sizes in 'output_shape', but has 1}}
  %expanded = tensor.expand_shape %arg0 [[0, 1]] output_shape [6] : tensor<24xf32> into tensor<6x4xf32>
  return
}

// -----

func.func @f(%arg0: tensor<f32>, %arg1: tensor<f32>) {
  // expected-error @+1 {{needs inputs of the rank and element type of tensor<8xf32>, not tensor<f32>}}
  %concat = tensor.concat dim(0) %arg0, %arg1 : (tensor<f32>, tensor<f32>) -> tensor<8xf32>
  return
}

// -----

func.func @f(%arg0: tensor<2xi32>, %arg1: tensor<2x1xi32>) {
  // expected-error @+1 {{needs dimensions of tensor<2xi32> in rising order, not [1]}}
  %gather = tensor.gather %arg0[%arg1] gather_dims([1]) : (tensor<2xi32>, tensor<2x1xi32>) -> tensor<2x2xi32>
  return
}

// -----

func.func @f(%arg0: tensor<2x3xi32>, %arg1: tensor<2x1xi32>) {
  // expected-error @+1 {{needs the slices to be tensor<2x2x1xi32> or tensor<2x2xi32>, not tensor<2x2xi1>}}
  %gather = tensor.gather %arg0[%arg1] gather_dims([1]) : (tensor<2x3xi32>, tensor<2x1xi32>) -> tensor<2x2xi1>
  return
}

// -----

func.func @f(%arg0: tensor<2x3xi32>, %arg1: tensor<2x1xi32>) {
  // expected-error @+1 {{needs at least one dimension to index}}
  %gather = tensor.gather %arg0[%arg1] gather_dims([]) : (tensor<2x3xi32>, tensor<2x1xi32>) -> tensor<2x2xi32>
  return
}

// -----

func.func @f(%arg0: tensor<2xf32>, %arg1: f32) {
  // expected-error @+1 {{needs 1 amount on each side, but has 0 low and 1 high}}
  %padded = tensor.pad %arg0 low[] high[0] {
  ^bb0(%arg2: index):
    tensor.yield %arg1 : f32
  } : tensor<2xf32> to tensor<3xf32>
  return
}
