// RUN: terrace opt %s --optimize=target=sve | FileCheck %s
// RUN: terrace opt %s --optimize=target=rvv | FileCheck %s --check-prefix=RVV

// CHECK-LABEL: func @add(
// CHECK: vector.vscale
// CHECK: arith.addf {{.*}} : vector<[4]xf32>
// CHECK: vector.create_mask {{.*}} : vector<[4]xi1>
// RVV-LABEL: func @add(
// RVV: arith.addf {{.*}} : vector<[2]xf32>
func.func @add(%a: memref<25x3xf32>, %b: memref<25x3xf32>) {
  linalg.add ins(%a, %a : memref<25x3xf32>, memref<25x3xf32>) outs(%b : memref<25x3xf32>)
  return
}

// CHECK-LABEL: func @matmul(
// CHECK: scf.for {{.*}} -> (vector<[4]xf32>, vector<[4]xf32>
func.func @matmul(%a: memref<4x3xf32>, %b: memref<3x19xf32>, %c: memref<4x19xf32>) {
  linalg.matmul ins(%a, %b : memref<4x3xf32>, memref<3x19xf32>) outs(%c : memref<4x19xf32>)
  return
}

// The lanes past the end divide by one.
// CHECK-LABEL: func @divide(
// CHECK: vector.create_mask
// CHECK: arith.select {{.*}} : vector<[4]xi1>, vector<[4]xi32>
// CHECK: arith.divsi
func.func @divide(%a: memref<19xi32>, %b: memref<19xi32>) {
  linalg.div ins(%a, %a : memref<19xi32>, memref<19xi32>) outs(%b : memref<19xi32>)
  return
}

// CHECK-LABEL: func @sum(
// CHECK: vector.reduction <add>, {{.*}} : vector<[4]xi32> into i32
func.func @sum(%a: memref<70xi32>, %sum: memref<i32>) {
  linalg.reduce { arith.addi } ins(%a : memref<70xi32>) outs(%sum : memref<i32>) dimensions = [0]
  return
}

// CHECK-LABEL: func @transposes_need_a_fixed_length(
// CHECK-NOT: vector<[
// CHECK: vector.shuffle
func.func @transposes_need_a_fixed_length(%a: memref<16x16xf32>, %b: memref<16x16xf32>) {
  linalg.transpose ins(%a : memref<16x16xf32>) outs(%b : memref<16x16xf32>) permutation = [1, 0]
  return
}

// CHECK-LABEL: func @so_does_bf16(
// CHECK-NOT: vector<[
// CHECK: vector<16xbf16>
func.func @so_does_bf16(%a: memref<32xbf16>, %b: memref<32xbf16>) {
  linalg.negf ins(%a : memref<32xbf16>) outs(%b : memref<32xbf16>)
  return
}

// Its tails are loops with a stride, which the loop vectorizer gathers.
// CHECK-LABEL: func @dynamic_transpose(
func.func @dynamic_transpose(%a: memref<?x?xf32>, %b: memref<?x?xf32>) {
  linalg.transpose ins(%a : memref<?x?xf32>) outs(%b : memref<?x?xf32>) permutation = [1, 0]
  return
}
