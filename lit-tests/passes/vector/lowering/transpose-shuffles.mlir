// RUN: terrace opt %s --lower-vector-transpose=lowering-strategy=shuffle16x16 --check-patterns --check-semantics=quiet | FileCheck %s

// CHECK-LABEL: func @sixteen_rows(
// CHECK: vector.shuffle {{.*}} : vector<16xf32>, vector<16xf32>
// CHECK-NOT: vector.transpose
func.func @sixteen_rows(%x: vector<16x16xf32>) -> vector<16x16xf32> {
  %r = vector.transpose %x, [1, 0] : vector<16x16xf32> to vector<16x16xf32>
  return %r : vector<16x16xf32>
}

// CHECK-LABEL: func @other_sizes_take_one_shuffle(
// CHECK: vector.shuffle {{.*}} [0, 3, 1, 4, 2, 5]
func.func @other_sizes_take_one_shuffle(%x: vector<2x3xf32>) -> vector<3x2xf32> {
  %r = vector.transpose %x, [1, 0] : vector<2x3xf32> to vector<3x2xf32>
  return %r : vector<3x2xf32>
}

// CHECK-LABEL: func @three_dimensions_move_elements(
// CHECK-NOT: vector.shuffle
// CHECK: vector.extract
func.func @three_dimensions_move_elements(%x: vector<2x2x2xf32>) -> vector<2x2x2xf32> {
  %r = vector.transpose %x, [2, 1, 0] : vector<2x2x2xf32> to vector<2x2x2xf32>
  return %r : vector<2x2x2xf32>
}
