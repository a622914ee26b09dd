// RUN: terrace opt %s --expand-strided-metadata=reshapes-only | FileCheck %s

// CHECK-LABEL: func @rows
// CHECK: memref.subview
// CHECK-NOT: memref.collapse_shape
// CHECK: memref.reinterpret_cast {{.*}} sizes: [6], strides: [1]
// CHECK: arith.addi
func.func @rows(%all: memref<4x3xi32>) -> (i32, i32, i32) {
  %one = arith.constant 1 : index
  %column = memref.subview %all[0, 2] [4, 1] [1, 1] : memref<4x3xi32> to memref<4xi32, strided<[3], offset: 2>>
  %rows = memref.subview %all[1, 0] [2, 3] [1, 1] : memref<4x3xi32> to memref<2x3xi32, strided<[3, 1], offset: 3>>
  %flat = memref.collapse_shape %rows [[0, 1]] : memref<2x3xi32, strided<[3, 1], offset: 3>> into memref<6xi32, strided<[1], offset: 3>>
  %x = memref.load %column[%one] : memref<4xi32, strided<[3], offset: 2>>
  %y = memref.load %flat[%one] : memref<6xi32, strided<[1], offset: 3>>
  %zero = arith.constant 0 : i32
  %same = arith.addi %x, %zero : i32
  return %x, %y, %same : i32, i32, i32
}
