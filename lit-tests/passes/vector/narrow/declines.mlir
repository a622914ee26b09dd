// Each function misses one precondition of a pattern, which says so.
// RUN: terrace opt %s --vector-rewrite-narrow-types --explain -o %t 2>&1 | FileCheck %s --check-prefix=BYTES
// RUN: terrace opt %s --prepare-vectors-for-llvm --explain -o %t 2>&1 | FileCheck %s --check-prefix=NATIVE

// BYTES-DAG: declined extend-from-bytes: its result is narrow too
// BYTES-DAG: declined pack-without-truncating: it is not between integers
func.func @casts(%pairs: vector<4xi2>, %wide: vector<2xi32>) -> (vector<4xi4>, vector<1xf32>) {
  %a = arith.extsi %pairs : vector<4xi2> to vector<4xi4>
  %halves = arith.trunci %wide : vector<2xi32> to vector<2xi16>
  %b = vector.bitcast %halves : vector<2xi16> to vector<1xf32>
  return %a, %b : vector<4xi4>, vector<1xf32>
}

// NATIVE-DAG: declined uneven-cast-to-shifts: it is not between fixed integers
func.func @scalable(%bytes: vector<[3]xi8>) -> vector<[8]xi3> {
  %r = vector.bitcast %bytes : vector<[3]xi8> to vector<[8]xi3>
  return %r : vector<[8]xi3>
}
