// Each function misses one precondition of a pattern, which says so.
// RUN: terrace opt %s --vector-drop-leading-unit-dims --explain -o %t 2>&1 | FileCheck %s --check-prefix=LEADING
// RUN: terrace opt %s --vector-rank-reduce-transfers --explain -o %t 2>&1 | FileCheck %s --check-prefix=VIEW

// LEADING-DAG: declined peel-unit-dims-of-elementwise: it has several results
func.func @two_results(%v: vector<1x2xi32>) -> (vector<1x2xi32>, vector<1x2xi32>) {
  %low, %high = arith.mului_extended %v, %v : vector<1x2xi32>
  return %low, %high : vector<1x2xi32>, vector<1x2xi32>
}

// VIEW-DAG: declined drop-unit-dims-of-buffer: no dim would be left for its mask
func.func @masked_element(%m: memref<1xi32>, %v: vector<1xi32>, %mask: vector<1xi1>) {
  %c0 = arith.constant 0 : index
  vector.transfer_write %v, %m[%c0], %mask : vector<1xi32>, memref<1xi32>
  return
}
