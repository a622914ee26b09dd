// RUN: terrace opt %s --sccp | FileCheck %s --check-prefix=SCCP
// RUN: terrace opt %s --remove-dead-values | FileCheck %s --check-prefix=LIVE

// SCCP-LABEL: func @never_taken
// SCCP: %[[ONE:.*]] = arith.constant 1 : i32
// SCCP: return %[[ONE]]
func.func @never_taken(%x: i32, %again: i1) -> i32 {
  %one = arith.constant 1 : i32
  cf.br ^loop(%one : i32)
^loop(%v: i32):
  %same = arith.cmpi eq, %v, %one : i32
  cf.cond_br %same, ^next(%v : i32), ^other
^other:
  cf.br ^next(%x : i32)
^next(%w: i32):
  cf.cond_br %again, ^loop(%w : i32), ^end
^end:
  return %w : i32
}

// SCCP-LABEL: func private @closed
// SCCP: %[[NINE:.*]] = arith.constant 9
// SCCP: return %[[NINE]], %arg1
// LIVE-LABEL: func private @closed(%arg0: i32) -> i32
func.func private @closed(%same: i32, %varies: i32 {test.mark}) -> (i32, i32) {
  %0 = arith.muli %same, %same : i32
  return %0, %varies : i32, i32
}

// SCCP-LABEL: func private @taken_as_value
// SCCP-NEXT: return %arg0
// LIVE-LABEL: func private @taken_as_value(%arg0: i32, %arg1: i32) -> i32
func.func private @taken_as_value(%x: i32, %unused: i32) -> i32 {
  return %x : i32
}

// LIVE-LABEL: func @caller
// LIVE-NOT: arith.addi
// LIVE: call @closed(%{{.*}}) : (i32) -> i32
func.func @caller(%x: i32) -> (i32, (i32, i32) -> i32) {
  %three = arith.constant 3 : i32
  %sum = arith.addi %x, %x : i32
  %a:2 = call @closed(%three, %sum) : (i32, i32) -> (i32, i32)
  %b:2 = call @closed(%three, %three) : (i32, i32) -> (i32, i32)
  %c = call @taken_as_value(%three, %three) : (i32, i32) -> i32
  %f = constant @taken_as_value : (i32, i32) -> i32
  return %a#0, %f : i32, (i32, i32) -> i32
}

// LIVE-LABEL: func @feeds_only_itself
// LIVE-NEXT: scf.for {{.*}} -> (i32) {
// LIVE-NEXT: arith.addi
// LIVE-NEXT: memref.store
// LIVE-NEXT: scf.yield
func.func @feeds_only_itself(%n: index, %k: index, %x: i32, %m: memref<i32>) {
  %r:2 = scf.for %i = %k to %n step %k iter_args(%a = %x, %b = %x) -> (i32, i32) {
    %0 = arith.addi %a, %x : i32
    %1 = arith.muli %b, %a : i32
    memref.store %0, %m[] : memref<i32>
    scf.yield %0, %1 : i32, i32
  }
  return
}
