// RUN: terrace opt %s --tile-attention=target=avx2 | FileCheck %s
// test/passes/graph.test.ts runs attention before and after, since these sizes are too large to be checked here.

// CHECK-LABEL: func @by_blocks(
// CHECK-NOT: linalg
// CHECK: scf.forall {{.*}} to (2, 512) step (1, 128)
// CHECK: tensor.empty() : tensor<1x128x512xf32>
// CHECK: linalg.batch_matmul
// CHECK: linalg.softmax {{.*}} tensor<1x128x512xf32>
// CHECK: linalg.batch_matmul
func.func @by_blocks(%q: tensor<2x512x2xf32>, %k: tensor<2x2x512xf32>, %v: tensor<2x512x2xf32>) -> (tensor<2x512x2xf32>) {
  %zero = arith.constant 0.0 : f32
  %s_init = tensor.empty() : tensor<2x512x512xf32>
  %s = linalg.fill ins(%zero : f32) outs(%s_init : tensor<2x512x512xf32>) -> tensor<2x512x512xf32>
  %scores = linalg.batch_matmul ins(%q, %k : tensor<2x512x2xf32>, tensor<2x2x512xf32>) outs(%s : tensor<2x512x512xf32>) -> tensor<2x512x512xf32>
  %e = tensor.empty() : tensor<2x512x512xf32>
  %p = linalg.softmax dimension(2) ins(%scores : tensor<2x512x512xf32>) outs(%e : tensor<2x512x512xf32>) -> tensor<2x512x512xf32>
  %o_init = tensor.empty() : tensor<2x512x2xf32>
  %o = linalg.fill ins(%zero : f32) outs(%o_init : tensor<2x512x2xf32>) -> tensor<2x512x2xf32>
  %r = linalg.batch_matmul ins(%p, %v : tensor<2x512x512xf32>, tensor<2x512x2xf32>) outs(%o : tensor<2x512x2xf32>) -> tensor<2x512x2xf32>
  return %r : tensor<2x512x2xf32>
}

// CHECK-LABEL: func @small(
// CHECK-NOT: scf.forall
func.func @small(%q: tensor<2x32x2xf32>, %k: tensor<2x2x32xf32>, %v: tensor<2x32x2xf32>) -> (tensor<2x32x2xf32>) {
  %zero = arith.constant 0.0 : f32
  %s_init = tensor.empty() : tensor<2x32x32xf32>
  %s = linalg.fill ins(%zero : f32) outs(%s_init : tensor<2x32x32xf32>) -> tensor<2x32x32xf32>
  %scores = linalg.batch_matmul ins(%q, %k : tensor<2x32x2xf32>, tensor<2x2x32xf32>) outs(%s : tensor<2x32x32xf32>) -> tensor<2x32x32xf32>
  %e = tensor.empty() : tensor<2x32x32xf32>
  %p = linalg.softmax dimension(2) ins(%scores : tensor<2x32x32xf32>) outs(%e : tensor<2x32x32xf32>) -> tensor<2x32x32xf32>
  %o_init = tensor.empty() : tensor<2x32x2xf32>
  %o = linalg.fill ins(%zero : f32) outs(%o_init : tensor<2x32x2xf32>) -> tensor<2x32x2xf32>
  %r = linalg.batch_matmul ins(%p, %v : tensor<2x32x32xf32>, tensor<2x32x2xf32>) outs(%o : tensor<2x32x2xf32>) -> tensor<2x32x2xf32>
  return %r : tensor<2x32x2xf32>
}

// CHECK-LABEL: func @one_token(
// CHECK-NOT: scf.forall
func.func @one_token(%q: tensor<2x1x2xf32>, %k: tensor<2x2x65536xf32>, %v: tensor<2x65536x2xf32>) -> (tensor<2x1x2xf32>) {
  %zero = arith.constant 0.0 : f32
  %s_init = tensor.empty() : tensor<2x1x65536xf32>
  %s = linalg.fill ins(%zero : f32) outs(%s_init : tensor<2x1x65536xf32>) -> tensor<2x1x65536xf32>
  %scores = linalg.batch_matmul ins(%q, %k : tensor<2x1x2xf32>, tensor<2x2x65536xf32>) outs(%s : tensor<2x1x65536xf32>) -> tensor<2x1x65536xf32>
  %e = tensor.empty() : tensor<2x1x65536xf32>
  %p = linalg.softmax dimension(2) ins(%scores : tensor<2x1x65536xf32>) outs(%e : tensor<2x1x65536xf32>) -> tensor<2x1x65536xf32>
  %o_init = tensor.empty() : tensor<2x1x2xf32>
  %o = linalg.fill ins(%zero : f32) outs(%o_init : tensor<2x1x2xf32>) -> tensor<2x1x2xf32>
  %r = linalg.batch_matmul ins(%p, %v : tensor<2x1x65536xf32>, tensor<2x65536x2xf32>) outs(%o : tensor<2x1x2xf32>) -> tensor<2x1x2xf32>
  return %r : tensor<2x1x2xf32>
}

