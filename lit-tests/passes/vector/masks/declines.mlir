// Each function misses one precondition of a pattern, which says so.
// RUN: terrace opt %s --vector-eliminate-masks --explain -o %t 2>&1 | FileCheck %s --check-prefix=PROVED
// RUN: terrace opt %s --vector-emulate-masked-load-store --explain -o %t 2>&1 | FileCheck %s --check-prefix=EMULATED
// RUN: terrace opt %s --lower-vector-mask --explain -o %t 2>&1 | FileCheck %s --check-prefix=ENCLOSING
// RUN: terrace opt %s --vector-materialize-masks --explain -o %t 2>&1 | FileCheck %s --check-prefix=BOX

// PROVED-DAG: declined prove-mask-all-true: it has no dims
func.func @rank_zero(%n: index) -> vector<i1> {
  %r = vector.create_mask %n : vector<i1>
  return %r : vector<i1>
}

// EMULATED-DAG: declined emulate-masked-access: the buffer has no dim to go along
func.func @one_element(%m: memref<i32>, %mask: vector<2xi1>, %v: vector<2xi32>) {
  vector.maskedstore %m[], %mask, %v : memref<i32>, vector<2xi1>, vector<2xi32>
  return
}

// ENCLOSING-DAG: declined transfer-takes-mask: the elements of the base are vectors
func.func @vectors(%m: memref<4xvector<2xi32>>, %mask: vector<3xi1>, %v: vector<3x2xi32>, %i: index) {
  vector.mask %mask { vector.transfer_write %v, %m[%i] : vector<3x2xi32>, memref<4xvector<2xi32>> } : vector<3xi1>
  return
}

// BOX-DAG: declined select-of-masks-to-broadcast: it does not pick a whole mask
func.func @by_lane(%condition: vector<2xi1>, %a: vector<2xi32>, %b: vector<2xi32>) -> vector<2xi32> {
  %r = arith.select %condition, %a, %b : vector<2xi1>, vector<2xi32>
  return %r : vector<2xi32>
}

// BOX-DAG: declined bounds-to-mask: it is not a single row
// BOX-DAG: declined bounds-to-mask: it is in bounds
func.func @bounds(%m: memref<4x4xi32>, %square: vector<2x2xi32>, %row: vector<2xi32>, %i: index) {
  vector.transfer_write %square, %m[%i, %i] : vector<2x2xi32>, memref<4x4xi32>
  vector.transfer_write %row, %m[%i, %i] {in_bounds = [true]} : vector<2xi32>, memref<4x4xi32>
  return
}
