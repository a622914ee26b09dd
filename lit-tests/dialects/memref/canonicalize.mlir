// RUN: terrace opt %s --canonicalize | FileCheck %s

func.func private @use(memref<?xf32>)

// CHECK-LABEL: @constant_sizes
// CHECK: memref.alloc() : memref<4xf32>
// CHECK: memref.alloc(%c-1) : memref<?xf32>
// CHECK: memref.view %arg0[%c4][] : memref<64xi8> to memref<4xf32>
func.func @constant_sizes(%bytes: memref<64xi8>) -> (memref<?xf32>, memref<?xf32>, memref<?xf32>) {
  %four = arith.constant 4 : index
  %negative = arith.constant -1 : index
  %a = memref.alloc(%four) : memref<?xf32>
  %b = memref.alloc(%negative) : memref<?xf32>
  %v = memref.view %bytes[%four][%four] : memref<64xi8> to memref<?xf32>
  return %a, %b, %v : memref<?xf32>, memref<?xf32>, memref<?xf32>
}

// The old buffer of an unread realloc is still freed, and a buffer that is itself stored stays.
// CHECK-LABEL: @unread
// CHECK-NEXT: memref.dealloc %arg1
// CHECK-NEXT: memref.alloc() : memref<i8>
// CHECK-NEXT: memref.store
// CHECK-NEXT: return
func.func @unread(%x: f32, %old: memref<2xf32>, %cell: memref<memref<i8>>) {
  %a = memref.alloc() : memref<f32>
  memref.store %x, %a[] : memref<f32>
  memref.dealloc %a : memref<f32>
  %r = memref.realloc %old : memref<2xf32> to memref<4xf32>
  memref.dealloc %r : memref<4xf32>
  %escapes = memref.alloc() : memref<i8>
  memref.store %escapes, %cell[] : memref<memref<i8>>
  return
}

// CHECK-LABEL: @scopes
// CHECK-NEXT: memref.store
// CHECK-NEXT: memref.alloca_scope
// CHECK-NEXT: memref.alloca(%arg0)
// CHECK: memref.alloca(%arg0)
// CHECK-NEXT: scf.if
func.func @scopes(%n: index, %m: memref<index>, %c: i1) {
  memref.alloca_scope {
    memref.store %n, %m[] : memref<index>
  }
  memref.alloca_scope {
    %a = memref.alloca(%n) : memref<?xf32>
    func.call @use(%a) : (memref<?xf32>) -> ()
  }
  scf.if %c {
    memref.alloca_scope {
      %a = memref.alloca(%n) : memref<?xf32>
      func.call @use(%a) : (memref<?xf32>) -> ()
    }
  }
  return
}

// Two casts that contradict each other do not become one that would not verify.
// CHECK-LABEL: @casts
// CHECK: memref.load %arg0[%arg1]
// CHECK: memref.cast %{{.*}} : memref<?xf32> to memref<5xf32>
// CHECK: return %{{.*}}, %arg0,
func.func @casts(%m: memref<4xf32>, %i: index) -> (f32, memref<4xf32>, memref<5xf32>) {
  %any = memref.cast %m : memref<4xf32> to memref<?xf32>
  %x = memref.load %any[%i] : memref<?xf32>
  %back = memref.cast %any : memref<?xf32> to memref<4xf32>
  %other = memref.cast %any : memref<?xf32> to memref<5xf32>
  return %x, %back, %other : f32, memref<4xf32>, memref<5xf32>
}

