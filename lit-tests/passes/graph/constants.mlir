// RUN: terrace opt %s --choose-layouts | FileCheck %s

// CHECK-LABEL: func @factors(
// CHECK-NEXT: arith.constant dense<[3.000000e+00, 5.000000e+00]>
// CHECK-NEXT: return
func.func @factors() -> tensor<2xf32> {
  %scale = arith.constant dense<[6.0, 15.0]> : tensor<2xf32>
  %variance = arith.constant dense<[4.0, 9.0]> : tensor<2xf32>
  %e = tensor.empty() : tensor<2xf32>
  %deviation = linalg.sqrt ins(%variance : tensor<2xf32>) outs(%e : tensor<2xf32>) -> tensor<2xf32>
  %r = linalg.div ins(%scale, %deviation : tensor<2xf32>, tensor<2xf32>) outs(%e : tensor<2xf32>) -> tensor<2xf32>
  return %r : tensor<2xf32>
}

// CHECK-LABEL: func @sums(
// CHECK-NEXT: arith.constant dense<[13, 17]>
func.func @sums() -> tensor<2xi32> {
  %weights = arith.constant dense<[[1, 2], [3, 4]]> : tensor<2x2xi32>
  %ten = arith.constant 10 : i32
  %e = tensor.empty() : tensor<2xi32>
  %start = linalg.fill ins(%ten : i32) outs(%e : tensor<2xi32>) -> tensor<2xi32>
  %r = linalg.reduce { arith.addi } ins(%weights : tensor<2x2xi32>) outs(%start : tensor<2xi32>) dimensions = [1]
  return %r : tensor<2xi32>
}

// CHECK-LABEL: func @would_grow(
// CHECK: linalg.broadcast
func.func @would_grow() -> tensor<8x2xf32> {
  %row = arith.constant dense<[1.0, 2.0]> : tensor<2xf32>
  %e = tensor.empty() : tensor<8x2xf32>
  %r = linalg.broadcast ins(%row : tensor<2xf32>) outs(%e : tensor<8x2xf32>) dimensions = [0]
  return %r : tensor<8x2xf32>
}

// CHECK-LABEL: func @would_fault(
// CHECK: linalg.div
func.func @would_fault() -> tensor<2xi32> {
  %x = arith.constant dense<[1, 0]> : tensor<2xi32>
  %e = tensor.empty() : tensor<2xi32>
  %r = linalg.div ins(%x, %x : tensor<2xi32>, tensor<2xi32>) outs(%e : tensor<2xi32>) -> tensor<2xi32>
  return %r : tensor<2xi32>
}

// CHECK-LABEL: func @body_reads_an_argument(
// CHECK: linalg.map
func.func @body_reads_an_argument(%by: f32) -> tensor<2xf32> {
  %x = arith.constant dense<[1.0, 2.0]> : tensor<2xf32>
  %e = tensor.empty() : tensor<2xf32>
  %r = linalg.map ins(%x : tensor<2xf32>) outs(%e : tensor<2xf32>) (%a: f32, %old: f32) {
    %b = arith.mulf %a, %by : f32
    linalg.yield %b : f32
  }
  return %r : tensor<2xf32>
}
