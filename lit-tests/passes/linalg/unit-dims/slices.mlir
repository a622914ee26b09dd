// RUN: terrace opt %s --linalg-fold-unit-extent-dims=use-rank-reducing-slices | FileCheck %s

// CHECK-LABEL: func @row(
// CHECK: tensor.extract_slice %arg0[0, 0] [1, 4] [1, 1] : tensor<1x4xf32> to tensor<4xf32>
// CHECK: iterator_types = ["parallel"]
// CHECK: tensor.insert_slice %{{.*}} into %arg1
func.func @row(%a: tensor<1x4xf32>, %b: tensor<1x4xf32>) -> tensor<1x4xf32> {
  %r = linalg.generic {indexing_maps = [affine_map<(i, j) -> (i, j)>, affine_map<(i, j) -> (i, j)>], iterator_types = ["parallel", "parallel"]}
      ins(%a : tensor<1x4xf32>) outs(%b : tensor<1x4xf32>) {
  ^bb0(%x: f32, %out: f32):
    %v = arith.negf %x : f32
    linalg.yield %v : f32
  } -> tensor<1x4xf32>
  return %r : tensor<1x4xf32>
}
