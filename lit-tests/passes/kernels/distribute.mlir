// RUN: terrace opt %s --distribute-kernels=threads=2 --check-patterns | FileCheck %s

// CHECK-LABEL: func @large(
// CHECK: scf.{{forall|parallel}}
// CHECK: memref.subview
// CHECK: linalg.
func.func @large(%a: memref<512x512xf32>, %b: memref<512x512xf32>, %c: memref<512x512xf32>) {
  linalg.matmul ins(%a, %b : memref<512x512xf32>, memref<512x512xf32>) outs(%c : memref<512x512xf32>)
  return
}

// CHECK-LABEL: func @keep_small(
// CHECK-NEXT: linalg.matmul
func.func @keep_small(%a: memref<2x2xf32>, %b: memref<2x2xf32>, %c: memref<2x2xf32>) {
  linalg.matmul ins(%a, %b : memref<2x2xf32>, memref<2x2xf32>) outs(%c : memref<2x2xf32>)
  return
}

// Each thread packs only its own columns.
// CHECK-LABEL: func @by_columns(
// CHECK: memref.subview %arg1[0, %{{.*}}] [512, 512]
func.func @by_columns(%a: memref<256x512xf32>, %b: memref<512x1024xf32>, %c: memref<256x1024xf32>) {
  linalg.matmul ins(%a, %b : memref<256x512xf32>, memref<512x1024xf32>) outs(%c : memref<256x1024xf32>)
  return
}

memref.global constant @weights : memref<512x1024xf32> = dense<1.0>

// Weights are packed at compile time, so each thread may as well read all of them.
// CHECK-LABEL: func @by_rows(
// CHECK: memref.subview %arg0[%{{.*}}, 0] [1024, 512]
func.func @by_rows(%a: memref<2048x512xf32>, %c: memref<2048x1024xf32>) {
  %b = memref.get_global @weights : memref<512x1024xf32>
  linalg.matmul ins(%a, %b : memref<2048x512xf32>, memref<512x1024xf32>) outs(%c : memref<2048x1024xf32>)
  return
}
