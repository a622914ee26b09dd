// RUN: terrace opt %s --split-input-file --verify-diagnostics

func.func @f(%n: index, %m: memref<4xf32>) {
  // expected-error@+1 {{needs a map with one result}}
  %r = affine.apply affine_map<(d) -> (d, d)>(%n)
  return
}
// -----
func.func @f(%n: index, %m: memref<4xf32>) {
  // expected-error@+1 {{expected 1 dim and 0 symbols}}
  %r = affine.apply affine_map<(d) -> (d)>()[%n]
  return
}
// -----
func.func @f(%n: index, %m: memref<4xf32>) {
  // expected-error@+1 {{has 1 operand for 2 dims and symbols}}
  %r = affine.min affine_map<(d, e) -> (d, e)>(%n)
  return
}
// -----
func.func @f(%n: index, %m: memref<4xf32>) {
  // expected-error@+1 {{needs a map that has a result}}
  %r = affine.max affine_map<() -> ()>()
  return
}
// -----
func.func @f(%n: index, %m: memref<4xf32>) {
  // expected-error@+1 {{varies with a loop}}
  affine.for %i = 0 to 4 { %r = affine.apply affine_map<()[s] -> (s)>()[%i] }
  return
}
// -----
func.func @f(%n: index, %m: memref<4xf32>) {
  // expected-error@+1 {{needs a positive step}}
  affine.for %i = 0 to 4 step 0 {}
  return
}
// -----
func.func @f(%n: index, %m: memref<4xf32>) {
  // expected-error@+1 {{needs 'min' before it}}
  affine.for %i = 0 to affine_map<() -> (1, 2)>() {}
  return
}
// -----
func.func @f(%n: index, %m: memref<4xf32>) {
  // expected-error@+1 {{is fixed throughout the function}}
  affine.for %i = 0 to 4 { affine.for %j = 0 to %i {} }
  return
}
// -----
func.func @f(%n: index, %m: memref<4xf32>) {
  // expected-error@+1 {{an affine function of loop variables}}
  affine.for %i = 0 to 4 { %k = arith.muli %i, %i : index %v = affine.load %m[%k] : memref<4xf32> }
  return
}
// -----
func.func @f(%n: index, %m: memref<4xf32>) {
  // expected-error@+1 {{carries 1 value, but has 0 result types}}
  affine.for %i = 0 to 4 iter_args(%a = %n) {}
  return
}
// -----
func.func @f(%n: index, %m: memref<4xf32>) {
  // expected-error@+1 {{passes 0 values}}
  %r = affine.for %i = 0 to 4 iter_args(%a = %n) -> index { affine.yield }
  return
}
// -----
func.func @f(%n: index, %m: memref<4xf32>) {
  // expected-error@+1 {{has 2 subscripts}}
  %v = affine.load %m[0, 0] : memref<4xf32>
  return
}
// -----
func.func @f(%n: index, %m: memref<4xf32>) {
  // expected-error@+1 {{moves i32}}
  %v = affine.vector_load %m[0] : memref<4xf32>, vector<2xi32>
  return
}
// -----
func.func @f(%n: index, %m: memref<4xf32>) {
  // expected-error@+1 {{needs an 'else' region}}
  %r = affine.if affine_set<() : (0 == 0)>() -> index { affine.yield %n : index }
  return
}
// -----
func.func @f(%n: index, %m: memref<4xf32>) {
  // expected-error@+1 {{a lower bound, an upper bound and a step}}
  affine.parallel (%i, %j) = (0) to (4, 4) {}
  return
}
// -----
func.func @f(%n: index, %m: memref<4xf32>) {
  // expected-error@+1 {{cannot reduce index}}
  %r = affine.parallel (%i) = (0) to (4) reduce ("addf") -> index { affine.yield %n : index }
  return
}
// -----
func.func @f(%n: index, %m: memref<4xf32>) {
  // expected-error@+1 {{needs positive sizes}}
  %r:2 = affine.delinearize_index %n into (0) : index, index
  return
}
// -----
func.func @f(%n: index, %m: memref<4xf32>) {
  // expected-error@+1 {{only the first may go without a size}}
  %r = affine.linearize_index [%n, %n, %n] by (2) : index
  return
}
