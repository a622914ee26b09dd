// RUN: terrace opt %s --lower-affine --check-patterns --check-semantics=quiet | FileCheck %s

// CHECK-LABEL: func @bounds(
// CHECK: arith.minsi
// CHECK: arith.maxsi
func.func @bounds(%i: index, %j: index) -> (index, index) {
  %0 = affine.min affine_map<(i, j) -> (i, j + 2)>(%i, %j)
  %1 = affine.max affine_map<(i, j) -> (i, j + 2)>(%i, %j)
  return %0, %1 : index, index
}

// CHECK-LABEL: func @accesses(
// CHECK: memref.store %arg2
// CHECK: vector.load
// CHECK: vector.store
// CHECK: memref.prefetch {{.*}}, write, locality<2>, data
func.func @accesses(%m: memref<16xf32>, %i: index, %v: f32) {
  affine.store %v, %m[%i + 1] : memref<16xf32>
  %0 = affine.vector_load %m[%i] : memref<16xf32>, vector<2xf32>
  affine.vector_store %0, %m[%i * 2] : memref<16xf32>, vector<2xf32>
  affine.prefetch %m[%i], write, locality<2>, data : memref<16xf32>
  return
}
