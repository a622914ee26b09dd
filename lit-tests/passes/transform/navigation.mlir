// RUN: terrace opt %s --split-input-file --transform-interpreter --transform-erase-script --verify-diagnostics --check-patterns --check-semantics=quiet | FileCheck %s

// CHECK-LABEL: func @merge_and_replicate(
// CHECK: arith.negf {{.*}}all = 3 : i64, distinct = 2 : i64, repeated = 6
func.func @merge_and_replicate(%x: f32) -> f32 {
  %0 = arith.negf %x : f32
  %r = arith.addf %0, %0 : f32
  return %r : f32
}
module attributes {transform.with_named_sequence} {
  transform.named_sequence @__transform_main(%root: !transform.any_op {transform.readonly}) {
    %neg = transform.structured.match ops{["arith.negf"]} in %root : (!transform.any_op) -> !transform.any_op
    %add = transform.structured.match ops{["arith.addf"]} in %root : (!transform.any_op) -> !transform.any_op
    %all = transform.merge_handles %neg, %add, %neg : !transform.any_op
    %distinct = transform.merge_handles deduplicate %all : !transform.any_op
    %repeated = transform.replicate num(%distinct) %all : !transform.any_op, !transform.any_op
    %a = transform.num_associations %all : (!transform.any_op) -> !transform.param<i64>
    %b = transform.num_associations %distinct : (!transform.any_op) -> !transform.param<i64>
    %c = transform.num_associations %repeated : (!transform.any_op) -> !transform.param<i64>
    transform.annotate %neg "all" = %a : !transform.any_op, !transform.param<i64>
    transform.annotate %neg "distinct" = %b : !transform.any_op, !transform.param<i64>
    transform.annotate %neg "repeated" = %c : !transform.any_op, !transform.param<i64>
    transform.yield
  }
}

// -----

// CHECK-LABEL: func @follow_values(
// CHECK: arith.negf %arg0 {producer}
// CHECK-NEXT: arith.addf %0, %arg0 {consumer}
func.func @follow_values(%x: vector<2xf32>) -> vector<2xf32> {
  %0 = arith.negf %x : vector<2xf32>
  // expected-remark @below {{holds f32}}
  %r = arith.addf %0, %x : vector<2xf32>
  return %r : vector<2xf32>
}
module attributes {transform.with_named_sequence} {
  transform.named_sequence @__transform_main(%root: !transform.any_op {transform.readonly}) {
    %neg = transform.structured.match ops{["arith.negf"]} in %root : (!transform.any_op) -> !transform.any_op
    %user = transform.get_consumers_of_result %neg[0] : (!transform.any_op) -> !transform.any_op
    transform.annotate %user "consumer" : !transform.any_op
    %operand = transform.get_operand %user[0] : (!transform.any_op) -> !transform.any_value
    %producer = transform.get_defining_op %operand : (!transform.any_value) -> !transform.any_op
    transform.annotate %producer "producer" : !transform.any_op
    %result = transform.get_result %user[0] : (!transform.any_op) -> !transform.any_value
    %type = transform.get_type elemental %result : (!transform.any_value) -> !transform.type
    transform.debug.emit_param_as_remark %type, "holds" at %user : !transform.type, !transform.any_op
    transform.yield
  }
}

// -----

// CHECK-LABEL: func @select_and_cast(
// CHECK: arith.negf %arg0 :
// CHECK-NEXT: arith.addf %0, %0 {chosen}
func.func @select_and_cast(%x: f32) -> f32 {
  %0 = arith.negf %x : f32
  %r = arith.addf %0, %0 : f32
  return %r : f32
}
module attributes {transform.with_named_sequence} {
  transform.named_sequence @__transform_main(%root: !transform.any_op {transform.readonly}) {
    %all = transform.structured.match in %root : (!transform.any_op) -> !transform.any_op
    %adds = transform.select "arith.addf" in %all : (!transform.any_op) -> !transform.any_op
    %typed = transform.cast %adds : !transform.any_op to !transform.op<"arith.addf">
    transform.verify %typed : !transform.op<"arith.addf">
    transform.annotate %typed "chosen" : !transform.op<"arith.addf">
    transform.yield
  }
}

// -----

// CHECK-LABEL: func @matchers(
// CHECK: arith.negf %arg0 {collected, visited}
// CHECK-NEXT: arith.addf %0, %0 :
func.func @matchers(%x: f32) -> f32 {
  %0 = arith.negf %x : f32
  %r = arith.addf %0, %0 : f32
  return %r : f32
}
module attributes {transform.with_named_sequence} {
  transform.named_sequence @is_negation(%op: !transform.any_op {transform.readonly}) -> !transform.any_op {
    transform.match.operation_name %op ["arith.negf"] : !transform.any_op
    transform.yield %op : !transform.any_op
  }
  transform.named_sequence @visit(%op: !transform.any_op {transform.readonly}) {
    transform.annotate %op "visited" : !transform.any_op
    transform.yield
  }
  transform.named_sequence @__transform_main(%root: !transform.any_op {transform.readonly}) {
    %func = transform.structured.match ops{["func.func"]} in %root : (!transform.any_op) -> !transform.any_op
    %found = transform.collect_matching @is_negation in %func : (!transform.any_op) -> !transform.any_op
    transform.annotate %found "collected" : !transform.any_op
    %same = transform.foreach_match in %func @is_negation -> @visit : (!transform.any_op) -> !transform.any_op
    transform.yield
  }
}

// -----

// CHECK-LABEL: func @failed_alternative_is_undone(
// CHECK-NOT: first
// CHECK: attributes {second}
func.func @failed_alternative_is_undone() {
  return
}
module attributes {transform.with_named_sequence} {
  transform.named_sequence @__transform_main(%root: !transform.any_op {transform.readonly}) {
    %func = transform.structured.match ops{["func.func"]} in %root : (!transform.any_op) -> !transform.any_op
    transform.alternatives %func : !transform.any_op {
    ^bb0(%scope: !transform.any_op):
      transform.annotate %scope "first" : !transform.any_op
      transform.match.operation_name %scope ["scf.for"] : !transform.any_op
    }, {
    ^bb0(%scope: !transform.any_op):
      transform.annotate %scope "second" : !transform.any_op
    }
    transform.yield
  }
}

// -----

// CHECK-LABEL: func @clean_up(
// CHECK-NEXT: arith.negf
// CHECK-NEXT: arith.addf %0, %0
func.func @clean_up(%x: f32) -> f32 {
  %unused = arith.mulf %x, %x : f32
  %0 = arith.negf %x : f32
  %1 = arith.negf %x : f32
  %r = arith.addf %0, %1 : f32
  return %r : f32
}
module attributes {transform.with_named_sequence} {
  transform.named_sequence @__transform_main(%root: !transform.any_op {transform.readonly}) {
    %func = transform.structured.match ops{["func.func"]} in %root : (!transform.any_op) -> !transform.any_op
    transform.apply_dce to %func : !transform.any_op
    transform.apply_cse to %func : !transform.any_op
    transform.yield
  }
}
