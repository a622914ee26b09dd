// RUN: terrace opt %s --transform-interpreter --split-input-file --verify-diagnostics | FileCheck %s

module attributes {transform.with_named_sequence} {
  func.func @f(%a: tensor<7x8xf32>, %b: tensor<8x6xf32>, %c: tensor<7x6xf32>) -> tensor<7x6xf32> {
    // CHECK-LABEL: func @f
    // CHECK: linalg.pack %arg0 padding_value({{.*}}) inner_dims_pos = [0, 1] inner_tiles = [4, 2]
    // CHECK: linalg.pack %arg1 inner_dims_pos = [0] inner_tiles = [2]
    // CHECK: ["parallel", "parallel", "reduction", "parallel", "reduction"]
    // CHECK: linalg.unpack {{.*}} into %arg2
    %r = linalg.matmul {it} ins(%a, %b : tensor<7x8xf32>, tensor<8x6xf32>) outs(%c : tensor<7x6xf32>) -> tensor<7x6xf32>
    return %r : tensor<7x6xf32>
  }
  transform.named_sequence @__transform_main(%root: !transform.any_op) {
    %it = transform.structured.match attributes {it} in %root : (!transform.any_op) -> !transform.any_op
    transform.structured.pack %it packed_sizes = [4, 0, 2] : (!transform.any_op) -> !transform.any_op
    transform.yield
  }
}

// -----

// Zeros would change the least of positive numbers.
module attributes {transform.with_named_sequence} {
  func.func @f(%a: tensor<7xi32>, %c: tensor<i32>) -> tensor<i32> {
    // CHECK-LABEL: func @f
    // CHECK: %[[NEUTRAL:.*]] = arith.constant 2147483647
    // CHECK: padding_value(%[[NEUTRAL]] : i32)
    %r = linalg.generic {it, indexing_maps = [affine_map<(i) -> (i)>, affine_map<(i) -> ()>], iterator_types = ["reduction"]}
        ins(%a : tensor<7xi32>) outs(%c : tensor<i32>) {
    ^bb0(%x: i32, %sum: i32):
      %next = arith.minsi %x, %sum : i32
      linalg.yield %next : i32
    } -> tensor<i32>
    return %r : tensor<i32>
  }
  transform.named_sequence @__transform_main(%root: !transform.any_op) {
    %it = transform.structured.match attributes {it} in %root : (!transform.any_op) -> !transform.any_op
    transform.structured.pack %it packed_sizes = [4] : (!transform.any_op) -> !transform.any_op
    transform.yield
  }
}

// -----

module attributes {transform.with_named_sequence} {
  func.func @f(%a: tensor<7xi32>, %c: tensor<i32>) -> tensor<i32> {
    // expected-note @below {{the target}}
    %r = linalg.generic {it, indexing_maps = [affine_map<(i) -> (i)>, affine_map<(i) -> ()>], iterator_types = ["reduction"]}
        ins(%a : tensor<7xi32>) outs(%c : tensor<i32>) {
    ^bb0(%x: i32, %sum: i32):
      %one = arith.constant 1 : i32
      %next = arith.addi %one, %sum : i32
      linalg.yield %next : i32
    } -> tensor<i32>
    return %r : tensor<i32>
  }
  transform.named_sequence @__transform_main(%root: !transform.any_op) {
    %it = transform.structured.match attributes {it} in %root : (!transform.any_op) -> !transform.any_op
    // expected-error @below {{no value is known that leaves its result as it is}}
    transform.structured.pack %it packed_sizes = [4] : (!transform.any_op) -> !transform.any_op
    transform.yield
  }
}

// -----

module attributes {transform.with_named_sequence} {
  func.func @f(%a: tensor<7xi32>, %c: tensor<i32>) -> tensor<i32> {
    // expected-note @below {{the target}}
    %r = linalg.generic {it, indexing_maps = [affine_map<(i) -> (i)>, affine_map<(i) -> ()>], iterator_types = ["reduction"]}
        ins(%a : tensor<7xi32>) outs(%c : tensor<i32>) {
    ^bb0(%x: i32, %sum: i32):
      %next = arith.divsi %sum, %x : i32
      linalg.yield %next : i32
    } -> tensor<i32>
    return %r : tensor<i32>
  }
  transform.named_sequence @__transform_main(%root: !transform.any_op) {
    %it = transform.structured.match attributes {it} in %root : (!transform.any_op) -> !transform.any_op
    // expected-error @below {{the body may be undefined}}
    transform.structured.pack %it packed_sizes = [4] : (!transform.any_op) -> !transform.any_op
    transform.yield
  }
}

