// RUN: terrace opt %s --transform-interpreter | FileCheck %s
// RUN: sed 's/tile_using_for %ops tile_sizes/tile_using_forall %ops num_threads/' %s | terrace opt --transform-interpreter | FileCheck %s
// Subscripts that no slice keeps are read in the body, from the whole input. The semantics check compares the results.

// CHECK-LABEL: func @reversed_input
// CHECK: scf.for
// CHECK: tensor.extract %arg0
func.func @reversed_input(%x: tensor<7x2xi32>, %y: tensor<7x2xi32>) -> tensor<7x2xi32> {
  %r = linalg.generic {indexing_maps = [affine_map<(i, j) -> (6 - i, j)>, affine_map<(i, j) -> (i, j)>], iterator_types = ["parallel", "parallel"]}
      ins(%x : tensor<7x2xi32>) outs(%y : tensor<7x2xi32>) {
  ^bb0(%a: i32, %old: i32):
    %i = linalg.index 0 : index
    %at = arith.index_cast %i : index to i32
    %sum = arith.addi %a, %at : i32
    linalg.yield %sum : i32
  } -> tensor<7x2xi32>
  return %r : tensor<7x2xi32>
}

// CHECK-LABEL: func @wrapped_input
// CHECK: scf.for
// CHECK: tensor.extract %arg0
func.func @wrapped_input(%x: tensor<2x2xi32>, %y: tensor<7x2xi32>) -> tensor<7x2xi32> {
  %r = linalg.generic {indexing_maps = [affine_map<(i, j) -> (i mod 2, j)>, affine_map<(i, j) -> (i, j)>], iterator_types = ["parallel", "parallel"]}
      ins(%x : tensor<2x2xi32>) outs(%y : tensor<7x2xi32>) {
  ^bb0(%a: i32, %old: i32):
    %i = linalg.index 0 : index
    %at = arith.index_cast %i : index to i32
    %sum = arith.addi %a, %at : i32
    linalg.yield %sum : i32
  } -> tensor<7x2xi32>
  return %r : tensor<7x2xi32>
}

// CHECK-LABEL: func @grouped_input
// CHECK: scf.for
// CHECK: tensor.extract %arg0
func.func @grouped_input(%x: tensor<4x2xi32>, %y: tensor<7x2xi32>) -> tensor<7x2xi32> {
  %r = linalg.generic {indexing_maps = [affine_map<(i, j) -> (i floordiv 2, j)>, affine_map<(i, j) -> (i, j)>], iterator_types = ["parallel", "parallel"]}
      ins(%x : tensor<4x2xi32>) outs(%y : tensor<7x2xi32>) {
  ^bb0(%a: i32, %old: i32):
    %i = linalg.index 0 : index
    %at = arith.index_cast %i : index to i32
    %sum = arith.addi %a, %at : i32
    linalg.yield %sum : i32
  } -> tensor<7x2xi32>
  return %r : tensor<7x2xi32>
}

// CHECK-LABEL: func @reversed_output
// CHECK: scf.for
// CHECK: tensor.extract %arg0
func.func @reversed_output(%x: tensor<7x2xi32>, %y: tensor<7x2xi32>) -> tensor<7x2xi32> {
  %r = linalg.generic {indexing_maps = [affine_map<(i, j) -> (i, j)>, affine_map<(i, j) -> (6 - i, j)>], iterator_types = ["parallel", "parallel"]}
      ins(%x : tensor<7x2xi32>) outs(%y : tensor<7x2xi32>) {
  ^bb0(%a: i32, %old: i32):
    %i = linalg.index 0 : index
    %at = arith.index_cast %i : index to i32
    %sum = arith.addi %a, %at : i32
    linalg.yield %sum : i32
  } -> tensor<7x2xi32>
  return %r : tensor<7x2xi32>
}

// CHECK-LABEL: func @reversed_buffer
// CHECK: scf.for
// CHECK: memref.load %arg0
func.func @reversed_buffer(%x: memref<7x2xi32>, %y: memref<7x2xi32>) {
  linalg.generic {indexing_maps = [affine_map<(i, j) -> (6 - i, j)>, affine_map<(i, j) -> (i, j)>], iterator_types = ["parallel", "parallel"]}
      ins(%x : memref<7x2xi32>) outs(%y : memref<7x2xi32>) {
  ^bb0(%a: i32, %old: i32):
    %i = linalg.index 0 : index
    %at = arith.index_cast %i : index to i32
    %sum = arith.addi %a, %at : i32
    linalg.yield %sum : i32
  }
  return
}

// CHECK-LABEL: func @wraps_with_the_tiles
// CHECK: scf.for
// CHECK-NOT: tensor.extract %
func.func @wraps_with_the_tiles(%x: tensor<3x2xi32>, %y: tensor<7x2xi32>) -> tensor<7x2xi32> {
  %r = linalg.generic {indexing_maps = [affine_map<(i, j) -> (i mod 3, j)>, affine_map<(i, j) -> (i, j)>], iterator_types = ["parallel", "parallel"]}
      ins(%x : tensor<3x2xi32>) outs(%y : tensor<7x2xi32>) {
  ^bb0(%a: i32, %old: i32):
    %i = linalg.index 0 : index
    %at = arith.index_cast %i : index to i32
    %sum = arith.addi %a, %at : i32
    linalg.yield %sum : i32
  } -> tensor<7x2xi32>
  return %r : tensor<7x2xi32>
}

module attributes {transform.with_named_sequence} {
  transform.named_sequence @__transform_main(%root: !transform.any_op) {
    %ops = transform.structured.match ops{["linalg.generic"]} in %root : (!transform.any_op) -> !transform.any_op
    %tiled, %loops = transform.structured.tile_using_for %ops tile_sizes [3] : (!transform.any_op) -> (!transform.any_op, !transform.any_op)
    transform.yield
  }
}
