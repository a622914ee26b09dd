// RUN: terrace opt %s --one-shot-bufferize=bufferize-function-boundaries --split-input-file --verify-diagnostics

func.func @elementwise(%t: tensor<4xf32>) -> tensor<4xf32> {
  // expected-error @below {{run --convert-elementwise-to-linalg first}}
  %0 = arith.negf %t : tensor<4xf32>
  return %0 : tensor<4xf32>
}

// -----

func.func @unrestricted(%m: memref<4xf32>) -> tensor<4xf32> {
  // expected-error @below {{needs 'restrict'}}
  %0 = bufferization.to_tensor %m : memref<4xf32> to tensor<4xf32>
  return %0 : tensor<4xf32>
}

// -----

func.func @swaps_buffer(%a: tensor<4xf32>, %b: tensor<4xf32>, %n: index) -> tensor<4xf32> {
  // expected-error @below {{'allow-return-allocs-from-loops' allows that}}
  %0 = scf.for %i = %n to %n step %n iter_args(%acc = %a) -> tensor<4xf32> {
    scf.yield %b : tensor<4xf32>
  }
  return %0 : tensor<4xf32>
}

// -----

func.func @still_needed(%a: tensor<4xf32>, %b: tensor<4xf32>) -> (tensor<4xf32>, tensor<4xf32>) {
  // expected-error @below {{whose old contents are still needed}}
  %0 = bufferization.materialize_in_destination %a in %b : (tensor<4xf32>, tensor<4xf32>) -> tensor<4xf32>
  // expected-note @below {{they are read here}}
  return %0, %b : tensor<4xf32>, tensor<4xf32>
}
