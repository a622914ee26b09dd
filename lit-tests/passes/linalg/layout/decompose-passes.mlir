// RUN: terrace opt %s --linalg-decompose-pack-unpack=only=pack --linalg-decompose-pad --linalg-drop-unit-loops --check-patterns --check-semantics=quiet | FileCheck %s

// CHECK-LABEL: func @pack(
// CHECK: linalg.fill
// CHECK-NOT: linalg.pack
func.func @pack(%x: tensor<3xf32>, %d: tensor<1x4xf32>, %v: f32) -> tensor<1x4xf32> {
  %r = linalg.pack %x padding_value(%v : f32) inner_dims_pos = [0] inner_tiles = [4] into %d : tensor<3xf32> -> tensor<1x4xf32>
  return %r : tensor<1x4xf32>
}

// CHECK-LABEL: func @keep_unpack(
// CHECK-NEXT: linalg.unpack
func.func @keep_unpack(%x: tensor<1x4xf32>, %d: tensor<3xf32>) -> tensor<3xf32> {
  %r = linalg.unpack %x inner_dims_pos = [0] inner_tiles = [4] into %d : tensor<1x4xf32> -> tensor<3xf32>
  return %r : tensor<3xf32>
}

// CHECK-LABEL: func @first_unit_loop(
// CHECK: linalg.generic {{.*}} tensor<1x4xf32>
func.func @first_unit_loop(%x: tensor<1x1x4xf32>) -> tensor<1x1x4xf32> {
  %r = linalg.generic {indexing_maps = [affine_map<(i, j, k) -> (i, j, k)>], iterator_types = ["parallel", "parallel", "parallel"]}
      outs(%x : tensor<1x1x4xf32>) {
^bb0(%out: f32):
    %negated = arith.negf %out : f32
    linalg.yield %negated : f32
  } -> tensor<1x1x4xf32>
  return %r : tensor<1x1x4xf32>
}
