// RUN: terrace opt %s --choose-layouts | FileCheck %s

// CHECK-LABEL: func @cancel(
// CHECK-NEXT: return %arg0
func.func @cancel(%x: tensor<2x3x4xf32>) -> tensor<2x3x4xf32> {
  %t_init = tensor.empty() : tensor<4x2x3xf32>
  %t = linalg.transpose ins(%x : tensor<2x3x4xf32>) outs(%t_init : tensor<4x2x3xf32>) permutation = [2, 0, 1]
  %r_init = tensor.empty() : tensor<2x3x4xf32>
  %r = linalg.transpose ins(%t : tensor<4x2x3xf32>) outs(%r_init : tensor<2x3x4xf32>) permutation = [1, 2, 0]
  return %r : tensor<2x3x4xf32>
}

// CHECK-LABEL: func @pad(
// CHECK: tensor.pad %arg0 low[0, 0, 1] high[0, 2, 0]
// CHECK: linalg.transpose
func.func @pad(%x: tensor<2x3x4xf32>, %v: f32) -> tensor<5x2x5xf32> {
  %t_init = tensor.empty() : tensor<4x2x3xf32>
  %t = linalg.transpose ins(%x : tensor<2x3x4xf32>) outs(%t_init : tensor<4x2x3xf32>) permutation = [2, 0, 1]
  %r = tensor.pad %t low[1, 0, 0] high[0, 0, 2] {
  ^bb0(%i: index, %j: index, %k: index):
    tensor.yield %v : f32
  } : tensor<4x2x3xf32> to tensor<5x2x5xf32>
  return %r : tensor<5x2x5xf32>
}

// CHECK-LABEL: func @pad_by_position(
// CHECK: linalg.transpose
// CHECK: tensor.pad
func.func @pad_by_position(%x: tensor<2x3x4xf32>) -> tensor<5x2x5xf32> {
  %t_init = tensor.empty() : tensor<4x2x3xf32>
  %t = linalg.transpose ins(%x : tensor<2x3x4xf32>) outs(%t_init : tensor<4x2x3xf32>) permutation = [2, 0, 1]
  %r = tensor.pad %t low[1, 0, 0] high[0, 0, 2] {
  ^bb0(%i: index, %j: index, %k: index):
    %n = arith.index_cast %i : index to i32
    %v = arith.sitofp %n : i32 to f32
    tensor.yield %v : f32
  } : tensor<4x2x3xf32> to tensor<5x2x5xf32>
  return %r : tensor<5x2x5xf32>
}

// CHECK-LABEL: func @slice(
// CHECK: tensor.extract_slice %arg0[0, 0, 1] [2, 3, 2] [1, 1, 2]
// CHECK: linalg.transpose
func.func @slice(%x: tensor<2x3x4xf32>) -> tensor<2x2x3xf32> {
  %t_init = tensor.empty() : tensor<4x2x3xf32>
  %t = linalg.transpose ins(%x : tensor<2x3x4xf32>) outs(%t_init : tensor<4x2x3xf32>) permutation = [2, 0, 1]
  %r = tensor.extract_slice %t[1, 0, 0] [2, 2, 3] [2, 1, 1] : tensor<4x2x3xf32> to tensor<2x2x3xf32>
  return %r : tensor<2x2x3xf32>
}

// CHECK-LABEL: func @slice_of_lower_rank(
// CHECK: linalg.transpose
// CHECK: tensor.extract_slice
func.func @slice_of_lower_rank(%x: tensor<2x3x4xf32>) -> tensor<2x3xf32> {
  %t_init = tensor.empty() : tensor<4x2x3xf32>
  %t = linalg.transpose ins(%x : tensor<2x3x4xf32>) outs(%t_init : tensor<4x2x3xf32>) permutation = [2, 0, 1]
  %r = tensor.extract_slice %t[1, 0, 0] [1, 2, 3] [1, 1, 1] : tensor<4x2x3xf32> to tensor<2x3xf32>
  return %r : tensor<2x3xf32>
}

