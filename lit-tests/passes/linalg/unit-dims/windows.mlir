// RUN: terrace opt %s --linalg-fold-unit-extent-dims --check-semantics=quiet | FileCheck %s
// RUN: terrace opt %s --linalg-fold-unit-extent-dims=use-rank-reducing-slices --check-semantics=quiet | FileCheck %s
// RUN: terrace opt %s --optimize --check-semantics=quiet -o %t

#window = affine_map<(i, k) -> (3 * i + k)>
#tap = affine_map<(i, k) -> (k)>
#out = affine_map<(i, k) -> (i)>
#correlation = {indexing_maps = [#window, #tap, #out], iterator_types = ["parallel", "reduction"]}

// Once `i` is gone, the input must not lend its six rows to a loop of four.
// CHECK-LABEL: func @spare_rows(
// CHECK: %[[CUT:.*]] = tensor.extract_slice %arg0[0] [4] [1]
// CHECK: ins(%[[CUT]], %arg1
func.func @spare_rows(%x: tensor<6xi32>, %w: tensor<4xi32>, %y: tensor<1xi32>) -> tensor<1xi32> {
  %r = linalg.generic #correlation ins(%x, %w : tensor<6xi32>, tensor<4xi32>) outs(%y : tensor<1xi32>) {
  ^bb0(%a: i32, %b: i32, %sum: i32):
    %p = arith.muli %a, %b : i32
    %s = arith.addi %sum, %p : i32
    linalg.yield %s : i32
  } -> tensor<1xi32>
  return %r : tensor<1xi32>
}

// CHECK-LABEL: func @exact_fit(
// CHECK: ins(%arg0, %arg1
func.func @exact_fit(%x: tensor<4xi32>, %w: tensor<4xi32>, %y: tensor<1xi32>) -> tensor<1xi32> {
  %r = linalg.generic #correlation ins(%x, %w : tensor<4xi32>, tensor<4xi32>) outs(%y : tensor<1xi32>) {
  ^bb0(%a: i32, %b: i32, %sum: i32):
    %s = arith.addi %sum, %a : i32
    linalg.yield %s : i32
  } -> tensor<1xi32>
  return %r : tensor<1xi32>
}

// CHECK-LABEL: func @unknown_sizes(
// CHECK: %[[TAPS:.*]] = memref.dim %arg1
// CHECK: memref.subview %arg0[0] [%[[TAPS]]] [1]
func.func @unknown_sizes(%x: memref<?xi32>, %w: memref<?xi32>, %y: memref<1xi32>) {
  linalg.generic #correlation ins(%x, %w : memref<?xi32>, memref<?xi32>) outs(%y : memref<1xi32>) {
  ^bb0(%a: i32, %b: i32, %sum: i32):
    %s = arith.addi %sum, %a : i32
    linalg.yield %s : i32
  }
  return
}

// The spare rows of an output keep what they held.
// CHECK-LABEL: func @scattered_output(
// CHECK: %[[CUT:.*]] = tensor.extract_slice %arg2[0] [4] [1]
// CHECK: %[[PART:.*]] = linalg.generic {{.*}} %[[CUT]] :
// CHECK: tensor.insert_slice %[[PART]] into %arg2[0] [4] [1]
func.func @scattered_output(%x: tensor<1xi32>, %w: tensor<4xi32>, %y: tensor<6xi32>) -> tensor<6xi32> {
  %r = linalg.generic {indexing_maps = [#out, #tap, #window], iterator_types = ["reduction", "parallel"]}
      ins(%x, %w : tensor<1xi32>, tensor<4xi32>) outs(%y : tensor<6xi32>) {
  ^bb0(%a: i32, %b: i32, %sum: i32):
    %p = arith.muli %a, %b : i32
    %s = arith.addi %sum, %p : i32
    linalg.yield %s : i32
  } -> tensor<6xi32>
  return %r : tensor<6xi32>
}

// A window of one tap leaves the output's loop, which the input must not lengthen either.
// CHECK-LABEL: func @one_tap(
func.func @one_tap(%x: memref<1x9x2xf32>, %w: memref<1x2x3xf32>, %y: memref<1x7x3xf32>) {
  linalg.conv_1d_nwc_wcf ins(%x, %w : memref<1x9x2xf32>, memref<1x2x3xf32>) outs(%y : memref<1x7x3xf32>)
  return
}

// CHECK-LABEL: func @pool(
func.func @pool(%x: memref<1x4x5x1xi32>, %w: memref<3x3xi32>, %y: memref<1x1x1x1xi32>) {
  linalg.pooling_nhwc_sum {strides = dense<3> : tensor<2xi64>}
      ins(%x, %w : memref<1x4x5x1xi32>, memref<3x3xi32>) outs(%y : memref<1x1x1x1xi32>)
  return
}
