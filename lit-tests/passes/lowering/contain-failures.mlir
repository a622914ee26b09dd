// RUN: terrace opt %s --record-op-names --lower-to-llvm --llvm-contain-failures | FileCheck %s

// CHECK: 'arith.divui': the divisor is zero

// CHECK-LABEL: llvm.func @by_variable
// CHECK: llvm.cond_br
// CHECK: llvm.udiv
// CHECK: llvm.call @terrace_fail
func.func @by_variable(%a: i32, %b: i32) -> i32 {
  %q = arith.divui %a, %b : i32
  return %q : i32
}

// CHECK-LABEL: llvm.func @by_constant
// CHECK-NOT: llvm.call
// CHECK: llvm.return
func.func @by_constant(%a: i32) -> i32 {
  %b = arith.constant 7 : i32
  %q = arith.divsi %a, %b : i32
  return %q : i32
}

// CHECK-LABEL: llvm.func @buffers
// CHECK-NOT: terrace_stack_limit
// CHECK: llvm.call @terrace_allocate
// CHECK-NEXT: llvm.call @terrace_release
func.func @buffers() {
  %small = memref.alloca() : memref<16xf32>
  %heap = memref.alloc() : memref<16xf32>
  memref.dealloc %heap : memref<16xf32>
  return
}

// CHECK-LABEL: llvm.func internal @terrace.deep.again
// CHECK: llvm.call @terrace.deep.again
// CHECK: llvm.func @again
// CHECK-NEXT: llvm.call @terrace_stack_limit
func.func @again() {
  call @again() : () -> ()
  return
}
