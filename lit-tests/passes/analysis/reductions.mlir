// RUN: terrace opt %s --affine-super-vectorize="virtual-vector-size=4 vectorize-reductions" --vectorize-kernels | FileCheck %s

// Parts of a sum may overflow where the whole does not.
// CHECK-LABEL: @kernel_sum
// CHECK-NOT: overflow
// CHECK: arith.addi {{.*}} : vector<
// CHECK-NOT: overflow
func.func @kernel_sum(%terms: memref<64xi32>, %sum: memref<i32>) {
  linalg.reduce ins(%terms : memref<64xi32>) outs(%sum : memref<i32>) dimensions = [0] (%term: i32, %total: i32) {
    %next = arith.addi %total, %term overflow<nsw, nuw> : i32
    linalg.yield %next : i32
  }
  return
}

// CHECK-LABEL: @kernel_difference
// CHECK: arith.subi %{{[^ ]*}}, %{{[^ ]*}} : vector<
func.func @kernel_difference(%terms: memref<64xi32>, %rest: memref<i32>) {
  linalg.reduce ins(%terms : memref<64xi32>) outs(%rest : memref<i32>) dimensions = [0] (%term: i32, %total: i32) {
    %next = arith.subi %total, %term overflow<nsw> : i32
    linalg.yield %next : i32
  }
  return
}

// The neutral element keeps the op's promises too: it is no NaN and no infinity here.
// CHECK-LABEL: @finite_maximum
// CHECK: arith.constant {{.*}}-3.40282347E+38
func.func @finite_maximum(%terms: memref<64xf32>, %top: memref<f32>) {
  linalg.reduce ins(%terms : memref<64xf32>) outs(%top : memref<f32>) dimensions = [0] (%term: f32, %total: f32) {
    %next = arith.maxnumf %total, %term fastmath<nnan, ninf> : f32
    linalg.yield %next : f32
  }
  return
}

// CHECK-LABEL: @affine_product
// CHECK: arith.muli %{{[^ ]*}}, %{{[^ ]*}} : vector<4xi32>
func.func @affine_product(%factors: memref<64xi32>, %start: i32) -> i32 {
  %product = affine.for %i = 0 to 64 iter_args(%total = %start) -> i32 {
    %factor = affine.load %factors[%i] : memref<64xi32>
    %next = arith.muli %total, %factor overflow<nsw> : i32
    affine.yield %next : i32
  }
  return %product : i32
}
