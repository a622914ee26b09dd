// RUN: terrace opt %s --emulate-narrow-types --check-patterns --check-semantics=quiet | FileCheck %s

// CHECK: memref.global "private" constant @table : memref<2xi8> = dense<[33, 67]>
memref.global "private" constant @table : memref<2x2xi4> = dense<[[1, 2], [3, 4]]>

// CHECK-LABEL: func @collapsed_global(
// CHECK: memref.get_global @table : memref<2xi8>
// CHECK-NOT: collapse_shape
func.func @collapsed_global() -> i4 {
  %c2 = arith.constant 2 : index
  %0 = memref.get_global @table : memref<2x2xi4>
  %1 = memref.collapse_shape %0 [[0, 1]] : memref<2x2xi4> into memref<4xi4>
  %r = memref.load %1[%c2] : memref<4xi4>
  return %r : i4
}
