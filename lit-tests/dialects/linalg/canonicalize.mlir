// RUN: terrace opt %s --canonicalize | FileCheck %s

!row = tensor<4xf32>
!any = tensor<?xf32>
!tiles = tensor<2x2xf32>
#id = affine_map<(i) -> (i)>
#diagonal = affine_map<(i) -> (i, i)>
#copying = {indexing_maps = [#id, #id], iterator_types = ["parallel"]}

// CHECK-LABEL: @identity
// CHECK-NEXT: return %arg0
func.func @identity(%x: !row, %y: !row, %b: memref<4xf32>, %none: memref<0xf32>, %s: f32) -> !row {
  %0 = linalg.generic #copying ins(%x : !row) outs(%y : !row) { ^bb0(%e: f32, %o: f32): linalg.yield %e : f32 } -> !row
  linalg.generic #copying ins(%b : memref<4xf32>) outs(%b : memref<4xf32>) { ^bb0(%e: f32, %o: f32): linalg.yield %e : f32 }
  linalg.copy ins(%b : memref<4xf32>) outs(%b : memref<4xf32>)
  linalg.fill ins(%s : f32) outs(%none : memref<0xf32>)
  %1 = linalg.transpose ins(%0 : !row) outs(%y : !row) permutation = [0]
  return %1 : !row
}