// CHECK-LABEL: func @by_columns(
// CHECK-NOT: scf.forall
func.func @by_columns(%q: tensor<2x512x2xf32>, %k: tensor<2x2x512xf32>, %v: tensor<2x512x2xf32>) -> (tensor<2x512x2xf32>) {
  %zero = arith.constant 0.0 : f32
  %s_init = tensor.empty() : tensor<2x512x512xf32>
  %s = linalg.fill ins(%zero : f32) outs(%s_init : tensor<2x512x512xf32>) -> tensor<2x512x512xf32>
  %scores = linalg.batch_matmul ins(%q, %k : tensor<2x512x2xf32>, tensor<2x2x512xf32>) outs(%s : tensor<2x512x512xf32>) -> tensor<2x512x512xf32>
  %e = tensor.empty() : tensor<2x512x512xf32>
  %p = linalg.softmax dimension(1) ins(%scores : tensor<2x512x512xf32>) outs(%e : tensor<2x512x512xf32>) -> tensor<2x512x512xf32>
  %o_init = tensor.empty() : tensor<2x512x2xf32>
  %o = linalg.fill ins(%zero : f32) outs(%o_init : tensor<2x512x2xf32>) -> tensor<2x512x2xf32>
  %r = linalg.batch_matmul ins(%p, %v : tensor<2x512x512xf32>, tensor<2x512x2xf32>) outs(%o : tensor<2x512x2xf32>) -> tensor<2x512x2xf32>
  return %r : tensor<2x512x2xf32>
}

// CHECK-LABEL: func @weights_are_returned(
// CHECK-NOT: scf.forall
func.func @weights_are_returned(%q: tensor<2x512x2xf32>, %k: tensor<2x2x512xf32>, %v: tensor<2x512x2xf32>) -> (tensor<2x512x2xf32>, tensor<2x512x512xf32>) {
  %zero = arith.constant 0.0 : f32
  %s_init = tensor.empty() : tensor<2x512x512xf32>
  %s = linalg.fill ins(%zero : f32) outs(%s_init : tensor<2x512x512xf32>) -> tensor<2x512x512xf32>
  %scores = linalg.batch_matmul ins(%q, %k : tensor<2x512x2xf32>, tensor<2x2x512xf32>) outs(%s : tensor<2x512x512xf32>) -> tensor<2x512x512xf32>
  %e = tensor.empty() : tensor<2x512x512xf32>
  %p = linalg.softmax dimension(2) ins(%scores : tensor<2x512x512xf32>) outs(%e : tensor<2x512x512xf32>) -> tensor<2x512x512xf32>
  %o_init = tensor.empty() : tensor<2x512x2xf32>
  %o = linalg.fill ins(%zero : f32) outs(%o_init : tensor<2x512x2xf32>) -> tensor<2x512x2xf32>
  %r = linalg.batch_matmul ins(%p, %v : tensor<2x512x512xf32>, tensor<2x512x2xf32>) outs(%o : tensor<2x512x2xf32>) -> tensor<2x512x2xf32>
  return %r, %p : tensor<2x512x2xf32>, tensor<2x512x512xf32>
}

// CHECK-LABEL: func @scores_are_given(
// CHECK-NOT: scf.forall
func.func @scores_are_given(%q: tensor<2x512x2xf32>, %k: tensor<2x2x512xf32>, %v: tensor<2x512x2xf32>, %scores: tensor<2x512x512xf32>) -> (tensor<2x512x2xf32>) {
  %zero = arith.constant 0.0 : f32
  %e = tensor.empty() : tensor<2x512x512xf32>
  %p = linalg.softmax dimension(2) ins(%scores : tensor<2x512x512xf32>) outs(%e : tensor<2x512x512xf32>) -> tensor<2x512x512xf32>
  %o_init = tensor.empty() : tensor<2x512x2xf32>
  %o = linalg.fill ins(%zero : f32) outs(%o_init : tensor<2x512x2xf32>) -> tensor<2x512x2xf32>
  %r = linalg.batch_matmul ins(%p, %v : tensor<2x512x512xf32>, tensor<2x512x2xf32>) outs(%o : tensor<2x512x2xf32>) -> tensor<2x512x2xf32>
  return %r : tensor<2x512x2xf32>
}
