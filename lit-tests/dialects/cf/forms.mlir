// RUN: terrace opt %s --canonicalize --check-patterns --check-semantics=quiet | FileCheck %s

// CHECK-LABEL: func @only_default(
// CHECK-NEXT: return %arg1
func.func @only_default(%flag: i32, %a: f32) -> f32 {
  cf.switch %flag : i32, [default: ^end]
^end:
  return %a : f32
}

// CHECK-LABEL: func @jump_to_a_jump(
// CHECK: memref.store
// CHECK-NEXT: cf.br ^bb2
// CHECK-NEXT: ^bb2:
// CHECK-NEXT: return
func.func @jump_to_a_jump(%c: i1, %m: memref<f32>, %v: f32) {
  cf.cond_br %c, ^store, ^jump
^store:
  memref.store %v, %m[] : memref<f32>
  cf.br ^jump
^jump:
  cf.br ^end
^end:
  return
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
