// RUN: terrace opt %s --affine-loop-tile='tile-size=4 explain' 2>&1 | FileCheck %s --check-prefixes=WHY,TILE
// RUN: terrace opt %s --affine-loop-permute='order=1,0 explain' 2>&1 | FileCheck %s --check-prefixes=WHY,SWAP
// RUN: terrace opt %s --affine-loop-unroll-jam='unroll-jam-factor=2 explain' 2>&1 | FileCheck %s --check-prefixes=WHY,JAM
// RUN: terrace opt %s --affine-parallelize | FileCheck %s --check-prefix=PARALLEL

// WHY: remark: not {{.*}}: the read by 'affine.load' on line [[@LINE+7]] must follow the write by 'affine.store' on line [[@LINE+8]], at distance (1, -1)
// PARALLEL-LABEL: func @diagonal
// PARALLEL-NEXT: affine.for
// PARALLEL-NEXT: affine.parallel
func.func @diagonal(%m: memref<9x9xf32>) {
  affine.for %i = 1 to 9 {
    affine.for %j = 0 to 8 {
      %v = affine.load %m[%i - 1, %j + 1] : memref<9x9xf32>
      affine.store %v, %m[%i, %j] : memref<9x9xf32>
    }
  }
  return
}

// Even rows are written and odd ones read, which only integer reasoning tells apart.
// TILE-LABEL: func @interleaved
// TILE-NEXT: = 0 to 4 step 4
// TILE-NEXT: = 0 to 6 step 4
// TILE-NEXT: affine.for
// TILE-NEXT: to min
// SWAP-LABEL: func @interleaved
// SWAP-NEXT: = 0 to 6
// SWAP-NEXT: = 0 to 4
// JAM-LABEL: func @interleaved
// JAM-NEXT: = 0 to 4 step 2
// JAM-NEXT: = 0 to 6
// JAM-COUNT-2: affine.store
// PARALLEL-LABEL: func @interleaved
// PARALLEL-COUNT-2: affine.parallel
func.func @interleaved(%m: memref<9x9xf32>) {
  affine.for %i = 0 to 4 {
    affine.for %j = 0 to 6 {
      %v = affine.load %m[%i * 2 + 1, %j + 1] : memref<9x9xf32>
      affine.store %v, %m[%i * 2, %j] : memref<9x9xf32>
    }
  }
  return
}

// PARALLEL-LABEL: func @not_plain_accesses
// PARALLEL-NOT: affine.parallel
func.func @not_plain_accesses(%m: memref<9xf32>) {
  %view = memref.subview %m[1] [8] [1] : memref<9xf32> to memref<8xf32, strided<[1], offset: 1>>
  affine.for %i = 0 to 8 {
    %v = affine.load %m[%i] : memref<9xf32>
    affine.store %v, %view[%i] : memref<8xf32, strided<[1], offset: 1>>
  }
  affine.for %i = 0 to 4 {
    %v = affine.vector_load %m[%i] : memref<9xf32>, vector<2xf32>
    affine.vector_store %v, %m[%i] : memref<9xf32>, vector<2xf32>
  }
  affine.for %i = 0 to 4 { vector.print %i : index }
  return
}
