// RUN: terrace opt %s --fold-tensor-subset-ops | FileCheck %s

// CHECK-LABEL: func @extractions(
// CHECK: tensor.extract_slice %arg0[3] [2] [6]
func.func @extractions(%a: tensor<32xf32>) -> tensor<2xf32> {
  %t = tensor.extract_slice %a[1] [8] [2] : tensor<32xf32> to tensor<8xf32>
  %r = tensor.extract_slice %t[1] [2] [3] : tensor<8xf32> to tensor<2xf32>
  return %r : tensor<2xf32>
}

// CHECK-LABEL: func @insertions(
// CHECK: tensor.insert_slice %arg0 into %arg2[2, 3]
func.func @insertions(%a: tensor<4xf32>, %b: tensor<1x4xf32>, %c: tensor<8x8xf32>) -> tensor<8x8xf32> {
  %t = tensor.insert_slice %a into %b[0, 0] [1, 4] [1, 1] : tensor<4xf32> into tensor<1x4xf32>
  %r = tensor.insert_slice %t into %c[2, 3] [1, 4] [1, 1] : tensor<1x4xf32> into tensor<8x8xf32>
  return %r : tensor<8x8xf32>
}

// CHECK-LABEL: func @inner_destination_shows(
// CHECK: into %arg1
// CHECK: into %arg2
func.func @inner_destination_shows(%a: tensor<2xf32>, %b: tensor<4xf32>, %c: tensor<8xf32>) -> tensor<8xf32> {
  %t = tensor.insert_slice %a into %b[0] [2] [1] : tensor<2xf32> into tensor<4xf32>
  %r = tensor.insert_slice %t into %c[2] [4] [1] : tensor<4xf32> into tensor<8xf32>
  return %r : tensor<8xf32>
}
