// RUN: terrace opt %s --vector-forward-transfers | FileCheck %s

// CHECK-LABEL: @past_a_neighbour
// CHECK-NOT: vector.transfer_read
// CHECK-COUNT-2: vector.transfer_write %arg2
// CHECK-NEXT: return %arg1
func.func @past_a_neighbour(%m: memref<8xf32>, %v: vector<4xf32>, %w: vector<4xf32>, %pad: f32) -> vector<4xf32> {
  %c0 = arith.constant 0 : index
  %c4 = arith.constant 4 : index
  vector.transfer_write %v, %m[%c0] : vector<4xf32>, memref<8xf32>
  vector.transfer_write %w, %m[%c4] : vector<4xf32>, memref<8xf32>
  %r = vector.transfer_read %m[%c0], %pad : memref<8xf32>, vector<4xf32>
  vector.transfer_write %w, %m[%c0] : vector<4xf32>, memref<8xf32>
  return %r : vector<4xf32>
}

func.func private @elsewhere()

// CHECK-LABEL: @in_the_way
// CHECK-COUNT-4: vector.transfer_read
func.func @in_the_way(%m: memref<2x4xf32>, %other: memref<2x4xf32>, %v: vector<4xf32>, %one: vector<[1]xf32>, %pad: f32) {
  %c0 = arith.constant 0 : index
  %c1 = arith.constant 1 : index
  vector.transfer_write %v, %m[%c0, %c0] : vector<4xf32>, memref<2x4xf32>
  vector.transfer_write %v, %other[%c1, %c0] : vector<4xf32>, memref<2x4xf32>
  %aliased = vector.transfer_read %m[%c0, %c0], %pad : memref<2x4xf32>, vector<4xf32>
  vector.transfer_write %v, %m[%c0, %c0] : vector<4xf32>, memref<2x4xf32>
  func.call @elsewhere() : () -> ()
  %called = vector.transfer_read %m[%c0, %c0], %pad : memref<2x4xf32>, vector<4xf32>
  vector.transfer_write %v, %m[%c1, %c0] : vector<4xf32>, memref<2x4xf32>
  vector.transfer_write %one, %m[%c0, %c0] {permutation_map = affine_map<(i, j) -> (i)>} : vector<[1]xf32>, memref<2x4xf32>
  %scalable = vector.transfer_read %m[%c1, %c0], %pad : memref<2x4xf32>, vector<4xf32>
  vector.transfer_write %v, %m[%c0, %c1] : vector<4xf32>, memref<2x4xf32>
  %padded = vector.transfer_read %m[%c0, %c1], %pad : memref<2x4xf32>, vector<4xf32>
  return
}

// The next iteration reads what this one wrote.
// CHECK-LABEL: @seen_in_loop
// CHECK-COUNT-2: vector.transfer_write
func.func @seen_in_loop(%m: memref<8xf32>, %v: vector<1xf32>, %all: vector<8xf32>, %pad: f32) {
  %c0 = arith.constant 0 : index
  %c1 = arith.constant 1 : index
  %c7 = arith.constant 7 : index
  scf.for %i = %c0 to %c7 step %c1 {
    %r = vector.transfer_read %m[%i], %pad : memref<8xf32>, vector<1xf32>
    vector.print %r : vector<1xf32>
    %next = arith.addi %i, %c1 : index
    vector.transfer_write %v, %m[%next] : vector<1xf32>, memref<8xf32>
  }
  vector.transfer_write %all, %m[%c0] : vector<8xf32>, memref<8xf32>
  return
}
