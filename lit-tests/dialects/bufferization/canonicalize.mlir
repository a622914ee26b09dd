// RUN: terrace opt %s --verify-roundtrip --canonicalize | FileCheck %s

// CHECK-LABEL: @unknown_layout_is_copied
// CHECK: memref.alloc
// CHECK: memref.copy
func.func @unknown_layout_is_copied(%m: memref<4xf32, strided<[?]>>) -> memref<4xf32> {
  %t = bufferization.to_tensor %m restrict : memref<4xf32, strided<[?]>> to tensor<4xf32>
  %b = bufferization.to_buffer %t : tensor<4xf32> to memref<4xf32>
  return %b : memref<4xf32>
}

// CHECK-LABEL: @load_sees_store
// CHECK: memref.load
func.func @load_sees_store(%t: tensor<f32>, %x: f32) -> f32 {
  %b = bufferization.to_buffer %t : tensor<f32> to memref<f32>
  memref.store %x, %b[] : memref<f32>
  %0 = memref.load %b[] : memref<f32>
  return %0 : f32
}

// CHECK-LABEL: @dealloc_shrinks
// CHECK: %[[EITHER:.*]] = arith.ori %arg2, %arg3
// CHECK: bufferization.dealloc (%arg0 : memref<f32>) if (%[[EITHER]])
func.func @dealloc_shrinks(%a: memref<f32>, %b: memref<f32>, %p: i1, %q: i1) {
  %false = arith.constant false
  bufferization.dealloc (%a, %b, %a : memref<f32>, memref<f32>, memref<f32>) if (%p, %false, %q)
  return
}

// CHECK-LABEL: @clone_takes_over
// CHECK-NEXT: return %arg0
func.func @clone_takes_over(%a: memref<f32>) -> memref<f32> {
  %0 = bufferization.clone %a : memref<f32> to memref<f32>
  memref.dealloc %a : memref<f32>
  return %0 : memref<f32>
}
