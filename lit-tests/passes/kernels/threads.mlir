// RUN: terrace opt %s --check-semantics=off --optimize=threads=2 --lower-to-llvm=threads=2 | FileCheck %s

// CHECK-LABEL: llvm.func @softmax.dispatch(
// CHECK: llvm.call @terrace_parallel_for
func.func @softmax(%x: memref<512x100xf32>, %y: memref<512x100xf32>) {
  linalg.softmax dimension(1) ins(%x : memref<512x100xf32>) outs(%y : memref<512x100xf32>)
  return
}

// The length of each share is not a constant, so its loop looks short.
// CHECK-LABEL: llvm.func @uneven.dispatch(
// CHECK: llvm.call @terrace_parallel_for
func.func @uneven(%x: memref<2000003xf32>, %y: memref<2000003xf32>) {
  linalg.negf ins(%x : memref<2000003xf32>) outs(%y : memref<2000003xf32>)
  return
}
