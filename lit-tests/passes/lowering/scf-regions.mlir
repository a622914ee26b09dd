// RUN: terrace opt %s --convert-scf-to-cf --check-patterns --check-semantics=quiet | FileCheck %s

// CHECK-LABEL: func @if(
// CHECK-NEXT: cf.cond_br %arg0
// CHECK: cf.br ^bb3(%arg1
// CHECK: cf.br ^bb3(%arg2
func.func @if(%c: i1, %a: f32, %b: f32) -> f32 {
  %r = scf.if %c -> f32 { scf.yield %a : f32 } else { scf.yield %b : f32 }
  return %r : f32
}

// CHECK-LABEL: func @region(
// CHECK-NOT: scf.
// CHECK: cf.br ^{{.*}}(%arg0
func.func @region(%a: f32) -> f32 {
  %r = scf.execute_region -> f32 { scf.yield %a : f32 }
  return %r : f32
}

// CHECK-LABEL: func @while(
// CHECK: cf.br ^bb1(%arg0
// CHECK: cf.cond_br
// CHECK: arith.shli
// CHECK-NEXT: cf.br ^bb1
func.func @while(%x: i8) -> i8 {
  %one = arith.constant 1 : i8
  %r = scf.while (%i = %x) : (i8) -> i8 {
    %more = arith.cmpi sgt, %i, %one : i8
    scf.condition(%more) %i : i8
  } do {
^bb0(%i: i8):
    %next = arith.shli %i, %one : i8
    scf.yield %next : i8
  }
  return %r : i8
}
