// RUN: terrace opt %s --canonicalize --check-patterns --check-semantics=quiet | FileCheck %s

// CHECK-LABEL: func @subview_of_everything(
// CHECK-NEXT: memref.cast %arg0
func.func @subview_of_everything(%m: memref<2x4xf32>) -> memref<2x4xf32, strided<[4, 1]>> {
  %r = memref.subview %m[0, 0] [2, 4] [1, 1] : memref<2x4xf32> to memref<2x4xf32, strided<[4, 1]>>
  return %r : memref<2x4xf32, strided<[4, 1]>>
}

// CHECK-LABEL: func @keep_subview_of_some(
// CHECK-NEXT: memref.subview
func.func @keep_subview_of_some(%m: memref<4xf32>) -> memref<3xf32, strided<[1]>> {
  %r = memref.subview %m[0] [3] [1] : memref<4xf32> to memref<3xf32, strided<[1]>>
  return %r : memref<3xf32, strided<[1]>>
}

// CHECK-LABEL: func @collapse_of_cast(
// CHECK-NEXT: memref<2x4xf32> into memref<8xf32>
func.func @collapse_of_cast(%m: memref<2x4xf32>) -> memref<?xf32> {
  %0 = memref.cast %m : memref<2x4xf32> to memref<?x4xf32>
  %r = memref.collapse_shape %0 [[0, 1]] : memref<?x4xf32> into memref<?xf32>
  return %r : memref<?xf32>
}

// CHECK-LABEL: func @expand_of_cast(
// CHECK-NEXT: memref<8xf32> into memref<2x4xf32>
func.func @expand_of_cast(%m: memref<8xf32>) -> memref<?x4xf32> {
  %c2 = arith.constant 2 : index
  %0 = memref.cast %m : memref<8xf32> to memref<?xf32>
  %r = memref.expand_shape %0 [[0, 1]] output_shape [%c2, 4] : memref<?xf32> into memref<?x4xf32>
  return %r : memref<?x4xf32>
}

// CHECK-LABEL: func @keep_expand_that_does_not_fit(
// CHECK: memref.cast %arg0
func.func @keep_expand_that_does_not_fit(%m: memref<8xf32>) -> memref<?x4xf32> {
  %c3 = arith.constant 3 : index
  %0 = memref.cast %m : memref<8xf32> to memref<?xf32>
  %r = memref.expand_shape %0 [[0, 1]] output_shape [%c3, 4] : memref<?xf32> into memref<?x4xf32>
  return %r : memref<?x4xf32>
}

// CHECK-LABEL: func @reinterpret_with_constant_size(
// CHECK-NEXT: sizes: [4]
// CHECK-NEXT: memref.cast
func.func @reinterpret_with_constant_size(%m: memref<8xf32>) -> memref<?xf32> {
  %c4 = arith.constant 4 : index
  %r = memref.reinterpret_cast %m to offset: [0], sizes: [%c4], strides: [1] : memref<8xf32> to memref<?xf32>
  return %r : memref<?xf32>
}

// CHECK-LABEL: func @keep_reinterpret_with_unknown_size(
// CHECK-NEXT: sizes: [%arg1]
func.func @keep_reinterpret_with_unknown_size(%m: memref<8xf32>, %n: index) -> memref<?xf32> {
  %r = memref.reinterpret_cast %m to offset: [0], sizes: [%n], strides: [1] : memref<8xf32> to memref<?xf32>
  return %r : memref<?xf32>
}

// CHECK-LABEL: func @known_stride(
// CHECK-NEXT: arith.constant 4
// CHECK-NEXT: return
func.func @known_stride(%m: memref<?x4xf32>) -> index {
  %base, %offset, %sizes:2, %r, %last = memref.extract_strided_metadata %m : memref<?x4xf32> -> memref<f32>, index, index, index, index, index
  return %r : index
}

// CHECK-LABEL: func @metadata_of_cast(
// CHECK-NEXT: extract_strided_metadata %arg0
func.func @metadata_of_cast(%m: memref<?x?xf32>) -> index {
  %0 = memref.cast %m : memref<?x?xf32> to memref<?x4xf32>
  %base, %offset, %r, %columns, %strides:2 = memref.extract_strided_metadata %0 : memref<?x4xf32> -> memref<f32>, index, index, index, index, index
  return %r : index
}

// CHECK-LABEL: func @view_of_cast(
// CHECK: memref.view %alloc[%arg0]
func.func @view_of_cast(%at: index) -> memref<2xf32> {
  %0 = memref.alloc() : memref<16xi8>
  %1 = memref.cast %0 : memref<16xi8> to memref<?xi8>
  %r = memref.view %1[%at][] : memref<?xi8> to memref<2xf32>
  return %r : memref<2xf32>
}

// CHECK-LABEL: func @collapse_twice(
// CHECK-NEXT: memref<2x3x4xf32> into memref<24xf32>
func.func @collapse_twice(%m: memref<2x3x4xf32>) -> memref<24xf32> {
  %0 = memref.collapse_shape %m [[0, 1], [2]] : memref<2x3x4xf32> into memref<6x4xf32>
  %r = memref.collapse_shape %0 [[0, 1]] : memref<6x4xf32> into memref<24xf32>
  return %r : memref<24xf32>
}

// CHECK-LABEL: func @collapse_of_expand(
// CHECK-NEXT: memref<24xf32> into memref<6x4xf32>
func.func @collapse_of_expand(%m: memref<24xf32>) -> memref<6x4xf32> {
  %0 = memref.expand_shape %m [[0, 1, 2]] output_shape [2, 3, 4] : memref<24xf32> into memref<2x3x4xf32>
  %r = memref.collapse_shape %0 [[0, 1], [2]] : memref<2x3x4xf32> into memref<6x4xf32>
  return %r : memref<6x4xf32>
}

// CHECK-LABEL: func @expand_of_collapse(
// CHECK-NEXT: memref<2x3x4xf32> into memref<6x4xf32>
func.func @expand_of_collapse(%m: memref<2x3x4xf32>) -> memref<6x4xf32> {
  %0 = memref.collapse_shape %m [[0, 1, 2]] : memref<2x3x4xf32> into memref<24xf32>
  %r = memref.expand_shape %0 [[0, 1]] output_shape [6, 4] : memref<24xf32> into memref<6x4xf32>
  return %r : memref<6x4xf32>
}

// CHECK-LABEL: func @keep_crossing_reshapes(
// CHECK-NEXT: memref.collapse_shape
// CHECK-NEXT: memref.expand_shape
func.func @keep_crossing_reshapes(%m: memref<6x4xf32>) -> memref<4x6xf32> {
  %0 = memref.collapse_shape %m [[0, 1]] : memref<6x4xf32> into memref<24xf32>
  %r = memref.expand_shape %0 [[0, 1]] output_shape [4, 6] : memref<24xf32> into memref<4x6xf32>
  return %r : memref<4x6xf32>
}
