// RUN: terrace opt %s --linalg-vectorize-copies --linalg-vectorize --check-patterns --check-semantics=quiet | FileCheck %s

// CHECK-LABEL: func @copy(
// CHECK: vector.transfer_read %arg0
// CHECK: vector.transfer_write %{{.*}}, %arg1
func.func @copy(%a: memref<2x3xf32>, %b: memref<2x3xf32>) {
  memref.copy %a, %b : memref<2x3xf32> to memref<2x3xf32>
  return
}

// CHECK-LABEL: func @add(
// CHECK: arith.addf {{.*}} : vector<4xf32>
func.func @add(%x: tensor<4xf32>, %y: tensor<4xf32>) -> tensor<4xf32> {
  %r = linalg.add ins(%x, %y : tensor<4xf32>, tensor<4xf32>) outs(%x : tensor<4xf32>) -> tensor<4xf32>
  return %r : tensor<4xf32>
}

// CHECK-LABEL: func @keep_unknown_size(
// CHECK-NEXT: memref.copy
func.func @keep_unknown_size(%a: memref<?xf32>, %b: memref<?xf32>) {
  memref.copy %a, %b : memref<?xf32> to memref<?xf32>
  return
}
