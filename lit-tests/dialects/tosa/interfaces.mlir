// RUN: terrace opt %s --inline --resolve-shaped-type-result-dims --loop-invariant-code-motion | FileCheck %s

// CHECK-LABEL: @size_of_transpose
// CHECK: %[[ZERO:.*]] = arith.constant 0 : index
// CHECK: tensor.dim %arg0, %[[ZERO]]
func.func @size_of_transpose(%x: tensor<?x4xf32>) -> index {
  %one = arith.constant 1 : index
  %0 = tosa.transpose %x {perms = array<i32: 1, 0>} : (tensor<?x4xf32>) -> tensor<4x?xf32>
  %1 = tensor.dim %0, %one : tensor<4x?xf32>
  return %1 : index
}

func.func private @twice(%x: tensor<i32>) -> tensor<i32> {
  %0 = tosa.add %x, %x : (tensor<i32>, tensor<i32>) -> tensor<i32>
  return %0 : tensor<i32>
}

// The division may fault, so it stays in a loop that may not run.
// CHECK-LABEL: @invariants
// CHECK: tosa.add %arg1, %arg1
// CHECK: tosa.while_loop
// CHECK: tosa.intdiv
func.func @invariants(%go: tensor<i1>, %x: tensor<i32>) -> tensor<i32> {
  %0:2 = tosa.while_loop (%a = %go, %b = %x) : (tensor<i1>, tensor<i32>) -> (tensor<i1>, tensor<i32>) {
    tosa.yield %a : tensor<i1>
  } do {
  ^bb0(%a: tensor<i1>, %b: tensor<i32>):
    %stop = tosa.logical_not %a : (tensor<i1>) -> tensor<i1>
    %1 = func.call @twice(%x) : (tensor<i32>) -> tensor<i32>
    %2 = tosa.intdiv %1, %x : (tensor<i32>, tensor<i32>) -> tensor<i32>
    tosa.yield %stop, %2 : tensor<i1>, tensor<i32>
  }
  return %0#1 : tensor<i32>
}
