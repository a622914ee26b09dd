// RUN: terrace opt %s --vector-merge-reductions | FileCheck %s --check-prefixes=CHECK,MERGED
// RUN: terrace opt %s --vector-reduction-to-contract | FileCheck %s --check-prefixes=CHECK,ABSORBED
// RUN: terrace opt %s --vector-unroll='shapes=vector.contract:2x2x1,vector.multi_reduction:2x1,vector.gather:1' \
// RUN:   | FileCheck %s --check-prefixes=CHECK,UNROLLED

// CHECK-LABEL: @chained
// MERGED-NEXT: %[[SUM:.*]] = arith.addf %arg0, %arg1
// MERGED-NEXT: vector.reduction <add>, %[[SUM]], %arg2
// MERGED-NEXT: return
func.func @chained(%a: vector<2xf32>, %b: vector<2xf32>, %acc: f32) -> f32 {
  %zero = arith.constant dense<0.0> : vector<2xf32>
  %padded = arith.addf %a, %zero : vector<2xf32>
  %first = vector.reduction <add>, %padded, %acc : vector<2xf32> into f32
  %r = vector.reduction <add>, %b, %first : vector<2xf32> into f32
  return %r : f32
}

// CHECK-LABEL: @product
// ABSORBED-NEXT: vector.contract {{.*}} %arg0, %arg1, %arg1
// UNROLLED-COUNT-2: vector.contract {{.*}} : vector<2x1xi32>, vector<1x2xi32> into vector<2x2xi32>
func.func @product(%a: vector<2x2xi32>, %b: vector<2x2xi32>) -> vector<2x2xi32> {
  %turned = vector.transpose %a, [1, 0] : vector<2x2xi32> to vector<2x2xi32>
  %r = vector.contract {
    indexing_maps = [affine_map<(i, j, k) -> (i, k)>, affine_map<(i, j, k) -> (k, j)>, affine_map<(i, j, k) -> (i, j)>],
    iterator_types = ["parallel", "parallel", "reduction"]
  } %turned, %b, %b : vector<2x2xi32>, vector<2x2xi32> into vector<2x2xi32>
  return %r : vector<2x2xi32>
}

// CHECK-LABEL: @row_sums
// UNROLLED-COUNT-2: vector.multi_reduction {{.*}} : vector<2x1xi32> to vector<2xi32>
// UNROLLED-COUNT-2: vector.gather {{.*}} into vector<1xi32>
func.func @row_sums(%m: vector<2x2xi32>, %acc: vector<2xi32>, %t: tensor<8xi32>, %mask: vector<2xi1>) -> vector<2xi32> {
  %sums = vector.multi_reduction <add>, %m, %acc [1] : vector<2x2xi32> to vector<2xi32>
  %c0 = arith.constant 0 : index
  %at = arith.constant dense<[5, 2]> : vector<2xi32>
  %r = vector.gather %t[%c0] [%at], %mask, %sums : tensor<8xi32>, vector<2xi32>, vector<2xi1>, vector<2xi32> into vector<2xi32>
  return %r : vector<2xi32>
}
