// RUN: terrace opt %s --vectorize-kernels=target=avx512 | FileCheck %s

// Each element has a byte to itself, whatever its width.
// CHECK-LABEL: func @three_bits(
// CHECK: vector.transfer_read {{.*}} vector<16xi3>
// CHECK: vector.transfer_write {{.*}} vector<64xi3>
func.func @three_bits(%x: memref<64x64xi3> {llvm.noalias}, %y: memref<64x64xi3> {llvm.noalias}) {
  linalg.transpose ins(%x : memref<64x64xi3>) outs(%y : memref<64x64xi3>) permutation = [1, 0]
  return
}
