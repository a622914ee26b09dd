// RUN: terrace opt %s --place-kernels --bufferize --cse --canonicalize | FileCheck %s

// CHECK-LABEL: func @pad(
// CHECK: %[[ALL:.*]] = memref.alloc() {{.*}} memref<3x5xf32>
// CHECK-NEXT: %[[INNER:.*]] = memref.subview %[[ALL]][1, 0] [2, 3]
// CHECK-NEXT: linalg.abs {{.*}} outs(%[[INNER]]
// CHECK: memref.subview %[[ALL]][0, 0] [1, 5]
// CHECK-NEXT: linalg.fill
// CHECK: memref.subview %[[ALL]][1, 3] [2, 2]
// CHECK-NEXT: linalg.fill
// CHECK-NOT: memref.copy
func.func @pad(%x: tensor<2x3xf32>, %v: f32) -> tensor<3x5xf32> {
  %a_init = tensor.empty() : tensor<2x3xf32>
  %a = linalg.abs ins(%x : tensor<2x3xf32>) outs(%a_init : tensor<2x3xf32>) -> tensor<2x3xf32>
  %r = tensor.pad %a low[1, 0] high[0, 2] {
  ^bb0(%i: index, %j: index):
    tensor.yield %v : f32
  } : tensor<2x3xf32> to tensor<3x5xf32>
  return %r : tensor<3x5xf32>
}

// CHECK-LABEL: func @pad_of_dynamic_size(
// CHECK: memref.alloc
// CHECK-NOT: memref.alloc
// CHECK-NOT: memref.copy
// CHECK: return
func.func @pad_of_dynamic_size(%x: tensor<?x3xf32>, %v: f32) -> tensor<?x5xf32> {
  %c0 = arith.constant 0 : index
  %n = tensor.dim %x, %c0 : tensor<?x3xf32>
  %a_init = tensor.empty(%n) : tensor<?x3xf32>
  %a = linalg.abs ins(%x : tensor<?x3xf32>) outs(%a_init : tensor<?x3xf32>) -> tensor<?x3xf32>
  %r = tensor.pad %a low[1, 0] high[0, 2] {
  ^bb0(%i: index, %j: index):
    tensor.yield %v : f32
  } : tensor<?x3xf32> to tensor<?x5xf32>
  return %r : tensor<?x5xf32>
}

// CHECK-LABEL: func @pad_of_argument(
// CHECK: memref.copy %arg0
// CHECK: linalg.fill
func.func @pad_of_argument(%x: tensor<2x3xf32>, %v: f32) -> tensor<3x5xf32> {
  %r = tensor.pad %x low[1, 0] high[0, 2] {
  ^bb0(%i: index, %j: index):
    tensor.yield %v : f32
  } : tensor<2x3xf32> to tensor<3x5xf32>
  return %r : tensor<3x5xf32>
}

// CHECK-LABEL: func @pad_by_dynamic_amount(
// CHECK: linalg.abs
// CHECK: memref.alloc
// CHECK: memref.copy
func.func @pad_by_dynamic_amount(%x: tensor<2x3xf32>, %v: f32, %n: index) -> tensor<?x5xf32> {
  %a_init = tensor.empty() : tensor<2x3xf32>
  %a = linalg.abs ins(%x : tensor<2x3xf32>) outs(%a_init : tensor<2x3xf32>) -> tensor<2x3xf32>
  %r = tensor.pad %a low[%n, 0] high[0, 2] {
  ^bb0(%i: index, %j: index):
    tensor.yield %v : f32
  } : tensor<2x3xf32> to tensor<?x5xf32>
  return %r : tensor<?x5xf32>
}

// CHECK-LABEL: func @pad_that_must_copy(
// CHECK: linalg.abs
// CHECK: memref.alloc
// CHECK: memref.copy
func.func @pad_that_must_copy(%x: tensor<2x3xf32>, %v: f32) -> tensor<3x5xf32> {
  %a_init = tensor.empty() : tensor<2x3xf32>
  %a = linalg.abs ins(%x : tensor<2x3xf32>) outs(%a_init : tensor<2x3xf32>) -> tensor<2x3xf32>
  %r = tensor.pad %a nofold low[1, 0] high[0, 2] {
  ^bb0(%i: index, %j: index):
    tensor.yield %v : f32
  } : tensor<2x3xf32> to tensor<3x5xf32>
  return %r : tensor<3x5xf32>
}

// CHECK-LABEL: func @concat(
// CHECK: memref.alloc() {{.*}} memref<2x6xf32>
// CHECK-NOT: memref.alloc
// CHECK-NOT: memref.copy
// CHECK: return
func.func @concat(%x: tensor<2x3xf32>) -> tensor<2x6xf32> {
  %b_init = tensor.empty() : tensor<2x3xf32>
  %b = linalg.abs ins(%x : tensor<2x3xf32>) outs(%b_init : tensor<2x3xf32>) -> tensor<2x3xf32>
  %a_init = tensor.empty() : tensor<2x3xf32>
  %a = linalg.negf ins(%x : tensor<2x3xf32>) outs(%a_init : tensor<2x3xf32>) -> tensor<2x3xf32>
  %r = tensor.concat dim(1) %a, %b : (tensor<2x3xf32>, tensor<2x3xf32>) -> tensor<2x6xf32>
  return %r : tensor<2x6xf32>
}

