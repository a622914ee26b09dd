// RUN: terrace opt %s --vector-infer-in-bounds | FileCheck %s --check-prefixes=CHECK,INFER
// RUN: terrace opt %s --vector-split-transfers | FileCheck %s --check-prefixes=CHECK,SPLIT
// RUN: terrace opt %s --vector-scalarize-transfers | FileCheck %s --check-prefixes=CHECK,SCALAR

// CHECK-LABEL: @window
// INFER: {in_bounds = [true]} : vector<4xf32>
// INFER-NEXT: %arg0[%{{.*}}] : vector<5xf32>
// INFER-NEXT: %arg0[%{{.*}}] : vector<[1]xf32>
func.func @window(%m: memref<?xf32>, %fits: vector<4xf32>, %long: vector<5xf32>, %scalable: vector<[1]xf32>) {
  %c0 = arith.constant 0 : index
  %c1 = arith.constant 1 : index
  %c3 = arith.constant 3 : index
  %size = memref.dim %m, %c0 : memref<?xf32>
  %end = arith.subi %size, %c3 : index
  scf.for %i = %c0 to %end step %c1 {
    vector.transfer_write %fits, %m[%i] : vector<4xf32>, memref<?xf32>
    vector.transfer_write %long, %m[%i] : vector<5xf32>, memref<?xf32>
    vector.transfer_write %scalable, %m[%i] : vector<[1]xf32>, memref<?xf32>
  }
  return
}

// CHECK-LABEL: @tail
// SPLIT: %[[PLACE:.*]]:2 = scf.if
// SPLIT: linalg.fill
// SPLIT: memref.copy
// SPLIT: vector.transfer_read %[[PLACE]]#0[%[[PLACE]]#1], %arg2 {in_bounds = [true]}
// SCALAR-NOT: memref.load
func.func @tail(%m: memref<?xf32>, %i: index, %pad: f32) -> f32 {
  %v = vector.transfer_read %m[%i], %pad : memref<?xf32>, vector<4xf32>
  %x = vector.extract %v[1] : f32 from vector<4xf32>
  return %x : f32
}

// CHECK-LABEL: @elements
// SCALAR: memref.load
// SCALAR: %[[OLD:.*]] = vector.transfer_read
// SCALAR: scf.if
// SCALAR-NEXT: memref.store
// SCALAR: vector.extract %[[OLD]][0]
func.func @elements(%m: memref<?xf32>, %i: index, %pad: f32, %one: vector<1xf32>) -> (f32, f32) {
  %v = vector.transfer_read %m[%i], %pad {in_bounds = [true]} : memref<?xf32>, vector<4xf32>
  %x = vector.extract %v[1] : f32 from vector<4xf32>
  %old = vector.transfer_read %m[%i], %pad {in_bounds = [true]} : memref<?xf32>, vector<4xf32>
  vector.transfer_write %one, %m[%i] : vector<1xf32>, memref<?xf32>
  %y = vector.extract %old[0] : f32 from vector<4xf32>
  return %x, %y : f32, f32
}
