// RUN: terrace opt %s --verify-roundtrip | FileCheck %s

func.func @every_op(%a: i32, %c: i1, %n: index, %t: tensor<?xf32>) {
  // CHECK: scf.for unsigned %{{.*}} iter_args(%{{.*}} = %arg0) -> (i32) : i32 {
  %0 = scf.for unsigned %i = %a to %a step %a iter_args(%x = %a) -> i32 : i32 { scf.yield %x : i32 }
  // CHECK: scf.if %arg1 {
  // CHECK-NEXT: } {note}
  scf.if %c { scf.yield } {note}
  // CHECK: scf.execute_region -> i32 no_inline {
  %1 = scf.execute_region -> i32 no_inline { scf.yield %a : i32 }
  // CHECK: case 9007199254740993 {
  scf.index_switch %n case 9007199254740993 { scf.yield } default {}
  // CHECK: scf.forall (%{{.*}}) in (4) {
  scf.forall (%i) = (0) to (4) step (1) {}
  // CHECK: = (1) to (%arg2) step (2) shared_outs(%{{.*}} = %arg3) -> (tensor<?xf32>) {
  // CHECK-NEXT: scf.forall.in_parallel {
  %2 = scf.forall (%i) = (1) to (%n) step (2) shared_outs(%o = %t) -> tensor<?xf32> {}
  // CHECK: step (%arg2) init (%arg0) -> i32 {
  %3 = scf.parallel (%i) = (%n) to (%n) step (%n) init (%a) -> i32 {
    scf.reduce(%a : i32) { ^bb0(%x: i32, %y: i32): scf.reduce.return %y : i32 }
  }
  // CHECK: scf.while (%{{.*}} = %arg0) : (i32) -> i1 {
  %4 = scf.while (%x = %a) : (i32) -> i1 { scf.condition(%c) %c : i1 } do { ^bb0(%y: i1): scf.yield %a : i32 }
  return
}