// CHECK-LABEL: func @cast(
// CHECK: tensor.cast %arg0 : tensor<2x3x4xf32> to tensor<2x3x?xf32>
// CHECK: linalg.transpose
func.func @cast(%x: tensor<2x3x4xf32>) -> tensor<?x2x3xf32> {
  %t_init = tensor.empty() : tensor<4x2x3xf32>
  %t = linalg.transpose ins(%x : tensor<2x3x4xf32>) outs(%t_init : tensor<4x2x3xf32>) permutation = [2, 0, 1]
  %r = tensor.cast %t : tensor<4x2x3xf32> to tensor<?x2x3xf32>
  return %r : tensor<?x2x3xf32>
}

// CHECK-LABEL: func @element(
// CHECK-NOT: linalg.transpose
// CHECK: tensor.extract %arg0[%arg2, %arg3, %arg1]
func.func @element(%x: tensor<2x3x4xf32>, %i: index, %j: index, %k: index) -> f32 {
  %t_init = tensor.empty() : tensor<4x2x3xf32>
  %t = linalg.transpose ins(%x : tensor<2x3x4xf32>) outs(%t_init : tensor<4x2x3xf32>) permutation = [2, 0, 1]
  %r = tensor.extract %t[%i, %j, %k] : tensor<4x2x3xf32>
  return %r : f32
}

// CHECK-LABEL: func @concat(
// CHECK: linalg.transpose ins(%arg1
// CHECK: tensor.concat dim(2) %arg0
// CHECK: linalg.transpose
func.func @concat(%x: tensor<2x3x4xf32>, %y: tensor<1x2x3xf32>) -> tensor<5x2x3xf32> {
  %t_init = tensor.empty() : tensor<4x2x3xf32>
  %t = linalg.transpose ins(%x : tensor<2x3x4xf32>) outs(%t_init : tensor<4x2x3xf32>) permutation = [2, 0, 1]
  %r = tensor.concat dim(0) %t, %y : (tensor<4x2x3xf32>, tensor<1x2x3xf32>) -> tensor<5x2x3xf32>
  return %r : tensor<5x2x3xf32>
}

// CHECK-LABEL: func @concat_of_half(
// CHECK: linalg.transpose ins(%arg0
// CHECK: tensor.concat dim(0)
// CHECK-NEXT: return
func.func @concat_of_half(%x: tensor<2x3x4xf32>, %y: tensor<4x2x3xf32>) -> tensor<8x2x3xf32> {
  %t_init = tensor.empty() : tensor<4x2x3xf32>
  %t = linalg.transpose ins(%x : tensor<2x3x4xf32>) outs(%t_init : tensor<4x2x3xf32>) permutation = [2, 0, 1]
  %r = tensor.concat dim(0) %t, %y : (tensor<4x2x3xf32>, tensor<4x2x3xf32>) -> tensor<8x2x3xf32>
  return %r : tensor<8x2x3xf32>
}

// CHECK-LABEL: func @softmax(
// CHECK: linalg.softmax dimension(2) ins(%arg0
// CHECK: linalg.transpose
func.func @softmax(%x: tensor<2x3x16xf32>) -> tensor<16x2x3xf32> {
  %t_init = tensor.empty() : tensor<16x2x3xf32>
  %t = linalg.transpose ins(%x : tensor<2x3x16xf32>) outs(%t_init : tensor<16x2x3xf32>) permutation = [2, 0, 1]
  %e = tensor.empty() : tensor<16x2x3xf32>
  %r = linalg.softmax dimension(0) ins(%t : tensor<16x2x3xf32>) outs(%e : tensor<16x2x3xf32>) -> tensor<16x2x3xf32>
  return %r : tensor<16x2x3xf32>
}

