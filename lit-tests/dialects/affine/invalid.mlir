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

// -----

func.func @f() {
  // expected-error @+1 {{a loop bound is a number, a value or an affine map}}
  affine.for %i = "a" to 4 {}
  return
}

// -----

func.func @f(%n: index) {
  // expected-error @+1 {{the steps must be constants}}
  affine.parallel (%i) = (0) to (4) step (%n) {}
  return
}

// -----

func.func @f() {
  // expected-error @+1 {{has a bound that is the least or greatest of nothing}}
  affine.parallel (%i) = (max()) to (4) {}
  return
}

// -----

func.func @f(%arg0: index) {
  // expected-error @+1 {{has 0 operands for 1 dim or symbol}}
  %0 = affine.min affine_map<()[s0] -> (s0, 16)>()[]
  return
}

// -----

func.func @f(%arg0: f32, %arg1: f32) {
  // expected-error @+1 {{has a bound whose map has no result}}
  %0:2 = "affine.for"(%arg0, %arg1) <{lowerBoundMap = affine_map<() -> ()>, operandSegmentSizes = array<i32: 0, 0, 2>, step = 1 : index, upperBoundMap = affine_map<() -> (2)>}> ({
  ^bb0(%arg2: index, %arg3: f32, %arg4: f32):
    "affine.yield"(%arg4, %arg3) : (f32, f32) -> ()
  }) : (f32, f32) -> (f32, f32)
  return
}

// -----

func.func @f(%arg0: index, %arg1: f32) {
  // expected-error @+1 {{needs one index as an argument of its body for each of its 1 step}}
  %0 = "affine.parallel"(%arg0) <{lowerBoundsGroups = dense<1> : tensor<2xi32>, lowerBoundsMap = affine_map<() -> (0, 1)>, reductions = [0], steps = [1], upperBoundsGroups = dense<[2, 1]> : tensor<2xi32>, upperBoundsMap = affine_map<()[s0] -> (4, s0, 8)>}> ({
  ^bb0(%arg2: index, %arg3: index):
    "affine.yield"(%arg1) : (f32) -> ()
  }) : (index) -> f32
  return
}

// -----

func.func @f(%arg0: index, %arg1: f32) {
  // expected-error @+1 {{has 2 variables, but bounds for 1}}
  %0 = "affine.parallel"(%arg0) <{lowerBoundsGroups = dense<1> : tensor<i32>, lowerBoundsMap = affine_map<() -> (0, 1)>, reductions = [0], steps = [1, 2], upperBoundsGroups = dense<[2, 1]> : tensor<2xi32>, upperBoundsMap = affine_map<()[s0] -> (4, s0, 8)>}> ({
  ^bb0(%arg2: index, %arg3: index):
    "affine.yield"(%arg1) : (f32) -> ()
  }) : (index) -> f32
  return
}

// -----

func.func @f(%arg0: index, %arg1: f32) {
  // expected-error @+1 {{groups 4 bounds, but their map has 2}}
  %0 = "affine.parallel"(%arg0) <{lowerBoundsGroups = dense<2> : tensor<2xi32>, lowerBoundsMap = affine_map<() -> (0, 1)>, reductions = [0], steps = [1, 2], upperBoundsGroups = dense<[2, 1]> : tensor<2xi32>, upperBoundsMap = affine_map<()[s0] -> (4, s0, 8)>}> ({
  ^bb0(%arg2: index, %arg3: index):
    "affine.yield"(%arg1) : (f32) -> ()
  }) : (index) -> f32
  return
}

// -----

"builtin.module"() ({
  "func.func"() <{function_type = (i1) -> (), sym_name = "inside_one_block"}> ({
  ^bb0(%arg0: i1):
    // expected-error @+1 {{needs an index as the first argument of its body}}
    "affine.for"() <{lowerBoundMap = affine_map<() -> (0)>, operandSegmentSizes = array<i32: 0, 0, 0>, step = 1 : index, upperBoundMap = affine_map<() -> (4)>}> ({
    ^bb0(%arg1: i1):
      "scf.if"(%arg0) ({
        "scf.yield"() : () -> ()
      }, {
      }) : (i1) -> ()
      "affine.yield"() : () -> ()
    }) : () -> ()
    "func.return"() : () -> ()
  }) : () -> ()
}) : () -> ()
