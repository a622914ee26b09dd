// RUN: terrace opt %s --split-input-file --verify-diagnostics

func.func @f() {
  // expected-error @below {{needs 1 size, one for each '?'}}
  %0 = memref.alloc() : memref<?xf32>
  return
}

// -----
func.func @f() {
  // expected-error @below {{needs 1 symbol for the layout}}
  %0 = memref.alloc() : memref<2xf32, strided<[?]>>
  return
}

// -----
func.func @f() {
  // expected-error @below {{a power of two}}
  %0 = memref.alloc() {alignment = 3} : memref<2xf32>
  return
}

// -----
// expected-error @below {{must be within a function}}
%0 = memref.alloca() : memref<f32>

// -----
func.func @f(%m: memref<2xf32, strided<[2]>>) {
  // expected-error @below {{needs the identity layout}}
  %0 = memref.realloc %m : memref<2xf32, strided<[2]>> to memref<4xf32>
  return
}

// -----
func.func @f(%m: memref<2xf32>) {
  // expected-error @below {{cannot change the memory space}}
  %0 = memref.realloc %m : memref<2xf32> to memref<4xf32, 1>
  return
}

// -----
func.func @f(%m: memref<4x6xf32>, %i: index) {
  // expected-error @below {{needs 2 indices for memref<4x6xf32>, but has 1}}
  %0 = memref.load %m[%i] : memref<4x6xf32>
  return
}

// -----
func.func @f(%m: memref<4x6xf32>, %t: memref<6x4xf32>) {
  // expected-error @below {{needs buffers of one shape}}
  memref.copy %m, %t : memref<4x6xf32> to memref<6x4xf32>
  return
}

// -----
func.func @f(%m: memref<4x6xf32>, %t: memref<4x6xi8>) {
  // expected-error @below {{needs one element type}}
  memref.copy %m, %t : memref<4x6xf32> to memref<4x6xi8>
  return
}

// -----
func.func @f(%m: memref<4x6xf32>) {
  // expected-error @below {{the element types differ}}
  %0 = memref.cast %m : memref<4x6xf32> to memref<4x6xi32>
  return
}

// -----
func.func @f(%m: memref<4x6xf32>) {
  // expected-error @below {{the memory spaces differ}}
  %0 = memref.cast %m : memref<4x6xf32> to memref<4x6xf32, 1>
  return
}

// -----
func.func @f(%m: memref<4x6xf32>) {
  // expected-error @below {{the shapes differ}}
  %0 = memref.cast %m : memref<4x6xf32> to memref<?x5xf32>
  return
}

// -----
func.func @f(%m: memref<4x6xf32>) {
  // expected-error @below {{the offsets differ}}
  %0 = memref.cast %m : memref<4x6xf32> to memref<4x6xf32, strided<[6, 1], offset: 1>>
  return
}

// -----
func.func @f(%m: memref<4x6xf32>) {
  // expected-error @below {{the strides differ}}
  %0 = memref.cast %m : memref<4x6xf32> to memref<4x6xf32, strided<[7, 1]>>
  return
}

// -----
func.func @f(%m: memref<4x6xf32>) {
  // expected-error @below {{the layouts differ}}
  %0 = memref.cast %m : memref<4x6xf32> to memref<4x6xf32, affine_map<(i, j) -> (j, i)>>
  return
}

// -----
func.func @f(%m: memref<*xf32>) {
  // expected-error @below {{neither has a rank}}
  %0 = memref.cast %m : memref<*xf32> to memref<*xf32>
  return
}

// -----
func.func @f(%m: memref<4x6xf32>) {
  // expected-error @below {{may change only the memory space}}
  %0 = memref.memory_space_cast %m : memref<4x6xf32> to memref<?x6xf32, 1>
  return
}

// -----
func.func @f() {
  // expected-error @below {{needs at least one buffer}}
  "memref.distinct_objects"() : () -> ()
  return
}

// -----
func.func @f(%m: memref<4x6xf32>) {
  // expected-error @below {{needs 2 offsets, but has 1}}
  %0 = memref.subview %m[0] [1, 1] [1, 1] : memref<4x6xf32> to memref<f32>
  return
}

// -----
func.func @f(%m: memref<4x6xf32>) {
  // expected-error @below {{the negative offset -1}}
  %0 = memref.subview %m[-1, 0] [1, 1] [1, 1] : memref<4x6xf32> to memref<f32>
  return
}

// -----
func.func @f(%m: memref<4x6xf32>) {
  // expected-error @below {{whose layout differs}}
  %0 = memref.subview %m[1, 0] [2, 6] [1, 1] : memref<4x6xf32> to memref<2x6xf32>
  return
}

// -----
func.func @f(%m: memref<4x6xf32>) {
  // expected-error @below {{or that without some unit dimensions}}
  %0 = memref.subview %m[0, 0] [2, 6] [1, 1] : memref<4x6xf32> to memref<6xf32>
  return
}

// -----
func.func @f(%m: memref<4x6xf32>) {
  // expected-error @below {{starts at 4 in dimension 0}}
  %0 = memref.subview %m[4, 0] [1, 6] [1, 1] : memref<4x6xf32> to memref<6xf32, strided<[1], offset: 24>>
  return
}

