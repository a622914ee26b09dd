// Buffers that cannot be packed in words are an error at the op.
// RUN: terrace opt %s --split-input-file --emulate-narrow-types --verify-diagnostics

func.func @layout_with_symbols(%offset: index) {
  // expected-error @+1 {{'memref.alloc' cannot work on memref<4xi4, strided<[1], offset: ?>>}}
  %m = memref.alloc()[%offset] : memref<4xi4, strided<[1], offset: ?>>
  return
}

// -----

func.func @copy_of_a_part(%from: memref<3xi4, strided<[1], offset: 2>>, %to: memref<3xi4>) {
  // expected-error @+1 {{'memref.copy' cannot work on}}
  memref.copy %from, %to : memref<3xi4, strided<[1], offset: 2>> to memref<3xi4>
  return
}

// -----

func.func @starts_within_a_word(%m: memref<3xi4, strided<[1], offset: 1>>) {
  // expected-error @+1 {{'memref.dealloc' cannot work on}}
  memref.dealloc %m : memref<3xi4, strided<[1], offset: 1>>
  return
}

// -----

func.func @cast_forgets_the_offset(%m: memref<4xi4>) -> memref<4xi4, strided<[1], offset: ?>> {
  // expected-error @+1 {{'memref.cast' cannot work on}}
  %r = memref.cast %m : memref<4xi4> to memref<4xi4, strided<[1], offset: ?>>
  return %r : memref<4xi4, strided<[1], offset: ?>>
}

// -----

func.func @more_dims_than_the_buffer(%m: memref<8xi4>, %i: index, %mask: vector<2x2xi1>, %v: vector<2x2xi4>) {
  // expected-error @+1 {{'vector.maskedstore' cannot work on}}
  vector.maskedstore %m[%i], %mask, %v : memref<8xi4>, vector<2x2xi1>, vector<2x2xi4>
  return
}
