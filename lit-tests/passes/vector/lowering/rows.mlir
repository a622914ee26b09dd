// RUN: terrace opt %s --transform-interpreter --transform-erase-script --check-patterns --check-semantics=quiet | FileCheck %s

// CHECK-LABEL: func @broadcast(
// CHECK: vector.insert %arg0, %{{.*}} [0]
// CHECK-NEXT: vector.insert %arg0, %{{.*}} [1]
func.func @broadcast(%x: vector<3xf32>) -> vector<2x3xf32> {
  %r = vector.broadcast %x : vector<3xf32> to vector<2x3xf32>
  return %r : vector<2x3xf32>
}

// CHECK-LABEL: func @keep_scalable_rows(
// CHECK-NEXT: vector.broadcast
func.func @keep_scalable_rows(%x: vector<3xf32>) -> vector<[2]x3xf32> {
  %r = vector.broadcast %x : vector<3xf32> to vector<[2]x3xf32>
  return %r : vector<[2]x3xf32>
}

// CHECK-LABEL: func @bitcast(
// CHECK: vector<2xi16> to vector<1xi32>
// CHECK: vector<2xi16> to vector<1xi32>
func.func @bitcast(%x: vector<2x2xi16>) -> vector<2x1xi32> {
  %r = vector.bitcast %x : vector<2x2xi16> to vector<2x1xi32>
  return %r : vector<2x1xi32>
}

// CHECK-LABEL: func @interleave(
// CHECK: vector.shuffle {{.*}} [0, 2, 1, 3]
// CHECK: vector.shuffle {{.*}} [0, 2, 1, 3]
func.func @interleave(%x: vector<2x2xf32>, %y: vector<2x2xf32>) -> vector<2x4xf32> {
  %r = vector.interleave %x, %y : vector<2x2xf32> -> vector<2x4xf32>
  return %r : vector<2x4xf32>
}

// CHECK-LABEL: func @keep_scalable_interleave(
// CHECK-NEXT: vector.interleave
func.func @keep_scalable_interleave(%x: vector<[2]xf32>, %y: vector<[2]xf32>) -> vector<[4]xf32> {
  %r = vector.interleave %x, %y : vector<[2]xf32> -> vector<[4]xf32>
  return %r : vector<[4]xf32>
}

// CHECK-LABEL: func @scan(
// CHECK: arith.addi
// CHECK: arith.addi
// CHECK-NOT: vector.scan
func.func @scan(%x: vector<2x3xi32>, %first: vector<2xi32>) -> (vector<2x3xi32>, vector<2xi32>) {
  %r:2 = vector.scan <add>, %x, %first {inclusive = false, reduction_dim = 1} : vector<2x3xi32>, vector<2xi32>
  return %r#0, %r#1 : vector<2x3xi32>, vector<2xi32>
}

// CHECK-LABEL: func @keep_scalable_scan(
// CHECK-NEXT: vector.scan
func.func @keep_scalable_scan(%x: vector<[2]xi32>, %first: vector<i32>) -> (vector<[2]xi32>, vector<i32>) {
  %r:2 = vector.scan <add>, %x, %first {inclusive = true, reduction_dim = 0} : vector<[2]xi32>, vector<i32>
  return %r#0, %r#1 : vector<[2]xi32>, vector<i32>
}

// CHECK-LABEL: func @elements(
// CHECK: vector.to_elements %{{.*}} : vector<2xf32>
// CHECK: vector.from_elements {{.*}} : vector<2xf32>
// CHECK-NOT: vector.to_elements
func.func @elements(%x: vector<2x2xf32>) -> vector<2x2xf32> {
  %0:4 = vector.to_elements %x : vector<2x2xf32>
  %r = vector.from_elements %0#3, %0#0, %0#1, %0#2 : vector<2x2xf32>
  return %r : vector<2x2xf32>
}

// CHECK-LABEL: func @gather(
// CHECK: vector.gather {{.*}} into vector<2xf32>
// CHECK: vector.gather {{.*}} into vector<2xf32>
func.func @gather(%m: memref<64xf32>, %at: vector<2x2xindex>, %k: vector<2x2xi1>, %x: vector<2x2xf32>) -> vector<2x2xf32> {
  %c0 = arith.constant 0 : index
  %r = vector.gather %m[%c0] [%at], %k, %x : memref<64xf32>, vector<2x2xindex>, vector<2x2xi1>, vector<2x2xf32> into vector<2x2xf32>
  return %r : vector<2x2xf32>
}

module attributes {transform.with_named_sequence} {
  transform.named_sequence @__transform_main(%root: !transform.any_op {transform.readonly}) {
    %funcs = transform.structured.match ops{["func.func"]} in %root : (!transform.any_op) -> !transform.any_op
    transform.apply_patterns to %funcs {
      transform.apply_patterns.vector.lower_broadcast
      transform.apply_patterns.vector.lower_bitcast
      transform.apply_patterns.vector.lower_interleave
      transform.apply_patterns.vector.interleave_to_shuffle
      transform.apply_patterns.vector.lower_scan
      transform.apply_patterns.vector.unroll_to_elements
      transform.apply_patterns.vector.unroll_from_elements
      transform.apply_patterns.vector.lower_gather
    } : !transform.any_op
    transform.yield
  }
}
