// RUN: terrace opt %s --vector-reduction-to-contract --vector-fold-extensions --vector-merge-reductions | FileCheck %s

// CHECK-LABEL: @signed_factors
// CHECK-NEXT: vector.contract {{.*}} %arg0, %arg0, %arg1 : vector<4xi8>, vector<4xi8> into i32
func.func @signed_factors(%a: vector<4xi8>, %acc: i32) -> i32 {
  %wide = arith.extsi %a : vector<4xi8> to vector<4xi32>
  %p = arith.muli %wide, %wide : vector<4xi32>
  %r = vector.multi_reduction <add>, %p, %acc [0] : vector<4xi32> to i32
  return %r : i32
}

// CHECK-LABEL: @unsigned_factors
// CHECK-NEXT: arith.extui
// CHECK-NEXT: vector.contract
func.func @unsigned_factors(%a: vector<4xi8>, %acc: i32) -> i32 {
  %wide = arith.extui %a : vector<4xi8> to vector<4xi32>
  %p = arith.muli %wide, %wide : vector<4xi32>
  %r = vector.multi_reduction <add>, %p, %acc [0] : vector<4xi32> to i32
  return %r : i32
}

// Each term is added vscale times.
// CHECK-LABEL: @repeated_terms
// CHECK-NEXT: vector.broadcast
// CHECK-NEXT: vector.contract
func.func @repeated_terms(%a: vector<4xi32>, %acc: i32) -> i32 {
  %rows = vector.broadcast %a : vector<4xi32> to vector<[1]x4xi32>
  %p = arith.muli %rows, %rows : vector<[1]x4xi32>
  %r = vector.multi_reduction <add>, %p, %acc [0, 1] : vector<[1]x4xi32> to i32
  return %r : i32
}

// CHECK-LABEL: @sums_of_two_lengths
// CHECK-COUNT-2: vector.reduction
func.func @sums_of_two_lengths(%a: vector<4xi32>, %b: vector<2xi32>) -> i32 {
  %first = vector.reduction <add>, %a : vector<4xi32> into i32
  %r = vector.reduction <add>, %b, %first : vector<2xi32> into i32
  return %r : i32
}
