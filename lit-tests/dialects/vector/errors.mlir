// RUN: terrace opt %s --split-input-file --verify-diagnostics

func.func @f(%v: vector<4xf32>) {
  // expected-error @+1 {{has 2 indices for}}
  vector.extract %v[0, 0] : f32 from vector<4xf32>
  return
}

// -----

func.func @f(%v: vector<4xf32>) {
  // expected-error @+1 {{which is outside dim 0}}
  vector.extract %v[4] : f32 from vector<4xf32>
  return
}

// -----

func.func @f(%w: vector<2x4xf32>) {
  // expected-error @+1 {{needs a result of type vector<4xf32>}}
  vector.extract %w[0] : f32 from vector<2x4xf32>
  return
}

// -----

func.func @f(%f: f32, %w: vector<2x4xf32>) {
  // expected-error @+1 {{needs a value of type vector<4xf32>}}
  vector.insert %f, %w[0] : f32 into vector<2x4xf32>
  return
}

// -----

func.func @f(%i: index, %v: vector<4xf32>) {
  // expected-error @+1 {{needs one element type}}
  vector.insert %i, %v[0] : index into vector<4xf32>
  return
}

// -----

func.func @f(%f: f32) {
  // expected-error @+1 {{needs 2 elements}}
  vector.from_elements %f : vector<2xf32>
  return
}

// -----

func.func @f(%v: vector<4xf32>) {
  // expected-error @+1 {{can only add leading dims}}
  vector.broadcast %v : vector<4xf32> to vector<[4]xf32>
  return
}

// -----

func.func @f(%s: vector<[4]xf32>) {
  // expected-error @+1 {{needs equally many elements}}
  vector.shape_cast %s : vector<[4]xf32> to vector<4xf32>
  return
}

// -----

func.func @f(%w: vector<2x4xf32>) {
  // expected-error @+1 {{needs a permutation}}
  vector.transpose %w, [0, 0] : vector<2x4xf32> to vector<2x4xf32>
  return
}

// -----

func.func @f(%w: vector<2x4xf32>) {
  // expected-error @+1 {{can only change the last dim}}
  vector.bitcast %w : vector<2x4xf32> to vector<4x2xf32>
  return
}

// -----

func.func @f(%v: vector<4xf32>) {
  // expected-error @+1 {{rows of 128 bits as rows of 32}}
  vector.bitcast %v : vector<4xf32> to vector<4xi8>
  return
}

// -----

func.func @f(%v: vector<4xf32>, %w: vector<2x4xf32>) {
  // expected-error @+1 {{differ only in their first dim}}
  vector.shuffle %v, %w [0] : vector<4xf32>, vector<2x4xf32>
  return
}

// -----

func.func @f(%v: vector<4xf32>) {
  // expected-error @+1 {{at least one index}}
  vector.shuffle %v, %v [] : vector<4xf32>, vector<4xf32>
  return
}

// -----

func.func @f(%v: vector<4xf32>) {
  // expected-error @+1 {{only 8 to pick from}}
  vector.shuffle %v, %v [8] : vector<4xf32>, vector<4xf32>
  return
}

// -----

func.func @f(%v: vector<4xf32>) {
  // expected-error @+1 {{as many sizes and strides as offsets}}
  vector.extract_strided_slice %v {offsets = [0], sizes = [], strides = [1]} : vector<4xf32> to vector<4xf32>
  return
}

// -----

func.func @f(%v: vector<4xf32>) {
  // expected-error @+1 {{needs positive sizes}}
  vector.extract_strided_slice %v {offsets = [0], sizes = [0], strides = [1]} : vector<4xf32> to vector<4xf32>
  return
}

// -----

func.func @f(%v: vector<4xf32>) {
  // expected-error @+1 {{slice of 4 at 1, outside dim 0}}
  vector.extract_strided_slice %v {offsets = [1], sizes = [4], strides = [1]} : vector<4xf32> to vector<4xf32>
  return
}

// -----

func.func @f(%v: vector<4xf32>, %s: vector<[4]xf32>) {
  // expected-error @+1 {{can only be taken whole}}
  vector.insert_strided_slice %v, %s {offsets = [0], strides = [1]} : vector<4xf32> into vector<[4]xf32>
  return
}

