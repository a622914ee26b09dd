// RUN: terrace opt %s --transform-interpreter --transform-erase-script --check-patterns --check-semantics=quiet | FileCheck %s

// CHECK-LABEL: func @keep_mask_of_scalable_rows(
// CHECK-NEXT: vector.constant_mask
func.func @keep_mask_of_scalable_rows() -> vector<[4]x3xi1> {
  %r = vector.constant_mask [4, 2] : vector<[4]x3xi1>
  return %r : vector<[4]x3xi1>
}

module attributes {transform.with_named_sequence} {
  transform.named_sequence @__transform_main(%root: !transform.any_op {transform.readonly}) {
    %funcs = transform.structured.match ops{["func.func"]} in %root : (!transform.any_op) -> !transform.any_op
    transform.apply_patterns to %funcs {
      transform.apply_patterns.vector.lower_masks
    } : !transform.any_op
    transform.yield
  }
}
