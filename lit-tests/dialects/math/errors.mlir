// RUN: terrace opt %s --split-input-file --verify-diagnostics

func.func @scalar_exponent(%x: vector<2xf32>, %n: i32) {
  // expected-error @below {{needs a base and an exponent of one shape}}
  %0 = math.fpowi %x, %n : vector<2xf32>, i32
  return
}
