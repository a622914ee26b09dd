// RUN: terrace opt %s --split-input-file --verify-diagnostics --verify-roundtrip --transform-interpreter | FileCheck %s

// CHECK-LABEL: func @selected
// CHECK-SAME: attributes {first, width = 8 : i64}
func.func @selected() { return }
module attributes {transform.with_named_sequence} {
  transform.named_sequence @__transform_main(%root: !transform.any_op) {
    %f = transform.structured.match ops{["func.func"]} in %root : (!transform.any_op) -> !transform.any_op
    // CHECK: transform.tune.knob<"way"> = 1 : i64 from options = [0, 1] -> !transform.any_param
    %way = transform.tune.knob<"way"> = 1 from options = [0, 1] -> !transform.any_param
    // CHECK: transform.tune.alternatives<"width"> selected_region = %{{.*}} : !transform.any_param -> !transform.any_param {
    %width = transform.tune.alternatives<"width"> selected_region = %way : !transform.any_param -> !transform.any_param {
      %narrow = transform.param.constant 4 -> !transform.any_param
      transform.yield %narrow : !transform.any_param
    }, {
      %wide = transform.param.constant 8 -> !transform.any_param
      transform.yield %wide : !transform.any_param
    }
    transform.annotate %f "width" = %width : !transform.any_op, !transform.any_param
    transform.tune.alternatives<"mark"> selected_region = 0 {
      transform.annotate %f "first" : !transform.any_op
    }, {
      transform.annotate %f "second" : !transform.any_op
    }
    transform.yield
  }
}

// -----
module attributes {transform.with_named_sequence} {
  transform.named_sequence @__transform_main(%root: !transform.any_op) {
    // expected-error@+1 {{cannot run until something is selected for "open"}}
    %p = transform.tune.knob<"open"> options = [true, false] -> !transform.any_param
    transform.yield
  }
}

// -----
module attributes {transform.with_named_sequence} {
  transform.named_sequence @__transform_main(%root: !transform.any_op) {
    %p = transform.param.constant "left" -> !transform.any_param
    // expected-error@+1 {{needs one integer to select a region, but is given "left"}}
    transform.tune.alternatives<"a"> selected_region = %p : !transform.any_param { transform.yield }
    transform.yield
  }
}

// -----
// expected-error@+1 {{selects 3 : i64, which is not among its options [1, 2]}}
%p = transform.tune.knob<"k"> = 3 from options = [1, 2] -> !transform.any_param

// -----
// expected-error@+1 {{selects region #1, but has 1 to choose from}}
transform.tune.alternatives<"a"> selected_region = 1 { transform.yield }
