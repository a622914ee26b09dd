// RUN: terrace opt %s --transform-interpreter --split-input-file --verify-diagnostics | FileCheck %s

module attributes {transform.with_named_sequence} {
  func.func @f(%a: tensor<7x8xf32>, %b: tensor<8x6xf32>, %c: tensor<7x6xf32>) -> tensor<7x6xf32> {
    // CHECK-LABEL: func @f
    // CHECK-NOT: mask
    // CHECK: vector.multi_reduction <add>, {{.*}} [2] : vector<7x6x8xf32> to vector<7x6xf32>
    %r = linalg.matmul {it} ins(%a, %b : tensor<7x8xf32>, tensor<8x6xf32>) outs(%c : tensor<7x6xf32>) -> tensor<7x6xf32>
    return %r : tensor<7x6xf32>
  }
  transform.named_sequence @__transform_main(%root: !transform.any_op) {
    %it = transform.structured.match attributes {it} in %root : (!transform.any_op) -> !transform.any_op
    transform.structured.vectorize %it : !transform.any_op
    transform.yield
  }
}

// -----

module attributes {transform.with_named_sequence} {
  func.func @f(%a: tensor<?x8xf32>, %b: tensor<8x?xf32>, %c: tensor<?x?xf32>) -> tensor<?x?xf32> attributes {no_semantics_check} {
    // CHECK-LABEL: func @f
    // CHECK: vector.create_mask {{.*}} : vector<4x8xi1>
    // CHECK: vector.mask {{.*}} vector.multi_reduction {{.*}} : vector<4x[4]x8xi1>
    %r = linalg.matmul {it} ins(%a, %b : tensor<?x8xf32>, tensor<8x?xf32>) outs(%c : tensor<?x?xf32>) -> tensor<?x?xf32>
    return %r : tensor<?x?xf32>
  }
  transform.named_sequence @__transform_main(%root: !transform.any_op) {
    %it = transform.structured.match attributes {it} in %root : (!transform.any_op) -> !transform.any_op
    transform.structured.vectorize %it vector_sizes [4, [4], 8] : !transform.any_op
    transform.yield
  }
}

// -----

module attributes {transform.with_named_sequence} {
  func.func @f(%a: tensor<?x8xf32>, %b: tensor<8x?xf32>, %c: tensor<?x?xf32>) -> tensor<?x?xf32> attributes {no_semantics_check} {
    // CHECK-LABEL: func @f
    // CHECK-NOT: mask
    // CHECK: vector.contract {{.*}} into vector<4x[4]xf32>
    %r = linalg.matmul {it} ins(%a, %b : tensor<?x8xf32>, tensor<8x?xf32>) outs(%c : tensor<?x?xf32>) -> tensor<?x?xf32>
    return %r : tensor<?x?xf32>
  }
  transform.named_sequence @__transform_main(%root: !transform.any_op) {
    %it = transform.structured.match attributes {it} in %root : (!transform.any_op) -> !transform.any_op
    transform.structured.vectorize %it vector_sizes [4, [4], 8] {assume_dynamic_dims_match_vec_sizes, create_named_contraction} : !transform.any_op
    transform.yield
  }
}

// -----

// A lane that is masked off must not divide by whatever it holds.
module attributes {transform.with_named_sequence} {
  func.func @f(%a: tensor<7xi32>, %c: tensor<i32>, %k: i32) -> tensor<i32> {
    // CHECK-LABEL: func @f
    // CHECK-COUNT-2: arith.select
    // CHECK: arith.divsi
    %r = linalg.generic {it, indexing_maps = [affine_map<(i) -> (i)>, affine_map<(i) -> ()>], iterator_types = ["reduction"]}
        ins(%a : tensor<7xi32>) outs(%c : tensor<i32>) {
    ^bb0(%x: i32, %sum: i32):
      %q = arith.divsi %k, %x : i32
      %next = arith.addi %q, %sum : i32
      linalg.yield %next : i32
    } -> tensor<i32>
    return %r : tensor<i32>
  }
  transform.named_sequence @__transform_main(%root: !transform.any_op) {
    %it = transform.structured.match attributes {it} in %root : (!transform.any_op) -> !transform.any_op
    transform.structured.vectorize %it vector_sizes [8] : !transform.any_op
    transform.yield
  }
}

