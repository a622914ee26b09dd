// Each function misses one precondition of a pattern, which says so.
// RUN: terrace opt %s --vector-bubble-bitcasts --vector-break-down-bitcasts --explain -o %t 2>&1 | FileCheck %s --check-prefix=CASTS
// RUN: terrace opt %s --vector-reduction-to-contract --vector-contract-to-mmt --explain -o %t 2>&1 | FileCheck %s --check-prefix=CONTRACT
// RUN: terrace opt %s --lower-vector-to-from-elements-to-shuffle-tree --explain -o %t 2>&1 | FileCheck %s --check-prefix=TREE
// RUN: terrace opt %s --vector-sink --explain -o %t 2>&1 | FileCheck %s --check-prefix=SINK
// RUN: terrace opt %s --vector-unroll='shapes=*:...1' --explain -o %t 2>&1 | FileCheck %s --check-prefix=UNROLL

// CASTS-DAG: declined cast-before-insert-slice: the slice has a lower rank
// CASTS-DAG: declined bitcast-to-slices: it does not join the elements of a fixed row
// CASTS-DAG: declined bitcast-to-slices: a slice would cut through an element
func.func @casts(%part: vector<2xi16>, %whole: vector<2x4xi16>, %six: vector<6xi16>) -> (vector<2x2xi32>, vector<3xi32>) {
  %changed = vector.insert_strided_slice %part, %whole {offsets = [1, 0], strides = [1]} : vector<2xi16> into vector<2x4xi16>
  %a = vector.bitcast %changed : vector<2x4xi16> to vector<2x2xi32>
  %b = vector.bitcast %six : vector<6xi16> to vector<3xi32>
  return %a, %b : vector<2x2xi32>, vector<3xi32>
}

// CONTRACT-DAG: declined sum-of-products-to-contraction: it is no sum
// CONTRACT-DAG: declined sum-of-products-to-contraction: its source is no product
// UNROLL-DAG: declined unroll-multi-reduction: it gives a scalar
func.func @reductions(%m: vector<2x2xi32>, %acc: vector<2xi32>, %x: i32) -> (vector<2xi32>, i32) {
  %squares = arith.muli %m, %m : vector<2x2xi32>
  %a = vector.multi_reduction <maxsi>, %squares, %acc [1] : vector<2x2xi32> to vector<2xi32>
  %b = vector.multi_reduction <add>, %m, %x [0, 1] : vector<2x2xi32> to i32
  return %a, %b : vector<2xi32>, i32
}

#both = affine_map<(i, k) -> (i, k)>
#row = affine_map<(i, k) -> (i)>
#turned = affine_map<(i, k) -> (k, i)>
#matmul = {
  indexing_maps = [affine_map<(i, j, k) -> (i, k)>, affine_map<(i, j, k) -> (k, j)>, affine_map<(i, j, k) -> (i, j)>],
  iterator_types = ["parallel", "parallel", "reduction"]
}

