// RUN: terrace opt %s --linalg-fuse-pads | FileCheck %s

// CHECK-LABEL: func @overwrites(
// CHECK: linalg.fill
// CHECK: linalg.generic
// CHECK: tensor.insert_slice
func.func @overwrites(%a: tensor<4xf32>, %b: tensor<4xf32>, %p: f32) -> tensor<5xf32> {
  %t = linalg.generic {indexing_maps = [affine_map<(i) -> (i)>, affine_map<(i) -> (i)>], iterator_types = ["parallel"]}
      ins(%a : tensor<4xf32>) outs(%b : tensor<4xf32>) {
  ^bb0(%x: f32, %out: f32):
    %v = arith.negf %x : f32
    linalg.yield %v : f32
  } -> tensor<4xf32>
  %r = tensor.pad %t low[1] high[0] {
  ^bb0(%i0: index):
    tensor.yield %p : f32
  } : tensor<4xf32> to tensor<5xf32>
  return %r : tensor<5xf32>
}

// CHECK-LABEL: func @reads_its_init(
// CHECK: tensor.pad
func.func @reads_its_init(%a: tensor<4xf32>, %b: tensor<4xf32>, %p: f32) -> tensor<5xf32> {
  %t = linalg.generic {indexing_maps = [affine_map<(i) -> (i)>, affine_map<(i) -> (i)>], iterator_types = ["parallel"]}
      ins(%a : tensor<4xf32>) outs(%b : tensor<4xf32>) {
  ^bb0(%x: f32, %out: f32):
    %v = arith.addf %x, %out : f32
    linalg.yield %v : f32
  } -> tensor<4xf32>
  %r = tensor.pad %t low[1] high[0] {
  ^bb0(%i0: index):
    tensor.yield %p : f32
  } : tensor<4xf32> to tensor<5xf32>
  return %r : tensor<5xf32>
}
