// RUN: terrace opt %s --lower-to-llvm --split-input-file --verify-diagnostics

// expected-error @+1 {{only the last dimension can be scalable}}
func.func private @f(vector<[2]x2xf32>)

// -----

func.func @f(%m: memref<8xf32>, %i: index, %v: vector<4xi16>) {
  // expected-error @+1 {{'vector.transfer_write' cannot be lowered to LLVM: it takes the elements of its base for another type}}
  vector.transfer_write %v, %m[%i] : vector<4xi16>, memref<8xf32>
  return
}

// -----

func.func @f() {
  // expected-error @+1 {{reaches before the start of its memory}}
  %m = memref.alloc() : memref<8xf32, strided<[-1]>>
  return
}

// -----

func.func @f(%x: i32) -> f32 {
  // expected-error @+1 {{a cast from (i32) to (f32) cannot be lowered}}
  %0 = builtin.unrealized_conversion_cast %x : i32 to f32
  return %0 : f32
}

// -----

// expected-error @+1 {{has no strides, so it cannot be shared with code outside the module}}
func.func private @f(memref<8xf32, affine_map<(i) -> (i floordiv 4, i mod 4)>>)
