// RUN: terrace opt %s --transform-interpreter --split-input-file | FileCheck %s

// CHECK-LABEL: func @static_tiles(
// CHECK: tensor<?x12xf32> to tensor<4x12xf32>
// CHECK: linalg.matmul {{.*}} -> tensor<4x8xf32>
// CHECK: materialize_in_destination
func.func @static_tiles(%a: tensor<10x12xf32>, %b: tensor<12x8xf32>, %c: tensor<10x8xf32>) -> tensor<10x8xf32> {
  %0 = linalg.matmul ins(%a, %b : tensor<10x12xf32>, tensor<12x8xf32>) outs(%c : tensor<10x8xf32>) -> tensor<10x8xf32>
  return %0 : tensor<10x8xf32>
}
module attributes {transform.with_named_sequence} {
  transform.named_sequence @__transform_main(%root: !transform.any_op) {
    %op = transform.structured.match ops{["linalg.matmul"]} in %root : (!transform.any_op) -> (!transform.any_op)
    %t, %l = transform.structured.tile_using_for %op tile_sizes [4] : (!transform.any_op) -> (!transform.any_op, !transform.any_op)
    %p, %pads, %copy = transform.structured.pad %t {padding_dimensions = [0]} : (!transform.any_op) -> (!transform.any_op, !transform.any_op, !transform.any_op)
    transform.yield
  }
}

// -----

// CHECK-LABEL: func @multiples(
// CHECK: linalg.matmul {{.*}} tensor<12x16xf32>, tensor<16x8xf32>
// CHECK: to tensor<10x8xf32>
func.func @multiples(%a: tensor<10x12xf32>, %b: tensor<12x8xf32>, %c: tensor<10x8xf32>) -> tensor<10x8xf32> {
  %0 = linalg.matmul ins(%a, %b : tensor<10x12xf32>, tensor<12x8xf32>) outs(%c : tensor<10x8xf32>) -> tensor<10x8xf32>
  return %0 : tensor<10x8xf32>
}
module attributes {transform.with_named_sequence} {
  transform.named_sequence @__transform_main(%root: !transform.any_op) {
    %op = transform.structured.match ops{["linalg.matmul"]} in %root : (!transform.any_op) -> (!transform.any_op)
    %p, %pads = transform.structured.pad_tiling_interface %op to padding_sizes [4, 0, 8] pad_to_multiple_of : (!transform.any_op) -> (!transform.any_op, !transform.any_op)
    transform.yield
  }
}

// -----

// CHECK-LABEL: func @hoisted(
// CHECK: %[[ALL:.*]] = scf.for
// CHECK: tensor.pad
// CHECK: linalg.transpose
// CHECK: scf.for
// CHECK: tensor.extract_slice %[[ALL]]{{.*}} to tensor<12x4xf32>
func.func @hoisted(%a: tensor<10x12xf32>, %b: tensor<12x8xf32>, %c: tensor<10x8xf32>) -> tensor<10x8xf32> {
  %0 = linalg.matmul ins(%a, %b : tensor<10x12xf32>, tensor<12x8xf32>) outs(%c : tensor<10x8xf32>) -> tensor<10x8xf32>
  return %0 : tensor<10x8xf32>
}
module attributes {transform.with_named_sequence} {
  transform.named_sequence @__transform_main(%root: !transform.any_op) {
    %op = transform.structured.match ops{["linalg.matmul"]} in %root : (!transform.any_op) -> (!transform.any_op)
    %t, %l = transform.structured.tile_using_for %op tile_sizes [4] : (!transform.any_op) -> (!transform.any_op, !transform.any_op)
    %p, %pads, %copy = transform.structured.pad %t {padding_dimensions = [0]} : (!transform.any_op) -> (!transform.any_op, !transform.any_op, !transform.any_op)
    %pad = transform.get_producer_of_operand %p[0] : (!transform.any_op) -> (!transform.any_op)
    %h = transform.structured.hoist_pad %pad by 1 loops, transpose by [1, 0] : (!transform.any_op) -> (!transform.any_op)
    transform.yield
  }
}

