// RUN: terrace opt %s --transform-interpreter | FileCheck %s

// A region that takes indices becomes the body of a generic.
// CHECK-LABEL: func @sums
// CHECK: %[[EMPTY:.*]] = tensor.empty(%arg0) : tensor<?x3xindex>
// CHECK: linalg.generic {{.*}} outs(%[[EMPTY]] :
// CHECK: %[[I:.*]] = linalg.index 0
// CHECK: %[[J:.*]] = linalg.index 1
// CHECK: %[[SUM:.*]] = arith.addi %[[I]], %[[J]]
// CHECK: linalg.yield %[[SUM]]
// CHECK-NOT: tensor.generate %
func.func @sums(%n: index) -> tensor<?x3xindex> {
  %t = tensor.generate %n {
  ^bb0(%i: index, %j: index):
    %sum = arith.addi %i, %j : index
    tensor.yield %sum : index
  } : tensor<?x3xindex>
  return %t : tensor<?x3xindex>
}

module attributes {transform.with_named_sequence} {
  transform.named_sequence @__transform_main(%root: !transform.any_op) {
    %op = transform.structured.match ops{["tensor.generate"]} in %root : (!transform.any_op) -> !transform.any_op
    transform.structured.rewrite_in_destination_passing_style %op : (!transform.any_op) -> !transform.any_op
    transform.yield
  }
}