// CONTRACT-DAG: declined absorb-broadcasts: only the accumulator would use a loop
// CONTRACT-DAG: declined contraction-to-rows-by-rows: it is no matrix product
func.func @equal_rows(%v: vector<3xi32>, %acc: vector<2xi32>) -> vector<2xi32> {
  %rows = vector.broadcast %v : vector<3xi32> to vector<2x3xi32>
  %r = vector.contract {indexing_maps = [#both, #both, #row], iterator_types = ["parallel", "reduction"]} %rows, %rows, %acc : vector<2x3xi32>, vector<2x3xi32> into vector<2xi32>
  return %r : vector<2xi32>
}

// CONTRACT-DAG: declined absorb-broadcasts: the factors would not share their summed loops
func.func @only_summed_loop(%v: vector<2xi32>, %m: vector<1x2xi32>) -> vector<2xi32> {
  %row = vector.broadcast %v : vector<2xi32> to vector<1x2xi32>
  %r = vector.contract {indexing_maps = [#turned, #turned, #row], iterator_types = ["parallel", "reduction"]} %row, %m, %v : vector<1x2xi32>, vector<1x2xi32> into vector<2xi32>
  return %r : vector<2xi32>
}

// CONTRACT-DAG: declined absorb-result-transpose: its source is no contraction with one use
func.func @product_is_used(%m: vector<2x2xi32>) -> (vector<2x2xi32>, vector<2x2xi32>) {
  %acc = vector.transpose %m, [1, 0] : vector<2x2xi32> to vector<2x2xi32>
  %product = vector.contract #matmul %m, %m, %acc : vector<2x2xi32>, vector<2x2xi32> into vector<2x2xi32>
  %r = vector.transpose %product, [1, 0] : vector<2x2xi32> to vector<2x2xi32>
  return %product, %r : vector<2x2xi32>, vector<2x2xi32>
}

// UNROLL-DAG: declined unroll-contraction: it is scalable
// UNROLL-DAG: declined unroll-gather: it is scalable
func.func @scalable(%m: vector<2x2xi32>, %t: tensor<8xi32>, %wide: vector<2x[2]xi32>, %mask: vector<2x[2]xi1>, %i: index) -> vector<2x[2]xi32> {
  %v = vector.gather %t[%i] [%wide], %mask, %wide : tensor<8xi32>, vector<2x[2]xi32>, vector<2x[2]xi1>, vector<2x[2]xi32> into vector<2x[2]xi32>
  %r = vector.contract #matmul %m, %v, %wide : vector<2x2xi32>, vector<2x[2]xi32> into vector<2x[2]xi32>
  return %r : vector<2x[2]xi32>
}

// TREE-DAG: declined elements-to-shuffle-tree: it does not make a row
func.func @matrix(%v: vector<2xi32>) -> vector<2x1xi32> {
  %e:2 = vector.to_elements %v : vector<2xi32>
  %r = vector.from_elements %e#1, %e#0 : vector<2x1xi32>
  return %r : vector<2x1xi32>
}

// SINK-DAG: declined sink-broadcasts: it takes no scalars
// SINK-DAG: declined hoist-extract: a fused multiply-add takes no scalars
func.func @fused(%x: f32) -> f32 {
  %xs = vector.broadcast %x : f32 to vector<2xf32>
  %v = vector.fma %xs, %xs, %xs : vector<2xf32>
  %r = vector.extract %v[1] : f32 from vector<2xf32>
  return %r : f32
}

// SINK-DAG: declined hoist-extract: it changes between a scalar and a vector
// SINK-DAG: declined narrow-load: it changes between a scalar and a vector
func.func @element_as_vector(%v: vector<2xi32>, %m: memref<4xi32>, %i: index) -> (vector<1xi32>, vector<1xi32>) {
  %sum = arith.addi %v, %v : vector<2xi32>
  %a = vector.extract %sum[1] : vector<1xi32> from vector<2xi32>
  %loaded = vector.load %m[%i] : memref<4xi32>, vector<2xi32>
  %b = vector.extract %loaded[1] : vector<1xi32> from vector<2xi32>
  return %a, %b : vector<1xi32>, vector<1xi32>
}

// SINK-DAG: declined narrow-load: the load is scalable
// SINK-DAG: declined narrow-load: the buffer lacks some of its dims
// SINK-DAG: declined narrow-load: the elements are not whole bytes
// UNROLL-DAG: declined unroll-access: its buffer lacks some of its dims
func.func @loads(%m: memref<16xi32>, %rows: memref<4xvector<2xi32>>, %nibbles: memref<4xi4>, %i: index) -> (i32, i32, i4) {
  %scalable = vector.load %m[%i] : memref<16xi32>, vector<[2]xi32>
  %a = vector.extract %scalable[1] : i32 from vector<[2]xi32>
  %row = vector.load %rows[%i] : memref<4xvector<2xi32>>, vector<2xi32>
  %b = vector.extract %row[1] : i32 from vector<2xi32>
  %narrow = vector.load %nibbles[%i] : memref<4xi4>, vector<2xi4>
  %c = vector.extract %narrow[1] : i4 from vector<2xi4>
  return %a, %b, %c : i32, i32, i4
}

// SINK-DAG: declined narrow-store: its value is no broadcast with one use
func.func @store(%m: memref<4xi32>, %v: vector<1xi32>, %i: index) {
  vector.store %v, %m[%i] : memref<4xi32>, vector<1xi32>
  return
}

// SINK-DAG: declined sink-transposes: all its operands are constants
func.func @transposed_constant() -> vector<3x2xi32> {
  %a = arith.constant dense<[[1, 2, 3], [4, 5, 6]]> : vector<2x3xi32>
  %b = arith.constant dense<[[1, 2], [3, 4], [5, 6]]> : vector<3x2xi32>
  %0 = vector.transpose %a, [1, 0] : vector<2x3xi32> to vector<3x2xi32>
  %1 = arith.subi %0, %b : vector<3x2xi32>
  return %1 : vector<3x2xi32>
}
