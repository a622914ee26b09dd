// RUN: terrace opt %s --verify-roundtrip | FileCheck %s

// CHECK: memref.global "private" constant @table : memref<2xi32> = dense<[3, 4]> {alignment = 16 : i64}
// CHECK: memref.global @unset : memref<f32> = uninitialized
// CHECK: memref.global @elsewhere : memref<4xf32>
memref.global "private" constant @table : memref<2xi32> = dense<[3, 4]> {alignment = 16}
memref.global @unset : memref<f32> = uninitialized
memref.global @elsewhere : memref<4xf32>

// CHECK-LABEL: @lifetimes
// CHECK: %alloc = memref.alloc(%arg0)[%arg0] : memref<?xf32, strided<[1], offset: ?>>
// CHECK: memref.realloc %arg1(%arg0) : memref<2xf32> to memref<?xf32>
// CHECK: memref.alloca_scope  -> (index) {
// CHECK: memref.alloca_scope.return %arg0 : index
func.func @lifetimes(%n: index, %old: memref<2xf32>) {
  %a = memref.alloc(%n)[%n] : memref<?xf32, strided<[1], offset: ?>>
  memref.dealloc %a : memref<?xf32, strided<[1], offset: ?>>
  %b = memref.realloc %old(%n) : memref<2xf32> to memref<?xf32>
  %r = memref.alloca_scope -> index {
    %s = memref.alloca() : memref<i8>
    memref.alloca_scope.return %n : index
  }
  return
}

// CHECK-LABEL: @accesses
// CHECK: memref.load %0[%arg0] {nontemporal = true}
// CHECK: memref.prefetch %0[%arg0], write, locality<1>, data
// CHECK: memref.atomic_rmw maxs %1, %0[%arg0] : (i32, memref<2xi32>) -> i32
// CHECK: memref.generic_atomic_rmw %0[%arg0] : memref<2xi32> {
func.func @accesses(%i: index) {
  %t = memref.get_global @table : memref<2xi32>
  %x = memref.load %t[%i] {nontemporal = true} : memref<2xi32>
  memref.prefetch %t[%i], write, locality<1>, data : memref<2xi32>
  %y = memref.atomic_rmw maxs %x, %t[%i] : (i32, memref<2xi32>) -> i32
  %z = memref.generic_atomic_rmw %t[%i] : memref<2xi32> {
  ^bb0(%old: i32):
    memref.atomic_yield %old : i32
  }
  return
}

// CHECK-LABEL: @views
// CHECK: %subview = memref.subview %arg0[%arg1, 0] [1, 3] [1, 2]
// CHECK: %transpose = memref.transpose %arg0 (d0, d1) -> (d1, d0)
// CHECK: %reinterpret_cast = memref.reinterpret_cast %arg0 to offset: [%arg1], sizes: [2], strides: [3]
// CHECK: %base_buffer, %offset, %sizes:2, %strides:2 = memref.extract_strided_metadata %arg0
func.func @views(%m: memref<4x6xf32>, %i: index) {
  %s = memref.subview %m[%i, 0] [1, 3] [1, 2] : memref<4x6xf32> to memref<3xf32, strided<[2], offset: ?>>
  %t = memref.transpose %m (i, j) -> (j, i) : memref<4x6xf32> to memref<6x4xf32, strided<[1, 6]>>
  %r = memref.reinterpret_cast %m to offset: [%i], sizes: [2], strides: [3] : memref<4x6xf32> to memref<2xf32, strided<[3], offset: ?>>
  %p:6 = memref.extract_strided_metadata %m : memref<4x6xf32> -> memref<f32>, index, index, index, index, index
  return
}
