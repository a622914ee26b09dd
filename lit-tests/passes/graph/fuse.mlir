// RUN: terrace opt %s --convert-elementwise-to-linalg --fuse-kernels --bufferize --squeeze-kernels | FileCheck %s

// CHECK-LABEL: func @chain(
// CHECK: arith.addf
// CHECK-NOT: linalg.generic
// CHECK: arith.mulf
func.func @chain(%a: tensor<4x4xf32>, %b: tensor<4x4xf32>) -> tensor<4x4xf32> {
  %s = arith.addf %a, %b : tensor<4x4xf32>
  %r = arith.mulf %s, %s : tensor<4x4xf32>
  return %r : tensor<4x4xf32>
}

// CHECK-LABEL: func @layer(
// CHECK: %[[OUT:.*]] = memref.alloc
// CHECK: linalg.fill {{.*}} outs(%[[OUT]] :
// CHECK: linalg.matmul {{.*}} outs(%[[OUT]] :
// CHECK: linalg.generic {{.*}} outs(%[[OUT]] :
// CHECK-NOT: linalg.generic
func.func @layer(%a: tensor<4x4xf32>, %b: tensor<4x4xf32>, %p: f32) -> tensor<4x4xf32> {
  %e = tensor.empty() : tensor<4x4xf32>
  %f = linalg.fill ins(%p : f32) outs(%e : tensor<4x4xf32>) -> tensor<4x4xf32>
  %m = linalg.matmul ins(%a, %b : tensor<4x4xf32>, tensor<4x4xf32>) outs(%f : tensor<4x4xf32>) -> tensor<4x4xf32>
  %t = linalg.generic {indexing_maps = [affine_map<(i, j) -> (i, j)>, affine_map<(i, j) -> (i, j)>], iterator_types = ["parallel", "parallel"]}
      ins(%m : tensor<4x4xf32>) outs(%e : tensor<4x4xf32>) {
  ^bb0(%x: f32, %out: f32):
    %v = arith.negf %x : f32
    linalg.yield %v : f32
  } -> tensor<4x4xf32>
  %r = linalg.generic {indexing_maps = [affine_map<(i, j) -> (i, j)>, affine_map<(i, j) -> (i, j)>], iterator_types = ["parallel", "parallel"]}
      ins(%t : tensor<4x4xf32>) outs(%e : tensor<4x4xf32>) {
  ^bb0(%x: f32, %out: f32):
    %v = math.exp %x : f32
    linalg.yield %v : f32
  } -> tensor<4x4xf32>
  return %r : tensor<4x4xf32>
}

// CHECK-LABEL: func @contraction_recomputes_nothing(
// CHECK: math.exp
// CHECK: linalg.matmul
func.func @contraction_recomputes_nothing(%a: tensor<4x4xf32>, %b: tensor<4x4xf32>) -> tensor<4x4xf32> {
  %e = tensor.empty() : tensor<4x4xf32>
  %t = linalg.generic {indexing_maps = [affine_map<(i, j) -> (i, j)>, affine_map<(i, j) -> (i, j)>], iterator_types = ["parallel", "parallel"]}
      ins(%a : tensor<4x4xf32>) outs(%e : tensor<4x4xf32>) {
  ^bb0(%x: f32, %out: f32):
    %v = math.exp %x : f32
    linalg.yield %v : f32
  } -> tensor<4x4xf32>
  %r = linalg.matmul ins(%t, %a : tensor<4x4xf32>, tensor<4x4xf32>) outs(%b : tensor<4x4xf32>) -> tensor<4x4xf32>
  return %r : tensor<4x4xf32>
}

// CHECK-LABEL: func @write_in_between(
// CHECK: arith.negf
// CHECK: memref.store
// CHECK: math.exp
func.func @write_in_between(%a: tensor<4xf32>, %b: tensor<4xf32>, %m: memref<f32>, %p: f32) -> tensor<4xf32> {
  %t = linalg.generic {indexing_maps = [affine_map<(i) -> (i)>, affine_map<(i) -> (i)>], iterator_types = ["parallel"]}
      ins(%a : tensor<4xf32>) outs(%b : tensor<4xf32>) {
  ^bb0(%x: f32, %out: f32):
    %v = arith.negf %x : f32
    linalg.yield %v : f32
  } -> tensor<4xf32>
  memref.store %p, %m[] : memref<f32>
  %r = linalg.generic {indexing_maps = [affine_map<(i) -> (i)>, affine_map<(i) -> (i)>], iterator_types = ["parallel"]}
      ins(%t : tensor<4xf32>) outs(%b : tensor<4xf32>) {
  ^bb0(%x: f32, %out: f32):
    %v = math.exp %x : f32
    linalg.yield %v : f32
  } -> tensor<4xf32>
  return %r : tensor<4xf32>
}

// CHECK-LABEL: func @unit_dims_of_buffers(
// CHECK: memref.subview
// CHECK: ins(%{{.*}} : memref<4xf32, strided<[16]>>)
func.func @unit_dims_of_buffers(%a: memref<4x1xf32, strided<[16, 2]>>, %b: memref<4x1xf32, strided<[16, 2]>>) {
  linalg.generic {indexing_maps = [affine_map<(i, j) -> (i, j)>, affine_map<(i, j) -> (i, j)>], iterator_types = ["parallel", "parallel"]}
      ins(%a : memref<4x1xf32, strided<[16, 2]>>) outs(%b : memref<4x1xf32, strided<[16, 2]>>) {
  ^bb0(%x: f32, %out: f32):
    %v = arith.negf %x : f32
    linalg.yield %v : f32
  }
  return
}
