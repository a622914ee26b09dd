// RUN: terrace opt %s --vectorize-kernels | FileCheck %s
// RUN: terrace opt %s --vectorize-kernels --lower-to-llvm | terrace translate --mlir-to-llvmir | FileCheck %s --check-prefix=LLVM

// CHECK-LABEL: func @dynamic(
// CHECK: {terrace.rolled}
// LLVM: br label %{{.*}}, !llvm.loop !0
// LLVM: !0 = distinct !{!0, !{!"llvm.loop.unroll.disable"}}
func.func @dynamic(%x: memref<?xf32>, %y: memref<?xf32>) {
  linalg.negf ins(%x : memref<?xf32>) outs(%y : memref<?xf32>)
  return
}

// CHECK-LABEL: func @static(
// CHECK-NOT: terrace.rolled
func.func @static(%x: memref<256xf32>, %y: memref<256xf32>) {
  linalg.negf ins(%x : memref<256xf32>) outs(%y : memref<256xf32>)
  return
}
