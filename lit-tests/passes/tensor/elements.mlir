// RUN: terrace opt %s --tensor-fold-extract-from-collapse --tensor-fold-constant-slices | FileCheck %s

// CHECK-LABEL: func @static(
// CHECK: affine.delinearize_index %arg1 into (2, 3)
// CHECK: tensor.extract %arg0
func.func @static(%a: tensor<2x3xf32>, %b: index) -> f32 {
  %t = tensor.collapse_shape %a [[0, 1]] : tensor<2x3xf32> into tensor<6xf32>
  %r = tensor.extract %t[%b] : tensor<6xf32>
  return %r : f32
}

// CHECK-LABEL: func @dynamic(
// CHECK: collapse_shape
func.func @dynamic(%a: tensor<?x3xf32>, %b: index) -> f32 {
  %t = tensor.collapse_shape %a [[0, 1]] : tensor<?x3xf32> into tensor<?xf32>
  %r = tensor.extract %t[%b] : tensor<?xf32>
  return %r : f32
}

// CHECK-LABEL: func @constant(
// CHECK: dense<[1.000000e+00, 3.000000e+00]>
func.func @constant() -> tensor<2xf32> {
  %c = arith.constant dense<[1.0, 2.0, 3.0]> : tensor<3xf32>
  %r = tensor.extract_slice %c[0] [2] [2] : tensor<3xf32> to tensor<2xf32>
  return %r : tensor<2xf32>
}
