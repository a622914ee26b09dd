// RUN: terrace opt %s --split-input-file --inline=default-pipeline= | FileCheck %s
// RUN: terrace opt %s --split-input-file --inline='default-pipeline= inlining-threshold=0' | FileCheck %s --check-prefix=NEVER
// RUN: terrace opt %s --split-input-file --inline | FileCheck %s --check-prefix=FOLDED
// RUN: not terrace opt %s --split-input-file --inline=op-pipelines=cse 2>&1 | FileCheck %s --check-prefix=BAD
// BAD: op-pipelines takes pipelines such as func.func(cse), not 'cse'

// CHECK-NOT: @twice
// CHECK-LABEL: func @plain
// CHECK-NEXT: %[[R:.*]] = arith.addi %arg0, %arg0
// CHECK-NEXT: return %[[R]]
// NEVER: call @twice
func.func private @twice(%x: i32) -> i32 {
  %0 = arith.addi %x, %x : i32
  return %0 : i32
}
func.func @plain(%x: i32) -> i32 {
  %0 = call @twice(%x) : (i32) -> i32
  return %0 : i32
}

// -----

func.func private @pick(%c: i1, %a: i32, %b: i32) -> i32 {
  cf.cond_br %c, ^first, ^second
^first:
  return %a : i32
^second:
  return %b : i32
}
// CHECK-LABEL: func @branches
// CHECK-NEXT: cf.cond_br
// CHECK: cf.br ^[[END:.*]](%arg1 : i32)
// CHECK: cf.br ^[[END]](%arg2 : i32)
// CHECK: scf.if
// CHECK-NEXT: call @pick
func.func @branches(%c: i1, %a: i32, %b: i32) -> i32 {
  %0 = call @pick(%c, %a, %b) : (i1, i32, i32) -> i32
  scf.if %c {
    %1 = func.call @pick(%c, %a, %b) : (i1, i32, i32) -> i32
  }
  return %0 : i32
}

// -----

func.func private @ping() {
  call @pong() : () -> ()
  return
}
func.func private @pong() {
  call @ping() : () -> ()
  return
}
func.func private @marked() attributes {no_inline} { return }
func.func private @empty() { return }
func.func private @external()
// CHECK-LABEL: func @declined
// CHECK-NEXT: call @ping
// CHECK-NEXT: call @marked
// CHECK-NEXT: call @empty
// CHECK-NEXT: call @external
func.func @declined() {
  call @ping() : () -> ()
  call @marked() : () -> ()
  call @empty() {no_inline} : () -> ()
  call @external() : () -> ()
  return
}

// -----

func.func private @use(memref<64xf32>)
func.func private @scratch() {
  %0 = memref.alloca() : memref<64xf32>
  call @use(%0) : (memref<64xf32>) -> ()
  return
}
// CHECK-LABEL: func @stack_does_not_grow
// CHECK-NEXT: memref.alloca()
// CHECK: affine.for
// CHECK-NEXT: memref.alloca_scope
// CHECK-NEXT: memref.alloca()
func.func @stack_does_not_grow(%n: index) {
  call @scratch() : () -> ()
  affine.for %i = 0 to %n {
    func.call @scratch() : () -> ()
  }
  return
}

// -----

func.func private @clear(%m: memref<8xf32>, %i: index, %zero: f32) {
  affine.store %zero, %m[%i] : memref<8xf32>
  return
}
// CHECK-LABEL: func @affine_operands
// CHECK: affine.for
// CHECK-NEXT: affine.store
// CHECK: scf.for
// CHECK-NEXT: call @clear
func.func @affine_operands(%m: memref<8xf32>, %n: index, %zero: f32) {
  affine.for %i = 0 to 8 {
    func.call @clear(%m, %i, %zero) : (memref<8xf32>, index, f32) -> ()
  }
  scf.for %i = %n to %n step %n {
    func.call @clear(%m, %i, %zero) : (memref<8xf32>, index, f32) -> ()
  }
  return
}

// -----

func.func private @seven() -> i32 {
  %0 = arith.constant 7 : i32
  return %0 : i32
}
func.func private @apply(%f: () -> i32) -> i32 {
  %0 = call_indirect %f() : () -> i32
  return %0 : i32
}
// FOLDED-LABEL: func @through_a_value
// FOLDED-NEXT: arith.constant 7
// FOLDED-NEXT: return
func.func @through_a_value() -> i32 {
  %f = constant @seven : () -> i32
  %0 = call @apply(%f) : (() -> i32) -> i32
  return %0 : i32
}
