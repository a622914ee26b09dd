// RUN: terrace opt %s --affine-loop-invariant-code-motion | FileCheck %s --check-prefix=HOIST
// RUN: terrace opt %s --affine-scalrep | FileCheck %s --check-prefix=FORWARD
// RUN: terrace opt %s --affine-data-copy-generate | FileCheck %s --check-prefix=COPY

// HOIST-LABEL: func @stores
// HOIST-NEXT: affine.store %arg1, %arg0[0]
// HOIST-NEXT: affine.for %{{.*}} = 0 to 3
// HOIST: affine.for %{{.*}} = 0 to %arg2
// HOIST-NEXT: affine.store
func.func @stores(%m: memref<4xf32>, %x: f32, %n: index) {
  affine.for %i = 0 to 3 { affine.store %x, %m[0] : memref<4xf32> }
  affine.for %i = 0 to %n { affine.store %x, %m[1] : memref<4xf32> }
  return
}

// FORWARD-LABEL: func @forward
// FORWARD-NEXT: affine.store %arg1, %arg0[0]
// FORWARD-NEXT: affine.store %arg2, %arg0[1]
// FORWARD-NEXT: affine.for
// FORWARD: %[[AGAIN:.*]] = affine.load %arg0[1]
// FORWARD-NEXT: return %arg1, %[[AGAIN]]
func.func @forward(%m: memref<4xf32>, %x: f32, %y: f32) -> (f32, f32) {
  affine.store %y, %m[0] : memref<4xf32>
  affine.store %x, %m[0] : memref<4xf32>
  affine.store %y, %m[1] : memref<4xf32>
  affine.for %i = 1 to 4 { affine.store %x, %m[%i] : memref<4xf32> }
  %a = affine.load %m[0] : memref<4xf32>
  %b = affine.load %m[1] : memref<4xf32>
  return %a, %b : f32, f32
}

// The stores skip elements of the box, so it must be copied in although nothing reads it.
// COPY-LABEL: func @gaps
// COPY-NEXT: %[[FAST:.*]] = memref.alloc() : memref<7xf32, 1>
// COPY-NEXT: affine.for
// COPY-NEXT: affine.load %arg0
// COPY: affine.store %arg1, %[[FAST]]
// COPY: affine.store %{{.*}}, %arg0
// COPY: memref.dealloc %[[FAST]]
func.func @gaps(%m: memref<64xf32>, %x: f32) {
  affine.for %i = 0 to 4 { affine.store %x, %m[%i * 2 + 8] : memref<64xf32> }
  return
}
