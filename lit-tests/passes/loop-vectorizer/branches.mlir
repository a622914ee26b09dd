// RUN: terrace opt %s --vectorize-loops --check-patterns --check-semantics=quiet | FileCheck %s

// CHECK-LABEL: func @stores_to_one_place(
// CHECK: arith.select {{.*}} vector<
func.func @stores_to_one_place(%m: memref<32xi32>, %x: i32) {
  %c0 = arith.constant 0 : index
  %c1 = arith.constant 1 : index
  %c32 = arith.constant 32 : index
  scf.for %i = %c0 to %c32 step %c1 {
    %old = memref.load %m[%i] : memref<32xi32>
    %less = arith.cmpi slt, %old, %x : i32
    scf.if %less { memref.store %x, %m[%i] : memref<32xi32> } else {
      %twice = arith.addi %old, %old : i32
      memref.store %twice, %m[%i] : memref<32xi32>
    }
  }
  return
}

// CHECK-LABEL: func @keep_stores_to_two_places(
// CHECK: scf.if
// CHECK: memref.store
// CHECK: else
// CHECK: memref.store
func.func @keep_stores_to_two_places(%m: memref<32xi32>, %x: i32, %c: i1) {
  %c0 = arith.constant 0 : index
  %c1 = arith.constant 1 : index
  %c32 = arith.constant 32 : index
  scf.for %i = %c0 to %c32 step %c1 {
    scf.if %c { memref.store %x, %m[%i] : memref<32xi32> } else { memref.store %x, %m[%c0] : memref<32xi32> }
  }
  return
}
