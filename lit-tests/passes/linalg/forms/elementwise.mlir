// RUN: terrace opt %s --convert-elementwise-to-linalg | FileCheck %s --check-prefix=GENERIC
// RUN: terrace opt %s --convert-elementwise-to-linalg --linalg-inline-scalar-operands | FileCheck %s --check-prefix=INLINED
// RUN: terrace opt %s --linalg-morph-ops=named-to-category --linalg-fold-into-elementwise --mlir-print-local-scope | FileCheck %s --check-prefix=FOLDED
// RUN: terrace opt %s --linalg-morph-ops='named-to-category category-to-named' | FileCheck %s --check-prefix=BACK
// RUN: terrace run %s --engine=interpret | FileCheck %s
// RUN: terrace opt %s --convert-elementwise-to-linalg --linalg-inline-scalar-operands --linalg-morph-ops=named-to-category --linalg-fold-into-elementwise | terrace run --engine=interpret | FileCheck %s

!m = tensor<2x2xi32>

// GENERIC-LABEL: @f
// GENERIC: linalg.generic {{.*}} ins(%arg0, %{{.*}}, %arg1 : i1,
// INLINED: linalg.generic {{.*}} ins(%{{[0-9]+}}, %arg1 : tensor
// INLINED: arith.select %arg0, %in, %in_0
// FOLDED-NOT: linalg.transpose
// FOLDED: indexing_maps = [affine_map<(d0, d1) -> (d1, d0)>, {{.*}} ins(%arg1, %arg1
// BACK: linalg.sub
func.func @f(%c: i1, %a: !m) -> !m {
  %t = linalg.transpose ins(%a : !m) outs(%a : !m) permutation = [1, 0]
  %d = linalg.sub ins(%t, %a : !m, !m) outs(%a : !m) -> !m
  %r = arith.select %c, %d, %a : !m
  return %r : !m
}

// GENERIC-LABEL: @unranked
// GENERIC-NEXT: arith.addi
func.func @unranked(%a: tensor<*xi32>) -> tensor<*xi32> {
  %r = arith.addi %a, %a : tensor<*xi32>
  return %r : tensor<*xi32>
}

// CHECK: ( ( 0, 3 ), ( -3, 0 ) )
func.func @main() {
  %true = arith.constant true
  %c0 = arith.constant 0 : index
  %pad = arith.constant 0 : i32
  %a = arith.constant dense<[[1, 2], [5, 7]]> : !m
  %r = call @f(%true, %a) : (i1, !m) -> !m
  %v = vector.transfer_read %r[%c0, %c0], %pad : !m, vector<2x2xi32>
  vector.print %v : vector<2x2xi32>
  return
}