// -----

func.func @f(%w: vector<2x4xf32>, %v: vector<4xf32>) {
  // expected-error @+1 {{whose rank is lower}}
  vector.insert_strided_slice %w, %v {offsets = [0], strides = [1]} : vector<2x4xf32> into vector<4xf32>
  return
}

// -----

func.func @f(%v: vector<4xf32>, %w: vector<2x4xf32>) {
  // expected-error @+1 {{needs 2 offsets}}
  vector.insert_strided_slice %v, %w {offsets = [0], strides = [1]} : vector<4xf32> into vector<2x4xf32>
  return
}

// -----

func.func @f(%v: vector<4xf32>, %w: vector<2x4xf32>) {
  // expected-error @+1 {{needs 1 stride}}
  vector.insert_strided_slice %v, %w {offsets = [0, 0], strides = []} : vector<4xf32> into vector<2x4xf32>
  return
}

// -----

func.func @f(%v: vector<4xf32>, %w: vector<2x4xf32>) {
  // expected-error @+1 {{has the offset 2}}
  vector.insert_strided_slice %v, %w {offsets = [2, 0], strides = [1]} : vector<4xf32> into vector<2x4xf32>
  return
}

// -----

func.func @f(%s: vector<[4]xf32>) {
  // expected-error @+1 {{a multiple of 4}}
  vector.scalable.extract %s[2] : vector<4xf32> from vector<[4]xf32>
  return
}

// -----

func.func @f(%i: index) {
  // expected-error @+1 {{needs 1 bound}}
  vector.create_mask %i, %i : vector<4xi1>
  return
}

// -----

func.func @f() {
  // expected-error @+1 {{a bound from 0 to 4}}
  vector.constant_mask [5] : vector<4xi1>
  return
}

// -----

func.func @f() {
  // expected-error @+1 {{all or none of the scalable dim}}
  vector.constant_mask [2] : vector<[4]xi1>
  return
}

// -----

func.func @f() {
  // expected-error @+1 {{all bounds to be 0}}
  vector.constant_mask [0, 1] : vector<2x2xi1>
  return
}

// -----

func.func @f(%v: vector<4xf32>) {
  // expected-error @+1 {{cannot combine elements of f32 by 'xor'}}
  vector.reduction <xor>, %v : vector<4xf32> into f32
  return
}

// -----

func.func @f(%v: vector<4xf32>) {
  // expected-error @+1 {{scans dim 1}}
  vector.scan <add>, %v, %v {inclusive = true, reduction_dim = 1} : vector<4xf32>, vector<4xf32>
  return
}

// -----

func.func @f(%v: vector<4xf32>) {
  // expected-error @+1 {{needs an initial value}}
  vector.scan <add>, %v, %v {inclusive = true, reduction_dim = 0} : vector<4xf32>, vector<4xf32>
  return
}

// -----

func.func @f(%v: vector<4xf32>, %w: vector<2x4xf32>) {
  // expected-error @+1 {{of rank 1 on the right}}
  vector.outerproduct %v, %w : vector<4xf32>, vector<2x4xf32>
  return
}

// -----

func.func @f(%s: vector<[4]xf32>, %v: vector<4xf32>) {
  // expected-error @+1 {{a scalable right side}}
  vector.outerproduct %s, %v : vector<[4]xf32>, vector<4xf32>
  return
}

// -----

func.func @f(%v: vector<4xf32>, %f: f32) {
  // expected-error @+1 {{needs 3 indexing maps}}
  vector.contract {indexing_maps = [affine_map<(k) -> (k)>, affine_map<(k) -> (k)>], iterator_types = ["reduction"]} %v, %v, %f : vector<4xf32>, vector<4xf32> into f32
  return
}

// -----

func.func @f(%v: vector<4xf32>, %f: f32) {
  // expected-error @+1 {{needs map 2 to take 1 dim to 0 results}}
  vector.contract {indexing_maps = [affine_map<(k) -> (k)>, affine_map<(k) -> (k)>, affine_map<(k) -> (k)>], iterator_types = ["reduction"]} %v, %v, %f : vector<4xf32>, vector<4xf32> into f32
  return
}

