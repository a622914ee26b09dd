// RUN: terrace opt %s --cse --loop-invariant-code-motion | FileCheck %s

// CHECK-LABEL: func @commuted
// CHECK-NEXT: %[[SUM:.*]] = arith.addi
// CHECK-NEXT: %[[A:.*]] = arith.subi
// CHECK-NEXT: %[[B:.*]] = arith.subi
// CHECK-NEXT: return %[[SUM]], %[[SUM]], %[[A]], %[[B]]
func.func @commuted(%a: i32, %b: i32) -> (i32, i32, i32, i32) {
  %0 = arith.addi %a, %b : i32
  %1 = arith.addi %b, %a : i32
  %2 = arith.subi %a, %b : i32
  %3 = arith.subi %b, %a : i32
  return %0, %1, %2, %3 : i32, i32, i32, i32
}

// CHECK-LABEL: func @loads_across_a_store
// CHECK: %[[FIRST:.*]] = memref.load
// CHECK-NEXT: memref.store
// CHECK-NEXT: %[[SECOND:.*]] = memref.load
// CHECK-NEXT: return %[[FIRST]], %[[FIRST]], %[[SECOND]]
func.func @loads_across_a_store(%m: memref<i32>, %other: memref<i32>, %x: i32) -> (i32, i32, i32) {
  %0 = memref.load %m[] : memref<i32>
  %1 = memref.load %m[] : memref<i32>
  memref.store %x, %other[] : memref<i32>
  %2 = memref.load %m[] : memref<i32>
  return %0, %1, %2 : i32, i32, i32
}

// CHECK-LABEL: func @sibling_blocks
// CHECK-COUNT-2: arith.muli
func.func @sibling_blocks(%c: i1, %a: i32) -> i32 {
  cf.cond_br %c, ^left, ^right
^left:
  %0 = arith.muli %a, %a : i32
  return %0 : i32
^right:
  %1 = arith.muli %a, %a : i32
  return %1 : i32
}

// The division could trap in a loop that never runs, and the load could see the store.
// CHECK-LABEL: func @hoists_only_pure_ops
// CHECK: arith.muli
// CHECK: scf.for
// CHECK-NEXT: arith.divsi
// CHECK-NEXT: memref.load
func.func @hoists_only_pure_ops(%n: index, %a: i32, %b: i32, %m: memref<i32>) {
  scf.for %i = %n to %n step %n {
    %0 = arith.muli %a, %b : i32
    %1 = arith.divsi %0, %b : i32
    %2 = memref.load %m[] : memref<i32>
    %3 = arith.addi %1, %2 : i32
    memref.store %3, %m[] : memref<i32>
  }
  return
}
