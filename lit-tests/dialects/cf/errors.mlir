// RUN: terrace opt %s --split-input-file --verify-diagnostics

func.func @f(%a: i32, %c: i1, %n: index, %t: tensor<4xf32>) {
  // expected-error @below {{has 1 weight for its 2 successors}}
  cf.cond_br %c weights([1]), ^a, ^a
^a:
  return
}

// -----

func.func @f(%a: i32, %c: i1, %n: index, %t: tensor<4xf32>) {
  // expected-error @below {{needs a weight that is not zero}}
  cf.cond_br %c weights([0, 0]), ^a, ^a
^a:
  return
}

// -----

func.func @f(%a: i32, %c: i1, %n: index, %t: tensor<4xf32>) {
  // expected-error @below {{does not divide among 1 case}}
  "cf.switch"(%a)[^a, ^a] <{case_operand_segments = array<i32: 1>, case_values = dense<1> : vector<1xi32>, operandSegmentSizes = array<i32: 1, 0, 0>}> : (i32) -> ()
^a:
  return
}

// -----

func.func @f(%a: i32, %c: i1, %n: index, %t: tensor<4xf32>) {
  // expected-error @below {{compares i32 with cases of type i8}}
  "cf.switch"(%a)[^a, ^a] <{case_operand_segments = array<i32: 0>, case_values = dense<1> : vector<1xi8>, operandSegmentSizes = array<i32: 1, 0, 0>}> : (i32) -> ()
^a:
  return
}

// -----

func.func @f(%a: i32, %c: i1, %n: index, %t: tensor<4xf32>) {
  // expected-error @below {{has 2 case values for 1 case}}
  "cf.switch"(%a)[^a, ^a] <{case_operand_segments = array<i32: 0>, case_values = dense<1> : vector<2xi32>, operandSegmentSizes = array<i32: 1, 0, 0>}> : (i32) -> ()
^a:
  return
}
