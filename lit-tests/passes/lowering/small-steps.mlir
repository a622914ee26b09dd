// RUN: terrace opt %s --fold-once --affine-expand-index-ops --convert-bufferization-to-memref --inline-alloca-scopes --llvm-request-c-wrappers --check-patterns --check-semantics=quiet | FileCheck %s

// CHECK-LABEL: func @fold(
// CHECK: llvm.emit_c_interface
// CHECK: return %arg0
func.func @fold(%x: index) -> index {
  %c0 = arith.constant 0 : index
  %r = arith.addi %x, %c0 : index
  return %r : index
}

// CHECK-LABEL: func @linearize(
// CHECK: arith.muli
// CHECK: arith.addi
func.func @linearize(%i: index, %j: index) -> index {
  %r = affine.linearize_index [%i, %j] by (4, 8) : index
  return %r : index
}

// CHECK-LABEL: func @clone(
// CHECK: memref.alloc
// CHECK: memref.copy %arg0
func.func @clone(%m: memref<4xf32>) -> memref<4xf32> {
  %r = bufferization.clone %m : memref<4xf32> to memref<4xf32>
  return %r : memref<4xf32>
}

// CHECK-LABEL: func @scope(
// CHECK: llvm.intr.stacksave
// CHECK: memref.alloca()
// CHECK: llvm.intr.stackrestore
func.func @scope(%m: memref<4xf32>) {
  memref.alloca_scope {
    %0 = memref.alloca() : memref<4xf32>
    memref.copy %m, %0 : memref<4xf32> to memref<4xf32>
  }
  return
}
