// RUN: terrace opt %s --transform-interpreter --split-input-file --verify-diagnostics | FileCheck %s

// CHECK-LABEL: @to_stack
// CHECK-NEXT: memref.alloca() : memref<2xf32>
// CHECK-NEXT: memref.alloc() : memref<64xf32>
// CHECK-NEXT: memref.alloc() : memref<2xf32>
func.func @to_stack() -> memref<2xf32> {
  %small = memref.alloc() : memref<2xf32>
  %large = memref.alloc() : memref<64xf32>
  %kept = memref.alloc() : memref<2xf32>
  memref.copy %small, %kept : memref<2xf32> to memref<2xf32>
  memref.dealloc %small : memref<2xf32>
  memref.dealloc %large : memref<64xf32>
  return %kept : memref<2xf32>
}

module attributes {transform.with_named_sequence} {
  transform.named_sequence @__transform_main(%root: !transform.any_op) {
    %op = transform.structured.match ops{["func.func"]} in %root : (!transform.any_op) -> !transform.any_op
    transform.apply_patterns to %op {
      transform.apply_patterns.memref.alloc_to_alloca size_limit(16)
    } : !transform.any_op
    transform.yield
  }
}

// -----

// CHECK-LABEL: @addresses
// CHECK: %subview = memref.subview %arg0[%arg1] [1] [1]
// CHECK: memref.load %subview[%c0]
// CHECK: memref.store %{{.*}}, %arg0[%c0]
func.func @addresses(%m: memref<8xf32>, %i: index) {
  %c0 = arith.constant 0 : index
  %x = memref.load %m[%i] : memref<8xf32>
  memref.store %x, %m[%c0] : memref<8xf32>
  return
}

module attributes {transform.with_named_sequence} {
  transform.named_sequence @__transform_main(%root: !transform.any_op) {
    %op = transform.structured.match ops{["func.func"]} in %root : (!transform.any_op) -> !transform.any_op
    transform.apply_patterns to %op {
      transform.apply_patterns.memref.extract_address_computations
    } : !transform.any_op
    transform.yield
  }
}

// -----

// CHECK-LABEL: @to_global
// CHECK: memref.get_global @alloca
// CHECK: memref.global "private" @alloca : memref<2xf32>
func.func @to_global(%to: memref<2xf32>) {
  %a = memref.alloca() : memref<2xf32>
  memref.copy %a, %to : memref<2xf32> to memref<2xf32>
  return
}

module attributes {transform.with_named_sequence} {
  transform.named_sequence @__transform_main(%root: !transform.any_op) {
    %op = transform.structured.match ops{["memref.alloca"]} in %root : (!transform.any_op) -> !transform.op<"memref.alloca">
    %get, %global = transform.memref.alloca_to_global %op : (!transform.op<"memref.alloca">) -> (!transform.any_op, !transform.any_op)
    transform.yield
  }
}

// -----

// CHECK-LABEL: @dead
// CHECK-NEXT: memref.alloca() : memref<2xf32>
// CHECK-NEXT: memref.copy %alloca, %arg0
// CHECK-NEXT: return
func.func @dead(%m: memref<2xf32>) {
  %unread = memref.alloc() : memref<4xf32>
  %part = memref.subview %unread[0] [2] [1] : memref<4xf32> to memref<2xf32, strided<[1]>>
  memref.copy %m, %part : memref<2xf32> to memref<2xf32, strided<[1]>>
  memref.dealloc %unread : memref<4xf32>
  %read = memref.alloca() : memref<2xf32>
  memref.copy %read, %m : memref<2xf32> to memref<2xf32>
  return
}

module attributes {transform.with_named_sequence} {
  transform.named_sequence @__transform_main(%root: !transform.any_op) {
    %op = transform.structured.match ops{["func.func"]} in %root : (!transform.any_op) -> !transform.any_op
    transform.memref.erase_dead_alloc_and_stores %op : (!transform.any_op) -> ()
    transform.yield
  }
}

// -----