// -----

func.func @f(%v: vector<4xf32>, %f: f32) {
  // expected-error @+1 {{to pick distinct dims}}
  vector.contract {indexing_maps = [affine_map<(k) -> (k)>, affine_map<(k) -> (0)>, affine_map<(k) -> ()>], iterator_types = ["reduction"]} %v, %v, %f : vector<4xf32>, vector<4xf32> into f32
  return
}

// -----

func.func @f(%v: vector<4xf32>) {
  // expected-error @+1 {{needs a reduction dim}}
  vector.contract {indexing_maps = [affine_map<(k) -> (k)>, affine_map<(k) -> (k)>, affine_map<(k) -> (k)>], iterator_types = ["parallel"]} %v, %v, %v : vector<4xf32>, vector<4xf32> into vector<4xf32>
  return
}

// -----

func.func @f(%v: vector<4xf32>) {
  // expected-error @+1 {{needs a scalar accumulator}}
  vector.contract {indexing_maps = [affine_map<(k) -> (k)>, affine_map<(k) -> (k)>, affine_map<(k) -> (k)>], iterator_types = ["reduction"]} %v, %v, %v : vector<4xf32>, vector<4xf32> into vector<4xf32>
  return
}

// -----

func.func @f(%u: vector<4xui8>, %f: f32) {
  // expected-error @+1 {{needs signless integers}}
  vector.contract {indexing_maps = [affine_map<(k) -> (k)>, affine_map<(k) -> (k)>, affine_map<(k) -> ()>], iterator_types = ["reduction"]} %u, %u, %f : vector<4xui8>, vector<4xui8> into f32
  return
}

// -----

func.func @f(%g: memref<4xf32, strided<[2]>>, %i: index) {
  // expected-error @+1 {{a last dim of stride 1}}
  vector.load %g[%i] : memref<4xf32, strided<[2]>>, vector<4xf32>
  return
}

// -----

func.func @f(%b: memref<4x4xf32>, %i: index) {
  // expected-error @+1 {{needs 2 indices}}
  vector.load %b[%i] : memref<4x4xf32>, vector<4xf32>
  return
}

// -----

func.func @f(%b: memref<4x4xf32>, %i: index, %k: vector<4xi1>, %w: vector<2x4xf32>) {
  // expected-error @+1 {{to have the dims of}}
  vector.maskedstore %b[%i, %i], %k, %w : memref<4x4xf32>, vector<4xi1>, vector<2x4xf32>
  return
}

// -----

func.func @f(%g: memref<4xf32, strided<[2]>>) {
  // expected-error @+1 {{needs row-major buffers}}
  vector.type_cast %g : memref<4xf32, strided<[2]>> to memref<vector<4xf32>>
  return
}

// -----

func.func @f(%b: memref<4x4xf32>) {
  // expected-error @+1 {{the same scalars, sizes and memory space}}
  vector.type_cast %b : memref<4x4xf32> to memref<vector<4xf32>>
  return
}

// -----

func.func @f(%b: memref<4x4xf32>, %i: index, %f: f32) {
  // expected-error @+1 {{no longer has 'masked'}}
  vector.transfer_read %b[%i, %i], %f {masked = [true]} : memref<4x4xf32>, vector<4xf32>
  return
}

// -----

func.func @f(%b: memref<4x4xf32>, %i: index, %f: f32) {
  // expected-error @+1 {{to hold whole elements}}
  vector.transfer_read %b[%i, %i], %f : memref<4x4xf32>, vector<3xi8>
  return
}

// -----

func.func @f(%b: memref<4x4xf32>, %i: index, %f: f32) {
  // expected-error @+1 {{needs a map from 2 dims to 1 result}}
  vector.transfer_read %b[%i, %i], %f {permutation_map = affine_map<(r, c) -> (r, c)>} : memref<4x4xf32>, vector<4xf32>
  return
}

// -----

func.func @f(%b: memref<4x4xf32>, %i: index, %f: f32) {
  // expected-error @+1 {{distinct dims and zeros}}
  vector.transfer_read %b[%i, %i], %f {permutation_map = affine_map<(r, c) -> (c, c)>} : memref<4x4xf32>, vector<2x4xf32>
  return
}

