// RUN: terrace opt %s --linalg-fold-unit-extent-dims --mlir-print-local-scope | FileCheck %s

// CHECK-LABEL: func @permuted_reduction(
// CHECK: %[[INIT:.*]] = tensor.collapse_shape %arg1
// CHECK: (d0, d1) -> (d1, d0)>, affine_map<(d0, d1) -> (d0)>], iterator_types = ["parallel", "reduction"]
// CHECK-SAME: outs(%[[INIT]] : tensor<2xf32>)
// CHECK: tensor.expand_shape
func.func @permuted_reduction(%a: tensor<3x1x2x1xf32>, %b: tensor<1x2xf32>) -> tensor<1x2xf32> {
  %r = linalg.generic {indexing_maps = [affine_map<(a, b, c, d) -> (d, a, b, c)>, affine_map<(a, b, c, d) -> (a, b)>], iterator_types = ["parallel", "parallel", "reduction", "reduction"]}
      ins(%a : tensor<3x1x2x1xf32>) outs(%b : tensor<1x2xf32>) {
  ^bb0(%x: f32, %out: f32):
    %v = arith.addf %x, %out : f32
    linalg.yield %v : f32
  } -> tensor<1x2xf32>
  return %r : tensor<1x2xf32>
}

// CHECK-LABEL: func @dynamic_size_stays(
// CHECK-NOT: collapse_shape
func.func @dynamic_size_stays(%a: tensor<?x4xf32>, %b: tensor<?x4xf32>) -> tensor<?x4xf32> {
  %r = linalg.generic {indexing_maps = [affine_map<(i, j) -> (i, j)>, affine_map<(i, j) -> (i, j)>], iterator_types = ["parallel", "parallel"]}
      ins(%a : tensor<?x4xf32>) outs(%b : tensor<?x4xf32>) {
  ^bb0(%x: f32, %out: f32):
    %v = arith.negf %x : f32
    linalg.yield %v : f32
  } -> tensor<?x4xf32>
  return %r : tensor<?x4xf32>
}

// CHECK-LABEL: func @layout_stays(
// CHECK-NOT: collapse_shape
func.func @layout_stays(%a: memref<1x4xf32, strided<[16, 2]>>, %b: memref<1x4xf32, strided<[16, 2]>>) {
  linalg.generic {indexing_maps = [affine_map<(i, j) -> (i, j)>, affine_map<(i, j) -> (i, j)>], iterator_types = ["parallel", "parallel"]}
      ins(%a : memref<1x4xf32, strided<[16, 2]>>) outs(%b : memref<1x4xf32, strided<[16, 2]>>) {
  ^bb0(%x: f32, %out: f32):
    %v = arith.negf %x : f32
    linalg.yield %v : f32
  }
  return
}

// CHECK-LABEL: func @pad(
// CHECK: into tensor<1x4xf32>
// CHECK: low[2, 0] high[0, 0]
func.func @pad(%a: tensor<1x1x4xf32>, %p: f32) -> tensor<1x3x4xf32> {
  %r = tensor.pad %a low[0, 2, 0] high[0, 0, 0] {
  ^bb0(%i0: index, %i1: index, %i2: index):
    tensor.yield %p : f32
  } : tensor<1x1x4xf32> to tensor<1x3x4xf32>
  return %r : tensor<1x3x4xf32>
}
