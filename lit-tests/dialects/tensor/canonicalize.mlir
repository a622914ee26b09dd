// RUN: terrace opt %s --canonicalize | FileCheck %s

// CHECK-LABEL: @casts_cancel
// CHECK-NEXT: return %arg0
func.func @casts_cancel(%t: tensor<4xf32>) -> tensor<4xf32> {
  %0 = tensor.cast %t : tensor<4xf32> to tensor<?xf32>
  %1 = tensor.cast %0 : tensor<?xf32> to tensor<4xf32>
  return %1 : tensor<4xf32>
}

// CHECK-LABEL: @cast_that_promises_stays
// CHECK-COUNT-2: tensor.cast
func.func @cast_that_promises_stays(%t: tensor<?xf32>) -> tensor<?xf32> {
  %0 = tensor.cast %t : tensor<?xf32> to tensor<4xf32>
  %1 = tensor.cast %0 : tensor<4xf32> to tensor<?xf32>
  return %1 : tensor<?xf32>
}

// CHECK-LABEL: @slice_keeps_its_own_unit_dim
// CHECK: tensor.extract_slice {{.*}} [1, 4, 1] {{.*}} to tensor<1x4xf32>
func.func @slice_keeps_its_own_unit_dim(%t: tensor<8x8x8xf32>) -> tensor<1x?xf32> {
  %c4 = arith.constant 4 : index
  %0 = tensor.extract_slice %t[0, 0, 0] [1, %c4, 1] [1, 1, 1] : tensor<8x8x8xf32> to tensor<1x?xf32>
  return %0 : tensor<1x?xf32>
}

// CHECK-LABEL: @slice_put_back
// CHECK: tensor.insert_slice {{.*}}[1] [2]
// CHECK-NEXT: return %arg0,
func.func @slice_put_back(%t: tensor<4xf32>) -> (tensor<4xf32>, tensor<4xf32>) {
  %0 = tensor.extract_slice %t[0] [2] [1] : tensor<4xf32> to tensor<2xf32>
  %same = tensor.insert_slice %0 into %t[0] [2] [1] : tensor<2xf32> into tensor<4xf32>
  %shifted = tensor.insert_slice %0 into %t[1] [2] [1] : tensor<2xf32> into tensor<4xf32>
  return %same, %shifted : tensor<4xf32>, tensor<4xf32>
}

// Two dynamic sizes can share out their product in another way.
// CHECK-LABEL: @regrouped_dynamic_sizes_stay
// CHECK: tensor.collapse_shape
// CHECK: tensor.expand_shape
func.func @regrouped_dynamic_sizes_stay(%t: tensor<?x?xf32>, %m: index, %n: index) -> tensor<?x?xf32> {
  %0 = tensor.collapse_shape %t [[0, 1]] : tensor<?x?xf32> into tensor<?xf32>
  %1 = tensor.expand_shape %0 [[0, 1]] output_shape [%m, %n] : tensor<?xf32> into tensor<?x?xf32>
  return %1 : tensor<?x?xf32>
}

// CHECK-LABEL: @reshapes_merge
// CHECK-NEXT: tensor.collapse_shape %arg0 {{\[}}[0, 1], [2]]
// CHECK-NEXT: return
func.func @reshapes_merge(%t: tensor<2x3x4xf32>) -> tensor<6x4xf32> {
  %0 = tensor.collapse_shape %t [[0, 1, 2]] : tensor<2x3x4xf32> into tensor<24xf32>
  %1 = tensor.expand_shape %0 [[0, 1]] output_shape [6, 4] : tensor<24xf32> into tensor<6x4xf32>
  return %1 : tensor<6x4xf32>
}

// CHECK-LABEL: @pads_merge_unless_marked
// CHECK: tensor.pad %arg0 low[3] high[1]
// CHECK: tensor.pad %{{.*}} nofold low[0] high[0]
func.func @pads_merge_unless_marked(%t: tensor<4xf32>, %x: f32) -> tensor<8xf32> {
  %0 = tensor.pad %t low[1] high[1] { ^bb0(%i: index): tensor.yield %x : f32 } : tensor<4xf32> to tensor<6xf32>
  %1 = tensor.pad %0 low[2] high[0] { ^bb0(%i: index): tensor.yield %x : f32 } : tensor<6xf32> to tensor<8xf32>
  %2 = tensor.pad %1 nofold low[0] high[0] { ^bb0(%i: index): tensor.yield %x : f32 } : tensor<8xf32> to tensor<8xf32>
  return %2 : tensor<8xf32>
}
