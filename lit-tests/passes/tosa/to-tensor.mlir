// RUN: terrace opt %s --tosa-to-tensor | FileCheck %s --implicit-check-not=tosa.

// CHECK-LABEL: @reshape_keeps_shared_dims
// CHECK-NEXT: tensor.collapse_shape %arg0 {{\[}}[0, 1], [2]] : tensor<2x3x8xf32> into tensor<6x8xf32>
// CHECK-NEXT: tensor.expand_shape %{{.*}} {{\[}}[0], [1, 2]] output_shape [6, 4, 2]
func.func @reshape_keeps_shared_dims(%x: tensor<2x3x8xf32>) -> tensor<6x4x2xf32> {
  %shape = tosa.const_shape {values = dense<[6, -1, 2]> : tensor<3xindex>} : () -> !tosa.shape<3>
  %r = tosa.reshape %x, %shape : (tensor<2x3x8xf32>, !tosa.shape<3>) -> tensor<6x4x2xf32>
  return %r : tensor<6x4x2xf32>
}

// CHECK-LABEL: @reshape_dynamic
// CHECK: %[[ROWS:.*]] = affine.apply
// CHECK: tensor.expand_shape %{{.*}} output_shape [%[[ROWS]], 2]
func.func @reshape_dynamic(%x: tensor<?x6xf32>) -> tensor<?x2xf32> {
  %shape = tosa.const_shape {values = dense<[-1, 2]> : tensor<2xindex>} : () -> !tosa.shape<2>
  %r = tosa.reshape %x, %shape : (tensor<?x6xf32>, !tosa.shape<2>) -> tensor<?x2xf32>
  return %r : tensor<?x2xf32>
}

// CHECK-LABEL: @slice_to_the_end
// CHECK: %[[REST:.*]] = affine.apply
// CHECK: tensor.extract_slice %arg0[1, 2] [%[[REST]], 3] [1, 1]
func.func @slice_to_the_end(%x: tensor<?x6xf32>) -> tensor<?x3xf32> {
  %start = tosa.const_shape {values = dense<[1, 2]> : tensor<2xindex>} : () -> !tosa.shape<2>
  %size = tosa.const_shape {values = dense<[-1, 3]> : tensor<2xindex>} : () -> !tosa.shape<2>
  %r = tosa.slice %x, %start, %size : (tensor<?x6xf32>, !tosa.shape<2>, !tosa.shape<2>) -> tensor<?x3xf32>
  return %r : tensor<?x3xf32>
}

// CHECK-LABEL: @pad_and_concat
// CHECK: %[[VALUE:.*]] = tensor.extract %arg1
// CHECK: tensor.pad %arg0 low[1, 0] high[2, 3]
// CHECK: tensor.yield %[[VALUE]]
// CHECK: tensor.concat dim(1)
func.func @pad_and_concat(%x: tensor<2x2xi8>, %value: tensor<1xi8>) -> tensor<5x10xi8> {
  %amounts = tosa.const_shape {values = dense<[1, 2, 0, 3]> : tensor<4xindex>} : () -> !tosa.shape<4>
  %p = tosa.pad %x, %amounts, %value : (tensor<2x2xi8>, !tosa.shape<4>, tensor<1xi8>) -> tensor<5x5xi8>
  %r = tosa.concat %p, %p {axis = 1 : i32} : (tensor<5x5xi8>, tensor<5x5xi8>) -> tensor<5x10xi8>
  return %r : tensor<5x10xi8>
}

// Every op on shapes, on the size 12, which becomes 14, 11, 22, 8, 4, 1, 2, 4, 3, 2 and 1.
// CHECK-LABEL: @known_shapes
// CHECK: tensor.expand_shape %arg0 {{.*}} output_shape [1, 12]
func.func @known_shapes(%x: tensor<12xf32>) -> tensor<?x?xf32> {
  %size = tosa.dim %x {axis = 0 : i32} : (tensor<12xf32>) -> !tosa.shape<1>
  %two = tosa.const_shape {values = dense<2> : tensor<1xindex>} : () -> !tosa.shape<1>
  %three = tosa.const_shape {values = dense<3> : tensor<1xindex>} : () -> !tosa.shape<1>
  %0 = tosa.add_shape %size, %two : (!tosa.shape<1>, !tosa.shape<1>) -> !tosa.shape<1>
  %1 = tosa.sub_shape %0, %three : (!tosa.shape<1>, !tosa.shape<1>) -> !tosa.shape<1>
  %2 = tosa.mul_shape %1, %two : (!tosa.shape<1>, !tosa.shape<1>) -> !tosa.shape<1>
  %3 = tosa.div_ceil_shape %2, %three : (!tosa.shape<1>, !tosa.shape<1>) -> !tosa.shape<1>
  %4 = tosa.div_floor_shape %3, %two : (!tosa.shape<1>, !tosa.shape<1>) -> !tosa.shape<1>
  %5 = tosa.mod_shape %4, %three : (!tosa.shape<1>, !tosa.shape<1>) -> !tosa.shape<1>
  %6 = tosa.max_shape %5, %two : (!tosa.shape<1>, !tosa.shape<1>) -> !tosa.shape<1>
  %7 = tosa.exp2_shape %6 : (!tosa.shape<1>) -> !tosa.shape<1>
  %8 = tosa.min_shape %7, %three : (!tosa.shape<1>, !tosa.shape<1>) -> !tosa.shape<1>
  %9 = tosa.log2_ceil_shape %8 : (!tosa.shape<1>) -> !tosa.shape<1>
  %10 = tosa.log2_floor_shape %9 : (!tosa.shape<1>) -> !tosa.shape<1>
  %all = tosa.concat_shape %two, %10, %size : (!tosa.shape<1>, !tosa.shape<1>, !tosa.shape<1>) -> !tosa.shape<3>
  %start = "tosa.const"() <{values = dense<1> : tensor<1xi32>}> : () -> tensor<1xi32>
  %count = "tosa.const"() <{values = dense<2> : tensor<1xi32>}> : () -> tensor<1xi32>
  %shape = tosa.slice_shape %all, %start, %count : (!tosa.shape<3>, tensor<1xi32>, tensor<1xi32>) -> !tosa.shape<2>
  %r = tosa.reshape %x, %shape : (tensor<12xf32>, !tosa.shape<2>) -> tensor<?x?xf32>
  return %r : tensor<?x?xf32>
}

// CHECK-LABEL: @computed_shape
// CHECK: %[[SIZE:.*]] = tensor.dim %arg1
// CHECK: %[[TWICE:.*]] = arith.addi %[[SIZE]], %[[SIZE]]
// CHECK: tensor.extract_slice %arg0[1] [%[[TWICE]]] [1]
func.func @computed_shape(%x: tensor<?xf32>, %model: tensor<?xf32>) -> tensor<?xf32> {
  %size = tosa.dim %model {axis = 0 : i32} : (tensor<?xf32>) -> !tosa.shape<1>
  %twice = tosa.add_shape %size, %size : (!tosa.shape<1>, !tosa.shape<1>) -> !tosa.shape<1>
  %start = tosa.const_shape {values = dense<1> : tensor<1xindex>} : () -> !tosa.shape<1>
  %r = tosa.slice %x, %start, %twice : (tensor<?xf32>, !tosa.shape<1>, !tosa.shape<1>) -> tensor<?xf32>
  return %r : tensor<?xf32>
}