// -----

module attributes {transform.with_named_sequence} {
  func.func @f(%a: tensor<7xi32>, %c: tensor<i32>, %t: tensor<9x9xi32>, %k: index) -> tensor<i32> {
    // CHECK-LABEL: func @f
    // CHECK: vector.transfer_read %arg2[%arg3, %arg3], {{.*}}permutation_map
    %r = linalg.generic {it, indexing_maps = [affine_map<(i) -> (i)>, affine_map<(i) -> ()>], iterator_types = ["reduction"]}
        ins(%a : tensor<7xi32>) outs(%c : tensor<i32>) {
    ^bb0(%x: i32, %sum: i32):
      %i = linalg.index 0 : index
      %j = arith.index_cast %x : i32 to index
      %e = tensor.extract %t[%k, %k] : tensor<9x9xi32>
      %next = arith.addi %e, %sum : i32
      linalg.yield %next : i32
    } -> tensor<i32>
    return %r : tensor<i32>
  }
  transform.named_sequence @__transform_main(%root: !transform.any_op) {
    %it = transform.structured.match attributes {it} in %root : (!transform.any_op) -> !transform.any_op
    transform.structured.vectorize %it {vectorize_nd_extract} : !transform.any_op
    transform.yield
  }
}

// -----

module attributes {transform.with_named_sequence} {
  func.func @f(%a: tensor<7xi32>, %c: tensor<i32>, %t: tensor<9x9xi32>, %k: index) -> tensor<i32> {
    // CHECK-LABEL: func @f
    // CHECK: vector.transfer_read %arg2[%arg3, %{{.*}}], %{{.*}} {in_bounds = [true]} : tensor<9x9xi32>, vector<7xi32>
    %r = linalg.generic {it, indexing_maps = [affine_map<(i) -> (i)>, affine_map<(i) -> ()>], iterator_types = ["reduction"]}
        ins(%a : tensor<7xi32>) outs(%c : tensor<i32>) {
    ^bb0(%x: i32, %sum: i32):
      %i = linalg.index 0 : index
      %j = arith.index_cast %x : i32 to index
      %e = tensor.extract %t[%k, %i] : tensor<9x9xi32>
      %next = arith.addi %e, %sum : i32
      linalg.yield %next : i32
    } -> tensor<i32>
    return %r : tensor<i32>
  }
  transform.named_sequence @__transform_main(%root: !transform.any_op) {
    %it = transform.structured.match attributes {it} in %root : (!transform.any_op) -> !transform.any_op
    transform.structured.vectorize %it {vectorize_nd_extract} : !transform.any_op
    transform.yield
  }
}

// -----

module attributes {transform.with_named_sequence} {
  func.func @f(%a: tensor<7xi32>, %c: tensor<i32>, %t: tensor<9x9xi32>, %k: index) -> tensor<i32> {
    // CHECK-LABEL: func @f
    // CHECK: vector.gather %arg2
    %r = linalg.generic {it, indexing_maps = [affine_map<(i) -> (i)>, affine_map<(i) -> ()>], iterator_types = ["reduction"]}
        ins(%a : tensor<7xi32>) outs(%c : tensor<i32>) {
    ^bb0(%x: i32, %sum: i32):
      %i = linalg.index 0 : index
      %j = arith.index_cast %x : i32 to index
      %e = tensor.extract %t[%k, %j] : tensor<9x9xi32>
      %next = arith.addi %e, %sum : i32
      linalg.yield %next : i32
    } -> tensor<i32>
    return %r : tensor<i32>
  }
  transform.named_sequence @__transform_main(%root: !transform.any_op) {
    %it = transform.structured.match attributes {it} in %root : (!transform.any_op) -> !transform.any_op
    transform.structured.vectorize %it {vectorize_nd_extract} : !transform.any_op
    transform.yield
  }
}

