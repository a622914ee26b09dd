// RUN: terrace opt %s --pair-products=target=avx2 | FileCheck %s
// RUN: terrace opt %s --pair-products=target=avx2 --vectorize-kernels=target=avx2 --cse | FileCheck %s --check-prefix=VECTOR
// RUN: terrace opt %s --pair-products=target=neon | FileCheck %s --check-prefix=NEON

// CHECK-LABEL: func @bytes(
// CHECK: memref.view {{.*}} to memref<8x5xi32>
// CHECK: memref.view {{.*}} to memref<5x8xi32>
// CHECK-NOT: linalg.matmul
// CHECK: memref.dealloc
// VECTOR-LABEL: func @bytes(
// VECTOR: vector.bitcast {{.*}} to vector<16xi16>
// VECTOR: arith.muli {{.*}} : vector<16xi32>
// NEON-LABEL: func @bytes(
// NEON-NEXT: linalg.matmul
func.func @bytes(%a: memref<8x9xi8>, %b: memref<9x8xi8>, %c: memref<8x8xi32>) {
  linalg.matmul ins(%a, %b : memref<8x9xi8>, memref<9x8xi8>) outs(%c : memref<8x8xi32>)
  return
}

// CHECK-LABEL: func @keep_wide_sums(
// CHECK-NEXT: linalg.matmul
func.func @keep_wide_sums(%a: memref<8x8xi8>, %b: memref<8x8xi8>, %c: memref<8x8xi64>) {
  linalg.matmul ins(%a, %b : memref<8x8xi8>, memref<8x8xi8>) outs(%c : memref<8x8xi64>)
  return
}

// CHECK-LABEL: func @keep_short_sums(
// CHECK-NEXT: linalg.matmul
func.func @keep_short_sums(%a: memref<8x3xi8>, %b: memref<3x8xi8>, %c: memref<8x8xi32>) {
  linalg.matmul ins(%a, %b : memref<8x3xi8>, memref<3x8xi8>) outs(%c : memref<8x8xi32>)
  return
}

// CHECK-LABEL: func @keep_what_is_used_once(
// CHECK-NEXT: linalg.matvec
func.func @keep_what_is_used_once(%a: memref<8x8xi8>, %x: memref<8xi8>, %y: memref<8xi32>) {
  linalg.matvec ins(%a, %x : memref<8x8xi8>, memref<8xi8>) outs(%y : memref<8xi32>)
  return
}
