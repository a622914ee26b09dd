// RUN: terrace opt %s --transform-interpreter --transform-erase-script --check-patterns --check-semantics=quiet | FileCheck %s

// CHECK-LABEL: func @write_then_trim(
// CHECK: vector.transfer_write %arg1, %arg0
// CHECK-NEXT: return
func.func @write_then_trim(%x: tensor<3xf32>, %v: vector<4xf32>) -> tensor<3xf32> {
  %c0 = arith.constant 0 : index
  %zero = arith.constant 0.0 : f32
  %0 = tensor.pad %x low[0] high[1] { ^bb0(%i: index): tensor.yield %zero : f32 } : tensor<3xf32> to tensor<4xf32>
  %1 = vector.transfer_write %v, %0[%c0] : vector<4xf32>, tensor<4xf32>
  %r = tensor.extract_slice %1[0] [3] [1] : tensor<4xf32> to tensor<3xf32>
  return %r : tensor<3xf32>
}

// CHECK-LABEL: func @keep_slice_into_padding(
// CHECK: tensor.pad
func.func @keep_slice_into_padding(%x: tensor<3xf32>, %v: vector<4xf32>) -> tensor<3xf32> {
  %c0 = arith.constant 0 : index
  %zero = arith.constant 0.0 : f32
  %0 = tensor.pad %x low[0] high[1] { ^bb0(%i: index): tensor.yield %zero : f32 } : tensor<3xf32> to tensor<4xf32>
  %1 = vector.transfer_write %v, %0[%c0] : vector<4xf32>, tensor<4xf32>
  %r = tensor.extract_slice %1[1] [3] [1] : tensor<4xf32> to tensor<3xf32>
  return %r : tensor<3xf32>
}

// CHECK-LABEL: func @insert_of_pad(
// CHECK: vector.transfer_read %arg0{{.*}} vector<4xf32>
// CHECK: vector.transfer_write %{{.*}}, %arg1
func.func @insert_of_pad(%x: tensor<3xf32>, %d: tensor<8xf32>) -> tensor<8xf32> {
  %zero = arith.constant 0.0 : f32
  %0 = tensor.pad %x low[0] high[1] { ^bb0(%i: index): tensor.yield %zero : f32 } : tensor<3xf32> to tensor<4xf32>
  %r = tensor.insert_slice %0 into %d[1] [4] [1] : tensor<4xf32> into tensor<8xf32>
  return %r : tensor<8xf32>
}

// CHECK-LABEL: func @keep_strided_insert(
// CHECK: tensor.insert_slice
func.func @keep_strided_insert(%x: tensor<3xf32>, %d: tensor<8xf32>) -> tensor<8xf32> {
  %zero = arith.constant 0.0 : f32
  %0 = tensor.pad %x low[0] high[1] { ^bb0(%i: index): tensor.yield %zero : f32 } : tensor<3xf32> to tensor<4xf32>
  %r = tensor.insert_slice %0 into %d[1] [4] [2] : tensor<4xf32> into tensor<8xf32>
  return %r : tensor<8xf32>
}

module attributes {transform.with_named_sequence} {
  transform.named_sequence @__transform_main(%root: !transform.any_op {transform.readonly}) {
    %funcs = transform.structured.match ops{["func.func"]} in %root : (!transform.any_op) -> !transform.any_op
    transform.apply_patterns to %funcs {
      transform.apply_patterns.linalg.pad_vectorization
    } : !transform.any_op
    transform.yield
  }
}
