// RUN: terrace opt %s --transform-interpreter --transform-erase-script --check-patterns --check-semantics=quiet | FileCheck %s

// CHECK-LABEL: func @extend(
// CHECK: vector<4xi4> to vector<2xi8>
// CHECK: arith.shrsi
// CHECK: vector.interleave
func.func @extend(%x: vector<4xi4>) -> vector<4xi32> {
  %r = arith.extsi %x : vector<4xi4> to vector<4xi32>
  return %r : vector<4xi32>
}

// CHECK-LABEL: func @keep_extension_of_part_of_a_byte(
// CHECK-NEXT: arith.extsi %arg0
func.func @keep_extension_of_part_of_a_byte(%x: vector<3xi4>) -> vector<3xi32> {
  %r = arith.extsi %x : vector<3xi4> to vector<3xi32>
  return %r : vector<3xi32>
}

// CHECK-LABEL: func @truncate(
// CHECK: vector.deinterleave
// CHECK: vector<2xi8> to vector<4xi4>
func.func @truncate(%x: vector<4xi32>) -> vector<4xi4> {
  %r = arith.trunci %x : vector<4xi32> to vector<4xi4>
  return %r : vector<4xi4>
}

// CHECK-LABEL: func @keep_truncation_to_part_of_a_byte(
// CHECK-NEXT: arith.trunci %arg0
func.func @keep_truncation_to_part_of_a_byte(%x: vector<3xi32>) -> vector<3xi4> {
  %r = arith.trunci %x : vector<3xi32> to vector<3xi4>
  return %r : vector<3xi4>
}

// CHECK-LABEL: func @transpose(
// CHECK: vector<2x4xi8> to vector<4x2xi8>
func.func @transpose(%x: vector<2x4xi4>) -> vector<4x2xi4> {
  %r = vector.transpose %x, [1, 0] : vector<2x4xi4> to vector<4x2xi4>
  return %r : vector<4x2xi4>
}

// CHECK-LABEL: func @pack(
// CHECK: vector.shuffle %arg0
// CHECK-NOT: vector.bitcast
func.func @pack(%x: vector<8xi16>) -> vector<3xi8> {
  %0 = arith.trunci %x : vector<8xi16> to vector<8xi3>
  %r = vector.bitcast %0 : vector<8xi3> to vector<3xi8>
  return %r : vector<3xi8>
}

module attributes {transform.with_named_sequence} {
  transform.named_sequence @__transform_main(%root: !transform.any_op {transform.readonly}) {
    %funcs = transform.structured.match ops{["func.func"]} in %root : (!transform.any_op) -> !transform.any_op
    transform.apply_patterns to %funcs {
      transform.apply_patterns.vector.rewrite_narrow_types
    } : !transform.any_op
    transform.yield
  }
}
