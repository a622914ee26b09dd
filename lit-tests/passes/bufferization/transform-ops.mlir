// RUN: terrace opt %s --split-input-file --transform-interpreter --transform-erase-script --check-patterns --check-semantics=quiet | FileCheck %s

// CHECK-LABEL: func @empty_to_alloc_tensor(
// CHECK-NEXT: bufferization.alloc_tensor
func.func @empty_to_alloc_tensor(%v: f32) -> tensor<4xf32> {
  %0 = tensor.empty() : tensor<4xf32>
  %r = linalg.fill ins(%v : f32) outs(%0 : tensor<4xf32>) -> tensor<4xf32>
  return %r : tensor<4xf32>
}
module attributes {transform.with_named_sequence} {
  transform.named_sequence @__transform_main(%root: !transform.any_op {transform.readonly}) {
    %empty = transform.structured.match ops{["tensor.empty"]} in %root : (!transform.any_op) -> !transform.op<"tensor.empty">
    %alloc = transform.bufferization.empty_tensor_to_alloc_tensor %empty : (!transform.op<"tensor.empty">) -> !transform.op<"bufferization.alloc_tensor">
    transform.yield
  }
}

// -----

// CHECK-LABEL: func @fill_in_destination(
// CHECK: %[[PART:.*]] = tensor.extract_slice %arg1[2]
// CHECK: outs(%[[PART]]
func.func @fill_in_destination(%v: f32, %d: tensor<8xf32>) -> tensor<8xf32> {
  %0 = tensor.empty() : tensor<4xf32>
  %1 = linalg.fill ins(%v : f32) outs(%0 : tensor<4xf32>) -> tensor<4xf32>
  %r = tensor.insert_slice %1 into %d[2] [4] [1] : tensor<4xf32> into tensor<8xf32>
  return %r : tensor<8xf32>
}
module attributes {transform.with_named_sequence} {
  transform.named_sequence @__transform_main(%root: !transform.any_op {transform.readonly}) {
    %func = transform.structured.match ops{["func.func"]} in %root : (!transform.any_op) -> !transform.any_op
    transform.bufferization.eliminate_empty_tensors %func : !transform.any_op
    transform.yield
  }
}

// -----

// CHECK-LABEL: func @fill_in_unread_init(
// CHECK: linalg.fill ins(%arg0 : f32) outs(%arg1
func.func @fill_in_unread_init(%v: f32, %d: tensor<4xf32>) -> tensor<4xf32> {
  %0 = tensor.empty() : tensor<4xf32>
  %1 = linalg.fill ins(%v : f32) outs(%0 : tensor<4xf32>) -> tensor<4xf32>
  %r = linalg.generic {indexing_maps = [affine_map<(i) -> (i)>, affine_map<(i) -> (i)>], iterator_types = ["parallel"]}
      ins(%1 : tensor<4xf32>) outs(%d : tensor<4xf32>) {
^bb0(%in: f32, %out: f32):
    %negated = arith.negf %in : f32
    linalg.yield %negated : f32
  } -> tensor<4xf32>
  return %r : tensor<4xf32>
}
module attributes {transform.with_named_sequence} {
  transform.named_sequence @__transform_main(%root: !transform.any_op {transform.readonly}) {
    %func = transform.structured.match ops{["func.func"]} in %root : (!transform.any_op) -> !transform.any_op
    transform.structured.eliminate_empty_tensors %func : !transform.any_op
    transform.yield
  }
}

// -----

// CHECK-LABEL: func @one_shot(
// CHECK: memref.store
func.func @one_shot(%v: f32, %d: tensor<4xf32>) -> tensor<4xf32> {
  %c1 = arith.constant 1 : index
  %r = tensor.insert %v into %d[%c1] : tensor<4xf32>
  return %r : tensor<4xf32>
}
module attributes {transform.with_named_sequence} {
  transform.named_sequence @__transform_main(%root: !transform.any_op {transform.readonly}) {
    %func = transform.structured.match ops{["func.func"]} in %root : (!transform.any_op) -> !transform.any_op
    %new = transform.bufferization.one_shot_bufferize %func : (!transform.any_op) -> !transform.any_op
    transform.yield
  }
}

// -----

// CHECK-LABEL: func @allocation_leaves_loop(
// CHECK: memref.alloc
// CHECK: scf.for
func.func @allocation_leaves_loop(%m: memref<4xf32>) {
  %c0 = arith.constant 0 : index
  %c1 = arith.constant 1 : index
  %c4 = arith.constant 4 : index
  scf.for %i = %c0 to %c4 step %c1 {
    %0 = memref.alloc() : memref<4xf32>
    memref.copy %m, %0 : memref<4xf32> to memref<4xf32>
  }
  return
}
module attributes {transform.with_named_sequence} {
  transform.named_sequence @__transform_main(%root: !transform.any_op {transform.readonly}) {
    %func = transform.structured.match ops{["func.func"]} in %root : (!transform.any_op) -> !transform.any_op
    transform.bufferization.buffer_loop_hoisting %func : !transform.any_op
    transform.yield
  }
}

// -----

// CHECK-LABEL: func @pad_to_allocation(
// CHECK: memref.alloc() : memref<4xf32>
// CHECK-NOT: tensor.pad
func.func @pad_to_allocation(%x: tensor<3xf32>, %v: f32) -> tensor<4xf32> {
  %r = tensor.pad %x low[1] high[0] { ^bb0(%i: index): tensor.yield %v : f32 } : tensor<3xf32> to tensor<4xf32>
  return %r : tensor<4xf32>
}
module attributes {transform.with_named_sequence} {
  transform.named_sequence @__transform_main(%root: !transform.any_op {transform.readonly}) {
    %pad = transform.structured.match ops{["tensor.pad"]} in %root : (!transform.any_op) -> !transform.any_op
    %buffer, %new = transform.structured.bufferize_to_allocation %pad : !transform.any_op
    transform.yield
  }
}

// -----

// CHECK-LABEL: func @promote(
// CHECK: bufferization.alloc_tensor() {memory_space = 1
// CHECK: linalg.negf
func.func @promote(%x: tensor<4xf32>) -> tensor<4xf32> {
  %r = linalg.negf ins(%x : tensor<4xf32>) outs(%x : tensor<4xf32>) -> tensor<4xf32>
  return %r : tensor<4xf32>
}
module attributes {transform.with_named_sequence} {
  transform.named_sequence @__transform_main(%root: !transform.any_op {transform.readonly}) {
    %neg = transform.structured.match ops{["linalg.negf"]} in %root : (!transform.any_op) -> !transform.any_op
    %input = transform.get_operand %neg[0] : (!transform.any_op) -> !transform.any_value
    %new = transform.structured.promote_tensor to 1 %input : !transform.any_value
    transform.yield
  }
}
