// RUN: terrace opt %s --linalg-specialize-generic-ops --mlir-print-local-scope | FileCheck %s --check-prefixes=ALL,NAMED,BASIC
// RUN: terrace opt %s --linalg-morph-ops='generic-to-named all-functions' --mlir-print-local-scope | FileCheck %s --check-prefixes=ALL,NAMED,EVERY
// RUN: terrace opt %s --linalg-morph-ops=generic-to-category | FileCheck %s --check-prefixes=ALL,CATEGORY

!m = tensor<2x2xf32>
!bytes = tensor<2x2xi8>
#id = affine_map<(i, j) -> (i, j)>
#binary = {indexing_maps = [#id, #id, #id], iterator_types = ["parallel", "parallel"]}
#transposed_lhs = {
  indexing_maps = [affine_map<(k, i, j) -> (k, i)>, affine_map<(k, i, j) -> (k, j)>, affine_map<(k, i, j) -> (i, j)>],
  iterator_types = ["reduction", "parallel", "parallel"]
}

// ALL-LABEL: @elementwise
// NAMED: linalg.sub ins(%arg1, %arg0
// BASIC: linalg.generic
// EVERY: linalg.max
// CATEGORY: kind=#linalg.elementwise_kind<sub> ins(%arg1, %arg0
// CATEGORY: kind=#linalg.elementwise_kind<max_signed>
func.func @elementwise(%a: !m, %b: !m) -> !m {
  %0 = linalg.generic #binary ins(%a, %b : !m, !m) outs(%a : !m) {
  ^bb0(%x: f32, %y: f32, %o: f32):
    %r = arith.subf %y, %x : f32
    linalg.yield %r : f32
  } -> !m
  %1 = linalg.generic #binary ins(%0, %b : !m, !m) outs(%a : !m) {
  ^bb0(%x: f32, %y: f32, %o: f32):
    %r = arith.maximumf %x, %y : f32
    linalg.yield %r : f32
  } -> !m
  return %1 : !m
}

// ALL-LABEL: @keeps_transposition_and_signedness
// NAMED: linalg.matmul indexing_maps = [affine_map<(d0, d1, d2) -> (d2, d0)>, {{.*}} {cast = #linalg.type_fn<cast_unsigned>}
// CATEGORY: linalg.contract {{.*}} {cast = #linalg.type_fn<cast_unsigned>}
func.func @keeps_transposition_and_signedness(%a: !bytes, %c: !m) -> !m {
  %0 = linalg.generic #transposed_lhs ins(%a, %a : !bytes, !bytes) outs(%c : !m) {
  ^bb0(%x: i8, %y: i8, %o: f32):
    %u = arith.uitofp %x : i8 to f32
    %v = arith.uitofp %y : i8 to f32
    %p = arith.mulf %v, %u : f32
    %r = arith.addf %p, %o : f32
    linalg.yield %r : f32
  } -> !m
  return %0 : !m
}

// ALL-LABEL: @lookalikes
// ALL-COUNT-4: linalg.generic
func.func @lookalikes(%a: !m, %b: !bytes, %log: memref<f32>) -> !m {
  %negated = linalg.generic #transposed_lhs ins(%a, %a : !m, !m) outs(%a : !m) {
  ^bb0(%x: f32, %y: f32, %o: f32):
    %n = arith.negf %x : f32
    %p = arith.mulf %n, %y : f32
    %r = arith.addf %o, %p : f32
    linalg.yield %r : f32
  } -> !m
  %mixed_signs = linalg.generic #transposed_lhs ins(%b, %b : !bytes, !bytes) outs(%negated : !m) {
  ^bb0(%x: i8, %y: i8, %o: f32):
    %u = arith.uitofp %x : i8 to f32
    %v = arith.sitofp %y : i8 to f32
    %p = arith.mulf %u, %v : f32
    %r = arith.addf %o, %p : f32
    linalg.yield %r : f32
  } -> !m
  %reads_init = linalg.generic #binary ins(%a, %a : !m, !m) outs(%mixed_signs : !m) {
  ^bb0(%x: f32, %y: f32, %o: f32):
    %r = arith.addf %x, %o : f32
    linalg.yield %r : f32
  } -> !m
  %with_effect = linalg.generic #binary ins(%reads_init, %a : !m, !m) outs(%a : !m) {
  ^bb0(%x: f32, %y: f32, %o: f32):
    memref.store %x, %log[] : memref<f32>
    %r = arith.addf %x, %y : f32
    linalg.yield %r : f32
  } -> !m
  return %with_effect : !m
}