// CHECK-LABEL: @subviews
// CHECK: memref.subview %arg0[2] [2] [1] : memref<4xf32> to memref<2xf32, strided<[1], offset: 2>>
// CHECK: memref.subview %arg0[%c9] [2] [1]
// CHECK: return %arg0,
!part = memref<2xf32, strided<[1], offset: ?>>
func.func @subviews(%m: memref<4xf32>) -> (memref<4xf32>, !part, !part) {
  %two = arith.constant 2 : index
  %nine = arith.constant 9 : index
  %all = memref.subview %m[0] [4] [1] : memref<4xf32> to memref<4xf32>
  %any = memref.cast %m : memref<4xf32> to memref<?xf32>
  %inside = memref.subview %any[%two] [2] [1] : memref<?xf32> to !part
  %outside = memref.subview %m[%nine] [2] [1] : memref<4xf32> to !part
  return %all, %inside, %outside : memref<4xf32>, !part, !part
}

// CHECK-LABEL: @reshapes
// CHECK-NEXT: %[[E:.*]] = memref.expand_shape %arg0 {{.*}} output_shape [2, 2, 6]
// CHECK-NEXT: return %arg0, %[[E]], %arg1
func.func @reshapes(%m: memref<24xf32>, %g: memref<2x3xf32>) -> (memref<24xf32>, memref<2x2x6xf32>, memref<2x3xf32>) {
  %e = memref.expand_shape %m [[0, 1]] output_shape [4, 6] : memref<24xf32> into memref<4x6xf32>
  %back = memref.collapse_shape %e [[0, 1]] : memref<4x6xf32> into memref<24xf32>
  %more = memref.expand_shape %e [[0, 1], [2]] output_shape [2, 2, 6] : memref<4x6xf32> into memref<2x2x6xf32>
  %t = memref.transpose %g (i, j) -> (j, i) : memref<2x3xf32> to memref<3x2xf32, strided<[1, 3]>>
  %tt = memref.transpose %t (i, j) -> (j, i) : memref<3x2xf32, strided<[1, 3]>> to memref<2x3xf32>
  return %back, %more, %tt : memref<24xf32>, memref<2x2x6xf32>, memref<2x3xf32>
}

// The size is read where the reshape read it, before the shape is overwritten.
// CHECK-LABEL: @dims
// CHECK: %[[SIZE:.*]] = memref.load %arg1
// CHECK-NEXT: memref.store
// CHECK-NEXT: return %[[SIZE]], %arg2
func.func @dims(%m: memref<*xf32>, %shape: memref<1xindex>, %n: index) -> (index, index) {
  %zero = arith.constant 0 : index
  %r = memref.reshape %m(%shape) : (memref<*xf32>, memref<1xindex>) -> memref<?xf32>
  memref.store %n, %shape[%zero] : memref<1xindex>
  %read = memref.dim %r, %zero : memref<?xf32>
  %a = memref.alloc(%n) : memref<?xf32>
  %given = memref.dim %a, %zero : memref<?xf32>
  return %read, %given : index, index
}

// CHECK-LABEL: @rebuilt_from_metadata
// CHECK-NEXT: %[[SHORT:.*]] = memref.reinterpret_cast %arg0 to offset: [0], sizes: [2]
// CHECK-NEXT: return %arg0, %[[SHORT]]
func.func @rebuilt_from_metadata(%m: memref<?xf32>) -> (memref<?xf32>, memref<2xf32>) {
  %base, %offset, %size, %stride = memref.extract_strided_metadata %m : memref<?xf32> -> memref<f32>, index, index, index
  %same = memref.reinterpret_cast %base to offset: [0], sizes: [%size], strides: [1] : memref<f32> to memref<?xf32>
  %short = memref.reinterpret_cast %base to offset: [0], sizes: [2], strides: [1] : memref<f32> to memref<2xf32>
  return %same, %short : memref<?xf32>, memref<2xf32>
}

// CHECK-LABEL: @copies
// CHECK-NEXT: memref.copy %arg0, %arg1
// CHECK-NEXT: return
func.func @copies(%a: memref<?xf32>, %b: memref<?xf32>, %none: memref<0xf32>) {
  memref.copy %a, %a : memref<?xf32> to memref<?xf32>
  memref.copy %none, %a : memref<0xf32> to memref<?xf32>
  memref.copy %a, %b : memref<?xf32> to memref<?xf32>
  return
}
