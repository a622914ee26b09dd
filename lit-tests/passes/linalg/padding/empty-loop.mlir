// RUN: terrace opt %s --transform-interpreter -o %t
// RUN: FileCheck %s < %t
// RUN: terrace run %t --engine=interpret | FileCheck %s --check-prefix=OUT
// The slice that is padded exists only if the loop runs.

// CHECK-LABEL: func @repeat
// CHECK: scf.if
// CHECK-NEXT: tensor.extract_slice
// CHECK-NEXT: tensor.pad
// CHECK: scf.for
// CHECK-NOT: tensor.pad
// CHECK: return
func.func @repeat(%row: tensor<?xi32>, %n: index) {
  %c0 = arith.constant 0 : index
  %c1 = arith.constant 1 : index
  %zero = arith.constant 0 : i32
  scf.for %i = %c0 to %n step %c1 {
    %head = tensor.extract_slice %row[0] [3] [1] : tensor<?xi32> to tensor<3xi32>
    %padded = tensor.pad %head low[0] high[1] {
    ^bb0(%at: index):
      tensor.yield %zero : i32
    } : tensor<3xi32> to tensor<4xi32>
    %element = tensor.extract %padded[%i] : tensor<4xi32>
    vector.print %element : i32
  }
  return
}

// OUT: 7
// OUT-NEXT: 7
// OUT-NEXT: 7
// OUT-NEXT: 0
func.func @main() {
  %c0 = arith.constant 0 : index
  %c4 = arith.constant 4 : index
  %seven = arith.constant 7 : i32
  %none = tensor.empty(%c0) : tensor<?xi32>
  call @repeat(%none, %c0) : (tensor<?xi32>, index) -> ()
  %sevens = tensor.splat %seven[%c4] : tensor<?xi32>
  call @repeat(%sevens, %c4) : (tensor<?xi32>, index) -> ()
  return
}

module attributes {transform.with_named_sequence} {
  transform.named_sequence @__transform_main(%root: !transform.any_op) {
    %pad = transform.structured.match ops{["tensor.pad"]} in %root : (!transform.any_op) -> !transform.any_op
    %hoisted = transform.structured.hoist_pad %pad by 1 loops : (!transform.any_op) -> !transform.any_op
    transform.yield
  }
}