// -----

func.func @f(%b: memref<4x4xf32>, %i: index, %f: f32) {
  // expected-error @+1 {{needs 1 flag}}
  vector.transfer_read %b[%i, %i], %f {in_bounds = [true, true]} : memref<4x4xf32>, vector<4xf32>
  return
}

// -----

func.func @f(%v: vector<4xf32>, %b: memref<4x4xf32>, %i: index) {
  // expected-error @+1 {{cannot broadcast}}
  vector.transfer_write %v, %b[%i, %i] {permutation_map = affine_map<(r, c) -> (0)>} : vector<4xf32>, memref<4x4xf32>
  return
}

// -----

func.func @f(%v: vector<4xf32>, %q: memref<4xvector<4xf32>>, %i: index, %k: vector<4xi1>) {
  // expected-error @+1 {{cannot have a mask when}}
  "vector.transfer_write"(%v, %q, %i, %k) <{in_bounds = [], operandSegmentSizes = array<i32: 1, 1, 1, 1>, permutation_map = affine_map<(i) -> ()>}> : (vector<4xf32>, memref<4xvector<4xf32>>, index, vector<4xi1>) -> ()
  return
}

// -----

func.func @f(%k: vector<4xi1>, %v: vector<4xf32>) {
  // expected-error @+1 {{cannot mask 'arith.negf'}}
  vector.mask %k { arith.negf %v : vector<4xf32> } : vector<4xi1> -> vector<4xf32>
  return
}

// -----

func.func @f(%k: vector<4xi1>, %b: memref<4x4xf32>, %i: index, %f: f32) {
  // expected-error @+1 {{needs a mask of type vector<2x4xi1>}}
  vector.mask %k { vector.transfer_read %b[%i, %i], %f : memref<4x4xf32>, vector<2x4xf32> } : vector<4xi1> -> vector<2x4xf32>
  return
}

// -----

func.func @f(%k: vector<4xi1>) {
  // expected-error @+1 {{but yields ()}}
  vector.mask %k { } : vector<4xi1> -> vector<4xf32>
  return
}

// -----

func.func @f(%f: f32) {
  // expected-error @+1 {{cannot print a string together}}
  vector.print %f : f32 str "x"
  return
}

// -----

func.func @f(%v: vector<1000000000000xi1>) {
  // expected-error @+1 {{can give at most 1048576 results}}
  %0 = vector.to_elements %v : vector<1000000000000xi1>
  return
}

// -----

func.func @f(%m: vector<4xi1>, %v: vector<4xf32>) {
  // expected-error @+1 {{needs a result for its pass-through value}}
  vector.mask %m, %v { vector.yield } : vector<4xi1>
  return
}

// -----

func.func @f(%m: vector<4xi1>, %v: vector<4xf32>) {
  // expected-error @+1 {{can mask one op, not 2}}
  %0 = vector.mask %m {
    %a = vector.reduction <add>, %v : vector<4xf32> into f32
    %b = vector.reduction <mul>, %v : vector<4xf32> into f32
    vector.yield %b : f32
  } : vector<4xi1> -> f32
  return
}

// -----

func.func @f(%m: vector<4xi1>, %v: vector<4xf32>, %x: f32) {
  // expected-error @+1 {{must yield the results of 'vector.reduction'}}
  %0 = vector.mask %m {
    %a = vector.reduction <add>, %v : vector<4xf32> into f32
    vector.yield %x : f32
  } : vector<4xi1> -> f32
  return
}

// -----

func.func @f(%v: vector<4xf32>, %x: f32) {
  // expected-error @+1 {{has a loop, d1, that neither factor uses}}
  %0 = vector.contract {indexing_maps = [affine_map<(i, j) -> (i)>, affine_map<(i, j) -> (i)>, affine_map<(i, j) -> ()>], iterator_types = ["reduction", "parallel"]} %v, %v, %x : vector<4xf32>, vector<4xf32> into f32
  return
}

// -----

