// RUN: terrace opt %s --canonicalize --check-patterns --check-semantics=quiet | FileCheck %s

// CHECK-LABEL: func @only_default(
// CHECK-NEXT: return %arg1
func.func @only_default(%flag: i32, %a: f32) -> f32 {
  cf.switch %flag : i32, [default: ^end]
^end:
  return %a : f32
}

// CHECK-LABEL: func @jump_to_a_jump(
// CHECK: arith.negf
// CHECK-NEXT: cf.br ^[[END:bb.]](%{{.*}}, %arg3
// CHECK: arith.addf
// CHECK-NEXT: cf.br ^[[END]](%{{.*}}, %arg3
func.func @jump_to_a_jump(%c: i1, %d: i1, %a: f32, %b: f32) -> f32 {
  cf.cond_br %c, ^end(%a, %a : f32, f32), ^choose
^choose:
  cf.cond_br %d, ^negate, ^double
^negate:
  %0 = arith.negf %a : f32
  cf.br ^jump(%0 : f32)
^double:
  %1 = arith.addf %a, %a : f32
  cf.br ^jump(%1 : f32)
^jump(%x: f32):
  cf.br ^end(%x, %b : f32, f32)
^end(%y: f32, %z: f32):
  %r = arith.mulf %y, %z : f32
  return %r : f32
}

// CHECK-LABEL: func @constant_case(
// CHECK-NEXT: return %arg1
func.func @constant_case(%a: f32, %b: f32) -> f32 {
  %flag = arith.constant 2 : i32
  cf.switch %flag : i32, [default: ^other, 2: ^two]
^other:
  return %a : f32
^two:
  return %b : f32
}

// CHECK-LABEL: func @keep_unknown_case(
// CHECK-NEXT: cf.switch
func.func @keep_unknown_case(%flag: i32, %a: f32, %b: f32) -> f32 {
  cf.switch %flag : i32, [default: ^other, 2: ^two]
^other:
  return %a : f32
^two:
  return %b : f32
}