// CHECK-LABEL: func @softmax_of_rows(
// CHECK: linalg.transpose
// CHECK: linalg.softmax dimension(2)
func.func @softmax_of_rows(%x: tensor<2x3x4xf32>) -> tensor<4x2x3xf32> {
  %t_init = tensor.empty() : tensor<4x2x3xf32>
  %t = linalg.transpose ins(%x : tensor<2x3x4xf32>) outs(%t_init : tensor<4x2x3xf32>) permutation = [2, 0, 1]
  %e = tensor.empty() : tensor<4x2x3xf32>
  %r = linalg.softmax dimension(2) ins(%t : tensor<4x2x3xf32>) outs(%e : tensor<4x2x3xf32>) -> tensor<4x2x3xf32>
  return %r : tensor<4x2x3xf32>
}

// CHECK-LABEL: func @expand(
// CHECK: tensor.expand_shape %arg0 {{.*}} into tensor<2x3x2x2xf32>
// CHECK: linalg.transpose
func.func @expand(%x: tensor<2x3x4xf32>) -> tensor<2x2x2x3xf32> {
  %t_init = tensor.empty() : tensor<4x2x3xf32>
  %t = linalg.transpose ins(%x : tensor<2x3x4xf32>) outs(%t_init : tensor<4x2x3xf32>) permutation = [2, 0, 1]
  %r = tensor.expand_shape %t [[0, 1], [2], [3]] output_shape [2, 2, 2, 3] : tensor<4x2x3xf32> into tensor<2x2x2x3xf32>
  return %r : tensor<2x2x2x3xf32>
}

// CHECK-LABEL: func @collapse(
// CHECK: tensor.collapse_shape %arg0 {{.*}} into tensor<6x4xf32>
// CHECK: linalg.transpose
func.func @collapse(%x: tensor<2x3x4xf32>) -> tensor<4x6xf32> {
  %t_init = tensor.empty() : tensor<4x2x3xf32>
  %t = linalg.transpose ins(%x : tensor<2x3x4xf32>) outs(%t_init : tensor<4x2x3xf32>) permutation = [2, 0, 1]
  %r = tensor.collapse_shape %t [[0], [1, 2]] : tensor<4x2x3xf32> into tensor<4x6xf32>
  return %r : tensor<4x6xf32>
}

// CHECK-LABEL: func @collapse_of_distant_dims(
// CHECK: linalg.transpose {{.*}} outs(%{{.*}} : tensor<3x4x2xf32>)
// CHECK: tensor.collapse_shape {{.*}} into tensor<3x8xf32>
// CHECK: linalg.transpose
func.func @collapse_of_distant_dims(%x: tensor<2x3x4xf32>) -> tensor<8x3xf32> {
  %t_init = tensor.empty() : tensor<4x2x3xf32>
  %t = linalg.transpose ins(%x : tensor<2x3x4xf32>) outs(%t_init : tensor<4x2x3xf32>) permutation = [2, 0, 1]
  %r = tensor.collapse_shape %t [[0, 1], [2]] : tensor<4x2x3xf32> into tensor<8x3xf32>
  return %r : tensor<8x3xf32>
}

// The source may change before the slice is taken.
// CHECK-LABEL: func @write_in_between(
// CHECK: linalg.transpose
// CHECK: memref.store
// CHECK: tensor.extract_slice %transposed
func.func @write_in_between(%m: memref<2x3x4xf32>, %v: f32) -> tensor<2x2x3xf32> {
  %c0 = arith.constant 0 : index
  %x = bufferization.to_tensor %m : memref<2x3x4xf32> to tensor<2x3x4xf32>
  %t_init = tensor.empty() : tensor<4x2x3xf32>
  %t = linalg.transpose ins(%x : tensor<2x3x4xf32>) outs(%t_init : tensor<4x2x3xf32>) permutation = [2, 0, 1]
  memref.store %v, %m[%c0, %c0, %c0] : memref<2x3x4xf32>
  %r = tensor.extract_slice %t[0, 0, 0] [2, 2, 3] [1, 1, 1] : tensor<4x2x3xf32> to tensor<2x2x3xf32>
  return %r : tensor<2x2x3xf32>
}