// -----

// CHECK-LABEL: func @buffers(
// CHECK: memref.alloc() : memref<128xi8>
// CHECK: linalg.copy
// CHECK: linalg.matmul
// CHECK: linalg.copy
// CHECK: memref.dealloc
func.func @buffers(%a: memref<10x12xf32>, %b: memref<12x8xf32>, %c: memref<10x8xf32>) {
  linalg.matmul ins(%a, %b : memref<10x12xf32>, memref<12x8xf32>) outs(%c : memref<10x8xf32>)
  return
}
module attributes {transform.with_named_sequence} {
  transform.named_sequence @__transform_main(%root: !transform.any_op) {
    %op = transform.structured.match ops{["linalg.matmul"]} in %root : (!transform.any_op) -> (!transform.any_op)
    %t, %l = transform.structured.tile_using_for %op tile_sizes [4] : (!transform.any_op) -> (!transform.any_op, !transform.any_op)
    %p = transform.structured.promote %t {operands_to_promote = [2]} : (!transform.any_op) -> (!transform.any_op)
    transform.yield
  }
}

// -----

// CHECK-LABEL: func @insertion(
// CHECK: %[[C:.*]] = linalg.copy
// CHECK: tensor.insert_slice %[[C]]
func.func @insertion(%a: tensor<2xf32>, %b: tensor<8xf32>) -> tensor<8xf32> {
  %0 = tensor.insert_slice %a into %b[1] [2] [1] : tensor<2xf32> into tensor<8xf32>
  return %0 : tensor<8xf32>
}
module attributes {transform.with_named_sequence} {
  transform.named_sequence @__transform_main(%root: !transform.any_op) {
    %op = transform.structured.match ops{["tensor.insert_slice"]} in %root : (!transform.any_op) -> (!transform.any_op)
    %c = transform.structured.insert_slice_to_copy %op : (!transform.any_op) -> (!transform.any_op)
    transform.yield
  }
}

// -----

// CHECK-LABEL: func @elements(
// CHECK: tensor.empty
// CHECK-COUNT-2: tensor.insert
func.func @elements(%a: f32) -> tensor<2xf32> {
  %0 = tensor.from_elements %a, %a : tensor<2xf32>
  return %0 : tensor<2xf32>
}
module attributes {transform.with_named_sequence} {
  transform.named_sequence @__transform_main(%root: !transform.any_op) {
    %op = transform.structured.match ops{["tensor.from_elements"]} in %root : (!transform.any_op) -> (!transform.any_op)
    %c = transform.structured.rewrite_in_destination_passing_style %op : (!transform.any_op) -> (!transform.any_op)
    transform.yield
  }
}

// -----

// CHECK-LABEL: func @bounded(
// CHECK: tensor.empty() : tensor<8xf32>
// CHECK: tensor.extract_slice
func.func @bounded(%lower: index, %step: index) {
  %upper = arith.constant 9 : index
  scf.for %i = %lower to %upper step %step {
    %0 = tensor.empty(%i) : tensor<?xf32>
  }
  return
}
module attributes {transform.with_named_sequence} {
  transform.named_sequence @__transform_main(%root: !transform.any_op) {
    %op = transform.structured.match ops{["tensor.empty"]} in %root : (!transform.any_op) -> (!transform.any_op)
    %c = transform.tensor.make_loop_independent %op {num_loops = 1} : (!transform.any_op) -> (!transform.any_op)
    transform.yield
  }
}

// -----

// CHECK-LABEL: func @replaced(
// CHECK: arith.constant 2
func.func @replaced() -> i32 attributes {no_semantics_check} {
  %0 = arith.constant 1 : i32
  return %0 : i32
}
module attributes {transform.with_named_sequence} {
  transform.named_sequence @__transform_main(%root: !transform.any_op) {
    %op = transform.structured.match ops{["arith.constant"]} in %root : (!transform.any_op) -> (!transform.any_op)
    %c = transform.structured.replace %op { %two = arith.constant 2 : i32 } : (!transform.any_op) -> (!transform.any_op)
    transform.yield
  }
}