// CHECK-LABEL: @no_identity
// CHECK-COUNT-4: linalg.generic
func.func @no_identity(%x: !tiles, %y: !tiles, %a: memref<4xf32>, %b: memref<4xf32>, %none: memref<0xf32>, %s: f32) -> !tiles {
  linalg.generic #copying ins(%b : memref<4xf32>) outs(%b : memref<4xf32>) { ^bb0(%e: f32, %o: f32): linalg.yield %s : f32 }
  linalg.generic #copying ins(%a : memref<4xf32>) outs(%b : memref<4xf32>) { ^bb0(%e: f32, %o: f32): linalg.yield %e : f32 }
  linalg.generic {indexing_maps = [affine_map<(i) -> (0)>, #id], iterator_types = ["parallel"]}
    ins(%none : memref<0xf32>) outs(%b : memref<4xf32>) { ^bb0(%e: f32, %o: f32): linalg.yield %s : f32 }
  %0 = linalg.generic {indexing_maps = [#diagonal, #diagonal], iterator_types = ["parallel"]}
    ins(%x : !tiles) outs(%y : !tiles) { ^bb0(%e: f32, %o: f32): linalg.yield %e : f32 } -> !tiles
  return %0 : !tiles
}

// CHECK-LABEL: @static_sizes
// CHECK: linalg.exp ins(%arg0 : tensor<4xf32>) outs(%{{.*}} : tensor<4xf32>)
// CHECK: linalg.log ins(%{{.*}} : tensor<4xf32>) outs(%{{.*}} : tensor<4xf32>)
// CHECK: linalg.abs ins(%arg2 : memref<4xf32>)
func.func @static_sizes(%x: !row, %y: !any, %b: memref<4xf32>) -> (!any, !row) {
  %0 = linalg.exp ins(%x : !row) outs(%y : !any) -> !any
  %1 = linalg.log ins(%y : !any) outs(%y : !any) -> !any
  %2 = tensor.cast %1 : !any to !row
  %3 = memref.cast %b : memref<4xf32> to memref<?xf32>
  linalg.abs ins(%3 : memref<?xf32>) outs(%3 : memref<?xf32>)
  return %0, %2 : !any, !row
}

// CHECK-LABEL: @conditional_cast
// CHECK: linalg.log ins(%arg0 : tensor<?xf32>)
func.func @conditional_cast(%y: !any, %x: !row, %c: i1) -> !row {
  %0 = linalg.log ins(%y : !any) outs(%y : !any) -> !any
  %1 = scf.if %c -> !row {
    %2 = tensor.cast %0 : !any to !row
    scf.yield %2 : !row
  } else {
    scf.yield %x : !row
  }
  return %1 : !row
}

// CHECK-LABEL: @fills
// CHECK-DAG: %[[COPY:.*]] = linalg.fill ins(%arg0 : f32) outs(%arg2 :
// CHECK-DAG: %[[PACK:.*]] = linalg.fill ins(%arg0 : f32) outs(%arg3 :
// CHECK-DAG: %[[WIDE:.*]] = tensor.expand_shape %arg1
// CHECK-DAG: %[[EXPAND:.*]] = linalg.fill ins(%arg0 : f32) outs(%[[WIDE]] :
// CHECK-DAG: %[[BOTH:.*]] = tensor.concat dim(0) %arg1, %arg2
// CHECK-DAG: %[[CONCAT:.*]] = linalg.fill ins(%arg0 : f32) outs(%[[BOTH]] :
// CHECK-DAG: %[[PAD:.*]] = linalg.fill ins(%arg0 : f32) outs(%{{.*}} : tensor<5xf32>)
// CHECK-DAG: %[[OVER:.*]] = linalg.copy ins(%arg2 : tensor<4xf32>) outs(%arg1 :
// CHECK: return %arg0, %[[COPY]], %[[PACK]], %[[EXPAND]], %[[CONCAT]], %[[PAD]], %[[OVER]]
func.func @fills(%s: f32, %x: !row, %y: !row, %t: !tiles, %i: index) -> (f32, !row, !tiles, !tiles, tensor<8xf32>, tensor<5xf32>, !row) {
  %f = linalg.fill ins(%s : f32) outs(%x : !row) -> !row
  %0 = tensor.extract %f[%i] : !row
  %1 = linalg.copy ins(%f : !row) outs(%y : !row) -> !row
  %2 = linalg.pack %f inner_dims_pos = [0] inner_tiles = [2] into %t : !row -> !tiles
  %3 = tensor.expand_shape %f [[0, 1]] output_shape [2, 2] : !row into !tiles
  %4 = tensor.concat dim(0) %f, %1 : (!row, !row) -> tensor<8xf32>
  %5 = tensor.pad %f low[1] high[0] { ^bb0(%j: index): tensor.yield %s : f32 } : !row to tensor<5xf32>
  %6 = linalg.copy ins(%y : !row) outs(%f : !row) -> !row
  return %0, %1, %2, %3, %4, %5, %6 : f32, !row, !tiles, !tiles, tensor<8xf32>, tensor<5xf32>, !row
}

// CHECK-LABEL: @other_values
// CHECK: linalg.copy
// CHECK: linalg.pack
// CHECK: tensor.pad
// CHECK: tensor.concat dim(0) %0, %1
func.func @other_values(%s: f32, %other: f32, %x: !row, %y: tensor<4xi32>, %t: tensor<2x3xf32>) -> (tensor<4xi32>, tensor<2x3xf32>, tensor<5xf32>, tensor<8xf32>) {
  %f = linalg.fill ins(%s : f32) outs(%x : !row) -> !row
  %g = linalg.fill ins(%other : f32) outs(%x : !row) -> !row
  %0 = linalg.copy ins(%f : !row) outs(%y : tensor<4xi32>) -> tensor<4xi32>
  %1 = linalg.pack %f padding_value(%other : f32) inner_dims_pos = [0] inner_tiles = [3] into %t : !row -> tensor<2x3xf32>
  %2 = tensor.pad %f low[1] high[0] { ^bb0(%j: index): tensor.yield %other : f32 } : !row to tensor<5xf32>
  %3 = tensor.concat dim(0) %f, %g : (!row, !row) -> tensor<8xf32>
  return %0, %1, %2, %3 : tensor<4xi32>, tensor<2x3xf32>, tensor<5xf32>, tensor<8xf32>
}

// CHECK-LABEL: @broadcasts
// CHECK-NEXT: linalg.broadcast ins(%arg0 {{.*}} dimensions = [0, 1]
func.func @broadcasts(%x: !row, %a: tensor<2x4xf32>, %b: tensor<2x3x4xf32>) -> tensor<2x3x4xf32> {
  %0 = linalg.broadcast ins(%x : !row) outs(%a : tensor<2x4xf32>) dimensions = [0]
  %1 = linalg.broadcast ins(%0 : tensor<2x4xf32>) outs(%b : tensor<2x3x4xf32>) dimensions = [1]
  return %1 : tensor<2x3x4xf32>
}

// CHECK-LABEL: @packing
// CHECK-NEXT: %[[SPLAT:.*]] = arith.constant dense<1.{{.*}}> : tensor<2x2xf32>
// CHECK-NEXT: %[[SLICE:.*]] = tensor.extract_slice %arg0
// CHECK-NEXT: %[[TRIMMED:.*]] = linalg.unpack %arg1 {{.*}} into %[[SLICE]]
// CHECK-NEXT: return %arg0, %arg1, %[[SPLAT]], %[[TRIMMED]]
func.func @packing(%x: !row, %t: !tiles, %s: f32) -> (!row, !tiles, !tiles, tensor<3xf32>) {
  %0 = linalg.pack %x padding_value(%s : f32) inner_dims_pos = [0] inner_tiles = [2] into %t : !row -> !tiles
  %1 = linalg.unpack %0 inner_dims_pos = [0] inner_tiles = [2] into %x : !tiles -> !row
  %2 = linalg.unpack %t inner_dims_pos = [0] inner_tiles = [2] into %x : !tiles -> !row
  %3 = linalg.pack %2 inner_dims_pos = [0] inner_tiles = [2] into %t : !row -> !tiles
  %ones = arith.constant dense<1.0> : !row
  %4 = linalg.pack %ones inner_dims_pos = [0] inner_tiles = [2] into %t : !row -> !tiles
  %5 = linalg.unpack %t inner_dims_pos = [0] inner_tiles = [2] into %x : !tiles -> !row
  %6 = tensor.extract_slice %5[0] [3] [1] : !row to tensor<3xf32>
  return %1, %3, %4, %6 : !row, !tiles, !tiles, tensor<3xf32>
}

// CHECK-LABEL: @padding_counts
// CHECK: linalg.pack %cst padding_value(%arg2
// CHECK: %[[ALL:.*]] = linalg.unpack %arg1
// CHECK: tensor.extract_slice %[[ALL]]
func.func @padding_counts(%x: !row, %t: !tiles, %s: f32) -> (!tiles, tensor<2xf32>) {
  %ones = arith.constant dense<1.0> : tensor<3xf32>
  %0 = linalg.pack %ones padding_value(%s : f32) inner_dims_pos = [0] inner_tiles = [2] into %t : tensor<3xf32> -> !tiles
  %1 = linalg.unpack %t inner_dims_pos = [0] inner_tiles = [2] into %x : !tiles -> !row
  %2 = tensor.extract_slice %1[0] [2] [1] : !row to tensor<2xf32>
  return %0, %2 : !tiles, tensor<2xf32>
}

// CHECK-LABEL: @packing_types
// CHECK: linalg.pack {{.*}} inner_tiles = [2] into {{.*}} : tensor<3x?xf32> -> tensor<3x2x2xf32>
func.func @packing_types(%x: tensor<?x?xf32>, %t: tensor<3x2x2xf32>, %n: index) -> tensor<3x2x?xf32> {
  %0 = tensor.cast %t : tensor<3x2x2xf32> to tensor<3x2x?xf32>
  %1 = linalg.pack %x inner_dims_pos = [1] inner_tiles = [%n] into %0 : tensor<?x?xf32> -> tensor<3x2x?xf32>
  return %1 : tensor<3x2x?xf32>
}
