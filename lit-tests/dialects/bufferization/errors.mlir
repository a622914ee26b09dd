// RUN: terrace opt %s --split-input-file --verify-diagnostics

func.func @f(%t: tensor<4xf32>, %i: index) {
  // expected-error @below {{takes its sizes from 'copy'}}
  %0 = bufferization.alloc_tensor(%i) copy(%t) : tensor<4xf32>
  return
}

// -----

func.func @f(%m: memref<4xf32>) {
  // expected-error @below {{needs one shape and element type}}
  %0 = bufferization.to_tensor %m : memref<4xf32> to tensor<?xf32>
  return
}

// -----

func.func @f(%t: tensor<4xf32>, %m: memref<4xf32>) {
  // expected-error @below {{needs 'writable'}}
  bufferization.materialize_in_destination %t in %m : (tensor<4xf32>, memref<4xf32>) -> ()
  return
}

// -----

func.func @f(%t: tensor<4xf32>) {
  // expected-error @below {{only with a memref}}
  %0 = bufferization.materialize_in_destination %t in restrict %t : (tensor<4xf32>, tensor<4xf32>) -> tensor<4xf32>
  return
}

// -----

func.func @f(%m: memref<4xf32>, %c: i1) {
  // expected-error @below {{needs 1 condition}}
  bufferization.dealloc (%m : memref<4xf32>) if (%c, %c)
  return
}

// -----

func.func @f() {
  // expected-error @below {{neither allocates nor frees}}
  %0 = arith.constant {bufferization.manual_deallocation} 0 : index
  return
}

// -----

func.func @f() {
  %0 = arith.constant 1 : i32
  // expected-error @+1 {{cannot take 'bufferization.other'; the only such attribute of an op is}}
  %1 = arith.addi %0, %0 {bufferization.other} : i32
  return
}

// -----

func.func @f(%t: tensor<*xf32>) {
  // expected-error @+1 {{needs a rank, or a 'copy'}}
  %0 = bufferization.alloc_tensor() : tensor<*xf32>
  return
}

// -----

func.func @f(%t: tensor<4xf32>, %m: memref<4xf32>) {
  // expected-error @+1 {{has no result when it writes into a memref}}
  %0 = bufferization.materialize_in_destination %t in writable %m : (tensor<4xf32>, memref<4xf32>) -> tensor<4xf32>
  return
}

// -----

func.func @f(%arg0: tensor<?xf32>, %arg1: memref<f32>) {
  // expected-error @+1 {{cannot put a tensor<?xf32> into a memref<f32>}}
  bufferization.materialize_in_destination %arg0 in writable %arg1 : (tensor<?xf32>, memref<f32>) -> ()
  return
}

// -----

func.func @f(%arg0: tensor<4xf32>, %arg1: tensor<4xf32>) {
  // expected-error @+1 {{needs a result of the destination's type, tensor<4xf32>}}
  %0 = bufferization.materialize_in_destination %arg0 in %arg1 : (tensor<4xf32>, tensor<4xf32>) -> tensor<?xf32>
  return
}
