// RUN: terrace opt %s --vector-elementwise-to-outerproduct --vector-reduction-to-contract --vector-contract-to-mmt --mlir-print-local-scope --check-patterns --check-semantics=quiet | FileCheck %s

#matmul = {indexing_maps = [affine_map<(i, j, k) -> (i, k)>, affine_map<(i, j, k) -> (k, j)>, affine_map<(i, j, k) -> (i, j)>],
           iterator_types = ["parallel", "parallel", "reduction"]}

// CHECK-LABEL: func @column_by_row(
// CHECK-NEXT: vector.outerproduct %arg0, %arg1
func.func @column_by_row(%x: vector<2xf32>, %y: vector<3xf32>) -> vector<2x3xf32> {
  %0 = vector.broadcast %x : vector<2xf32> to vector<3x2xf32>
  %1 = vector.transpose %0, [1, 0] : vector<3x2xf32> to vector<2x3xf32>
  %2 = vector.broadcast %y : vector<3xf32> to vector<2x3xf32>
  %r = arith.mulf %1, %2 : vector<2x3xf32>
  return %r : vector<2x3xf32>
}

// CHECK-LABEL: func @keep_matrix_by_row(
// CHECK: arith.mulf
func.func @keep_matrix_by_row(%x: vector<2x3xf32>, %y: vector<3xf32>) -> vector<2x3xf32> {
  %0 = vector.broadcast %y : vector<3xf32> to vector<2x3xf32>
  %r = arith.mulf %x, %0 : vector<2x3xf32>
  return %r : vector<2x3xf32>
}

// CHECK-LABEL: func @rows_by_rows(
// CHECK-NEXT: vector.transpose %arg1
// CHECK-NEXT: vector<2x4xi32>, vector<3x4xi32> into
func.func @rows_by_rows(%a: vector<2x4xi32>, %b: vector<4x3xi32>, %c: vector<2x3xi32>) -> vector<2x3xi32> {
  %r = vector.contract #matmul %a, %b, %c : vector<2x4xi32>, vector<4x3xi32> into vector<2x3xi32>
  return %r : vector<2x3xi32>
}

// CHECK-LABEL: func @transposed_result(
// CHECK: %arg2 : {{.*}} into vector<3x2xi32>
// CHECK-NEXT: return
func.func @transposed_result(%a: vector<2x4xi32>, %b: vector<4x3xi32>, %c: vector<3x2xi32>) -> vector<3x2xi32> {
  %0 = vector.transpose %c, [1, 0] : vector<3x2xi32> to vector<2x3xi32>
  %1 = vector.contract #matmul %a, %b, %0 : vector<2x4xi32>, vector<4x3xi32> into vector<2x3xi32>
  %r = vector.transpose %1, [1, 0] : vector<2x3xi32> to vector<3x2xi32>
  return %r : vector<3x2xi32>
}

// CHECK-LABEL: func @keep_transpose_of_result_alone(
// CHECK: vector.contract
// CHECK-NEXT: vector.transpose
func.func @keep_transpose_of_result_alone(%a: vector<2x4xi32>, %b: vector<4x3xi32>, %c: vector<2x3xi32>) -> vector<3x2xi32> {
  %0 = vector.contract #matmul %a, %b, %c : vector<2x4xi32>, vector<4x3xi32> into vector<2x3xi32>
  %r = vector.transpose %0, [1, 0] : vector<2x3xi32> to vector<3x2xi32>
  return %r : vector<3x2xi32>
}
