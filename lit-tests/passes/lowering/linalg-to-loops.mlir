// RUN: terrace opt %s --convert-linalg-to-loops | FileCheck %s --check-prefixes=ALL,SCF
// RUN: terrace opt %s --convert-linalg-to-affine-loops | FileCheck %s --check-prefixes=ALL,AFFINE
// RUN: terrace opt %s --convert-linalg-to-parallel-loops | FileCheck %s --check-prefixes=ALL,PARALLEL

// ALL-LABEL: @matmul
// SCF-COUNT-3: scf.for
// AFFINE-COUNT-3: affine.for
// PARALLEL: scf.parallel (%{{.*}}, %{{.*}}) =
// PARALLEL-NEXT: scf.for
// ALL-COUNT-3: .load
// ALL: .store
func.func @matmul(%a: memref<?x4xf32>, %b: memref<4x?xf32>, %c: memref<?x?xf32>) {
  linalg.matmul ins(%a, %b : memref<?x4xf32>, memref<4x?xf32>) outs(%c : memref<?x?xf32>)
  return
}

// The size changes from one iteration to the next, so it cannot bound an affine loop.
// ALL-LABEL: @varying_size
// ALL: scf.for
// ALL-NOT: .load
// SCF: scf.for
// AFFINE: scf.for
// PARALLEL: scf.parallel
// ALL-NEXT: memref.store
func.func @varying_size(%first: index, %n: index, %x: f32) {
  scf.for %i = %first to %n step %first {
    %b = memref.alloca(%i) : memref<?xf32>
    linalg.fill ins(%x : f32) outs(%b : memref<?xf32>)
  }
  return
}

// ALL-LABEL: @tensors_stay
// ALL: linalg.exp
func.func @tensors_stay(%t: tensor<4xf32>) -> tensor<4xf32> {
  %0 = linalg.exp ins(%t : tensor<4xf32>) outs(%t : tensor<4xf32>) -> tensor<4xf32>
  return %0 : tensor<4xf32>
}
