// RUN: terrace opt %s --check-semantics=off --optimize --explain=schedule -o %t 2>&1 | FileCheck %s --check-prefix=WHY
// RUN: FileCheck %s < %t

// WHY: remark: schedule-kernels on 'linalg.matmul'
// WHY: loops 200x300x512: parallel, parallel, reduction
// WHY-NEXT: fusion fuse = ["fill"]
// WHY: blocks order = [0, 1, 2], blocks = [0, 112, 0]
// WHY-NEXT: half of the second
// WHY-NEXT: packing pack = [1], prefetch = false
// WHY: tile vectors = 2, rowLoop = 0, rows = 6
// WHY-NEXT: an outer product that fits 16 registers
// CHECK-LABEL: func @chosen(
// CHECK: :12 = scf.for {{.*}} -> (vector<8xf32>,
func.func @chosen(%a: tensor<200x512xf32>, %b: tensor<512x300xf32>) -> tensor<200x300xf32> {
  %zero = arith.constant 0.0 : f32
  %empty = tensor.empty() : tensor<200x300xf32>
  %c = linalg.fill ins(%zero : f32) outs(%empty : tensor<200x300xf32>) -> tensor<200x300xf32>
  %r = linalg.matmul ins(%a, %b : tensor<200x512xf32>, tensor<512x300xf32>) outs(%c : tensor<200x300xf32>) -> tensor<200x300xf32>
  return %r : tensor<200x300xf32>
}

// The schedule outlives bufferization and the loss of the batch loop.
// WHY: loops 200x300x512
// WHY: packing pack = []
// WHY-NEXT: given: pack
// WHY: tile vectors = 3, rowLoop = 0, rows = 5
// WHY-NEXT: given: vectors, rows
// CHECK-LABEL: func @given(
// CHECK-NOT: memref.view
// CHECK: :15 = scf.for {{.*}} -> (vector<4xf32>,
func.func @given(%a: tensor<1x200x512xf32>, %b: tensor<1x512x300xf32>, %c: tensor<1x200x300xf32>) -> tensor<1x200x300xf32> {
  %r = linalg.batch_matmul {terrace.schedule = {pack = [], lanes = 4, vectors = 3, rows = 5}}
      ins(%a, %b : tensor<1x200x512xf32>, tensor<1x512x300xf32>) outs(%c : tensor<1x200x300xf32>) -> tensor<1x200x300xf32>
  return %r : tensor<1x200x300xf32>
}

// And fusion, and flattening.
// WHY: loops 192: parallel
// WHY: given: lanes
// CHECK-LABEL: func @fused(
// CHECK: arith.negf {{.*}} : vector<2xf32>
// CHECK-NEXT: math.absf {{.*}} : vector<2xf32>
func.func @fused(%a: tensor<64x3xf32>) -> tensor<64x3xf32> {
  %empty = tensor.empty() : tensor<64x3xf32>
  %b = linalg.negf ins(%a : tensor<64x3xf32>) outs(%empty : tensor<64x3xf32>) -> tensor<64x3xf32>
  %c = linalg.abs {terrace.schedule = {lanes = 2}} ins(%b : tensor<64x3xf32>) outs(%empty : tensor<64x3xf32>) -> tensor<64x3xf32>
  return %c : tensor<64x3xf32>
}

// WHY: no kernel: it has an operand of type memref<8xi128>
func.func @too_wide(%a: memref<8xi128>) {
  linalg.add ins(%a, %a : memref<8xi128>, memref<8xi128>) outs(%a : memref<8xi128>)
  return
}
