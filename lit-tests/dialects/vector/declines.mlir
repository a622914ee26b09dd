// Each function misses one precondition of a pattern, which says so.
// RUN: terrace opt %s --canonicalize --explain -o %t 2>&1 | FileCheck %s --check-prefix=FORM

// FORM-DAG: declined inserts-to-elements: a position is not known
// FORM-DAG: declined inserts-to-elements: the vector is scalable or very long
// FORM-DAG: declined inserts-to-elements: a value does not fit its place
func.func @inserts(%x: i32, %i: index, %v: vector<2xi32>, %s: vector<[1]xi32>, %m: vector<1x4xi32>, %short: vector<3xi32>) -> (vector<2xi32>, vector<[1]xi32>, vector<1x4xi32>) {
  %a = vector.insert %x, %v[%i] : i32 into vector<2xi32>
  %b = vector.insert %x, %s[0] : i32 into vector<[1]xi32>
  %c = vector.insert %short, %m[0] : vector<3xi32> into vector<1x4xi32>
  return %a, %b, %c : vector<2xi32>, vector<[1]xi32>, vector<1x4xi32>
}

// FORM-DAG: declined extract-of-broadcast: the result is no broadcast of its source
func.func @stretched_row(%v: vector<2x1xi32>, %i: index) -> vector<4xi32> {
  %wide = vector.broadcast %v : vector<2x1xi32> to vector<2x4xi32>
  %r = vector.extract %wide[%i] : vector<4xi32> from vector<2x4xi32>
  return %r : vector<4xi32>
}

// FORM-DAG: declined empty-mask-to-select: the result does not have the lanes of the mask
func.func @other_lanes(%m: vector<2xi1>, %a: vector<4xi32>, %b: vector<4xi32>) -> vector<4xi32> {
  %r = vector.mask %m, %a { vector.yield %b : vector<4xi32> } : vector<2xi1> -> vector<4xi32>
  return %r : vector<4xi32>
}

// FORM-DAG: declined compare-step-with-limit: it does not compare a fixed step with a constant
func.func @scalable_step() -> vector<[4]xi1> {
  %step = vector.step : vector<[4]xindex>
  %four = arith.constant dense<4> : vector<[4]xindex>
  %r = arith.cmpi ult, %step, %four : vector<[4]xindex>
  return %r : vector<[4]xi1>
}

// FORM-DAG: declined unmask-load: it packs rows, which a plain access does not
// FORM-DAG: declined unmask-store: the last stride may not be 1
// FORM-DAG: declined contiguous-gather: the base is no buffer whose last stride is 1
func.func @not_plain(%m: memref<4x4xi32>, %apart: memref<4xi32, strided<[2]>>, %square: vector<2x2xi32>, %v: vector<2xi32>, %some: vector<2xi1>) -> (vector<2x2xi32>, vector<2xi32>) {
  %c0 = arith.constant 0 : index
  %all = arith.constant dense<true> : vector<2x2xi1>
  %both = arith.constant dense<true> : vector<2xi1>
  %step = vector.step : vector<2xindex>
  %a = vector.expandload %m[%c0, %c0], %all, %square : memref<4x4xi32>, vector<2x2xi1>, vector<2x2xi32> into vector<2x2xi32>
  vector.maskedstore %apart[%c0], %both, %v : memref<4xi32, strided<[2]>>, vector<2xi1>, vector<2xi32>
  %b = vector.gather %apart[%c0] [%step], %some, %v : memref<4xi32, strided<[2]>>, vector<2xindex>, vector<2xi1>, vector<2xi32> into vector<2xi32>
  return %a, %b : vector<2x2xi32>, vector<2xi32>
}

// FORM-DAG: declined reduce-unit-dims: the kind does not apply to the elements
func.func @xor_of_floats(%v: vector<2x1xf32>, %acc: vector<2xf32>) -> vector<2xf32> {
  %r = vector.multi_reduction <xor>, %v, %acc [1] : vector<2x1xf32> to vector<2xf32>
  return %r : vector<2xf32>
}

