// RUN: terrace opt %s --canonicalize | FileCheck %s

// A transposition wants both shapes written alike, so a cast on one side alone must stay.

// CHECK-LABEL: @buffers
// CHECK: memref.cast
func.func @buffers(%a: memref<?x?xf32>, %b: memref<?x3xf32>) {
  %0 = memref.cast %b : memref<?x3xf32> to memref<?x?xf32>
  linalg.transpose ins(%a : memref<?x?xf32>) outs(%0 : memref<?x?xf32>) permutation = [1, 0]
  return
}

// CHECK-LABEL: @tensors
// CHECK: tensor.cast
func.func @tensors(%a: tensor<?x?xf32>, %b: tensor<?x3xf32>) -> tensor<?x?xf32> {
  %0 = tensor.cast %b : tensor<?x3xf32> to tensor<?x?xf32>
  %1 = linalg.transpose ins(%a : tensor<?x?xf32>) outs(%0 : tensor<?x?xf32>) permutation = [1, 0]
  return %1 : tensor<?x?xf32>
}