// CHECK-LABEL: func @concat_of_shared_part(
// CHECK: linalg.abs
// CHECK: linalg.negf {{.*}} strided
// CHECK: memref.copy
func.func @concat_of_shared_part(%x: tensor<2x3xf32>) -> tensor<2x6xf32> {
  %a_init = tensor.empty() : tensor<2x3xf32>
  %a = linalg.abs ins(%x : tensor<2x3xf32>) outs(%a_init : tensor<2x3xf32>) -> tensor<2x3xf32>
  %b_init = tensor.empty() : tensor<2x3xf32>
  %b = linalg.negf ins(%a : tensor<2x3xf32>) outs(%b_init : tensor<2x3xf32>) -> tensor<2x3xf32>
  %r = tensor.concat dim(1) %a, %b : (tensor<2x3xf32>, tensor<2x3xf32>) -> tensor<2x6xf32>
  return %r : tensor<2x6xf32>
}

// CHECK-LABEL: func @concat_along_dynamic_axis(
// CHECK: linalg.abs
// CHECK-COUNT-2: memref.copy
func.func @concat_along_dynamic_axis(%x: tensor<2x3xf32>, %b: tensor<2x?xf32>) -> tensor<2x?xf32> {
  %a_init = tensor.empty() : tensor<2x3xf32>
  %a = linalg.abs ins(%x : tensor<2x3xf32>) outs(%a_init : tensor<2x3xf32>) -> tensor<2x3xf32>
  %r = tensor.concat dim(1) %a, %b : (tensor<2x3xf32>, tensor<2x?xf32>) -> tensor<2x?xf32>
  return %r : tensor<2x?xf32>
}

// Each product gets a fill of its own, and stands right before the op that works in its result.
// CHECK-LABEL: func @gathered(
// CHECK-NOT: memref.copy
// CHECK: linalg.fill {{.*}} outs(%[[B:[^ ]*]]
// CHECK-NEXT: linalg.matmul {{.*}} outs(%[[B]]
// CHECK: linalg.fill {{.*}} outs(%[[A:[^ ]*]]
// CHECK-NEXT: linalg.matmul {{.*}} outs(%[[A]]
// CHECK-NEXT: linalg.abs ins(%[[B]] {{.*}} outs(%[[A]]
func.func @gathered(%x: tensor<2x2xf32>) -> tensor<2x2xf32> {
  %zero = arith.constant 0.0 : f32
  %z_init = tensor.empty() : tensor<2x2xf32>
  %z = linalg.fill ins(%zero : f32) outs(%z_init : tensor<2x2xf32>) -> tensor<2x2xf32>
  %a = linalg.matmul ins(%x, %x : tensor<2x2xf32>, tensor<2x2xf32>) outs(%z : tensor<2x2xf32>) -> tensor<2x2xf32>
  %b = linalg.matmul ins(%x, %x : tensor<2x2xf32>, tensor<2x2xf32>) outs(%z : tensor<2x2xf32>) -> tensor<2x2xf32>
  %r = linalg.abs ins(%b : tensor<2x2xf32>) outs(%a : tensor<2x2xf32>) -> tensor<2x2xf32>
  return %r : tensor<2x2xf32>
}

// CHECK-LABEL: func @parts_share_an_empty(
// CHECK: %[[ALL:.*]] = memref.alloc({{.*}} memref<4x?xf32>
// CHECK-NOT: memref.alloc
// CHECK: %[[SECOND:.*]] = memref.subview %[[ALL]][2, 0]
// CHECK-NEXT: linalg.abs {{.*}} outs(%[[SECOND]]
func.func @parts_share_an_empty(%x: tensor<2x?xf32>, %row: tensor<1x?xf32>, %n: index) -> tensor<4x?xf32> {
  %e = tensor.empty(%n) : tensor<2x?xf32>
  %half = tensor.insert_slice %row into %e[0, 0] [1, %n] [1, 1] : tensor<1x?xf32> into tensor<2x?xf32>
  %a = tensor.insert_slice %row into %half[1, 0] [1, %n] [1, 1] : tensor<1x?xf32> into tensor<2x?xf32>
  %b = linalg.abs ins(%x : tensor<2x?xf32>) outs(%e : tensor<2x?xf32>) -> tensor<2x?xf32>
  %r = tensor.concat dim(0) %a, %b : (tensor<2x?xf32>, tensor<2x?xf32>) -> tensor<4x?xf32>
  return %r : tensor<4x?xf32>
}

// CHECK-LABEL: func @pad_that_refines_a_size(
// CHECK: memref.alloc() {{.*}} memref<3x5xf32>
// CHECK-NOT: linalg.fill
func.func @pad_that_refines_a_size(%x: tensor<2x?xf32>, %v: f32) -> tensor<3x5xf32> {
  %r = tensor.pad %x low[1, 0] high[0, 2] {
  ^bb0(%i: index, %j: index):
    tensor.yield %v : f32
  } : tensor<2x?xf32> to tensor<3x5xf32>
  return %r : tensor<3x5xf32>
}
