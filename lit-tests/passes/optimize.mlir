// RUN: terrace opt %s --optimize | FileCheck %s

// The sum stays in registers through the loop, and each access is one flat vector.
// CHECK-LABEL: func @written_transfers
// CHECK: vector.transfer_read {{.*}} vector<32xf32>
// CHECK: scf.for {{.*}} iter_args
// CHECK-NOT: vector.transfer_write
// CHECK: scf.yield
// CHECK: vector.transfer_write {{.*}} vector<32xf32>
func.func @written_transfers(%sum: memref<1x1x4x8xf32>, %term: vector<1x1x4x8xf32>) {
  %c0 = arith.constant 0 : index
  %c1 = arith.constant 1 : index
  %c9 = arith.constant 9 : index
  %pad = arith.constant 0.0 : f32
  scf.for %i = %c0 to %c9 step %c1 {
    %0 = vector.transfer_read %sum[%c0, %c0, %c0, %c0], %pad {in_bounds = [true, true, true, true]} : memref<1x1x4x8xf32>, vector<1x1x4x8xf32>
    %1 = arith.addf %0, %term : vector<1x1x4x8xf32>
    vector.transfer_write %1, %sum[%c0, %c0, %c0, %c0] {in_bounds = [true, true, true, true]} : vector<1x1x4x8xf32>, memref<1x1x4x8xf32>
  }
  return
}

// Four rows of three vectors, with a mask for the last four columns.
// CHECK-LABEL: func @matmul
// CHECK: vector.{{create|constant}}_mask
// CHECK: :12 = scf.for
// CHECK: arith.mulf {{.*}} fastmath<contract> : vector<8xf32>
// CHECK-NOT: linalg.
func.func @matmul(%a: tensor<12x5xf32>, %b: tensor<5x20xf32>, %c: tensor<12x20xf32>) -> tensor<12x20xf32> {
  %0 = linalg.matmul ins(%a, %b : tensor<12x5xf32>, tensor<5x20xf32>) outs(%c : tensor<12x20xf32>) -> tensor<12x20xf32>
  return %0 : tensor<12x20xf32>
}
