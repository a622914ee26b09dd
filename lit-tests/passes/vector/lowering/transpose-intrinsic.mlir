// RUN: terrace opt %s --lower-vector-transpose=lowering-strategy=llvmintr --check-patterns --check-semantics=quiet | FileCheck %s

// CHECK-LABEL: func @matrix(
// CHECK: llvm.intr.matrix.transpose {{.*}}columns = 2 : i32, rows = 3
func.func @matrix(%x: vector<2x3xf32>) -> vector<3x2xf32> {
  %r = vector.transpose %x, [1, 0] : vector<2x3xf32> to vector<3x2xf32>
  return %r : vector<3x2xf32>
}

// CHECK-LABEL: func @indices_move_one_by_one(
// CHECK-NOT: llvm.intr
// CHECK: vector.extract
func.func @indices_move_one_by_one(%x: vector<2x3xindex>) -> vector<3x2xindex> {
  %r = vector.transpose %x, [1, 0] : vector<2x3xindex> to vector<3x2xindex>
  return %r : vector<3x2xindex>
}
