// RUN: terrace opt %s --split-input-file --transform-interpreter --verify-diagnostics | FileCheck %s

// CHECK-LABEL: func @in_step
// CHECK: scf.for
// CHECK-NOT: scf.for %
module attributes {transform.with_named_sequence} {
  func.func @in_step(%a: memref<9x9xf32>, %x: f32) {
    %c0 = arith.constant 0 : index
    %c1 = arith.constant 1 : index
    %c8 = arith.constant 8 : index
    scf.for %i = %c0 to %c8 step %c1 {
      memref.store %x, %a[%i, %c0] : memref<9x9xf32>
    }
    scf.for %i = %c0 to %c8 step %c1 {
      %next = arith.addi %i, %c1 : index
      %0 = memref.load %a[%i, %c0] : memref<9x9xf32>
      memref.store %0, %a[%i, %next] : memref<9x9xf32>
    }
    return
  }
  transform.named_sequence @__transform_main(%root: !transform.any_op) {
    %loops = transform.structured.match ops{["scf.for"]} in %root : (!transform.any_op) -> !transform.any_op
    %loop:2 = transform.split_handle %loops : (!transform.any_op) -> (!transform.any_op, !transform.any_op)
    %fused = transform.loop.fuse_sibling %loop#0 into %loop#1 : (!transform.any_op, !transform.any_op) -> !transform.any_op
    transform.yield
  }
}

// -----

module attributes {transform.with_named_sequence} {
  func.func @reads_ahead(%a: memref<9x9xf32>, %x: f32) {
    %c0 = arith.constant 0 : index
    %c1 = arith.constant 1 : index
    %c8 = arith.constant 8 : index
    scf.for %i = %c0 to %c8 step %c1 {
      memref.store %x, %a[%i, %c0] : memref<9x9xf32>
    }
    scf.for %i = %c0 to %c8 step %c1 {
      %next = arith.addi %i, %c1 : index
      %0 = memref.load %a[%next, %c0] : memref<9x9xf32>
      memref.store %0, %a[%i, %next] : memref<9x9xf32>
    }
    return
  }
  transform.named_sequence @__transform_main(%root: !transform.any_op) {
    %loops = transform.structured.match ops{["scf.for"]} in %root : (!transform.any_op) -> !transform.any_op
    %loop:2 = transform.split_handle %loops : (!transform.any_op) -> (!transform.any_op, !transform.any_op)
    // expected-error@below {{may depend on the write}}
    %fused = transform.loop.fuse_sibling %loop#0 into %loop#1 : (!transform.any_op, !transform.any_op) -> !transform.any_op
    transform.yield
  }
}

// -----

module attributes {transform.with_named_sequence} {
  func.func @diagonal(%a: memref<9x9xf32>, %x: f32) {
    %c0 = arith.constant 0 : index
    %c1 = arith.constant 1 : index
    %c8 = arith.constant 8 : index
    scf.for %i = %c0 to %c8 step %c1 {
      scf.for %j = %c0 to %c8 step %c1 {
        %below = arith.addi %i, %c1 : index
        %right = arith.addi %j, %c1 : index
        %0 = memref.load %a[%i, %right] : memref<9x9xf32>
        memref.store %0, %a[%below, %j] : memref<9x9xf32>
      }
    }
    return
  }
  transform.named_sequence @__transform_main(%root: !transform.any_op) {
    %loops = transform.structured.match ops{["scf.for"]} in %root : (!transform.any_op) -> !transform.any_op
    %loop:2 = transform.split_handle %loops : (!transform.any_op) -> (!transform.any_op, !transform.any_op)
    // expected-error@below {{may depend on the read}}
    transform.loop.unroll_and_jam %loop#1 {factor = 2} : !transform.any_op
    transform.yield
  }
}
