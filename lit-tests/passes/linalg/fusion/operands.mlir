// RUN: terrace opt %s --linalg-erase-unnecessary-inputs --linalg-erase-unused-operands --linalg-fuse-shared-producers --linalg-fuse-generics --canonicalize --check-patterns --check-semantics=quiet | FileCheck %s

#id = affine_map<(i) -> (i)>
#unary = {indexing_maps = [#id, #id], iterator_types = ["parallel"]}
#binary = {indexing_maps = [#id, #id, #id], iterator_types = ["parallel"]}

// CHECK-LABEL: func @input_is_init(
// CHECK-NEXT: iterator_types = ["parallel"]} outs(%arg0
// CHECK: arith.negf %out
func.func @input_is_init(%x: tensor<4xf32>) -> tensor<4xf32> {
  %r = linalg.generic #unary ins(%x : tensor<4xf32>) outs(%x : tensor<4xf32>) {
^bb0(%in: f32, %out: f32):
    %negated = arith.negf %in : f32
    linalg.yield %negated : f32
  } -> tensor<4xf32>
  return %r : tensor<4xf32>
}

// CHECK-LABEL: func @keep_other_input(
// CHECK: ins(%arg0
func.func @keep_other_input(%x: tensor<4xf32>, %d: tensor<4xf32>) -> tensor<4xf32> {
  %r = linalg.generic #unary ins(%x : tensor<4xf32>) outs(%d : tensor<4xf32>) {
^bb0(%in: f32, %out: f32):
    %negated = arith.negf %in : f32
    linalg.yield %negated : f32
  } -> tensor<4xf32>
  return %r : tensor<4xf32>
}

// CHECK-LABEL: func @unused_sum(
// CHECK: outs(%0 : tensor<4xf32>)
// CHECK-NOT: arith.addf
func.func @unused_sum(%x: tensor<4xf32>, %d: tensor<4xf32>, %sums: tensor<4xf32>) -> tensor<4xf32> {
  %r, %unused = linalg.generic #binary ins(%x : tensor<4xf32>) outs(%d, %sums : tensor<4xf32>, tensor<4xf32>) {
^bb0(%in: f32, %out: f32, %sum: f32):
    %negated = arith.negf %in : f32
    %next = arith.addf %sum, %in : f32
    linalg.yield %negated, %next : f32, f32
  } -> (tensor<4xf32>, tensor<4xf32>)
  return %r : tensor<4xf32>
}

// CHECK-LABEL: func @filled_input(
// CHECK-NOT: linalg.fill
// CHECK: arith.negf %arg0
func.func @filled_input(%v: f32, %a: tensor<4xf32>, %d: tensor<4xf32>) -> tensor<4xf32> {
  %0 = linalg.fill ins(%v : f32) outs(%a : tensor<4xf32>) -> tensor<4xf32>
  %r = linalg.generic #unary ins(%0 : tensor<4xf32>) outs(%d : tensor<4xf32>) {
^bb0(%in: f32, %out: f32):
    %negated = arith.negf %in : f32
    linalg.yield %negated : f32
  } -> tensor<4xf32>
  return %r : tensor<4xf32>
}

// CHECK-LABEL: func @shared_producer(
// CHECK: :2 = linalg.generic
// CHECK-NOT: linalg.generic
func.func @shared_producer(%x: tensor<4xf32>, %a: tensor<4xf32>, %d: tensor<4xf32>) -> (tensor<4xf32>, tensor<4xf32>) {
  %0 = linalg.generic #unary ins(%x : tensor<4xf32>) outs(%a : tensor<4xf32>) {
^bb0(%in: f32, %out: f32):
    %negated = arith.negf %in : f32
    linalg.yield %negated : f32
  } -> tensor<4xf32>
  %1 = linalg.generic #unary ins(%0 : tensor<4xf32>) outs(%d : tensor<4xf32>) {
^bb0(%in: f32, %out: f32):
    %negated = arith.negf %in : f32
    linalg.yield %negated : f32
  } -> tensor<4xf32>
  return %0, %1 : tensor<4xf32>, tensor<4xf32>
}
