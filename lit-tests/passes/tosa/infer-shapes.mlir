// RUN: terrace opt %s --tosa-infer-shapes | FileCheck %s

// Another dialect's op keeps the type that it had.
// CHECK-LABEL: @chain
// CHECK: tosa.add {{.*}} -> tensor<2x3xf32>
// CHECK: tosa.transpose {{.*}} -> tensor<3x2xf32>
// CHECK: %[[SUM:.*]] = tosa.reduce_sum {{.*}} -> tensor<3x1xf32>
// CHECK: %[[CAST:.*]] = tensor.cast %[[SUM]] : tensor<3x1xf32> to tensor<?x?xf32>
// CHECK: return %[[CAST]]
func.func @chain(%a: tensor<2x1xf32>, %b: tensor<1x3xf32>) -> tensor<?x?xf32> {
  %0 = tosa.add %a, %b : (tensor<2x1xf32>, tensor<1x3xf32>) -> tensor<*xf32>
  %1 = tosa.transpose %0 {perms = array<i32: 1, 0>} : (tensor<*xf32>) -> tensor<*xf32>
  %2 = tosa.reduce_sum %1 {axis = 1 : i32} : (tensor<*xf32>) -> tensor<?x?xf32>
  return %2 : tensor<?x?xf32>
}

// CHECK-LABEL: @keeps_what_the_type_says
// CHECK: tosa.add {{.*}} -> tensor<?x5x4xf32>
func.func @keeps_what_the_type_says(%a: tensor<?x?x4xf32>, %b: tensor<1x1x?xf32>) {
  %0 = tosa.add %a, %b : (tensor<?x?x4xf32>, tensor<1x1x?xf32>) -> tensor<?x5x?xf32>
  return
}

// CHECK-LABEL: @through_shape_arithmetic
// CHECK: tosa.reshape {{.*}} -> tensor<12xf32>
func.func @through_shape_arithmetic(%a: tensor<3x4xf32>) -> tensor<?xf32> {
  %x = tosa.abs %a : (tensor<3x4xf32>) -> tensor<?x?xf32>
  %rows = tosa.dim %x {axis = 0 : i32} : (tensor<?x?xf32>) -> !tosa.shape<1>
  %columns = tosa.dim %x {axis = 1 : i32} : (tensor<?x?xf32>) -> !tosa.shape<1>
  %count = tosa.mul_shape %rows, %columns : (!tosa.shape<1>, !tosa.shape<1>) -> !tosa.shape<1>
  %0 = tosa.reshape %x, %count : (tensor<?x?xf32>, !tosa.shape<1>) -> tensor<?xf32>
  return %0 : tensor<?xf32>
}

// CHECK-LABEL: @branches_that_differ
// CHECK: tosa.cond_if {{.*}} -> tensor<2x?xf32> {
// CHECK-NEXT: ^bb0(%{{.*}}: tensor<2x3xf32>):
func.func @branches_that_differ(%c: tensor<i1>, %a: tensor<2x3xf32>) -> tensor<?x?xf32> {
  %0 = tosa.cond_if %c (%x = %a) : tensor<i1> (tensor<2x3xf32>) -> tensor<?x?xf32> {
  ^bb0(%x: tensor<?x?xf32>):
    tosa.yield %x : tensor<?x?xf32>
  } else {
  ^bb0(%x: tensor<?x?xf32>):
    %1 = tosa.concat %x, %x {axis = 1 : i32} : (tensor<?x?xf32>, tensor<?x?xf32>) -> tensor<?x?xf32>
    tosa.yield %1 : tensor<?x?xf32>
  }
  return %0 : tensor<?x?xf32>
}

// CHECK-LABEL: @loop_that_grows
// CHECK: tosa.while_loop {{.*}} -> (tensor<i1>, tensor<?x3xf32>) {
// CHECK: tosa.concat {{.*}} -> tensor<?x3xf32>
func.func @loop_that_grows(%c: tensor<i1>, %a: tensor<2x3xf32>) -> tensor<?x?xf32> {
  %start = tosa.identity %a : (tensor<2x3xf32>) -> tensor<?x?xf32>
  %0:2 = tosa.while_loop (%go = %c, %x = %start) : (tensor<i1>, tensor<?x?xf32>) -> (tensor<i1>, tensor<?x?xf32>) {
    tosa.yield %go : tensor<i1>
  } do {
  ^bb0(%go: tensor<i1>, %x: tensor<?x?xf32>):
    %stop = tosa.logical_not %go : (tensor<i1>) -> tensor<i1>
    %1 = tosa.concat %x, %x {axis = 0 : i32} : (tensor<?x?xf32>, tensor<?x?xf32>) -> tensor<?x?xf32>
    tosa.yield %stop, %1 : tensor<i1>, tensor<?x?xf32>
  }
  return %0#1 : tensor<?x?xf32>
}

tosa.variable @v = dense<0> : tensor<4xi32>

// CHECK-LABEL: @variable
// CHECK: tosa.variable_read @v : tensor<4xi32>
func.func @variable() -> tensor<?xi32> {
  %0 = tosa.variable_read @v : tensor<?xi32>
  return %0 : tensor<?xi32>
}