func.func @f(%m: memref<4xf32>, %i: index, %x: f32) {
  // expected-error @+1 {{needs an affine map for 'permutation_map', not 1 : i64}}
  %0 = vector.transfer_read %m[%i], %x {permutation_map = 1} : memref<4xf32>, vector<4xf32>
  return
}

// -----

func.func @f(%m: memref<4xvector<2x2xf32>>, %i: index, %x: vector<2x2xf32>) {
  // expected-error @+1 {{cannot move vector<4xf32>, whose rank is lower than that of an element of}}
  %0 = vector.transfer_read %m[%i], %x {permutation_map = affine_map<(d0) -> (d0)>} : memref<4xvector<2x2xf32>>, vector<4xf32>
  return
}

// -----

func.func @f(%arg0: tensor<i32>, %arg1: index, %arg2: i32) {
  // expected-error @+1 {{needs a 'permutation_map' between tensor<i32> and vector<6xi32>}}
  %0 = vector.transfer_read %arg0[%arg1], %arg2 : tensor<i32>, vector<6xi32>
  return
}

// -----

func.func @f(%arg0: vector<2xi32>, %arg1: vector<3xi32>, %arg2: vector<2x3xi32>) {
  // expected-error @+1 {{needs two or three operands}}
  %0 = vector.outerproduct %arg0, %arg1, %arg1, %arg2 {kind = #vector.kind<add>} : vector<2xi32>, vector<3xi32>
  return
}

// -----

func.func @f(%arg0: vector<4xi32>, %arg1: i32) {
  // expected-error @+1 {{needs 3 operands, not 2}}
  %0 = vector.contract {indexing_maps = [affine_map<(d0) -> (d0)>, affine_map<(d0) -> (d0)>, affine_map<(d0) -> ()>], iterator_types = ["reduction"], kind = #vector.kind<add>} %arg0, %arg1 : vector<4xi32>, vector<4xi32> into i32
  return
}

// -----

func.func @f(%arg0: vector<4xi32>, %arg1: i32) {
  // expected-error @+1 {{needs iterator types that are "parallel" or "reduction", not "other"}}
  %0 = vector.contract {indexing_maps = [affine_map<(d0) -> (d0)>, affine_map<(d0) -> (d0)>, affine_map<(d0) -> ()>], iterator_types = ["other"], kind = #vector.kind<add>} %arg0, %arg0, %arg1 : vector<4xi32>, vector<4xi32> into i32
  return
}

// -----

func.func @f(%arg0: vector<[4]xi8>, %arg1: vector<[4]xi8>, %arg2: i32) {
  // expected-error @+1 {{needs a dictionary with 'iterator_types' before its operands}}
  %0 = vector.contract {indexing_maps = [affine_map<(d0) -> (d0)>, affine_map<(d0) -> (d0)>, affine_map<(d0) -> ()>], kind = #vector.kind<maxsi>} %arg0, %arg1, %arg2 : vector<[4]xi8>, vector<[4, 4]xi8> into i32
  return
}

// -----

func.func @f(%m: vector<4xi1>, %v: vector<4xf32>, %b: memref<4xf32>, %i: index) {
  // expected-error @+1 {{has a pass-through value, but 'vector.transfer_write' takes none}}
  "vector.mask"(%m, %v) ({
    vector.transfer_write %v, %b[%i] : vector<4xf32>, memref<4xf32>
    vector.yield
  }) : (vector<4xi1>, vector<4xf32>) -> ()
  return
}

// -----

func.func @f(%m: vector<4xi1>, %b: memref<4xf32>, %i: index, %x: f32) {
  // expected-error @+1 {{needs a pass-through value of type vector<4xf32>, not f32}}
  %0 = "vector.mask"(%m, %x) ({
    %v = vector.transfer_read %b[%i], %x : memref<4xf32>, vector<4xf32>
    vector.yield %v : vector<4xf32>
  }) : (vector<4xi1>, f32) -> vector<4xf32>
  return
}

// -----

func.func @f(%m: memref<8xi32>, %i: index) {
  // expected-error @+1 {{needs a memref of at least the rank of vector<2x2xi32>, not memref<8xi32>}}
  %0 = vector.load %m[%i] : memref<8xi32>, vector<2x2xi32>
  return
}
