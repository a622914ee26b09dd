// RUN: terrace opt %s --lower-to-llvm | FileCheck %s --implicit-check-not=llvm.alloca --implicit-check-not=llvm.cond_br \
// RUN:   --implicit-check-not=llvm.load --implicit-check-not=llvm.store --implicit-check-not=llvm.intr.masked

// CHECK-LABEL: @row
// CHECK: llvm.load {{.*}} -> vector<8xf32>
// CHECK: llvm.intr.masked.store
func.func @row(%m: memref<?x?xf32>, %i: index, %pad: f32) {
  %v = vector.transfer_read %m[%i, %i], %pad {in_bounds = [true]} : memref<?x?xf32>, vector<8xf32>
  vector.transfer_write %v, %m[%i, %i] : vector<8xf32>, memref<?x?xf32>
  return
}

// CHECK-LABEL: @rows_past_the_end
// CHECK-COUNT-2: llvm.intr.masked.load
func.func @rows_past_the_end(%m: memref<?x?xf32>, %i: index, %pad: f32) -> vector<2x[4]xf32> {
  %v = vector.transfer_read %m[%i, %i], %pad : memref<?x?xf32>, vector<2x[4]xf32>
  return %v : vector<2x[4]xf32>
}

// CHECK-LABEL: @column
// CHECK: llvm.intr.masked.gather
func.func @column(%m: memref<?x?xf32>, %i: index, %pad: f32) -> vector<4xf32> {
  %v = vector.transfer_read %m[%i, %i], %pad {permutation_map = affine_map<(i, j) -> (i)>} : memref<?x?xf32>, vector<4xf32>
  return %v : vector<4xf32>
}

// CHECK-LABEL: @transposed
// CHECK-COUNT-2: llvm.load {{.*}} -> vector<4xf32>
func.func @transposed(%m: memref<?x?xf32>, %i: index, %pad: f32) -> vector<4x2xf32> {
  %v = vector.transfer_read %m[%i, %i], %pad {in_bounds = [true, true], permutation_map = affine_map<(i, j) -> (j, i)>} : memref<?x?xf32>, vector<4x2xf32>
  return %v : vector<4x2xf32>
}
