// RUN: terrace opt %s --expand-strided-metadata --mlir-print-local-scope | FileCheck %s
// RUN: terrace opt %s --expand-realloc=emit-deallocs=false --memref-expand | FileCheck %s --check-prefix=OPS

// CHECK-LABEL: @subview
// CHECK: %[[OFFSET:.*]] = affine.apply affine_map<()[s0] -> (s0 * 6 + 2)>()[%arg1]
// CHECK: memref.reinterpret_cast %base_buffer to offset: [%[[OFFSET]]], sizes: [2], strides: [3]
func.func @subview(%m: memref<4x6xf32>, %i: index) -> memref<2xf32, strided<[3], offset: ?>> {
  %s = memref.subview %m[%i, 2] [1, 2] [1, 3] : memref<4x6xf32> to memref<2xf32, strided<[3], offset: ?>>
  return %s : memref<2xf32, strided<[3], offset: ?>>
}

// CHECK-LABEL: @allocation
// CHECK: return %arg0, %arg0
func.func @allocation(%n: index) -> (index, index) {
  %a = memref.alloc(%n) : memref<2x?xf32>
  %p:6 = memref.extract_strided_metadata %a : memref<2x?xf32> -> memref<f32>, index, index, index, index, index
  return %p#3, %p#4 : index, index
}

// A cast shares the pointer of its source. A byte view has its own.
// CHECK-LABEL: @pointers
// CHECK: memref.extract_aligned_pointer_as_index %arg0
// CHECK: memref.extract_aligned_pointer_as_index %view
func.func @pointers(%m: memref<8xi8>, %i: index) -> (index, index) {
  %c = memref.cast %m : memref<8xi8> to memref<?xi8>
  %p = memref.extract_aligned_pointer_as_index %c : memref<?xi8> -> index
  %v = memref.view %m[%i][] : memref<8xi8> to memref<f32>
  %q = memref.extract_aligned_pointer_as_index %v : memref<f32> -> index
  return %p, %q : index, index
}

// OPS-LABEL: @realloc
// OPS: scf.if
// OPS: memref.copy %arg0
// OPS-NOT: memref.dealloc
// OPS: memref.reinterpret_cast %arg0
func.func @realloc(%m: memref<4xf32>, %n: index) -> memref<?xf32> {
  %r = memref.realloc %m(%n) : memref<4xf32> to memref<?xf32>
  return %r : memref<?xf32>
}

// OPS-LABEL: @reshape_to_unknown_rank
// OPS-NEXT: memref.reshape
func.func @reshape_to_unknown_rank(%m: memref<4xf32>, %shape: memref<?xindex>) -> memref<*xf32> {
  %r = memref.reshape %m(%shape) : (memref<4xf32>, memref<?xindex>) -> memref<*xf32>
  return %r : memref<*xf32>
}
