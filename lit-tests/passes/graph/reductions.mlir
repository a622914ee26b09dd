// RUN: terrace opt %s --fuse-kernels | FileCheck %s

// CHECK-LABEL: func @unpacked_in_place(
// CHECK-NOT: linalg.copy
// CHECK: linalg.generic {{.*}} ins(%arg0, %arg1
// CHECK: arith.sitofp
func.func @unpacked_in_place(%x: tensor<2x4xf32>, %q: tensor<4x4xi8>, %c: tensor<2x4xf32>) -> tensor<2x4xf32> {
  %e = tensor.empty() : tensor<4x4xf32>
  %w = linalg.copy ins(%q : tensor<4x4xi8>) outs(%e : tensor<4x4xf32>) -> tensor<4x4xf32>
  %r = linalg.matmul ins(%x, %w : tensor<2x4xf32>, tensor<4x4xf32>) outs(%c : tensor<2x4xf32>) -> tensor<2x4xf32>
  return %r : tensor<2x4xf32>
}

// CHECK-LABEL: func @unpacked_once_for_many_rows(
// CHECK: linalg.copy
// CHECK: linalg.matmul
func.func @unpacked_once_for_many_rows(%x: tensor<32x4xf32>, %q: tensor<4x4xi8>, %c: tensor<32x4xf32>) -> tensor<32x4xf32> {
  %e = tensor.empty() : tensor<4x4xf32>
  %w = linalg.copy ins(%q : tensor<4x4xi8>) outs(%e : tensor<4x4xf32>) -> tensor<4x4xf32>
  %r = linalg.matmul ins(%x, %w : tensor<32x4xf32>, tensor<4x4xf32>) outs(%c : tensor<32x4xf32>) -> tensor<32x4xf32>
  return %r : tensor<32x4xf32>
}

// CHECK-LABEL: func @repeated_keys(
// CHECK-NOT: linalg.broadcast
// CHECK: linalg.generic {{.*}} tensor<2x3x1x5xf32>, tensor<2x5x4xf32>)
func.func @repeated_keys(%x: tensor<6x1x5xf32>, %k: tensor<2x5x4xf32>, %c: tensor<6x1x4xf32>) -> tensor<6x1x4xf32> {
  %e = tensor.empty() : tensor<2x3x5x4xf32>
  %b = linalg.broadcast ins(%k : tensor<2x5x4xf32>) outs(%e : tensor<2x3x5x4xf32>) dimensions = [1]
  %keys = tensor.collapse_shape %b [[0, 1], [2], [3]] : tensor<2x3x5x4xf32> into tensor<6x5x4xf32>
  %r = linalg.batch_matmul ins(%x, %keys : tensor<6x1x5xf32>, tensor<6x5x4xf32>) outs(%c : tensor<6x1x4xf32>) -> tensor<6x1x4xf32>
  return %r : tensor<6x1x4xf32>
}

// CHECK-LABEL: func @heads_joined(
// CHECK: linalg.fill {{.*}} tensor<3x2x4xf32>
// CHECK: linalg.generic
// CHECK-NOT: linalg.{{generic|transpose}}
// CHECK: return
func.func @heads_joined(%x: tensor<2x3x5xf32>, %y: tensor<2x5x4xf32>) -> tensor<3x2x4xf32> {
  %zero = arith.constant 0.0 : f32
  %z_init = tensor.empty() : tensor<2x3x4xf32>
  %z = linalg.fill ins(%zero : f32) outs(%z_init : tensor<2x3x4xf32>) -> tensor<2x3x4xf32>
  %m = linalg.batch_matmul ins(%x, %y : tensor<2x3x5xf32>, tensor<2x5x4xf32>) outs(%z : tensor<2x3x4xf32>) -> tensor<2x3x4xf32>
  %r_init = tensor.empty() : tensor<3x2x4xf32>
  %r = linalg.transpose ins(%m : tensor<2x3x4xf32>) outs(%r_init : tensor<3x2x4xf32>) permutation = [1, 0, 2]
  return %r : tensor<3x2x4xf32>
}

// CHECK-LABEL: func @rows_turned(
// CHECK: linalg.batch_matmul
// CHECK: linalg.transpose
func.func @rows_turned(%x: tensor<2x3x5xf32>, %y: tensor<2x5x4xf32>) -> tensor<2x4x3xf32> {
  %zero = arith.constant 0.0 : f32
  %z_init = tensor.empty() : tensor<2x3x4xf32>
  %z = linalg.fill ins(%zero : f32) outs(%z_init : tensor<2x3x4xf32>) -> tensor<2x3x4xf32>
  %m = linalg.batch_matmul ins(%x, %y : tensor<2x3x5xf32>, tensor<2x5x4xf32>) outs(%z : tensor<2x3x4xf32>) -> tensor<2x3x4xf32>
  %r_init = tensor.empty() : tensor<2x4x3xf32>
  %r = linalg.transpose ins(%m : tensor<2x3x4xf32>) outs(%r_init : tensor<2x4x3xf32>) permutation = [0, 2, 1]
  return %r : tensor<2x4x3xf32>
}

