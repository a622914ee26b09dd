// RUN: terrace opt %s --vectorize-kernels=target=avx2 | FileCheck %s

// The size is dynamic, but its bounds leave no row.
// CHECK-LABEL: func @no_rows(
// CHECK-NOT: linalg.matmul
// CHECK-NOT: vector.
func.func @no_rows(%a: memref<8x8xf32> {llvm.noalias}, %b: memref<8x16xf32> {llvm.noalias}, %c: memref<8x16xf32> {llvm.noalias}, %n: index) {
  %rows = affine.min affine_map<()[n] -> (n, 0)>()[%n]
  %x = memref.subview %a[0, 0] [%rows, 8] [1, 1] : memref<8x8xf32> to memref<?x8xf32, strided<[8, 1]>>
  %y = memref.subview %c[0, 0] [%rows, 16] [1, 1] : memref<8x16xf32> to memref<?x16xf32, strided<[16, 1]>>
  linalg.matmul {terrace.schedule = {rowLoop = 0, rows = 4}} ins(%x, %b : memref<?x8xf32, strided<[8, 1]>>, memref<8x16xf32>) outs(%y : memref<?x16xf32, strided<[16, 1]>>)
  return
}