// -----

module attributes {transform.with_named_sequence} {
  func.func @f(%a: tensor<9xf32>, %b: tensor<2xf32>, %c: tensor<8xf32>) -> tensor<8xf32> {
    // expected-note @below {{the target}}
    %r = linalg.conv_1d {it} ins(%a, %b : tensor<9xf32>, tensor<2xf32>) outs(%c : tensor<8xf32>) -> tensor<8xf32>
    return %r : tensor<8xf32>
  }
  transform.named_sequence @__transform_main(%root: !transform.any_op) {
    %it = transform.structured.match attributes {it} in %root : (!transform.any_op) -> !transform.any_op
    // expected-error @below {{loop 0 is part of a compound or repeated index}}
    transform.structured.pack %it packed_sizes = [4, 0] : (!transform.any_op) -> !transform.any_op
    transform.yield
  }
}

// -----

module attributes {transform.with_named_sequence} {
  func.func @f(%a: tensor<7x8xf32>, %b: tensor<8x6xf32>, %c: tensor<7x6xf32>) -> tensor<7x6xf32> {
    // expected-note @below {{the target}}
    %r = linalg.matmul {it} ins(%a, %b : tensor<7x8xf32>, tensor<8x6xf32>) outs(%c : tensor<7x6xf32>) -> tensor<7x6xf32>
    return %r : tensor<7x6xf32>
  }
  transform.named_sequence @__transform_main(%root: !transform.any_op) {
    %it = transform.structured.match attributes {it} in %root : (!transform.any_op) -> !transform.any_op
    // expected-error @below {{the op has 3 loops, but 1 size is given}}
    transform.structured.pack %it packed_sizes = [4] : (!transform.any_op) -> !transform.any_op
    transform.yield
  }
}

// -----

module attributes {transform.with_named_sequence} {
  func.func @f(%a: tensor<7x8xf32>, %b: tensor<8x6xf32>, %c: tensor<7x6xf32>) -> tensor<7x6xf32> {
    // expected-note @below {{the target}}
    %r = linalg.matmul {it} ins(%a, %b : tensor<7x8xf32>, tensor<8x6xf32>) outs(%c : tensor<7x6xf32>) -> tensor<7x6xf32>
    return %r : tensor<7x6xf32>
  }
  transform.named_sequence @__transform_main(%root: !transform.any_op) {
    %it = transform.structured.match attributes {it} in %root : (!transform.any_op) -> !transform.any_op
    // expected-error @below {{a tile size is negative}}
    transform.structured.pack %it packed_sizes = [4, -1, 0] : (!transform.any_op) -> !transform.any_op
    transform.yield
  }
}

// -----

module attributes {transform.with_named_sequence} {
  func.func @f(%a: tensor<7x8xf32>, %b: tensor<8x6xf32>, %c: tensor<7x6xf32>) -> tensor<7x6xf32> {
    // CHECK-LABEL: func @f
    // CHECK: -> tensor<1x4x8x2xf32>
    // CHECK: linalg.pack %arg1 outer_dims_perm = [1, 0] inner_dims_pos = [1, 0] inner_tiles = [3, 2]
    %r = linalg.matmul {it} ins(%a, %b : tensor<7x8xf32>, tensor<8x6xf32>) outs(%c : tensor<7x6xf32>) -> tensor<7x6xf32>
    return %r : tensor<7x6xf32>
  }
  transform.named_sequence @__transform_main(%root: !transform.any_op) {
    %it = transform.structured.match attributes {it} in %root : (!transform.any_op) -> !transform.any_op
    %packed = transform.structured.pack_greedily %it matmul_packed_sizes = [0, 3, 2]
        matmul_padded_sizes_next_multiple_of = [4, 0, 0] matmul_inner_dims_order = [0, 1, 2] : (!transform.any_op) -> !transform.any_op
    %rhs = transform.get_producer_of_operand %packed[1] : (!transform.any_op) -> !transform.any_op
    transform.structured.pack_transpose %rhs with_compute_op(%packed) outer_perm = [1, 0]
        : (!transform.any_op, !transform.any_op) -> (!transform.any_op, !transform.any_op, !transform.any_op)
    transform.yield
  }
}
