// RUN: terrace opt %s --split-input-file --verify-diagnostics --mlir-print-local-scope | FileCheck %s

// CHECK-LABEL: func @vectors
// CHECK: vector.broadcast %arg0 : f32 to vector<4xf32>
// CHECK: %[[AT:.*]] = arith.index_cast %arg1
// CHECK: vector.extract %{{.*}}[%[[AT]]] : f32 from vector<4xf32>
// CHECK: vector.insert %{{.*}}, %{{.*}} [] : f32 into vector<f32>
// CHECK: vector.extract %arg2[1] : vector<4xf32> from vector<2x4xf32>
// CHECK: arith.maximumf
// CHECK: vector.reduction <maxnumf>
// CHECK: vector.shuffle %{{.*}} [0, 2, 1, 3]
// CHECK: vector.shuffle %{{.*}} [3, 0]
func.func @vectors(%x: f32, %i: i32, %m: vector<2x4xf32>, %point: vector<f32>) {
  %0 = vector.splat %x : vector<4xf32>
  %1 = vector.extractelement %0[%i : i32] : vector<4xf32>
  %2 = vector.insertelement %1, %point[] : vector<f32>
  %3 = vector.extract %m[1] : vector<2x4xf32>
  %4 = arith.maxf %3, %0 : vector<4xf32>
  %5 = vector.reduction <maxf>, %4 : vector<4xf32> into f32
  %6 = vector.flat_transpose %4 {rows = 2 : i32, columns = 2 : i32} : vector<4xf32> -> vector<4xf32>
  %7 = "vector.shuffle"(%4, %4) <{mask = [3, 0]}> : (vector<4xf32>, vector<4xf32>) -> vector<2xf32>
  return
}

// CHECK-LABEL: func @buffers
// CHECK: bufferization.to_buffer %arg0 : tensor<?xf32> to memref<?xf32>
// CHECK: bufferization.to_tensor %{{.*}} restrict : memref<?xf32> to tensor<?xf32>
// CHECK: %[[ROWS:.*]] = arith.divsi
// CHECK: tensor.expand_shape %{{.*}} output_shape [%[[ROWS]], 4]
// CHECK: linalg.pack
// CHECK: bufferization.materialize_in_destination
// CHECK: memref.atomic_rmw maximumf
// CHECK: llvm.mlir.zero
func.func @buffers(%t: tensor<?xf32>, %tiles: tensor<?x4xf32>, %x: f32, %i: index) {
  %0 = bufferization.to_memref %t : memref<?xf32>
  %1 = bufferization.to_tensor %0 restrict : memref<?xf32>
  %2 = tensor.expand_shape %1 [[0, 1]] : tensor<?xf32> into tensor<?x4xf32>
  %3 = tensor.pack %t inner_dims_pos = [0] inner_tiles = [4] into %tiles : tensor<?xf32> -> tensor<?x4xf32>
  memref.tensor_store %t, %0 : memref<?xf32>
  %4 = memref.atomic_rmw maxf %x, %0[%i] : (f32, memref<?xf32>) -> f32
  %5 = llvm.mlir.null : !llvm.ptr
  return
}

// CHECK-LABEL: func @structured
// CHECK: linalg.matmul indexing_maps = [{{.*}} -> (d0, d2)>, {{.*}} -> (d1, d2)>, {{.*}} -> (d0, d1)>]
// CHECK: linalg.elementwise kind=#linalg.elementwise_kind<mul>
// CHECK: linalg.generic
// CHECK: arith.sitofp
// CHECK-NEXT: math.exp
func.func @structured(%a: tensor<2x3xf32>, %c: tensor<2x2xf32>, %n: tensor<2x2xi8>) {
  %0 = linalg.matmul_transpose_b ins(%a, %a : tensor<2x3xf32>, tensor<2x3xf32>) outs(%c : tensor<2x2xf32>) -> tensor<2x2xf32>
  %1 = linalg.elemwise_binary {fun = #linalg.binary_fn<mul>} ins(%0, %0 : tensor<2x2xf32>, tensor<2x2xf32>) outs(%c : tensor<2x2xf32>) -> tensor<2x2xf32>
  %2 = linalg.elemwise_unary ins(%n : tensor<2x2xi8>) outs(%c : tensor<2x2xf32>) -> tensor<2x2xf32>
  return
}

// CHECK-LABEL: func @reductions
// CHECK: scf.reduce(%arg2, %arg2 : index, index)
func.func @reductions(%n: index, %zero: index) {
  %0:2 = scf.parallel (%i) = (%zero) to (%n) step (%n) init (%zero, %n) -> (index, index) {
    scf.reduce(%i) : index {
    ^bb0(%a: index, %b: index):
      scf.reduce.return %a : index
    }
    scf.reduce(%i) : index {
    ^bb0(%a: index, %b: index):
      scf.reduce.return %b : index
    }
    scf.yield
  }
  return
}

// CHECK: transform.structured.tile_using_for %{{.*}} tile_sizes [4]
// CHECK: transform.structured.tile_using_for %{{.*}} tile_sizes [2]
transform.sequence failures(propagate) {
^bb0(%root: !transform.any_op):
  %0, %1 = transform.structured.tile %root [4] : (!transform.any_op) -> (!transform.any_op, !transform.any_op)
  %2, %3 = transform.structured.tile_using_for %0 [2] : (!transform.any_op) -> (!transform.any_op, !transform.any_op)
}

// -----

func.func @gone(%v: vector<4xf32>) {
  // expected-error @below {{is from an older MLIR; 'vector.shape_cast' does the same}}
  %0 = vector.reshape %v, [], [], [4] : vector<4xf32> to vector<4xf32>
}

// -----

func.func @wrong_then_too(%v: vector<2x2xf32>, %i: index) {
  // expected-error @below {{needs a vector of rank 1}}
  %0 = vector.extractelement %v[%i : index] : vector<2x2xf32>
  return
}
