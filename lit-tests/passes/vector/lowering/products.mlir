// RUN: terrace opt %s --lower-vector-contract | FileCheck %s --check-prefixes=CHECK,DOT
// RUN: terrace opt %s --lower-vector-contract=lowering-strategy=outerproduct | FileCheck %s --check-prefixes=CHECK,OUTER
// RUN: terrace opt %s --lower-vector-contract=lowering-strategy=llvmintr | FileCheck %s --check-prefix=MATRIX
// RUN: terrace opt %s --lower-vector-contract=lowering-strategy=outerproduct --lower-vector-outerproduct | FileCheck %s --check-prefix=ROWS
#matmul = {
  indexing_maps = [affine_map<(m, n, k) -> (m, k)>, affine_map<(m, n, k) -> (k, n)>, affine_map<(m, n, k) -> (m, n)>],
  iterator_types = ["parallel", "parallel", "reduction"]
}
#largest = {
  indexing_maps = [affine_map<(k) -> (k)>, affine_map<(k) -> (k)>, affine_map<(k) -> ()>],
  iterator_types = ["reduction"], kind = #vector.kind<maxsi>
}

// CHECK-LABEL: @matmul
// DOT-COUNT-6: vector.reduction <add>
// OUTER-COUNT-4: vector.outerproduct
// CHECK-NOT: vector.contract
// MATRIX: llvm.intr.matrix.multiply {{.*}} {lhs_columns = 4 : i32, lhs_rows = 3 : i32, rhs_columns = 2 : i32}
// ROWS-COUNT-8: vector.fma {{.*}} : vector<3xf32>
func.func @matmul(%a: vector<2x4xf32>, %b: vector<4x3xf32>, %c: vector<2x3xf32>) -> vector<2x3xf32> {
  %r = vector.contract #matmul %a, %b, %c : vector<2x4xf32>, vector<4x3xf32> into vector<2x3xf32>
  return %r : vector<2x3xf32>
}

// The factors are widened before they are multiplied, and the kind and the mask stay.
// CHECK-LABEL: @masked_narrow_maximum
// CHECK-COUNT-2: arith.extsi
// CHECK: arith.muli {{.*}} : vector<[4]xi32>
// CHECK: vector.mask %arg3 { vector.reduction <maxsi>, %{{.*}}, %arg2
func.func @masked_narrow_maximum(%a: vector<[4]xi8>, %b: vector<[4]xi8>, %c: i32, %m: vector<[4]xi1>) -> i32 {
  %r = vector.mask %m { vector.contract #largest %a, %b, %c : vector<[4]xi8>, vector<[4]xi8> into i32 } : vector<[4]xi1> -> i32
  return %r : i32
}

// CHECK-LABEL: @two_scalable_loops
// CHECK: vector.contract
func.func @two_scalable_loops(%a: vector<2x[4]xf32>, %b: vector<[4]x[2]xf32>, %c: vector<2x[2]xf32>) -> vector<2x[2]xf32> {
  %r = vector.contract #matmul %a, %b, %c : vector<2x[4]xf32>, vector<[4]x[2]xf32> into vector<2x[2]xf32>
  return %r : vector<2x[2]xf32>
}

// CHECK-LABEL: @floats_into_an_integer
// CHECK: vector.contract
func.func @floats_into_an_integer(%a: vector<4xf32>, %c: i32) -> i32 {
  %r = vector.contract #largest %a, %a, %c : vector<4xf32>, vector<4xf32> into i32
  return %r : i32
}

// ROWS-LABEL: @uncounted_rows
// ROWS: vector.outerproduct
func.func @uncounted_rows(%a: vector<[1]xf32>) -> vector<[1]x[1]xf32> {
  %r = vector.outerproduct %a, %a : vector<[1]xf32>, vector<[1]xf32>
  return %r : vector<[1]x[1]xf32>
}
