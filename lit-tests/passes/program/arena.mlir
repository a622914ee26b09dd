// RUN: terrace opt %s --outline-kernels --plan-memory --canonicalize --split-input-file | FileCheck %s

// The third buffer takes the place of the first, though it is allocated before that is freed. The result is its own.
// CHECK-LABEL: func @chain(
// CHECK-DAG: %[[C0:.*]] = arith.constant 0 : index
// CHECK-DAG: %[[C448:.*]] = arith.constant 448 : index
// CHECK: %[[ARENA:.*]] = memref.alloc() {alignment = 64 : i64, terrace.arena} : memref<896xi8>
// CHECK-NEXT: memref.view %[[ARENA]][%[[C0]]][]
// CHECK-NEXT: memref.view %[[ARENA]][%[[C448]]][]
// CHECK-NEXT: memref.view %[[ARENA]][%[[C0]]][]
// CHECK-NEXT: %[[RESULT:.*]] = memref.alloc() : memref<100xf32>
// CHECK-COUNT-4: call @chain.0.exp
// CHECK-NEXT: memref.dealloc %[[ARENA]]
// CHECK-NEXT: return %[[RESULT]]
!v = memref<100xf32>
func.func @chain(%x: !v) -> !v {
  %a = memref.alloc() : !v
  %b = memref.alloc() : !v
  %c = memref.alloc() : !v
  %d = memref.alloc() : !v
  linalg.exp ins(%x : !v) outs(%a : !v)
  linalg.exp ins(%a : !v) outs(%b : !v)
  memref.dealloc %a : !v
  linalg.exp ins(%b : !v) outs(%c : !v)
  memref.dealloc %b : !v
  linalg.exp ins(%c : !v) outs(%d : !v)
  memref.dealloc %c : !v
  return %d : !v
}

// -----

// CHECK-LABEL: func @apart(
// CHECK: memref.alloc(%{{.*}}) {alignment = 64 : i64, terrace.arena} : memref<?xi8>
// CHECK-COUNT-2: memref.view
// CHECK: %[[LOADED:.*]] = memref.load
// CHECK-NEXT: memref.alloc(%[[LOADED]])
// CHECK-NEXT: memref.alloc({{.*}}) {alignment = 4096
// CHECK-NEXT: memref.alloc({{.*}}) : memref<?xf32>
// CHECK: scf.for
!v = memref<?xf32>
func.func @apart(%x: !v, %count: memref<index>) {
  %c0 = arith.constant 0 : index
  %c1 = arith.constant 1 : index
  %n = memref.dim %x, %c0 : !v
  %a = memref.alloc(%n) : !v
  %b = memref.alloc(%n) : !v
  %loaded = memref.load %count[] : memref<index>
  %late = memref.alloc(%loaded) : !v
  %paged = memref.alloc(%n) {alignment = 4096} : !v
  %looped = memref.alloc(%n) : !v
  linalg.exp ins(%x : !v) outs(%a : !v)
  linalg.exp ins(%a : !v) outs(%b : !v)
  linalg.exp ins(%b : !v) outs(%late : !v)
  linalg.exp ins(%late : !v) outs(%paged : !v)
  linalg.exp ins(%paged : !v) outs(%looped : !v)
  scf.for %i = %c0 to %n step %c1 {
    %element = memref.load %looped[%i] : !v
    memref.store %element, %x[%i] : !v
  }
  memref.dealloc %a : !v
  memref.dealloc %b : !v
  memref.dealloc %late : !v
  memref.dealloc %paged : !v
  memref.dealloc %looped : !v
  return
}

// -----

// A kernel borrows its scratch space from its caller.
// CHECK-LABEL: func private @kernel(%arg0: memref<8xf32>, %arg1: memref<8xf32> {llvm.noalias})
// CHECK-NEXT: linalg.exp ins(%arg0 : memref<8xf32>) outs(%arg1
// CHECK-LABEL: func @lender(
// CHECK: terrace.arena} : memref<64xi8>
!v = memref<8xf32>
func.func private @kernel(%x: !v) attributes {terrace.kernel} {
  %scratch = memref.alloc() : !v
  linalg.exp ins(%x : !v) outs(%scratch : !v)
  memref.copy %scratch, %x : !v to !v
  memref.dealloc %scratch : !v
  return
}
func.func @lender(%x: !v) {
  call @kernel(%x) : (!v) -> ()
  call @kernel(%x) : (!v) -> ()
  return
}