// CHECK-LABEL: func @epilogue_past_reshape(
// CHECK: %[[M:.*]] = linalg.batch_matmul
// CHECK: linalg.generic {{.*}} outs(%[[M]]
// CHECK: tensor.collapse_shape
func.func @epilogue_past_reshape(%x: tensor<2x3x5xf32>, %y: tensor<2x5x4xf32>) -> tensor<6x4xf32> {
  %zero = arith.constant 0.0 : f32
  %z_init = tensor.empty() : tensor<2x3x4xf32>
  %z = linalg.fill ins(%zero : f32) outs(%z_init : tensor<2x3x4xf32>) -> tensor<2x3x4xf32>
  %m = linalg.batch_matmul ins(%x, %y : tensor<2x3x5xf32>, tensor<2x5x4xf32>) outs(%z : tensor<2x3x4xf32>) -> tensor<2x3x4xf32>
  %flat = tensor.collapse_shape %m [[0, 1], [2]] : tensor<2x3x4xf32> into tensor<6x4xf32>
  %r_init = tensor.empty() : tensor<6x4xf32>
  %r = linalg.abs ins(%flat : tensor<6x4xf32>) outs(%r_init : tensor<6x4xf32>) -> tensor<6x4xf32>
  return %r : tensor<6x4xf32>
}

// CHECK-LABEL: func @epilogue_is_not_taken_away(
// CHECK: %[[M:.*]] = linalg.batch_matmul
// CHECK: linalg.generic {{.*}} outs(%[[M]]
// CHECK: linalg.transpose
func.func @epilogue_is_not_taken_away(%x: tensor<2x3x5xf32>, %y: tensor<2x5x4xf32>) -> tensor<2x4x3xf32> {
  %zero = arith.constant 0.0 : f32
  %z_init = tensor.empty() : tensor<2x3x4xf32>
  %z = linalg.fill ins(%zero : f32) outs(%z_init : tensor<2x3x4xf32>) -> tensor<2x3x4xf32>
  %m = linalg.batch_matmul ins(%x, %y : tensor<2x3x5xf32>, tensor<2x5x4xf32>) outs(%z : tensor<2x3x4xf32>) -> tensor<2x3x4xf32>
  %a_init = tensor.empty() : tensor<2x3x4xf32>
  %a = linalg.abs ins(%m : tensor<2x3x4xf32>) outs(%a_init : tensor<2x3x4xf32>) -> tensor<2x3x4xf32>
  %r_init = tensor.empty() : tensor<2x4x3xf32>
  %r = linalg.transpose ins(%a : tensor<2x3x4xf32>) outs(%r_init : tensor<2x4x3xf32>) permutation = [0, 2, 1]
  return %r : tensor<2x4x3xf32>
}

// CHECK-LABEL: func @flipped_weights(
// CHECK-NEXT: arith.constant dense<{{\[}}[3, 6], [2, 5]]>
func.func @flipped_weights() -> tensor<2x2xi32> {
  %w = arith.constant dense<[[1, 2, 3], [4, 5, 6]]> : tensor<2x3xi32>
  %e = tensor.empty() : tensor<2x2xi32>
  %r = linalg.generic {indexing_maps = [affine_map<(i, j) -> (j, 2 - i)>, affine_map<(i, j) -> (i, j)>], iterator_types = ["parallel", "parallel"]}
      ins(%w : tensor<2x3xi32>) outs(%e : tensor<2x2xi32>) {
  ^bb0(%x: i32, %old: i32):
    linalg.yield %x : i32
  } -> tensor<2x2xi32>
  return %r : tensor<2x2xi32>
}

// CHECK-LABEL: func @subscript_is_not_linear(
// CHECK: linalg.generic
func.func @subscript_is_not_linear() -> tensor<3xi32> {
  %w = arith.constant dense<[1, 2, 3]> : tensor<3xi32>
  %e = tensor.empty() : tensor<3xi32>
  %r = linalg.generic {indexing_maps = [affine_map<(i) -> ((i + 1) mod 3)>, affine_map<(i) -> (i)>], iterator_types = ["parallel"]}
      ins(%w : tensor<3xi32>) outs(%e : tensor<3xi32>) {
  ^bb0(%x: i32, %old: i32):
    linalg.yield %x : i32
  } -> tensor<3xi32>
  return %r : tensor<3xi32>
}
