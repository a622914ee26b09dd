// RUN: terrace opt %s --canonicalize --check-patterns --check-semantics=quiet | FileCheck %s

// CHECK-LABEL: func @buffer_of_cast(
// CHECK-NEXT: to_buffer %arg0
// CHECK-NEXT: memref.cast
func.func @buffer_of_cast(%x: tensor<4xf32>) -> memref<?xf32> {
  %0 = tensor.cast %x : tensor<4xf32> to tensor<?xf32>
  %r = bufferization.to_buffer %0 : tensor<?xf32> to memref<?xf32>
  return %r : memref<?xf32>
}

// CHECK-LABEL: func @keep_buffer_of_unranked(
// CHECK-NEXT: tensor.cast
func.func @keep_buffer_of_unranked(%x: tensor<*xf32>) -> memref<?xf32> {
  %0 = tensor.cast %x : tensor<*xf32> to tensor<?xf32>
  %r = bufferization.to_buffer %0 : tensor<?xf32> to memref<?xf32>
  return %r : memref<?xf32>
}

// CHECK-LABEL: func @dim_of_to_tensor(
// CHECK-NEXT: memref.dim %arg0, %arg1
func.func @dim_of_to_tensor(%m: memref<?xf32>, %i: index) -> index {
  %0 = bufferization.to_tensor %m : memref<?xf32> to tensor<?xf32>
  %r = tensor.dim %0, %i : tensor<?xf32>
  return %r : index
}

// CHECK-LABEL: func @dim_of_to_buffer(
// CHECK-NEXT: tensor.dim %arg0, %arg1
func.func @dim_of_to_buffer(%x: tensor<?xf32>, %i: index) -> index {
  %0 = bufferization.to_buffer %x : tensor<?xf32> to memref<?xf32>
  %r = memref.dim %0, %i : memref<?xf32>
  return %r : index
}

// CHECK-LABEL: func @load_of_to_buffer(
// CHECK-NEXT: tensor.extract %arg0[%arg1]
func.func @load_of_to_buffer(%x: tensor<4xf32>, %i: index) -> f32 {
  %0 = bufferization.to_buffer %x : tensor<4xf32> to memref<4xf32>
  %r = memref.load %0[%i] : memref<4xf32>
  return %r : f32
}

// CHECK-LABEL: func @keep_load_after_store(
// CHECK: memref.load
func.func @keep_load_after_store(%x: tensor<4xf32>, %i: index) -> f32 {
  %c0 = arith.constant 0 : index
  %zero = arith.constant 0.0 : f32
  %0 = bufferization.to_buffer %x : tensor<4xf32> to memref<4xf32>
  memref.store %zero, %0[%c0] : memref<4xf32>
  %r = memref.load %0[%i] : memref<4xf32>
  return %r : f32
}

// CHECK-LABEL: func @retained_twice(
// CHECK-NEXT: retain (%arg2 : memref<4xf32>)
// CHECK-NEXT: return %0, %0
func.func @retained_twice(%m: memref<4xf32>, %c: i1, %kept: memref<4xf32>) -> (i1, i1) {
  %r:2 = bufferization.dealloc (%m : memref<4xf32>) if (%c) retain (%kept, %kept : memref<4xf32>, memref<4xf32>)
  return %r#0, %r#1 : i1, i1
}

// CHECK-LABEL: func @dealloc_of_base(
// CHECK: bufferization.dealloc (%alloc : memref<4xf32>)
func.func @dealloc_of_base(%c: i1) {
  %c0 = arith.constant 0 : index
  %zero = arith.constant 0.0 : f32
  %0 = memref.alloc() : memref<4xf32>
  memref.store %zero, %0[%c0] : memref<4xf32>
  %1:4 = memref.extract_strided_metadata %0 : memref<4xf32> -> memref<f32>, index, index, index
  bufferization.dealloc (%1#0 : memref<f32>) if (%c)
  return
}

// CHECK-LABEL: func @dealloc_of_unused(
// CHECK-NEXT: bufferization.dealloc (%arg0 : memref<4xf32>)
func.func @dealloc_of_unused(%m: memref<4xf32>, %c: i1) {
  %0 = memref.alloc() : memref<4xf32>
  bufferization.dealloc (%0, %m : memref<4xf32>, memref<4xf32>) if (%c, %c)
  return
}

// CHECK-LABEL: func @alloc_tensor_of_constant_size(
// CHECK-NEXT: alloc_tensor() : tensor<4xf32>
func.func @alloc_tensor_of_constant_size() -> tensor<?xf32> {
  %c4 = arith.constant 4 : index
  %r = bufferization.alloc_tensor(%c4) : tensor<?xf32>
  return %r : tensor<?xf32>
}

// CHECK-LABEL: func @keep_alloc_tensor_of_unknown_size(
// CHECK-NEXT: alloc_tensor(%arg0)
func.func @keep_alloc_tensor_of_unknown_size(%n: index) -> tensor<?xf32> {
  %r = bufferization.alloc_tensor(%n) : tensor<?xf32>
  return %r : tensor<?xf32>
}

// CHECK-LABEL: func @dim_of_alloc_tensor(
// CHECK: return %arg0
func.func @dim_of_alloc_tensor(%n: index) -> index {
  %c1 = arith.constant 1 : index
  %0 = bufferization.alloc_tensor(%n) : tensor<3x?xf32>
  %r = tensor.dim %0, %c1 : tensor<3x?xf32>
  return %r : index
}
