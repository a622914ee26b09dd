// RUN: not terrace translate --mlir-to-llvmir --split-input-file %s 2>&1 | FileCheck %s

llvm.func @f() {
  // CHECK: errors.mlir:[[@LINE+1]]:8: error: 'arith.constant' has no counterpart in LLVM IR
  %0 = arith.constant 1 : i32
  llvm.return
}

// -----

llvm.mlir.global @g() : i32 {
  %0 = llvm.mlir.constant(1 : i32) : i32
  // CHECK: error: 'llvm.sdiv' cannot be part of a global's initializer
  %1 = llvm.sdiv %0, %0 : i32
  llvm.return %1 : i32
}
