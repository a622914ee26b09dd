// RUN: terrace opt %s --transform-interpreter | FileCheck %s
// A sum keeps its promise not to overflow only while its terms keep their order.

#both = affine_map<(i, j) -> (i, j)>
#none = affine_map<(i, j) -> ()>

// CHECK-LABEL: func @outer_tiles
// CHECK: arith.addi %{{[^ ]*}}, %{{[^ ]*}} overflow<nsw> : i32
func.func @outer_tiles(%terms: tensor<4x6xi32>, %start: tensor<i32>) -> tensor<i32> {
  %sum = linalg.generic {indexing_maps = [#both, #none], iterator_types = ["reduction", "reduction"]}
      ins(%terms : tensor<4x6xi32>) outs(%start : tensor<i32>) attrs = {outer_tiles} {
  ^bb0(%term: i32, %total: i32):
    %next = arith.addi %total, %term overflow<nsw> : i32
    linalg.yield %next : i32
  } -> tensor<i32>
  return %sum : tensor<i32>
}

// CHECK-LABEL: func @inner_tiles
// CHECK: arith.addi %{{[^ ]*}}, %{{[^ ]*}} : i32
func.func @inner_tiles(%terms: tensor<4x6xi32>, %start: tensor<i32>) -> tensor<i32> {
  %sum = linalg.generic {indexing_maps = [#both, #none], iterator_types = ["reduction", "reduction"]}
      ins(%terms : tensor<4x6xi32>) outs(%start : tensor<i32>) attrs = {inner_tiles} {
  ^bb0(%term: i32, %total: i32):
    %next = arith.addi %total, %term overflow<nsw> : i32
    linalg.yield %next : i32
  } -> tensor<i32>
  return %sum : tensor<i32>
}

// CHECK-LABEL: func @interchanged
// CHECK: arith.addi %{{[^ ]*}}, %{{[^ ]*}} : i32
func.func @interchanged(%terms: tensor<4x6xi32>, %start: tensor<i32>) -> tensor<i32> {
  %sum = linalg.generic {indexing_maps = [#both, #none], iterator_types = ["reduction", "reduction"]}
      ins(%terms : tensor<4x6xi32>) outs(%start : tensor<i32>) attrs = {interchanged} {
  ^bb0(%term: i32, %total: i32):
    %next = arith.addi %total, %term overflow<nsw> : i32
    linalg.yield %next : i32
  } -> tensor<i32>
  return %sum : tensor<i32>
}

// CHECK-LABEL: func @packed
// CHECK: arith.addi %{{[^ ]*}}, %{{[^ ]*}} : i32
func.func @packed(%terms: tensor<4x6xi32>, %start: tensor<i32>) -> tensor<i32> {
  %sum = linalg.generic {indexing_maps = [#both, #none], iterator_types = ["reduction", "reduction"]}
      ins(%terms : tensor<4x6xi32>) outs(%start : tensor<i32>) attrs = {packed} {
  ^bb0(%term: i32, %total: i32):
    %next = arith.addi %total, %term overflow<nsw> : i32
    linalg.yield %next : i32
  } -> tensor<i32>
  return %sum : tensor<i32>
}

module attributes {transform.with_named_sequence} {
  transform.named_sequence @__transform_main(%root: !transform.any_op) {
    %op0 = transform.structured.match attributes {outer_tiles} in %root : (!transform.any_op) -> !transform.any_op
    %tiled0, %loop0 = transform.structured.tile_using_for %op0 tile_sizes [2, 0] : (!transform.any_op) -> (!transform.any_op, !transform.any_op)
    %op1 = transform.structured.match attributes {inner_tiles} in %root : (!transform.any_op) -> !transform.any_op
    %tiled1, %loop1 = transform.structured.tile_using_for %op1 tile_sizes [0, 2] : (!transform.any_op) -> (!transform.any_op, !transform.any_op)
    %op2 = transform.structured.match attributes {interchanged} in %root : (!transform.any_op) -> !transform.any_op
    %swapped = transform.structured.interchange %op2 iterator_interchange = [1, 0] : (!transform.any_op) -> !transform.any_op
    %op3 = transform.structured.match attributes {packed} in %root : (!transform.any_op) -> !transform.any_op
    %packed = transform.structured.pack %op3 packed_sizes = [2, 2] : (!transform.any_op) -> !transform.any_op
    transform.yield
  }
}
