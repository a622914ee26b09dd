// RUN: terrace opt %s --check-semantics=off --tile-and-pack=target=avx512 --vectorize-kernels=target=avx512 --cse | FileCheck %s --check-prefix=LINES
// RUN: terrace opt %s --check-semantics=off --tile-and-pack=target=avx2 --vectorize-kernels=target=avx2 --cse | FileCheck %s --check-prefix=PIECES

// A register holds a cache line: the input is loaded line by line, and the innermost loop follows the output.
// LINES-LABEL: func.func @large
// LINES: scf.for {{.*}} step %c512
// LINES: scf.for {{.*}} to %c1024{{.*}} step %c16
// LINES: scf.for {{.*}} to %c512{{.*}} step %c16
// LINES-COUNT-16: vector.transfer_read {{.*}} vector<16xf32>
// LINES-NOT: vector.transfer_read

// It does not: the input is loaded in segments, and the innermost loop follows the input.
// PIECES-LABEL: func.func @large
// PIECES: scf.for {{.*}} step %c512
// PIECES: scf.for {{.*}} step %c16
// PIECES: scf.for {{.*}} to %c512{{.*}} step %c16
// PIECES: vector.transfer_read {{.*}} vector<4xf32>
func.func @large(%in: memref<2048x1024xf32>, %out: memref<1024x2048xf32>) {
  linalg.transpose ins(%in : memref<2048x1024xf32>) outs(%out : memref<1024x2048xf32>) permutation = [1, 0]
  return
}

// 32 whole lines would leave no register to shuffle in.
// LINES-LABEL: func.func @narrow_elements
// LINES: vector.transfer_read {{.*}} vector<8xi16>
func.func @narrow_elements(%in: memref<64x64xi16>, %out: memref<64x64xi16>) {
  linalg.transpose ins(%in : memref<64x64xi16>) outs(%out : memref<64x64xi16>) permutation = [1, 0]
  return
}

// Nor is there room for the lines beside accumulators.
// LINES-LABEL: func.func @accumulates
// LINES: vector.transfer_read {{.*}} vector<4xf32>
func.func @accumulates(%in: memref<3x32x32xf32>, %out: memref<32x32xf32>) {
  linalg.generic {indexing_maps = [affine_map<(i, j, k) -> (k, j, i)>, affine_map<(i, j, k) -> (i, j)>],
                  iterator_types = ["parallel", "parallel", "reduction"]}
      ins(%in : memref<3x32x32xf32>) outs(%out : memref<32x32xf32>) {
  ^bb0(%x: f32, %sum: f32):
    %next = arith.addf %sum, %x : f32
    linalg.yield %next : f32
  }
  return
}
