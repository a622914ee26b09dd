// RUN: terrace opt %s --transform-interpreter | FileCheck %s

// A sum of products becomes multiply-adds, and the transpose that those need one shuffle.
// CHECK-LABEL: @matvec
// CHECK: vector.shuffle {{.*}} [0, 2, 4, 1, 3, 5]
// CHECK-COUNT-2: vector.fma {{.*}} : vector<3xf32>
// CHECK-NEXT: return
func.func @matvec(%a: vector<3x2xf32>, %x: vector<2xf32>, %acc: vector<3xf32>) -> vector<3xf32> {
  %xs = vector.broadcast %x : vector<2xf32> to vector<3x2xf32>
  %p = arith.mulf %a, %xs : vector<3x2xf32>
  %r = vector.multi_reduction <add>, %p, %acc [1] : vector<3x2xf32> to vector<3xf32>
  return %r : vector<3xf32>
}

module attributes {transform.with_named_sequence} {
  transform.named_sequence @__transform_main(%root: !transform.any_op {transform.readonly}) {
    %f = transform.structured.match ops{["func.func"]} in %root : (!transform.any_op) -> !transform.any_op
    transform.apply_patterns to %f { transform.apply_patterns.vector.reduction_to_contract } : !transform.any_op
    transform.apply_patterns to %f {
      transform.apply_patterns.vector.lower_contraction lowering_strategy = "outerproduct"
      transform.apply_patterns.vector.lower_outerproduct
      transform.apply_patterns.vector.lower_transpose lowering_strategy = "shuffle_1d"
    } : !transform.any_op
    transform.yield
  }
}
