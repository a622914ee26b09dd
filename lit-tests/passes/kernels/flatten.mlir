// RUN: terrace opt %s --flatten-kernels --cse | FileCheck %s

// CHECK-LABEL: func @short_rows(
// CHECK: linalg.add {{.*}} outs(%{{.*}} : memref<30xi32>)
func.func @short_rows(%a: memref<5x2x3xi32>, %b: memref<5x2x3xi32>) {
  linalg.add ins(%a, %a : memref<5x2x3xi32>, memref<5x2x3xi32>) outs(%b : memref<5x2x3xi32>)
  return
}

// CHECK-LABEL: func @gaps_between_planes(
// CHECK: linalg.negf {{.*}} outs(%{{.*}} : memref<5x6xf32>)
func.func @gaps_between_planes(%a: memref<5x2x3xf32, strided<[8, 3, 1]>>, %b: memref<5x2x3xf32>) {
  linalg.negf ins(%a : memref<5x2x3xf32, strided<[8, 3, 1]>>) outs(%b : memref<5x2x3xf32>)
  return
}

// The fill keeps the shape of the reduction's output, and so stays in its kernel.
// CHECK-LABEL: func @fill_and_reduction(
// CHECK: %[[SUMS:.*]] = memref.collapse_shape %arg1
// CHECK: linalg.fill {{.*}} outs(%[[SUMS]] : memref<6xi32>)
// CHECK: ins(%{{.*}} : memref<6x20xi32>) outs(%[[SUMS]] :
func.func @fill_and_reduction(%a: memref<2x3x4x5xi32>, %sums: memref<2x3xi32>) {
  %zero = arith.constant 0 : i32
  linalg.fill ins(%zero : i32) outs(%sums : memref<2x3xi32>)
  linalg.reduce { arith.addi } ins(%a : memref<2x3x4x5xi32>) outs(%sums : memref<2x3xi32>) dimensions = [2, 3]
  return
}

// CHECK-LABEL: func @keep_fill_of_matmul(
// CHECK-NOT: collapse_shape
func.func @keep_fill_of_matmul(%a: memref<3x3xi32>, %c: memref<3x3xi32>) {
  %zero = arith.constant 0 : i32
  linalg.fill ins(%zero : i32) outs(%c : memref<3x3xi32>)
  linalg.matmul ins(%a, %a : memref<3x3xi32>, memref<3x3xi32>) outs(%c : memref<3x3xi32>)
  return
}

// CHECK-LABEL: func @keep_transpose(
// CHECK-NOT: collapse_shape
func.func @keep_transpose(%a: memref<5x3xi32>, %b: memref<3x5xi32>) {
  linalg.transpose ins(%a : memref<5x3xi32>) outs(%b : memref<3x5xi32>) permutation = [1, 0]
  return
}

// CHECK-LABEL: func @keep_broadcast(
// CHECK-NOT: collapse_shape
func.func @keep_broadcast(%a: memref<3xi32>, %b: memref<5x3xi32>) {
  linalg.broadcast ins(%a : memref<3xi32>) outs(%b : memref<5x3xi32>) dimensions = [0]
  return
}

// CHECK-LABEL: func @keep_indices(
// CHECK-NOT: collapse_shape
func.func @keep_indices(%b: memref<5x3xindex>) {
  linalg.generic {indexing_maps = [affine_map<(i, j) -> (i, j)>], iterator_types = ["parallel", "parallel"]} outs(%b : memref<5x3xindex>) {
  ^bb0(%old: index):
    %j = linalg.index 1 : index
    linalg.yield %j : index
  }
  return
}
