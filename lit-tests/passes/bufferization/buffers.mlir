// RUN: terrace opt %s --buffer-loop-hoisting | FileCheck %s --check-prefix=HOIST
// RUN: terrace opt %s --promote-buffers-to-stack | FileCheck %s --check-prefix=STACK
// RUN: terrace opt %s --drop-equivalent-buffer-results | FileCheck %s --check-prefix=DROP
// RUN: terrace opt %s --buffer-results-to-out-params | FileCheck %s --check-prefix=OUT
// RUN: terrace opt %s --buffer-deallocation-pipeline | FileCheck %s --check-prefix=FREE
// RUN: terrace opt %s --eliminate-empty-tensors | FileCheck %s --check-prefix=EMPTY
// RUN: terrace opt %s --empty-tensor-to-alloc-tensor | FileCheck %s --check-prefix=ALLOC

// DROP: @same(%arg0: memref<2xf32>) {
// OUT: @same(%arg0: memref<2xf32>, %arg1: memref<2xf32>) {
// OUT-NEXT: memref.copy %arg0, %arg1
// FREE-LABEL: @same
// FREE-NEXT: bufferization.clone %arg0
func.func private @same(%a: memref<2xf32>) -> memref<2xf32> {
  return %a : memref<2xf32>
}

// STACK-LABEL: @caller
// STACK-NEXT: memref.alloca
// FREE-LABEL: @caller
// FREE-COUNT-2: memref.dealloc
func.func @caller() {
  %a = memref.alloc() : memref<2xf32>
  %b = call @same(%a) : (memref<2xf32>) -> memref<2xf32>
  return
}

// HOIST-LABEL: @only_scratch_leaves_the_loop
// HOIST-NEXT: memref.alloc() : memref<3xf32>
// HOIST-NEXT: scf.for
// HOIST-NEXT: memref.alloc() : memref<2xf32>
// STACK-LABEL: @only_scratch_leaves_the_loop
// STACK-NOT: memref.alloca
func.func @only_scratch_leaves_the_loop(%a: memref<2xf32>, %n: index) -> memref<2xf32> {
  %0 = scf.for %i = %n to %n step %n iter_args(%old = %a) -> memref<2xf32> {
    %scratch = memref.alloc() : memref<3xf32>
    %new = memref.alloc() : memref<2xf32>
    scf.yield %new : memref<2xf32>
  }
  return %0 : memref<2xf32>
}

// EMPTY: %[[PART:.*]] = tensor.extract_slice %arg0[1] [2] [1]
// EMPTY: linalg.fill {{.*}} outs(%[[PART]] :
// ALLOC: bufferization.alloc_tensor() : tensor<2xf32>
func.func @fills_a_part(%t: tensor<4xf32>, %x: f32) -> tensor<4xf32> {
  %e = tensor.empty() : tensor<2xf32>
  %0 = linalg.fill ins(%x : f32) outs(%e : tensor<2xf32>) -> tensor<2xf32>
  %1 = tensor.insert_slice %0 into %t[1] [2] [1] : tensor<2xf32> into tensor<4xf32>
  return %1 : tensor<4xf32>
}
