// RUN: terrace opt %s --linalg-decompose-generics | FileCheck %s

// CHECK-LABEL: func @two_ops(
// CHECK: math.exp
// CHECK: linalg.generic
// CHECK: arith.addf
func.func @two_ops(%a: tensor<4xf32>, %b: tensor<4xf32>) -> tensor<4xf32> {
  %r = linalg.generic {indexing_maps = [affine_map<(i) -> (i)>, affine_map<(i) -> (i)>], iterator_types = ["parallel"]}
      ins(%a : tensor<4xf32>) outs(%b : tensor<4xf32>) {
  ^bb0(%x: f32, %out: f32):
    %s = math.exp %x : f32
    %v = arith.addf %s, %out : f32
    linalg.yield %v : f32
  } -> tensor<4xf32>
  return %r : tensor<4xf32>
}

// CHECK-LABEL: func @reduction(
// CHECK: math.exp
// CHECK-NOT: linalg.generic
func.func @reduction(%a: tensor<4xf32>, %b: tensor<f32>) -> tensor<f32> {
  %r = linalg.generic {indexing_maps = [affine_map<(i) -> (i)>, affine_map<(i) -> ()>], iterator_types = ["reduction"]}
      ins(%a : tensor<4xf32>) outs(%b : tensor<f32>) {
  ^bb0(%x: f32, %out: f32):
    %s = math.exp %x : f32
    %v = arith.addf %s, %out : f32
    linalg.yield %v : f32
  } -> tensor<f32>
  return %r : tensor<f32>
}
