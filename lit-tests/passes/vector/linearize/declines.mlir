// Each function misses one precondition of a pattern, which says so.
// RUN: terrace opt %s --vector-linearize --explain -o %t 2>&1 | FileCheck %s --check-prefix=FLAT

// FLAT-DAG: declined linearize-constant: its elements are not at hand
// FLAT-DAG: declined linearize-broadcast: it repeats more than one element
// FLAT-DAG: declined linearize-insert: its position is not known
func.func @fixed(%row: vector<2xi32>, %i: index) -> vector<2x2xi32> {
  %unknown = arith.constant dense_resource<__elided__> : vector<2x2xi32>
  %rows = vector.broadcast %row : vector<2xi32> to vector<2x2xi32>
  %changed = vector.insert %row, %unknown[%i] : vector<2xi32> into vector<2x2xi32>
  %r = arith.addi %rows, %changed : vector<2x2xi32>
  return %r : vector<2x2xi32>
}

// FLAT-DAG: declined linearize-extract-slice: it is scalable
// FLAT-DAG: declined linearize-insert-slice: it is scalable
func.func @scalable(%v: vector<2x[2]xi32>) -> vector<2x[2]xi32> {
  %second = vector.extract_strided_slice %v {offsets = [1], sizes = [1], strides = [1]} : vector<2x[2]xi32> to vector<1x[2]xi32>
  %r = vector.insert_strided_slice %second, %v {offsets = [0, 0], strides = [1, 1]} : vector<1x[2]xi32> into vector<2x[2]xi32>
  return %r : vector<2x[2]xi32>
}
