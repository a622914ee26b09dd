// RUN: terrace opt %s --linalg-swap-slice-of-fill --linalg-swap-slice-of-pad --linalg-bubble-up-slices | FileCheck %s

// CHECK-LABEL: func @fill(
// CHECK: linalg.fill {{.*}} -> tensor<3xf32>
func.func @fill(%a: tensor<8xf32>, %v: f32) -> tensor<3xf32> {
  %0 = linalg.fill ins(%v : f32) outs(%a : tensor<8xf32>) -> tensor<8xf32>
  %1 = tensor.extract_slice %0[1] [3] [2] : tensor<8xf32> to tensor<3xf32>
  return %1 : tensor<3xf32>
}

// CHECK-LABEL: func @pad(
// CHECK: tensor.extract_slice %arg0[0] [2] [1]
// CHECK: low[1] high[0]
func.func @pad(%a: tensor<8xf32>, %v: f32) -> tensor<3xf32> {
  %0 = tensor.pad %a low[2] high[2] {
  ^bb0(%i: index):
    tensor.yield %v : f32
  } : tensor<8xf32> to tensor<12xf32>
  %1 = tensor.extract_slice %0[1] [3] [1] : tensor<12xf32> to tensor<3xf32>
  return %1 : tensor<3xf32>
}

// CHECK-LABEL: func @starts_with_a_group(
// CHECK: } -> tensor<4xf32>
func.func @starts_with_a_group(%a: tensor<3xf32>, %b: tensor<9xf32>) -> tensor<4xf32> {
  %0 = linalg.generic {indexing_maps = [affine_map<(i) -> (i floordiv 3)>, affine_map<(i) -> (i)>], iterator_types = ["parallel"]}
      ins(%a : tensor<3xf32>) outs(%b : tensor<9xf32>) {
  ^bb0(%x: f32, %y: f32):
    linalg.yield %x : f32
  } -> tensor<9xf32>
  %1 = tensor.extract_slice %0[3] [4] [1] : tensor<9xf32> to tensor<4xf32>
  return %1 : tensor<4xf32>
}

// CHECK-LABEL: func @starts_within_a_group(
// CHECK: tensor.extract %arg0
// CHECK: } -> tensor<4xf32>
func.func @starts_within_a_group(%a: tensor<3xf32>, %b: tensor<9xf32>) -> tensor<4xf32> {
  %0 = linalg.generic {indexing_maps = [affine_map<(i) -> (i floordiv 3)>, affine_map<(i) -> (i)>], iterator_types = ["parallel"]}
      ins(%a : tensor<3xf32>) outs(%b : tensor<9xf32>) {
  ^bb0(%x: f32, %y: f32):
    linalg.yield %x : f32
  } -> tensor<9xf32>
  %1 = tensor.extract_slice %0[4] [4] [1] : tensor<9xf32> to tensor<4xf32>
  return %1 : tensor<4xf32>
}
