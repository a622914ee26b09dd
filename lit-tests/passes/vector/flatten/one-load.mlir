// RUN: terrace opt %s --vector-drop-unit-dims | FileCheck %s --check-prefix=UNITS
// RUN: terrace opt %s --vector-drop-unit-dims --vector-flatten-transfers | FileCheck %s --check-prefix=FLAT
// RUN: terrace opt %s --vector-drop-unit-dims --vector-flatten-transfers --lower-to-llvm \
// RUN:   | FileCheck %s --check-prefix=LLVM --implicit-check-not=llvm.load --implicit-check-not=llvm.store --implicit-check-not=llvm.alloca

// UNITS: vector.transfer_read {{.*}} : memref<16x8xf32>, vector<4x8xf32>
// UNITS: arith.addf {{.*}} : vector<4x8xf32>
// UNITS: vector.transfer_write {{.*}} : vector<4x8xf32>, memref<16x8xf32>
// FLAT: vector.transfer_read {{.*}} : memref<128xf32>, vector<32xf32>
// FLAT: vector.transfer_write {{.*}} : vector<32xf32>, memref<128xf32>
// LLVM: llvm.load {{.*}} -> vector<32xf32>
// LLVM: llvm.store {{.*}} : vector<32xf32>, !llvm.ptr
func.func @double(%m: memref<1x1x16x8xf32>, %row: index) {
  %c0 = arith.constant 0 : index
  %pad = arith.constant 0.0 : f32
  %v = vector.transfer_read %m[%c0, %c0, %row, %c0], %pad {in_bounds = [true, true, true, true]} : memref<1x1x16x8xf32>, vector<1x1x4x8xf32>
  %w = arith.addf %v, %v : vector<1x1x4x8xf32>
  vector.transfer_write %w, %m[%c0, %c0, %row, %c0] {in_bounds = [true, true, true, true]} : vector<1x1x4x8xf32>, memref<1x1x16x8xf32>
  return
}