// CHECK-LABEL: @two_buffers
// CHECK: memref.alloc() : memref<2x4xf32>
// CHECK: %[[TURN:.*]] = affine.apply
// CHECK: memref.subview %alloc[%[[TURN]], 0] [1, 4] [1, 1]
// CHECK: memref.dealloc %alloc : memref<2x4xf32>
func.func @two_buffers(%in: memref<4xf32>, %out: memref<4xf32>) {
  %scratch = memref.alloc() : memref<4xf32>
  affine.for %i = 0 to 9 step 3 {
    memref.copy %in, %scratch : memref<4xf32> to memref<4xf32>
    memref.copy %scratch, %out : memref<4xf32> to memref<4xf32>
  }
  memref.dealloc %scratch : memref<4xf32>
  return
}

module attributes {transform.with_named_sequence} {
  transform.named_sequence @__transform_main(%root: !transform.any_op) {
    %op = transform.structured.match ops{["memref.alloc"]} in %root : (!transform.any_op) -> !transform.op<"memref.alloc">
    %new = transform.memref.multibuffer %op {factor = 2} : (!transform.op<"memref.alloc">) -> !transform.any_op
    transform.yield
  }
}

// -----

func.func @carries_contents(%in: memref<4xf32>, %out: memref<4xf32>) {
  // expected-note @below {{the target is}}
  %scratch = memref.alloc() : memref<4xf32>
  affine.for %i = 0 to 9 {
    memref.copy %scratch, %out : memref<4xf32> to memref<4xf32>
    memref.copy %in, %scratch : memref<4xf32> to memref<4xf32>
  }
  return
}

module attributes {transform.with_named_sequence} {
  transform.named_sequence @__transform_main(%root: !transform.any_op) {
    %op = transform.structured.match ops{["memref.alloc"]} in %root : (!transform.any_op) -> !transform.op<"memref.alloc">
    // expected-error @below {{starts by overwriting it}}
    %new = transform.memref.multibuffer %op {factor = 2} : (!transform.op<"memref.alloc">) -> !transform.any_op
    transform.yield
  }
}

// -----

func.func private @use(memref<4xf32>)
func.func @passed_to_a_call(%in: memref<4xf32>) {
  // expected-note @below {{the target is}}
  %scratch = memref.alloc() : memref<4xf32>
  affine.for %i = 0 to 9 {
    memref.copy %in, %scratch : memref<4xf32> to memref<4xf32>
    func.call @use(%scratch) : (memref<4xf32>) -> ()
  }
  return
}

module attributes {transform.with_named_sequence} {
  transform.named_sequence @__transform_main(%root: !transform.any_op) {
    %op = transform.structured.match ops{["memref.alloc"]} in %root : (!transform.any_op) -> !transform.op<"memref.alloc">
    // expected-error @below {{'func.call' depends on the layout}}
    %new = transform.memref.multibuffer %op {factor = 2} : (!transform.op<"memref.alloc">) -> !transform.any_op
    transform.yield
  }
}

// -----

// CHECK-LABEL: @bounded
// CHECK: %alloca = memref.alloca() : memref<7xf32>
// CHECK: memref.subview %alloca[0] [%arg1] [1]
func.func @bounded(%in: memref<?xf32>) {
  %c1 = arith.constant 1 : index
  %c8 = arith.constant 8 : index
  scf.for %i = %c1 to %c8 step %c1 {
    %a = memref.alloca(%i) : memref<?xf32>
    memref.copy %in, %a : memref<?xf32> to memref<?xf32>
  }
  return
}

module attributes {transform.with_named_sequence} {
  transform.named_sequence @__transform_main(%root: !transform.any_op) {
    %op = transform.structured.match ops{["memref.alloca"]} in %root : (!transform.any_op) -> !transform.any_op
    %new = transform.memref.make_loop_independent %op {num_loops = 1} : (!transform.any_op) -> !transform.any_op
    transform.yield
  }
}

// -----

func.func @unbounded(%n: index, %sizes: memref<?xindex>) {
  scf.for %i = %n to %n step %n {
    %size = memref.load %sizes[%i] : memref<?xindex>
    // expected-note @below {{the target is}}
    %a = memref.alloca(%size) : memref<?xf32>
  }
  return
}

module attributes {transform.with_named_sequence} {
  transform.named_sequence @__transform_main(%root: !transform.any_op) {
    %op = transform.structured.match ops{["memref.alloca"]} in %root : (!transform.any_op) -> !transform.any_op
    // expected-error @below {{no upper bound}}
    %new = transform.memref.make_loop_independent %op {num_loops = 1} : (!transform.any_op) -> !transform.any_op
    transform.yield
  }
}
