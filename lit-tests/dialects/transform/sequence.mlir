// RUN: terrace opt %s --verify-roundtrip | FileCheck %s --strict-whitespace

// Directly in a sequence, a name with one dot goes without its dialect.
transform.sequence failures(propagate) {
^bb0(%root: !transform.any_op):
  // CHECK: = get_parent_op %
  %parent = get_parent_op %root : (!transform.any_op) -> !transform.any_op
  // CHECK: = transform.structured.generalize %
  %generic = transform.structured.generalize %parent : (!transform.any_op) -> !transform.any_op
  // CHECK: {{^ *}}foreach %
  transform.foreach %generic : !transform.any_op {
  ^bb0(%one: !transform.any_op):
    // CHECK: transform.annotate %
    transform.annotate %one "seen" : !transform.any_op
  }
  // CHECK: transform.tune.alternatives<"open"> {
  transform.tune.alternatives<"open"> { transform.yield }
}