// -----

module attributes {transform.with_named_sequence} {
  func.func @f(%a: tensor<9xf32>, %b: tensor<2xf32>, %c: tensor<8xf32>) -> tensor<8xf32> {
    // CHECK-LABEL: func @f
    // CHECK-COUNT-2: vector.outerproduct
    %r = linalg.conv_1d {it} ins(%a, %b : tensor<9xf32>, tensor<2xf32>) outs(%c : tensor<8xf32>) -> tensor<8xf32>
    return %r : tensor<8xf32>
  }
  transform.named_sequence @__transform_main(%root: !transform.any_op) {
    %it = transform.structured.match attributes {it} in %root : (!transform.any_op) -> !transform.any_op
    transform.structured.vectorize %it : !transform.any_op
    transform.yield
  }
}

// -----

module attributes {transform.with_named_sequence} {
  func.func @f(%a: tensor<3xf32>, %v: f32) -> tensor<5xf32> {
    // CHECK-LABEL: func @f
    // CHECK: vector.mask {{.*}} vector.transfer_read %arg0[%{{.*}}], %arg1
    %r = tensor.pad %a low[0] high[2] { ^bb0(%i: index): tensor.yield %v : f32 } {it} : tensor<3xf32> to tensor<5xf32>
    return %r : tensor<5xf32>
  }
  transform.named_sequence @__transform_main(%root: !transform.any_op) {
    %it = transform.structured.match attributes {it} in %root : (!transform.any_op) -> !transform.any_op
    transform.structured.vectorize %it : !transform.any_op
    transform.yield
  }
}

// -----

module attributes {transform.with_named_sequence} {
  func.func @f(%a: tensor<3xf32>, %v: f32) -> tensor<6xf32> {
    // expected-note @below {{the target}}
    %r = tensor.pad %a low[1] high[2] { ^bb0(%i: index): tensor.yield %v : f32 } {it} : tensor<3xf32> to tensor<6xf32>
    return %r : tensor<6xf32>
  }
  transform.named_sequence @__transform_main(%root: !transform.any_op) {
    %it = transform.structured.match attributes {it} in %root : (!transform.any_op) -> !transform.any_op
    // expected-error @below {{there may be padding in front}}
    transform.structured.vectorize %it : !transform.any_op
    transform.yield
  }
}

// -----

module attributes {transform.with_named_sequence} {
  func.func @f(%a: tensor<7xi32>, %c: tensor<i32>, %t: tensor<9x9xi32>, %k: index) -> tensor<i32> {
    // expected-note @below {{the target}}
    %r = linalg.generic {it, indexing_maps = [affine_map<(i) -> (i)>, affine_map<(i) -> ()>], iterator_types = ["reduction"]}
        ins(%a : tensor<7xi32>) outs(%c : tensor<i32>) {
    ^bb0(%x: i32, %sum: i32):
      %i = linalg.index 0 : index
      %j = arith.index_cast %x : i32 to index
      %e = tensor.extract %t[%k, %j] : tensor<9x9xi32>
      %next = arith.addi %e, %sum : i32
      linalg.yield %next : i32
    } -> tensor<i32>
    return %r : tensor<i32>
  }
  transform.named_sequence @__transform_main(%root: !transform.any_op) {
    %it = transform.structured.match attributes {it} in %root : (!transform.any_op) -> !transform.any_op
    // expected-error @below {{needs vectorize_nd_extract}}
    transform.structured.vectorize %it : !transform.any_op
    transform.yield
  }
}

// -----

