// RUN: terrace opt %s --verify-roundtrip --mlir-print-local-scope | FileCheck %s
// RUN: terrace opt %s --mlir-print-op-generic --mlir-print-local-scope | FileCheck %s --check-prefix=GENERIC

!row = tensor<4xf32>
!square = tensor<4x4xf32>
#trait = {doc = "nothing", indexing_maps = [affine_map<(i) -> (i)>], iterator_types = ["parallel"], early}

func.func @forms(%v: !row, %m: !square, %tiles: tensor<?x4x?xf32>, %n: index, %pad: f32) {
  // CHECK: linalg.generic {doc = "nothing", indexing_maps = [{{.*}}], iterator_types = ["parallel"]} outs({{.*}}) attrs = {early, late} {
  // CHECK-NEXT: ^bb0(%out: f32):
  %0 = linalg.generic #trait outs(%v : !row) attrs = {late} {
  ^bb0(%x: f32):
    linalg.yield %x : f32
  } -> !row
  // CHECK: %mapped = linalg.map { arith.addf {fastmath = #arith.fastmath<fast>} } ins(
  %1 = linalg.map { arith.addf {fastmath = #arith.fastmath<fast>} } ins(%v, %v : !row, !row) outs(%v : !row)
  // CHECK: %reduced = linalg.reduce { arith.subf } ins({{.*}}) dimensions = [1]
  %2 = linalg.reduce ins(%m : !square) outs(%v : !row) dimensions = [1] (%x: f32, %sum: f32) {
    %d = arith.subf %sum, %x : f32
    linalg.yield %d : f32
  }
  // The short form would swap these operands.
  // CHECK: linalg.reduce ins(
  // CHECK-NEXT: (%in: f32, %init: f32) {
  %3 = linalg.reduce ins(%m : !square) outs(%v : !row) dimensions = [1] (%x: f32, %sum: f32) {
    %d = arith.subf %x, %sum : f32
    linalg.yield %d : f32
  }
  // CHECK: linalg.matmul ins(
  %4 = linalg.matmul indexing_maps = [affine_map<(i, j, k) -> (i, k)>, affine_map<(i, j, k) -> (k, j)>, affine_map<(i, j, k) -> (i, j)>]
    ins(%m, %m : !square, !square) outs(%m : !square) -> !square
  // CHECK: linalg.elementwise kind=#linalg.elementwise_kind<exp> indexing_maps = [affine_map<(d0, d1) -> (d1)>,
  %5 = linalg.elementwise kind=#linalg.elementwise_kind<exp> indexing_maps = [affine_map<(i, j) -> (j)>, affine_map<(i, j) -> (i, j)>]
    ins(%v : !row) outs(%m : !square) -> !square
  // GENERIC: "linalg.matvec"
  // GENERIC: "arith.mulf"
  // GENERIC: linalg.memoized_indexing_maps = [affine_map<(d0, d1) -> (d0, d1)>, affine_map<(d0, d1) -> (d1)>,
  %6 = linalg.matvec ins(%m, %v : !square, !row) outs(%v : !row) -> !row
  // CHECK: %pack = linalg.pack %arg1 padding_value(%arg4 : f32) outer_dims_perm = [1, 0] inner_dims_pos = [1] inner_tiles = [%arg3] into
  %7 = linalg.pack %m padding_value(%pad : f32) outer_dims_perm = [1, 0] inner_dims_pos = [1] inner_tiles = [%n] into %tiles : !square -> tensor<?x4x?xf32>
  return
}
