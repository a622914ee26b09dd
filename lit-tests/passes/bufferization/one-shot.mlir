// RUN: terrace opt %s --one-shot-bufferize=bufferize-function-boundaries | FileCheck %s

// CHECK-LABEL: @tiles_in_place
// CHECK-NOT: memref.alloc
func.func @tiles_in_place(%t: tensor<8xf32>, %x: f32, %low: index, %high: index, %step: index) -> tensor<8xf32> {
  %0 = scf.for %i = %low to %high step %step iter_args(%acc = %t) -> tensor<8xf32> {
    %tile = tensor.extract_slice %acc[%i] [2] [1] : tensor<8xf32> to tensor<2xf32>
    %full = linalg.fill ins(%x : f32) outs(%tile : tensor<2xf32>) -> tensor<2xf32>
    %next = tensor.insert_slice %full into %acc[%i] [2] [1] : tensor<2xf32> into tensor<8xf32>
    scf.yield %next : tensor<8xf32>
  }
  return %0 : tensor<8xf32>
}

// CHECK-LABEL: @masked_write_copies_old_lanes
// CHECK: memref.copy %arg0, %alloc
// CHECK: vector.transfer_write %arg1, %alloc
func.func @masked_write_copies_old_lanes(%t: tensor<4xf32>, %v: vector<4xf32>, %on: vector<4xi1>) -> (tensor<4xf32>, tensor<4xf32>) {
  %c0 = arith.constant 0 : index
  %0 = vector.transfer_write %v, %t[%c0], %on : vector<4xf32>, tensor<4xf32>
  return %t, %0 : tensor<4xf32>, tensor<4xf32>
}

// CHECK-LABEL: @loop_keeps_invariant
// CHECK: linalg.exp ins(%[[LEVEL:.*]] : memref<4xf32>)
// CHECK-NOT: %[[LEVEL]] :
// CHECK: memref.load
func.func @loop_keeps_invariant(%x: f32, %n: index) {
  %scratch = tensor.empty() : tensor<4xf32>
  %level = linalg.fill ins(%x : f32) outs(%scratch : tensor<4xf32>) -> tensor<4xf32>
  scf.for %i = %n to %n step %n {
    %0 = linalg.exp ins(%level : tensor<4xf32>) outs(%scratch : tensor<4xf32>) -> tensor<4xf32>
    %1 = tensor.extract %0[%i] : tensor<4xf32>
    vector.print %1 : f32
  }
  return
}

func.func private @table() -> tensor<2xf32> {
  %0 = arith.constant dense<1.0> : tensor<2xf32>
  return %0 : tensor<2xf32>
}

// CHECK-LABEL: @returned_constant_is_not_written
// CHECK: memref.store %arg0, %alloc
func.func @returned_constant_is_not_written(%x: f32, %i: index) -> tensor<2xf32> {
  %0 = call @table() : () -> tensor<2xf32>
  %1 = tensor.insert %x into %0[%i] : tensor<2xf32>
  return %1 : tensor<2xf32>
}
