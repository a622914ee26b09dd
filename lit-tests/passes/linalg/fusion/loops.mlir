// RUN: terrace opt %s --linalg-collapse-loops=loops=0,1 --linalg-specialize-generic-ops --check-patterns --check-semantics=quiet | FileCheck %s

#same = affine_map<(i, j) -> (i, j)>
#swapped = affine_map<(i, j) -> (j, i)>

// CHECK-LABEL: func @loops_in_order(
// CHECK: ins(%{{.*}} : tensor<6xf32>)
// CHECK: tensor.expand_shape
func.func @loops_in_order(%x: tensor<2x3xf32>, %d: tensor<2x3xf32>) -> tensor<2x3xf32> {
  %r = linalg.generic {indexing_maps = [#same, #same], iterator_types = ["parallel", "parallel"]} ins(%x : tensor<2x3xf32>) outs(%d : tensor<2x3xf32>) {
^bb0(%in: f32, %out: f32):
    %negated = arith.negf %in : f32
    linalg.yield %negated : f32
  } -> tensor<2x3xf32>
  return %r : tensor<2x3xf32>
}

// CHECK-LABEL: func @swapped_loops_unfold_instead(
// CHECK-NOT: collapse_shape
// CHECK: linalg.transpose ins(%arg0
func.func @swapped_loops_unfold_instead(%x: tensor<3x2xf32>, %d: tensor<2x3xf32>) -> tensor<2x3xf32> {
  %r = linalg.generic {indexing_maps = [#swapped, #same], iterator_types = ["parallel", "parallel"]} ins(%x : tensor<3x2xf32>) outs(%d : tensor<2x3xf32>) {
^bb0(%in: f32, %out: f32):
    %negated = arith.negf %in : f32
    linalg.yield %negated : f32
  } -> tensor<2x3xf32>
  return %r : tensor<2x3xf32>
}
