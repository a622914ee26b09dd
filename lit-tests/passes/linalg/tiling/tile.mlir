// RUN: terrace opt %s --transform-interpreter --split-input-file | FileCheck %s

// CHECK-LABEL: func @interchanged(
// CHECK: scf.for {{.*}} step %c3
// CHECK: scf.for {{.*}} step %c4
// CHECK: affine.min
// CHECK: linalg.matmul {{.*}} tensor<?x3xf32>, tensor<3x8xf32>
func.func @interchanged(%a: tensor<10x12xf32>, %b: tensor<12x8xf32>, %c: tensor<10x8xf32>) -> tensor<10x8xf32> {
  %0 = linalg.matmul ins(%a, %b : tensor<10x12xf32>, tensor<12x8xf32>) outs(%c : tensor<10x8xf32>) -> tensor<10x8xf32>
  return %0 : tensor<10x8xf32>
}
module attributes {transform.with_named_sequence} {
  transform.named_sequence @__transform_main(%root: !transform.any_op) {
    %op = transform.structured.match ops{["linalg.matmul"]} in %root : (!transform.any_op) -> (!transform.any_op)
    %t, %l:2 = transform.structured.tile_using_for %op tile_sizes [4, 0, 3] interchange = [2, 0] : (!transform.any_op) -> (!transform.any_op, !transform.any_op, !transform.any_op)
    transform.yield
  }
}

// -----

// CHECK-LABEL: func @scalable(
// CHECK: vector.vscale
// CHECK: scf.for {{.*}} step %c4_vscale
func.func @scalable(%a: tensor<10x12xf32>, %b: tensor<12x8xf32>, %c: tensor<10x8xf32>) -> tensor<10x8xf32> {
  %0 = linalg.matmul ins(%a, %b : tensor<10x12xf32>, tensor<12x8xf32>) outs(%c : tensor<10x8xf32>) -> tensor<10x8xf32>
  return %0 : tensor<10x8xf32>
}
module attributes {transform.with_named_sequence} {
  transform.named_sequence @__transform_main(%root: !transform.any_op) {
    %op = transform.structured.match ops{["linalg.matmul"]} in %root : (!transform.any_op) -> (!transform.any_op)
    %t, %l = transform.structured.tile_using_for %op tile_sizes [0, [4]] : (!transform.any_op) -> (!transform.any_op, !transform.any_op)
    transform.yield
  }
}

// -----

// CHECK-LABEL: func @threads(
// CHECK: scf.forall ({{.*}}) in (2, 4)
// CHECK: linalg.matmul {{.*}} -> tensor<5x2xf32>
func.func @threads(%a: tensor<10x12xf32>, %b: tensor<12x8xf32>, %c: tensor<10x8xf32>) -> tensor<10x8xf32> {
  %0 = linalg.matmul ins(%a, %b : tensor<10x12xf32>, tensor<12x8xf32>) outs(%c : tensor<10x8xf32>) -> tensor<10x8xf32>
  return %0 : tensor<10x8xf32>
}
module attributes {transform.with_named_sequence} {
  transform.named_sequence @__transform_main(%root: !transform.any_op) {
    %op = transform.structured.match ops{["linalg.matmul"]} in %root : (!transform.any_op) -> (!transform.any_op)
    %t, %l = transform.structured.tile_using_forall %op num_threads [2, 4] : (!transform.any_op) -> (!transform.any_op, !transform.any_op)
    transform.yield
  }
}

// -----

// CHECK-LABEL: func @softmax_rows(
// CHECK: scf.for
// CHECK: linalg.softmax {{.*}} -> tensor<2x8xf32>
func.func @softmax_rows(%a: tensor<6x8xf32>) -> tensor<6x8xf32> {
  %0 = linalg.softmax dimension(1) ins(%a : tensor<6x8xf32>) outs(%a : tensor<6x8xf32>) -> tensor<6x8xf32>
  return %0 : tensor<6x8xf32>
}
module attributes {transform.with_named_sequence} {
  transform.named_sequence @__transform_main(%root: !transform.any_op) {
    %op = transform.structured.match ops{["linalg.softmax"]} in %root : (!transform.any_op) -> (!transform.any_op)
    %t, %l = transform.structured.tile_using_for %op tile_sizes [2] : (!transform.any_op) -> (!transform.any_op, !transform.any_op)
    transform.yield
  }
}

// -----

// CHECK-LABEL: func @continuous(
// CHECK: linalg.matmul {{.*}} -> tensor<6x8xf32>
// CHECK: linalg.matmul {{.*}} -> tensor<4x8xf32>
func.func @continuous(%a: tensor<10x12xf32>, %b: tensor<12x8xf32>, %c: tensor<10x8xf32>) -> tensor<10x8xf32> {
  %0 = linalg.matmul ins(%a, %b : tensor<10x12xf32>, tensor<12x8xf32>) outs(%c : tensor<10x8xf32>) -> tensor<10x8xf32>
  return %0 : tensor<10x8xf32>
}
module attributes {transform.with_named_sequence} {
  transform.named_sequence @__transform_main(%root: !transform.any_op) {
    %op = transform.structured.match ops{["linalg.matmul"]} in %root : (!transform.any_op) -> (!transform.any_op)
    %sizes, %chunks = transform.structured.continuous_tile_sizes %op {dimension = 0, target_size = 6} : (!transform.any_op) -> !transform.any_param
    %parts = transform.structured.split %op after %chunks {dimension = 0, multiway} : !transform.any_op, !transform.any_param
    transform.yield
  }
}

