// Each function misses one precondition of a pattern, which says so.
// RUN: terrace opt %s --vector-forward-copies --explain -o %t 2>&1 | FileCheck %s --check-prefix=COPY
// RUN: terrace opt %s --lower-vector-permutation-maps --explain -o %t 2>&1 | FileCheck %s --check-prefix=MAPS
// RUN: terrace opt %s --vector-scalarize-transfers --explain -o %t 2>&1 | FileCheck %s --check-prefix=SCALAR
// RUN: terrace opt %s --vector-split-transfers --explain -o %t 2>&1 | FileCheck %s --check-prefix=SPLIT
// RUN: terrace opt %s --vector-split-transfers=strategy=none --explain -o %t 2>&1 | FileCheck %s --check-prefix=WHOLE
// RUN: terrace opt %s --vector-fold-tensor-slices --explain -o %t 2>&1 | FileCheck %s --check-prefix=SLICE
// RUN: terrace opt %s --lower-vector-transfers=max-transfer-rank=2 --explain -o %t 2>&1 | FileCheck %s --check-prefix=LOAD
// RUN: terrace opt %s --prepare-vectors-for-llvm --explain -o %t 2>&1 | FileCheck %s --check-prefix=NATIVE

// COPY-DAG: declined read-source-of-copy: it does not run along every dim
func.func @row_of_scratch(%m: memref<1x3xi32>, %pad: i32, %i: index) -> vector<4xi32> {
  %scratch = memref.alloca() : memref<2x4xi32>
  linalg.fill ins(%pad : i32) outs(%scratch : memref<2x4xi32>)
  %part = memref.subview %scratch[0, 0] [1, 3] [1, 1] : memref<2x4xi32> to memref<1x3xi32, strided<[4, 1]>>
  memref.copy %m, %part : memref<1x3xi32> to memref<1x3xi32, strided<[4, 1]>>
  %r = vector.transfer_read %scratch[%i, %i], %pad : memref<2x4xi32>, vector<4xi32>
  return %r : vector<4xi32>
}

// COPY-DAG: declined read-source-of-copy: the source of the copy has no rank
// COPY-DAG: declined write-target-of-copy: no copy to a ranked buffer follows it
func.func @unranked(%m: memref<*xi32>, %pad: i32, %i: index) {
  %in = memref.alloca() : memref<4xi32>
  %filled = memref.subview %in[0] [3] [1] : memref<4xi32> to memref<3xi32, strided<[1]>>
  memref.copy %m, %filled : memref<*xi32> to memref<3xi32, strided<[1]>>
  %v = vector.transfer_read %in[%i], %pad : memref<4xi32>, vector<3xi32>
  %out = memref.alloca() : memref<4xi32>
  %written = memref.subview %out[0] [3] [1] : memref<4xi32> to memref<3xi32, strided<[1]>>
  vector.transfer_write %v, %out[%i] : vector<3xi32>, memref<4xi32>
  memref.copy %written, %m : memref<3xi32, strided<[1]>> to memref<*xi32>
  return
}

// MAPS-DAG: declined broadcast-outside-read: the other dims are not the last, in order
// SPLIT-DAG: declined split-full-and-partial: it is not on all dims of a strided buffer, in order
// WHOLE-DAG: declined split-full-and-partial: splitting is turned off
func.func @repeated_column(%m: memref<4x4x4xi32>, %pad: i32, %i: index) -> vector<2x4xi32> {
  %r = vector.transfer_read %m[%i, %i, %i], %pad {permutation_map = affine_map<(i, j, k) -> (0, i)>} : memref<4x4x4xi32>, vector<2x4xi32>
  return %r : vector<2x4xi32>
}

// SPLIT-DAG: declined split-full-and-partial: it is in an 'scf.if', as the slow path of a split is
func.func @in_branch(%m: memref<4xi32>, %v: vector<2xi32>, %i: index, %condition: i1) {
  scf.if %condition {
    vector.transfer_write %v, %m[%i] : vector<2xi32>, memref<4xi32>
  }
  return
}

// SCALAR-DAG: declined load-extracted-element: more than scalars are used of the read
// SCALAR-DAG: declined load-extracted-element: the read has several uses
func.func @uses(%m: memref<4xi32>, %pad: i32) -> (vector<2xi32>, i32, i32, i32) {
  %c0 = arith.constant 0 : index
  %kept = vector.transfer_read %m[%c0], %pad : memref<4xi32>, vector<2xi32>
  %a = vector.extract %kept[0] : i32 from vector<2xi32>
  %shared = vector.transfer_read %m[%c0], %pad : memref<4xi32>, vector<2xi32>
  %b = vector.extract %shared[0] : i32 from vector<2xi32>
  %c = vector.extract %shared[1] : i32 from vector<2xi32>
  return %kept, %a, %b, %c : vector<2xi32>, i32, i32, i32
}

// SLICE-DAG: declined write-through-tensor-slice: the slice has strides
func.func @strided_slice(%t: tensor<2xi32>, %dest: tensor<4xi32>, %v: vector<2xi32>) -> tensor<4xi32> {
  %c0 = arith.constant 0 : index
  %written = vector.transfer_write %v, %t[%c0] : vector<2xi32>, tensor<2xi32>
  %r = tensor.insert_slice %written into %dest[0] [2] [2] : tensor<2xi32> into tensor<4xi32>
  return %r : tensor<4xi32>
}

// NATIVE-DAG: declined row-to-memory-access: its base is no strided buffer
func.func @tensor(%t: tensor<4xi32>, %v: vector<2xi32>, %i: index) -> tensor<4xi32> {
  %r = vector.transfer_write %v, %t[%i] : vector<2xi32>, tensor<4xi32>
  return %r : tensor<4xi32>
}

// LOAD-DAG: declined transfer-to-load-or-store: it takes the elements of its base for another type
// LOAD-DAG: declined transfer-to-load-or-store: it moves several vectors
// LOAD-DAG: declined transfer-to-load-or-store: it has a mask and is not a single row
func.func @not_one_store(%m: memref<4x4xi32>, %rows: memref<4xvector<2xi32>>, %floats: vector<2xf32>, %v: vector<2x2xi32>, %mask: vector<2x2xi1>, %i: index) {
  vector.transfer_write %floats, %m[%i, %i] {in_bounds = [true]} : vector<2xf32>, memref<4x4xi32>
  vector.transfer_write %v, %rows[%i] {in_bounds = [true]} : vector<2x2xi32>, memref<4xvector<2xi32>>
  vector.transfer_write %v, %m[%i, %i], %mask {in_bounds = [true, true]} : vector<2x2xi32>, memref<4x4xi32>
  return
}

// NATIVE-DAG: declined masked-elements-to-accesses: the number of elements depends on vscale
func.func @scalable_count(%rows: memref<8xvector<2xi32>>, %v: vector<[2]x2xi32>, %mask: vector<[2]xi1>, %i: index) {
  vector.mask %mask { vector.transfer_write %v, %rows[%i] : vector<[2]x2xi32>, memref<8xvector<2xi32>> } : vector<[2]xi1>
  return
}
