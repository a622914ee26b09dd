// RUN: terrace opt %s --lower-to-llvm --split-input-file --verify-diagnostics

// expected-error @+1 {{only the last dimension can be scalable}}
func.func private @f(vector<[2]x2xf32>)

// -----

func.func @f(%x: i128) {
  // expected-error @+1 {{'vector.print' cannot be lowered to LLVM: native code cannot print i128}}
  vector.print %x : i128
  return
}

// -----

func.func @f(%x: i32) -> f32 {
  // expected-error @+1 {{a cast from (i32) to (f32) cannot be lowered}}
  %0 = builtin.unrealized_conversion_cast %x : i32 to f32
  return %0 : f32
}
