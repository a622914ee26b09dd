// RUN: terrace opt %s --transform-interpreter --split-input-file --verify-diagnostics

func.func @f(%a: tensor<6x8xf32>) -> tensor<6x8xf32> {
  // expected-note @below {{the target}}
  %0 = linalg.softmax dimension(1) ins(%a : tensor<6x8xf32>) outs(%a : tensor<6x8xf32>) -> tensor<6x8xf32>
  return %0 : tensor<6x8xf32>
}
module attributes {transform.with_named_sequence} {
  transform.named_sequence @__transform_main(%root: !transform.any_op) {
    %op = transform.structured.match ops{["linalg.softmax"]} in %root : (!transform.any_op) -> (!transform.any_op)
    // expected-error @below {{needs all of dimension 1}}
    %t, %l = transform.structured.tile_using_for %op tile_sizes [0, 2] : (!transform.any_op) -> (!transform.any_op, !transform.any_op)
    transform.yield
  }
}

// -----

func.func @f(%a: tensor<10x12xf32>, %b: tensor<12x8xf32>, %c: tensor<10x8xf32>) -> tensor<10x8xf32> {
  // expected-note @below {{the target}}
  %0 = linalg.matmul ins(%a, %b : tensor<10x12xf32>, tensor<12x8xf32>) outs(%c : tensor<10x8xf32>) -> tensor<10x8xf32>
  return %0 : tensor<10x8xf32>
}
module attributes {transform.with_named_sequence} {
  transform.named_sequence @__transform_main(%root: !transform.any_op) {
    %op = transform.structured.match ops{["linalg.matmul"]} in %root : (!transform.any_op) -> (!transform.any_op)
    // expected-error @below {{cannot run at once}}
    %t, %l = transform.structured.tile_using_forall %op num_threads [0, 0, 2] : (!transform.any_op) -> (!transform.any_op, !transform.any_op)
    transform.yield
  }
}

// -----

func.func @f(%a: tensor<10x12xf32>, %b: tensor<12x8xf32>, %c: tensor<10x8xf32>) -> tensor<10x8xf32> {
  // expected-note @below {{the target}}
  %0 = linalg.matmul ins(%a, %b : tensor<10x12xf32>, tensor<12x8xf32>) outs(%c : tensor<10x8xf32>) -> tensor<10x8xf32>
  return %0 : tensor<10x8xf32>
}
module attributes {transform.with_named_sequence} {
  transform.named_sequence @__transform_main(%root: !transform.any_op) {
    %op = transform.structured.match ops{["linalg.matmul"]} in %root : (!transform.any_op) -> (!transform.any_op)
    // expected-error @below {{the op has 3 loops}}
    %t, %l = transform.structured.tile_using_for %op tile_sizes [0, 0, 0, 2] : (!transform.any_op) -> (!transform.any_op, !transform.any_op)
    transform.yield
  }
}

// -----

func.func @f(%a: tensor<10x12xf32>, %b: tensor<12x8xf32>, %c: tensor<10x8xf32>) -> tensor<10x8xf32> {
  // expected-note @below {{the target}}
  %0 = linalg.matmul ins(%a, %b : tensor<10x12xf32>, tensor<12x8xf32>) outs(%c : tensor<10x8xf32>) -> tensor<10x8xf32>
  return %0 : tensor<10x8xf32>
}
module attributes {transform.with_named_sequence} {
  transform.named_sequence @__transform_main(%root: !transform.any_op) {
    %op = transform.structured.match ops{["linalg.matmul"]} in %root : (!transform.any_op) -> (!transform.any_op)
    // expected-error @below {{a size is negative}}
    %t, %l = transform.structured.tile_using_for %op tile_sizes [-2] : (!transform.any_op) -> (!transform.any_op, !transform.any_op)
    transform.yield
  }
}

// -----

