// RUN: terrace opt %s --resolve-shaped-type-result-dims | FileCheck %s
// RUN: terrace opt %s --reify-result-shapes | FileCheck %s --check-prefix=REIFY

// CHECK-LABEL: @expansion
// CHECK: %dim = memref.dim %expand_shape, %arg2
// CHECK: return %arg1, %dim
func.func @expansion(%m: memref<?xf32>, %n: index, %which: index) -> (index, index) {
  %c0 = arith.constant 0 : index
  %e = memref.expand_shape %m [[0, 1]] output_shape [%n, 2] : memref<?xf32> into memref<?x2xf32>
  %known = memref.dim %e, %c0 : memref<?x2xf32>
  %unknown = memref.dim %e, %which : memref<?x2xf32>
  return %known, %unknown : index, index
}

// REIFY-LABEL: @pads
// REIFY: tensor<?xf32> to tensor<8xf32>
// REIFY-NEXT: tensor.cast
// REIFY-NEXT: tensor.pad
// REIFY: tensor<?xf32> to tensor<?xf32>
func.func @pads(%whole: tensor<9xf32>, %n: index, %x: f32) -> (tensor<?xf32>, tensor<?xf32>) {
  %t = tensor.extract_slice %whole[0] [%n] [1] : tensor<9xf32> to tensor<?xf32>
  %rest = affine.apply affine_map<(n) -> (8 - n)>(%n)
  %full = tensor.pad %t low[0] high[%rest] {
  ^bb0(%i: index):
    tensor.yield %x : f32
  } : tensor<?xf32> to tensor<?xf32>
  %longer = tensor.pad %t low[0] high[1] {
  ^bb0(%i: index):
    tensor.yield %x : f32
  } : tensor<?xf32> to tensor<?xf32>
  return %full, %longer : tensor<?xf32>, tensor<?xf32>
}
