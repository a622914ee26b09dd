// RUN: terrace opt %s --convert-vector-to-llvm --convert-math-to-llvm --convert-index-to-llvm --convert-ub-to-llvm --check-patterns --check-semantics=quiet | FileCheck %s

// CHECK-LABEL: func @index(
// CHECK: llvm.mul
func.func @index(%a: index, %b: index) -> index {
  %r = index.mul %a, %b
  return %r : index
}

// CHECK-LABEL: func @poison(
// CHECK: llvm.mlir.poison
func.func @poison() -> f32 {
  %r = ub.poison : f32
  return %r : f32
}

// CHECK-LABEL: func @math(
// CHECK: llvm.intr.sqrt
func.func @math(%x: f32) -> f32 {
  %r = math.sqrt %x : f32
  return %r : f32
}

// CHECK-LABEL: func @masked_reduction(
// CHECK: llvm.intr.{{.*}}reduce.add
func.func @masked_reduction(%x: vector<4xi32>, %k: vector<4xi1>) -> i32 {
  %r = vector.mask %k { vector.reduction <add>, %x : vector<4xi32> into i32 } : vector<4xi1> -> i32
  return %r : i32
}