// -----

// CHECK-LABEL: func @two_sizes(
// CHECK: linalg.matmul {{.*}} -> tensor<6x8xf32>
// CHECK: linalg.matmul {{.*}} -> tensor<4x8xf32>
func.func @two_sizes(%a: tensor<10x12xf32>, %b: tensor<12x8xf32>, %c: tensor<10x8xf32>) -> tensor<10x8xf32> {
  %0 = linalg.matmul ins(%a, %b : tensor<10x12xf32>, tensor<12x8xf32>) outs(%c : tensor<10x8xf32>) -> tensor<10x8xf32>
  return %0 : tensor<10x8xf32>
}
module attributes {transform.with_named_sequence} {
  transform.named_sequence @__transform_main(%root: !transform.any_op) {
    %op = transform.structured.match ops{["linalg.matmul"]} in %root : (!transform.any_op) -> (!transform.any_op)
    %low, %high, %point = transform.structured.multitile_sizes %op {dimension = 0, target_size = 4} : (!transform.any_op) -> !transform.param<i64>
    %parts = transform.structured.split %op after %point {dimension = 0} : !transform.any_op, !transform.param<i64>
    transform.yield
  }
}

// -----

// CHECK-LABEL: func @partial_sums(
// CHECK: linalg.fill {{.*}} -> tensor<10x8x4xf32>
// CHECK: scf.for
// CHECK: linalg.reduce {{.*}} dimensions = [2]
func.func @partial_sums(%a: tensor<10x12xf32>, %b: tensor<12x8xf32>, %c: tensor<10x8xf32>) -> tensor<10x8xf32> {
  %0 = linalg.matmul ins(%a, %b : tensor<10x12xf32>, tensor<12x8xf32>) outs(%c : tensor<10x8xf32>) -> tensor<10x8xf32>
  return %0 : tensor<10x8xf32>
}
module attributes {transform.with_named_sequence} {
  transform.named_sequence @__transform_main(%root: !transform.any_op) {
    %op = transform.structured.match ops{["linalg.matmul"]} in %root : (!transform.any_op) -> (!transform.any_op)
    %r:4 = transform.structured.tile_reduction_using_for %op by tile_sizes = [0, 0, 4] : (!transform.any_op) -> (!transform.any_op, !transform.any_op, !transform.any_op, !transform.any_op)
    transform.yield
  }
}

// -----

// CHECK-LABEL: func @sum_per_thread(
// CHECK: linalg.fill {{.*}} -> tensor<10x8x3xf32>
// CHECK: scf.forall
// CHECK: linalg.matmul {{.*}} tensor<10x4xf32>
// CHECK: linalg.reduce
func.func @sum_per_thread(%a: tensor<10x12xf32>, %b: tensor<12x8xf32>, %c: tensor<10x8xf32>) -> tensor<10x8xf32> {
  %0 = linalg.matmul ins(%a, %b : tensor<10x12xf32>, tensor<12x8xf32>) outs(%c : tensor<10x8xf32>) -> tensor<10x8xf32>
  return %0 : tensor<10x8xf32>
}
module attributes {transform.with_named_sequence} {
  transform.named_sequence @__transform_main(%root: !transform.any_op) {
    %op = transform.structured.match ops{["linalg.matmul"]} in %root : (!transform.any_op) -> (!transform.any_op)
    %r:4 = transform.structured.tile_reduction_using_forall %op by num_threads = [0, 0, 3] : (!transform.any_op) -> (!transform.any_op, !transform.any_op, !transform.any_op, !transform.any_op)
    transform.yield
  }
}

// -----

// CHECK-LABEL: func @split_sum(
// CHECK: tensor.expand_shape {{.*}} into tensor<10x4x3xf32>
// CHECK: } -> tensor<4x10x8xf32>
// CHECK: } -> tensor<10x8xf32>
func.func @split_sum(%a: tensor<10x12xf32>, %b: tensor<12x8xf32>, %c: tensor<10x8xf32>) -> tensor<10x8xf32> {
  %0 = linalg.matmul ins(%a, %b : tensor<10x12xf32>, tensor<12x8xf32>) outs(%c : tensor<10x8xf32>) -> tensor<10x8xf32>
  return %0 : tensor<10x8xf32>
}
module attributes {transform.with_named_sequence} {
  transform.named_sequence @__transform_main(%root: !transform.any_op) {
    %op = transform.structured.match ops{["linalg.matmul"]} in %root : (!transform.any_op) -> (!transform.any_op)
    %r:4 = transform.structured.split_reduction %op {split_factor = 4} : (!transform.any_op) -> (!transform.any_op, !transform.any_op, !transform.any_op, !transform.any_op)
    transform.yield
  }
}