func.func @f(%a: tensor<10x12xf32>, %b: tensor<12x8xf32>, %c: tensor<10x8xf32>) -> tensor<10x8xf32> {
  // expected-note @below {{the target}}
  %0 = linalg.matmul ins(%a, %b : tensor<10x12xf32>, tensor<12x8xf32>) outs(%c : tensor<10x8xf32>) -> tensor<10x8xf32>
  return %0 : tensor<10x8xf32>
}
module attributes {transform.with_named_sequence} {
  transform.named_sequence @__transform_main(%root: !transform.any_op) {
    %op = transform.structured.match ops{["linalg.matmul"]} in %root : (!transform.any_op) -> (!transform.any_op)
    // expected-error @below {{is not an order}}
    %t, %l = transform.structured.tile_using_for %op tile_sizes [2] interchange = [1, 1] : (!transform.any_op) -> (!transform.any_op, !transform.any_op)
    transform.yield
  }
}

// -----

func.func @f(%a: tensor<10x12xf32>, %b: tensor<12x8xf32>, %c: tensor<10x8xf32>) -> tensor<10x8xf32> {
  // expected-note @below {{the target}}
  %0 = linalg.matmul ins(%a, %b : tensor<10x12xf32>, tensor<12x8xf32>) outs(%c : tensor<10x8xf32>) -> tensor<10x8xf32>
  return %0 : tensor<10x8xf32>
}
module attributes {transform.with_named_sequence} {
  transform.named_sequence @__transform_main(%root: !transform.any_op) {
    %op = transform.structured.match ops{["linalg.matmul"]} in %root : (!transform.any_op) -> (!transform.any_op)
    // expected-error @below {{no reduction loop is cut}}
    %r:4 = transform.structured.tile_reduction_using_for %op by tile_sizes = [2] : (!transform.any_op) -> (!transform.any_op, !transform.any_op, !transform.any_op, !transform.any_op)
    transform.yield
  }
}

// -----

func.func @f(%a: tensor<10x12xf32>, %b: tensor<12x8xf32>, %c: tensor<10x8xf32>) -> tensor<10x8xf32> {
  // expected-note @below {{the target}}
  %0 = linalg.matmul ins(%a, %b : tensor<10x12xf32>, tensor<12x8xf32>) outs(%c : tensor<10x8xf32>) -> tensor<10x8xf32>
  return %0 : tensor<10x8xf32>
}
module attributes {transform.with_named_sequence} {
  transform.named_sequence @__transform_main(%root: !transform.any_op) {
    %op = transform.structured.match ops{["linalg.matmul"]} in %root : (!transform.any_op) -> (!transform.any_op)
    // expected-error @below {{not a known multiple of 5}}
    %r:4 = transform.structured.split_reduction %op {split_factor = 5} : (!transform.any_op) -> (!transform.any_op, !transform.any_op, !transform.any_op, !transform.any_op)
    transform.yield
  }
}

// -----

func.func @f(%a: tensor<10x12xf32>, %b: tensor<12x8xf32>, %c: tensor<10x8xf32>) -> tensor<10x8xf32> {
  %0 = linalg.matmul ins(%a, %b : tensor<10x12xf32>, tensor<12x8xf32>) outs(%c : tensor<10x8xf32>) -> tensor<10x8xf32>
  // expected-note @below {{the target}}
  %1 = linalg.exp ins(%0 : tensor<10x8xf32>) outs(%c : tensor<10x8xf32>) -> tensor<10x8xf32>
  return %1 : tensor<10x8xf32>
}
module attributes {transform.with_named_sequence} {
  transform.named_sequence @__transform_main(%root: !transform.any_op) {
    %op = transform.structured.match ops{["linalg.exp"]} in %root : (!transform.any_op) -> (!transform.any_op)
    %mm = transform.structured.match ops{["linalg.matmul"]} in %root : (!transform.any_op) -> (!transform.any_op)
    %t, %l = transform.structured.tile_using_for %mm tile_sizes [0, 0, 4] : (!transform.any_op) -> (!transform.any_op, !transform.any_op)
    // expected-error @below {{write each element of the operand once}}
    %f, %new = transform.structured.fuse_consumer %op into %l : (!transform.any_op, !transform.any_op) -> (!transform.any_op, !transform.any_op)
    transform.yield
  }
}
