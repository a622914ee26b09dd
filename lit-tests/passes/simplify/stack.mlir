// RUN: terrace opt %s --sroa --mem2reg | FileCheck %s

func.func private @use(memref<i32>)

// CHECK-LABEL: func @sum
// CHECK-NOT: memref
// CHECK: %[[R:.*]] = scf.for {{.*}} iter_args(%[[SUM:.*]] = %arg1)
// CHECK-NEXT: %[[NEXT:.*]] = arith.addi %[[SUM]], %arg1
// CHECK-NEXT: scf.yield %[[NEXT]]
// CHECK: return %[[R]]
func.func @sum(%n: index, %x: i32) -> i32 {
  %c1 = arith.constant 1 : index
  %m = memref.alloca() : memref<2xi32>
  memref.store %x, %m[%c1] : memref<2xi32>
  scf.for %i = %c1 to %n step %c1 {
    %0 = memref.load %m[%c1] : memref<2xi32>
    %1 = arith.addi %0, %x : i32
    memref.store %1, %m[%c1] : memref<2xi32>
  }
  %r = memref.load %m[%c1] : memref<2xi32>
  return %r : i32
}

// CHECK-LABEL: func @set_on_one_path
// CHECK-NEXT: %[[UNSET:.*]] = ub.poison
// CHECK: cf.cond_br %arg0, ^bb1, ^bb2(%[[UNSET]] : i32)
// CHECK: cf.br ^bb2(%arg1 : i32)
func.func @set_on_one_path(%c: i1, %x: i32) -> i32 {
  %one = llvm.mlir.constant(1 : i32) : i32
  %p = llvm.alloca %one x i32 : (i32) -> !llvm.ptr
  cf.cond_br %c, ^set, ^end
^set:
  llvm.store %x, %p : i32, !llvm.ptr
  cf.br ^end
^end:
  %r = llvm.load %p : !llvm.ptr -> i32
  return %r : i32
}

// CHECK-LABEL: func @declined
// CHECK: %[[ESCAPES:.*]] = memref.alloca() : memref<i32>
// CHECK: %[[SHARED:.*]] = memref.alloca() : memref<i32>
// CHECK: memref.alloca() : memref<2xi32>
// CHECK: memref.alloca() : memref<64xi32>
// CHECK-COUNT-2: llvm.alloca
func.func @declined(%n: index, %x: i32) {
  %c0 = arith.constant 0 : index
  %escapes = memref.alloca() : memref<i32>
  call @use(%escapes) : (memref<i32>) -> ()
  %shared = memref.alloca() : memref<i32>
  scf.forall (%i) in (%n) {
    memref.store %x, %shared[] : memref<i32>
  }
  %indexed = memref.alloca() : memref<2xi32>
  memref.store %x, %indexed[%n] : memref<2xi32>
  %large = memref.alloca() : memref<64xi32>
  memref.store %x, %large[%c0] : memref<64xi32>
  %one = llvm.mlir.constant(1 : i32) : i32
  %punned = llvm.alloca %one x f32 : (i32) -> !llvm.ptr
  llvm.store %x, %punned : i32, !llvm.ptr
  %watched = llvm.alloca %one x i32 : (i32) -> !llvm.ptr
  llvm.store volatile %x, %watched : i32, !llvm.ptr
  return
}
