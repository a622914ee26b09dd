// RUN: terrace opt %s --canonicalize=region-simplify=aggressive --check-patterns | FileCheck %s

func.func private @f(i32)
func.func private @g(i32)

// CHECK-LABEL: func @merged
// CHECK-NEXT: %[[X:.*]] = arith.select %arg0, %arg1, %arg2
// CHECK-NEXT: call @f(%[[X]])
// CHECK-NEXT: return
func.func @merged(%c: i1, %a: i32, %b: i32) {
  cf.cond_br %c, ^left, ^right
^left:
  call @f(%a) : (i32) -> ()
  return
^right:
  call @f(%b) : (i32) -> ()
  return
}

// CHECK-LABEL: func @different_callees
// CHECK: call @f
// CHECK: call @g
// CHECK: ^bb3:
// CHECK-NEXT: return %arg1
func.func @different_callees(%c: i1, %a: i32) -> i32 {
  cf.cond_br %c, ^left, ^right
^left:
  call @f(%a) : (i32) -> ()
  cf.br ^end(%a : i32)
^right:
  call @g(%a) : (i32) -> ()
  cf.br ^end(%a : i32)
^end(%r: i32):
  return %r : i32
}

// Once the loop is cut off, its counter is its own input.
// CHECK-LABEL: func @cut_off_loop
// CHECK-NEXT: return
func.func @cut_off_loop(%x: i32, %again: i1) {
  %false = arith.constant false
  %one = arith.constant 1 : i32
  cf.cond_br %false, ^loop(%x : i32), ^end
^loop(%i: i32):
  cf.cond_br %again, ^body, ^end
^body:
  %next = arith.addi %i, %one : i32
  call @f(%next) : (i32) -> ()
  cf.br ^loop(%next : i32)
^end:
  return
}
