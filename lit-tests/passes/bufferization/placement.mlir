// RUN: terrace opt %s --buffer-hoisting --optimize-allocation-liveness --check-patterns --check-semantics=quiet | FileCheck %s

// CHECK-LABEL: func @allocation_in_a_branch(
// CHECK-NEXT: memref.alloc
// CHECK-NEXT: scf.if
func.func @allocation_in_a_branch(%c: i1, %m: memref<4xf32>) -> memref<4xf32> {
  %r = scf.if %c -> memref<4xf32> {
    %0 = memref.alloc() : memref<4xf32>
    memref.copy %m, %0 : memref<4xf32> to memref<4xf32>
    scf.yield %0 : memref<4xf32>
  } else { scf.yield %m : memref<4xf32> }
  return %r : memref<4xf32>
}

// CHECK-LABEL: func @late_dealloc(
// CHECK: memref.copy
// CHECK-NEXT: memref.dealloc
// CHECK-NEXT: memref.store
func.func @late_dealloc(%m: memref<4xf32>, %v: f32) {
  %c0 = arith.constant 0 : index
  %0 = memref.alloc() : memref<4xf32>
  memref.copy %m, %0 : memref<4xf32> to memref<4xf32>
  memref.store %v, %m[%c0] : memref<4xf32>
  memref.dealloc %0 : memref<4xf32>
  return
}
