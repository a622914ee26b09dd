// RUN: terrace compile %s -O3 --target=avx2 -o %t.s --mlir-print-ir-after=squeeze-kernels,flatten-kernels,vectorize-kernels 2>&1 | FileCheck %s
// REQUIRES: libllvm

// CHECK-LABEL: squeeze-kernels
// CHECK: memref.collapse_shape {{.*}} memref<1x1x?x3xf32> into memref<?x3xf32>
// CHECK: linalg.generic {{.*}} outs(%{{.*}} : memref<?x3xf32>)
// CHECK-LABEL: flatten-kernels
// CHECK: linalg.generic {{.*}} outs(%{{.*}} : memref<?xf32>)
// CHECK-LABEL: vectorize-kernels
// CHECK-COUNT-4: vector.transfer_write {{.*}} : vector<8xf32>, memref<?xf32>
func.func @pixels(%a: tensor<1x1x?x3xf32>, %b: tensor<1x1x?x3xf32>) -> tensor<1x1x?x3xf32> {
  %sum = linalg.add ins(%a, %b : tensor<1x1x?x3xf32>, tensor<1x1x?x3xf32>) outs(%a : tensor<1x1x?x3xf32>) -> tensor<1x1x?x3xf32>
  return %sum : tensor<1x1x?x3xf32>
}