// FORM-DAG: declined transpose-of-shape-cast: the operand is not a shape cast
// FORM-DAG: declined slice-of-whole-rows: the vector is scalable
func.func @shapes(%v: vector<1x4xi32>, %s: vector<2x[4]xi32>) -> (vector<4x1xi32>, vector<1x[4]xi32>) {
  %a = vector.transpose %v, [1, 0] : vector<1x4xi32> to vector<4x1xi32>
  %b = vector.extract_strided_slice %s {offsets = [1], sizes = [1], strides = [1]} : vector<2x[4]xi32> to vector<1x[4]xi32>
  return %a, %b : vector<4x1xi32>, vector<1x[4]xi32>
}

// FORM-DAG: declined read-of-write-to-broadcast: it follows no plain write, or may be out of bounds
// FORM-DAG: declined read-of-write-to-broadcast: the read drops a dim of the written vector
func.func @read_back(%t: tensor<4x4xi32>, %v: vector<1x2xi32>, %i: index, %pad: i32) -> (vector<2x1xi32>, vector<2xi32>) {
  %c0 = arith.constant 0 : index
  %past = vector.transfer_write %v, %t[%c0, %i] : vector<1x2xi32>, tensor<4x4xi32>
  %a = vector.transfer_read %past[%c0, %i], %pad {permutation_map = affine_map<(i, j) -> (j, i)>} : tensor<4x4xi32>, vector<2x1xi32>
  %within = vector.transfer_write %v, %t[%c0, %c0] : vector<1x2xi32>, tensor<4x4xi32>
  %b = vector.transfer_read %within[%c0, %c0], %pad : tensor<4x4xi32>, vector<2xi32>
  return %a, %b : vector<2x1xi32>, vector<2xi32>
}

// FORM-DAG: declined skip-overwritten-write: other users would see the change
func.func @seen_between(%t: tensor<4xi32>, %v: vector<2xi32>, %w: vector<2xi32>) -> (tensor<4xi32>, tensor<4xi32>) {
  %c0 = arith.constant 0 : index
  %c2 = arith.constant 2 : index
  %first = vector.transfer_write %v, %t[%c0] : vector<2xi32>, tensor<4xi32>
  %seen = vector.transfer_write %v, %first[%c2] : vector<2xi32>, tensor<4xi32>
  %last = vector.transfer_write %w, %seen[%c0] : vector<2xi32>, tensor<4xi32>
  return %seen, %last : tensor<4xi32>, tensor<4xi32>
}

// FORM-DAG: declined write-into-destination-slice: the slices differ, or have offsets or strides
// FORM-DAG: declined write-into-destination-slice: a dim is dropped
func.func @slices(%t: tensor<4xi32>, %flat: tensor<1x4xi32>, %dest: tensor<8xi32>, %wide: tensor<2x8xi32>, %v: vector<4xi32>) -> (tensor<8xi32>, tensor<2x8xi32>) {
  %c0 = arith.constant 0 : index
  %row = vector.transfer_write %v, %t[%c0] : vector<4xi32>, tensor<4xi32>
  %middle = tensor.extract_slice %row[1] [2] [1] : tensor<4xi32> to tensor<2xi32>
  %a = tensor.insert_slice %middle into %dest[0] [2] [1] : tensor<2xi32> into tensor<8xi32>
  %matrix = vector.transfer_write %v, %flat[%c0, %c0] : vector<4xi32>, tensor<1x4xi32>
  %start = tensor.extract_slice %matrix[0, 0] [1, 2] [1, 1] : tensor<1x4xi32> to tensor<2xi32>
  %b = tensor.insert_slice %start into %wide[1, 0] [1, 2] [1, 1] : tensor<2xi32> into tensor<2x8xi32>
  return %a, %b : tensor<8xi32>, tensor<2x8xi32>
}