// -----
func.func @f(%m: memref<4x6xf32>) {
  // expected-error @below {{reaches index 6 in dimension 1}}
  %0 = memref.subview %m[0, 0] [1, 4] [1, 2] : memref<4x6xf32> to memref<4xf32, strided<[2]>>
  return
}

// -----
func.func @f(%m: memref<2x2xf32, strided<[3, 1]>>) {
  // expected-error @below {{not contiguous}}
  %0 = memref.collapse_shape %m [[0, 1]] : memref<2x2xf32, strided<[3, 1]>> into memref<4xf32>
  return
}

// -----
func.func @f(%m: memref<?xf32>) {
  // expected-error @below {{with rank 0}}
  %0 = memref.collapse_shape %m [] : memref<?xf32> into memref<f32>
  return
}

// -----
func.func @f(%m: memref<4xf32, strided<[2]>>) {
  // expected-error @below {{needs the result type memref<2x2xf32, strided<[4, 2]>>}}
  %0 = memref.expand_shape %m [[0, 1]] output_shape [2, 2] : memref<4xf32, strided<[2]>> into memref<2x2xf32>
  return
}

// -----
func.func @f(%m: memref<4x6xf32>, %s: memref<2xindex>) {
  // expected-error @below {{needs a shape of length 1}}
  %0 = memref.reshape %m(%s) : (memref<4x6xf32>, memref<2xindex>) -> memref<?xf32>
  return
}

// -----
func.func @f(%m: memref<4x6xf32>) {
  // expected-error @below {{gives the size 3, where its result type}}
  %0 = memref.reinterpret_cast %m to offset: [0], sizes: [3], strides: [1] : memref<4x6xf32> to memref<4xf32>
  return
}

// -----
func.func @f(%m: memref<4x6xf32>) {
  // expected-error @below {{needs a permutation of the 2 dimensions}}
  %0 = memref.transpose %m (i, j) -> (i, i) : memref<4x6xf32> to memref<4x4xf32>
  return
}

// -----
func.func @f(%m: memref<4x6xf32>) {
  // expected-error @below {{needs the result type memref<6x4xf32, strided<[1, 6]>>}}
  %0 = memref.transpose %m (i, j) -> (j, i) : memref<4x6xf32> to memref<6x4xf32>
  return
}

// -----
func.func @f(%m: memref<f32>, %x: f32) {
  // expected-error @below {{needs integers for 'addi'}}
  %0 = memref.atomic_rmw addi %x, %m[] : (f32, memref<f32>) -> f32
  return
}

// -----
func.func @f(%m: memref<f32>, %x: f32) {
  // expected-error @below {{needs a body with one argument}}
  %0 = memref.generic_atomic_rmw %m[] : memref<f32> {
    memref.atomic_yield %x : f32
  }
  return
}

// -----
func.func @f(%m: memref<f32>) {
  %0 = memref.generic_atomic_rmw %m[] : memref<f32> {
  ^bb0(%x: f32):
    // expected-error @below {{may run its body many times}}
    memref.store %x, %m[] : memref<f32>
    memref.atomic_yield %x : f32
  }
  return
}

// -----
func.func @f(%m: memref<f32>, %i: i8) {
  %0 = memref.generic_atomic_rmw %m[] : memref<f32> {
  ^bb0(%x: f32):
    // expected-error @below {{gives a value of type i8}}
    memref.atomic_yield %i : i8
  }
  return
}

// -----
memref.global @table : memref<f32>
func.func @f() {
  // expected-error @below {{did you mean}}
  %0 = memref.get_global @tabel : memref<f32>
  return
}

// -----
// expected-note @below {{defined here}}
memref.global @table : memref<f32>
func.func @f() {
  // expected-error @below {{but @table has memref<f32>}}
  %0 = memref.get_global @table : memref<i8>
  return
}

// -----
// expected-error @below {{which does not fit memref<2xi8>}}
"memref.global"() <{sym_name = "g", type = memref<2xi8>, initial_value = dense<1> : tensor<3xi8>}> : () -> ()

// -----
// expected-error @below {{for its initial value}}
"memref.global"() <{sym_name = "g", type = memref<2xi8>, initial_value = "text"}> : () -> ()

// -----

// expected-error @+1 {{needs elements or 'uninitialized' after '=', not unit}}
memref.global @g : memref<f32> = unit

// -----

func.func @f(%m: memref<f32>) {
  // expected-error @+1 {{needs its region 'atomic_body' to end each block with 'memref.atomic_yield', but one is empty}}
  %0 = memref.generic_atomic_rmw %m[] : memref<f32> {
  ^bb0(%old: f32):
  }
  return
}

// -----

func.func @f(%arg0: memref<4x6xf32>) {
  // expected-error @+1 {{has the size 2 in dimension 1 of its result, but 0 in 'output_shape'}}
  %expand_shape = memref.expand_shape %arg0 [[0, 1], [2]] output_shape [2, 0, 6] : memref<4x6xf32> into memref<2x2x6xf32>
  return
}
