// RUN: terrace opt %s --copies-to-kernels | FileCheck %s

!part = memref<4x4xf32, strided<[8, 1]>>

// CHECK-LABEL: func @copies(
// CHECK: linalg.copy ins(%arg0
// CHECK-NEXT: memref.copy %arg0, %arg1
// CHECK-NEXT: memref.copy %arg3, %alloc
// CHECK-NEXT: memref.copy %arg2, %alloc
func.func @copies(%strided: !part, %maybeSame: memref<4x4xf32>, %unranked: memref<*xf32>, %dense: memref<4x4xf32>) {
  %new = memref.alloc() : memref<4x4xf32>
  memref.copy %strided, %new : !part to memref<4x4xf32>
  memref.copy %strided, %maybeSame : !part to memref<4x4xf32>
  memref.copy %dense, %new : memref<4x4xf32> to memref<4x4xf32>
  memref.copy %unranked, %new : memref<*xf32> to memref<4x4xf32>
  memref.dealloc %new : memref<4x4xf32>
  return
}