module attributes {transform.with_named_sequence} {
  func.func @f(%a: tensor<?x8xf32>, %b: tensor<8x?xf32>, %c: tensor<?x?xf32>) -> tensor<?x?xf32> {
    // expected-note @below {{the target}}
    %r = linalg.matmul {it} ins(%a, %b : tensor<?x8xf32>, tensor<8x?xf32>) outs(%c : tensor<?x?xf32>) -> tensor<?x?xf32>
    return %r : tensor<?x?xf32>
  }
  transform.named_sequence @__transform_main(%root: !transform.any_op) {
    %it = transform.structured.match attributes {it} in %root : (!transform.any_op) -> !transform.any_op
    // expected-error @below {{dynamic sizes need vector sizes}}
    transform.structured.vectorize %it : !transform.any_op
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
    // expected-error @below {{it needs 3 vector sizes, not 2}}
    transform.structured.vectorize %it vector_sizes [8, 8] : !transform.any_op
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
    // expected-error @below {{the vector size 4 is less than the size 7}}
    transform.structured.vectorize %it vector_sizes [4, 8, 8] : !transform.any_op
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
    // expected-error @below {{must be one positive constant}}
    transform.structured.vectorize %it vector_sizes [0, 8, 8] : !transform.any_op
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
      %next = arith.subi %sum, %x : i32
      linalg.yield %next : i32
    } -> tensor<i32>
    return %r : tensor<i32>
  }
  transform.named_sequence @__transform_main(%root: !transform.any_op) {
    %it = transform.structured.match attributes {it} in %root : (!transform.any_op) -> !transform.any_op
    // expected-error @below {{init #0 is not reduced by one op}}
    transform.structured.vectorize %it : !transform.any_op
    transform.yield
  }
}

// -----

module attributes {transform.with_named_sequence} {
  func.func @f(%a: tensor<4x4xf32>, %b: tensor<2x2xf32>, %c: tensor<3x3xf32>) -> tensor<3x3xf32> {
    // expected-note @below {{the target}}
    %r = linalg.conv_2d {it} ins(%a, %b : tensor<4x4xf32>, tensor<2x2xf32>) outs(%c : tensor<3x3xf32>) -> tensor<3x3xf32>
    return %r : tensor<3x3xf32>
  }
  transform.named_sequence @__transform_main(%root: !transform.any_op) {
    %it = transform.structured.match attributes {it} in %root : (!transform.any_op) -> !transform.any_op
    // expected-error @below {{only 1-D convolutions}}
    transform.structured.vectorize %it : !transform.any_op
    transform.yield
  }
}

// -----

module attributes {transform.with_named_sequence} {
  func.func @f(%a: tensor<?xf32>, %b: tensor<2xf32>, %c: tensor<?xf32>) -> tensor<?xf32> {
    // expected-note @below {{the target}}
    %r = linalg.conv_1d {it} ins(%a, %b : tensor<?xf32>, tensor<2xf32>) outs(%c : tensor<?xf32>) -> tensor<?xf32>
    return %r : tensor<?xf32>
  }
  transform.named_sequence @__transform_main(%root: !transform.any_op) {
    %it = transform.structured.match attributes {it} in %root : (!transform.any_op) -> !transform.any_op
    // expected-error @below {{only the channels of a depthwise convolution}}
    transform.structured.vectorize %it vector_sizes [4, 2] : !transform.any_op
    transform.yield
  }
}

// -----

module attributes {transform.with_named_sequence} {
  func.func @f(%a: tensor<8xf32>, %c: tensor<?x?xf32>, %t: index) -> tensor<?x?xf32> {
    // expected-note @below {{the target}}
    %r = linalg.pack %a inner_dims_pos = [0] inner_tiles = [%t] into %c {it} : tensor<8xf32> -> tensor<?x?xf32>
    return %r : tensor<?x?xf32>
  }
  transform.named_sequence @__transform_main(%root: !transform.any_op) {
    %it = transform.structured.match attributes {it} in %root : (!transform.any_op) -> !transform.any_op
    // expected-error @below {{neither a constant nor a multiple of vscale}}
    transform.structured.vectorize %it vector_sizes [2, 4] : !transform.any_op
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
    // expected-error @below {{must be isolated from above}}
    transform.structured.vectorize_children_and_apply_patterns %it : (!transform.any_op) -> !transform.any_op
    transform.yield
  }
}
