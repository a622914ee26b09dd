// RUN: terrace opt %s --split-input-file --verify-diagnostics

func.func @f(%a: i32, %c: i1, %n: index, %t: tensor<4xf32>) {
  // expected-error @below {{needs a counter of type index}}
  "scf.for"(%n, %n, %n) ({ ^bb0(%i: i32): scf.yield }) : (index, index, index) -> ()
  return
}

// -----

func.func @f(%a: i32, %c: i1, %n: index, %t: tensor<4xf32>) {
  // expected-error @below {{carries 1 value, but has 2 result types}}
  %0:2 = scf.for %i = %n to %n step %n iter_args(%x = %a) -> (i32, i32) {}
  return
}

// -----

func.func @f(%a: i32, %c: i1, %n: index, %t: tensor<4xf32>) {
  // expected-error @below {{so it needs an 'else'}}
  %0 = scf.if %c -> i32 { scf.yield %a : i32 }
  return
}

// -----

func.func @f(%a: i32, %c: i1, %n: index, %t: tensor<4xf32>) {
  // expected-error @below {{has the case 1 twice}}
  scf.index_switch %n case 1 { scf.yield } case 1 { scf.yield } default {}
  return
}

// -----

func.func @f(%a: i32, %c: i1, %n: index, %t: tensor<4xf32>) {
  // expected-error @below {{needs each case to end with}}
  scf.index_switch %n case 1 {} default {}
  return
}

// -----

func.func @f(%a: i32, %c: i1, %n: index, %t: tensor<4xf32>) {
  // expected-error @below {{has 1 case value for 0 case regions}}
  "scf.index_switch"(%n) <{cases = array<i64: 1>}> ({ scf.yield }) : (index) -> ()
  return
}

// -----

func.func @f(%a: i32, %c: i1, %n: index, %t: tensor<4xf32>) {
  // expected-error @below {{one block with no arguments}}
  scf.index_switch %n default { ^bb0(%x: i32): scf.yield }
  return
}

// -----

func.func @f(%a: i32, %c: i1, %n: index, %t: tensor<4xf32>) {
  // expected-error @below {{needs at least one block}}
  scf.execute_region {}
  return
}

// -----

func.func @f(%a: i32, %c: i1, %n: index, %t: tensor<4xf32>) {
  // expected-error @below {{its type has 0 inputs}}
  scf.while (%x = %a) : () -> () {} do {}
  return
}

// -----

func.func @f(%a: i32, %c: i1, %n: index, %t: tensor<4xf32>) {
  // expected-error @below {{first region to end with 'scf.condition'}}
  scf.while : () -> () { scf.yield } do { scf.yield }
  return
}

// -----

func.func @f(%a: i32, %c: i1, %n: index, %t: tensor<4xf32>) {
  // expected-error @below {{second region to end with 'scf.yield'}}
  scf.while : () -> () { scf.condition(%c) } do { scf.condition(%c) }
  return
}

// -----

func.func @f(%a: i32, %c: i1, %n: index, %t: tensor<4xf32>) {
  // expected-error @below {{needs at least one dimension}}
  scf.parallel () = () to () step () {}
  return
}

// -----

func.func @f(%a: i32, %c: i1, %n: index, %t: tensor<4xf32>) {
  // expected-error @below {{steps must be positive}}
  %z = arith.constant 0 : index scf.parallel (%i) = (%n) to (%n) step (%z) {}
  return
}

// -----

func.func @f(%a: i32, %c: i1, %n: index, %t: tensor<4xf32>) {
  // expected-error @below {{but has 2, 1 and 1}}
  scf.parallel (%i) = (%n, %n) to (%n) step (%n) {}
  return
}

// -----

func.func @f(%a: i32, %c: i1, %n: index, %t: tensor<4xf32>) {
  // expected-error @below {{needs its body to take (index), not (index, index)}}
  scf.parallel (%i, %j) = (%n) to (%n) step (%n) {}
  return
}

// -----

func.func @f(%a: i32, %c: i1, %n: index, %t: tensor<4xf32>) {
  // expected-error @below {{passes 0 values to its result list}}
  %0 = scf.parallel (%i) = (%n) to (%n) step (%n) init (%a) -> i32 {}
  return
}

// -----

func.func @f(%a: i32, %c: i1, %n: index, %t: tensor<4xf32>) {
  // expected-error @below {{has 0 regions for 1 value}}
  %0 = scf.parallel (%i) = (%n) to (%n) step (%n) init (%a) -> i32 { scf.reduce(%a : i32) }
  return
}

// -----

func.func @f(%a: i32, %c: i1, %n: index, %t: tensor<4xf32>) {
  // expected-error @below {{one block that takes (i32, i32)}}
  %0 = scf.parallel (%i) = (%n) to (%n) step (%n) init (%a) -> i32 { scf.reduce(%a : i32) { scf.reduce.return %a : i32 } }
  return
}

// -----

func.func @f(%a: i32, %c: i1, %n: index, %t: tensor<4xf32>) {
  // expected-error @below {{to give i32, not i1}}
  %0 = scf.parallel (%i) = (%n) to (%n) step (%n) init (%a) -> i32 { scf.reduce(%a : i32) { ^bb0(%x: i32, %y: i32): scf.reduce.return %c : i1 } }
  return
}

// -----

func.func @f(%a: i32, %c: i1, %n: index, %t: tensor<4xf32>) {
  // expected-error @below {{has 1 counter, but 2 in 'upperBound'}}
  scf.forall (%i) in (1, 2) {}
  return
}

// -----

func.func @f(%a: i32, %c: i1, %n: index, %t: tensor<4xf32>) {
  // expected-error @below {{shares 1 tensor, but has 0 result types}}
  scf.forall (%i) in (1) shared_outs(%o = %t) {}
  return
}

// -----

func.func @f(%a: i32, %c: i1, %n: index, %t: tensor<4xf32>) {
  // expected-error @below {{can hold only}}
  scf.forall (%i) in (1) { scf.forall.in_parallel { %0 = arith.addi %a, %a : i32 } }
  return
}

// -----

func.func @f(%a: i32, %c: i1, %n: index, %t: tensor<4xf32>) {
  // expected-error @below {{can insert only into}}
  scf.forall (%i) in (1) { scf.forall.in_parallel { tensor.parallel_insert_slice %t into %t[0] [4] [1] : tensor<4xf32> into tensor<4xf32> } }
  return
}
