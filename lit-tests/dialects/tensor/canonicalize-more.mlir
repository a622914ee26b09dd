// RUN: terrace opt %s --canonicalize --check-patterns --check-semantics=quiet | FileCheck %s

// CHECK-LABEL: func @bitcast_twice(
// CHECK-NEXT: bitcast %arg0 : tensor<4xi32> to tensor<4xf32>
func.func @bitcast_twice(%x: tensor<4xi32>) -> tensor<4xf32> {
  %0 = tensor.bitcast %x : tensor<4xi32> to tensor<4xui32>
  %r = tensor.bitcast %0 : tensor<4xui32> to tensor<4xf32>
  return %r : tensor<4xf32>
}

// CHECK-LABEL: func @keep_one_bitcast(
// CHECK-NEXT: tensor.bitcast %arg0
func.func @keep_one_bitcast(%x: tensor<4xi32>) -> tensor<4xf32> {
  %r = tensor.bitcast %x : tensor<4xi32> to tensor<4xf32>
  return %r : tensor<4xf32>
}

// CHECK-LABEL: func @concat_of_one(
// CHECK-NEXT: tensor.cast %arg0
func.func @concat_of_one(%x: tensor<4xf32>) -> tensor<?xf32> {
  %r = tensor.concat dim(0) %x : (tensor<4xf32>) -> tensor<?xf32>
  return %r : tensor<?xf32>
}

// CHECK-LABEL: func @concat_shares_sizes(
// CHECK-NEXT: tensor.cast %arg1 : tensor<?x?xf32> to tensor<?x4xf32>
func.func @concat_shares_sizes(%x: tensor<2x4xf32>, %y: tensor<?x?xf32>) -> tensor<?x4xf32> {
  %r = tensor.concat dim(0) %x, %y : (tensor<2x4xf32>, tensor<?x?xf32>) -> tensor<?x4xf32>
  return %r : tensor<?x4xf32>
}

// CHECK-LABEL: func @concat_adds_sizes(
// CHECK-NEXT: -> tensor<5xf32>
func.func @concat_adds_sizes(%x: tensor<2xf32>, %y: tensor<3xf32>) -> tensor<?xf32> {
  %r = tensor.concat dim(0) %x, %y : (tensor<2xf32>, tensor<3xf32>) -> tensor<?xf32>
  return %r : tensor<?xf32>
}

// CHECK-LABEL: func @keep_concat_of_unknown_size(
// CHECK-NEXT: concat dim(0) %arg0, %arg1 {{.*}} -> tensor<?xf32>
func.func @keep_concat_of_unknown_size(%x: tensor<2xf32>, %y: tensor<?xf32>) -> tensor<?xf32> {
  %r = tensor.concat dim(0) %x, %y : (tensor<2xf32>, tensor<?xf32>) -> tensor<?xf32>
  return %r : tensor<?xf32>
}

// CHECK-LABEL: func @cast_of_empty(
// CHECK-NEXT: tensor.empty() : tensor<4xf32>
func.func @cast_of_empty(%n: index) -> tensor<4xf32> {
  %0 = tensor.empty(%n) : tensor<?xf32>
  %r = tensor.cast %0 : tensor<?xf32> to tensor<4xf32>
  return %r : tensor<4xf32>
}

// CHECK-LABEL: func @empty_of_constant_size(
// CHECK-NEXT: tensor.empty(%arg0) : tensor<4x?xf32>
func.func @empty_of_constant_size(%n: index) -> tensor<?x?xf32> {
  %c4 = arith.constant 4 : index
  %r = tensor.empty(%c4, %n) : tensor<?x?xf32>
  return %r : tensor<?x?xf32>
}

// CHECK-LABEL: func @dim_of_empty(
// CHECK-NEXT: return %arg1
func.func @dim_of_empty(%m: index, %n: index) -> index {
  %c2 = arith.constant 2 : index
  %0 = tensor.empty(%m, %n) : tensor<?x3x?xf32>
  %r = tensor.dim %0, %c2 : tensor<?x3x?xf32>
  return %r : index
}

// CHECK-LABEL: func @keep_unknown_dim_of_empty(
// CHECK-NEXT: tensor.empty
// CHECK-NEXT: tensor.dim %0, %arg1
func.func @keep_unknown_dim_of_empty(%n: index, %i: index) -> index {
  %0 = tensor.empty(%n) : tensor<?x3xf32>
  %r = tensor.dim %0, %i : tensor<?x3xf32>
  return %r : index
}

// CHECK-LABEL: func @dim_of_cast(
// CHECK-NEXT: tensor.dim %arg0, %arg1
func.func @dim_of_cast(%x: tensor<?x3xf32>, %i: index) -> index {
  %0 = tensor.cast %x : tensor<?x3xf32> to tensor<?x?xf32>
  %r = tensor.dim %0, %i : tensor<?x?xf32>
  return %r : index
}

// CHECK-LABEL: func @dim_of_destination(
// CHECK-NEXT: tensor.dim %arg0, %arg2
func.func @dim_of_destination(%x: tensor<?xf32>, %v: f32, %i: index) -> index {
  %0 = tensor.insert %v into %x[%i] : tensor<?xf32>
  %r = tensor.dim %0, %i : tensor<?xf32>
  return %r : index
}

// CHECK-LABEL: func @dim_of_reshape(
// CHECK-NEXT: tensor.extract %arg1[%arg2]
func.func @dim_of_reshape(%x: tensor<?xf32>, %shape: tensor<2xindex>, %i: index) -> index {
  %0 = tensor.reshape %x(%shape) : (tensor<?xf32>, tensor<2xindex>) -> tensor<?x?xf32>
  %r = tensor.dim %0, %i : tensor<?x?xf32>
  return %r : index
}

// CHECK-LABEL: func @extract_of_cast(
// CHECK-NEXT: tensor.extract %arg0[%arg1]
func.func @extract_of_cast(%x: tensor<4xf32>, %i: index) -> f32 {
  %0 = tensor.cast %x : tensor<4xf32> to tensor<?xf32>
  %r = tensor.extract %0[%i] : tensor<?xf32>
  return %r : f32
}

// CHECK-LABEL: func @keep_extract_of_unranked(
// CHECK-NEXT: tensor.cast
func.func @keep_extract_of_unranked(%x: tensor<*xf32>, %i: index) -> f32 {
  %0 = tensor.cast %x : tensor<*xf32> to tensor<?xf32>
  %r = tensor.extract %0[%i] : tensor<?xf32>
  return %r : f32
}

// CHECK-LABEL: func @extract_of_index_cast(
// CHECK-NEXT: tensor.extract %arg0[%arg1]
// CHECK-NEXT: i8 to index
func.func @extract_of_index_cast(%x: tensor<4xi8>, %i: index) -> index {
  %0 = arith.index_cast %x : tensor<4xi8> to tensor<4xindex>
  %r = tensor.extract %0[%i] : tensor<4xindex>
  return %r : index
}

// CHECK-LABEL: func @extract_of_generate(
// CHECK-NEXT: arith.muli %arg0, %arg0
func.func @extract_of_generate(%k: index) -> index {
  %0 = tensor.generate {
^bb0(%i: index):
    %square = arith.muli %i, %i : index
    tensor.yield %square : index
  } : tensor<8xindex>
  %r = tensor.extract %0[%k] : tensor<8xindex>
  return %r : index
}

// CHECK-LABEL: func @keep_generate_that_loads(
// CHECK: tensor.generate
// CHECK: memref.store
// CHECK: tensor.extract
func.func @keep_generate_that_loads(%m: memref<8xf32>, %k: index, %v: f32) -> f32 {
  %0 = tensor.generate {
^bb0(%i: index):
    %old = memref.load %m[%i] : memref<8xf32>
    tensor.yield %old : f32
  } : tensor<8xf32>
  memref.store %v, %m[%k] : memref<8xf32>
  %r = tensor.extract %0[%k] : tensor<8xf32>
  return %r : f32
}

// CHECK-LABEL: func @pad_by_nothing(
// CHECK-NEXT: return %arg0
func.func @pad_by_nothing(%x: tensor<?xf32>, %v: f32) -> tensor<?xf32> {
  %r = tensor.pad %x low[0] high[0] { ^bb0(%i: index): tensor.yield %v : f32 } : tensor<?xf32> to tensor<?xf32>
  return %r : tensor<?xf32>
}

// CHECK-LABEL: func @keep_nofold_pad(
// CHECK-NEXT: tensor.pad %arg0 nofold
func.func @keep_nofold_pad(%x: tensor<?xf32>, %v: f32) -> tensor<?xf32> {
  %r = tensor.pad %x nofold low[0] high[0] { ^bb0(%i: index): tensor.yield %v : f32 } : tensor<?xf32> to tensor<?xf32>
  return %r : tensor<?xf32>
}

// CHECK-LABEL: func @cast_of_pad(
// CHECK: } : tensor<?xf32> to tensor<4xf32>
// CHECK-NEXT: return
func.func @cast_of_pad(%x: tensor<?xf32>, %v: f32) -> tensor<4xf32> {
  %0 = tensor.pad %x low[1] high[0] { ^bb0(%i: index): tensor.yield %v : f32 } : tensor<?xf32> to tensor<?xf32>
  %r = tensor.cast %0 : tensor<?xf32> to tensor<4xf32>
  return %r : tensor<4xf32>
}

// CHECK-LABEL: func @orthogonal_pads(
// CHECK: extract_slice %arg0[1, 2] [3, 2]
// CHECK-NEXT: low[0, 0] high[1, 2]
// CHECK-NOT: tensor.pad
func.func @orthogonal_pads(%x: tensor<8x8xf32>) -> tensor<4x4xf32> {
  %zero = arith.constant 0.0 : f32
  %0 = tensor.extract_slice %x[1, 0] [3, 8] [1, 1] : tensor<8x8xf32> to tensor<3x8xf32>
  %1 = tensor.pad %0 low[0, 0] high[1, 0] { ^bb0(%i: index, %j: index): tensor.yield %zero : f32 } : tensor<3x8xf32> to tensor<4x8xf32>
  %2 = tensor.extract_slice %1[0, 2] [4, 2] [1, 1] : tensor<4x8xf32> to tensor<4x2xf32>
  %r = tensor.pad %2 low[0, 0] high[0, 2] { ^bb0(%i: index, %j: index): tensor.yield %zero : f32 } : tensor<4x2xf32> to tensor<4x4xf32>
  return %r : tensor<4x4xf32>
}

// CHECK-LABEL: func @keep_pads_of_two_values(
// CHECK: high[1, 0]
// CHECK: high[0, 2]
func.func @keep_pads_of_two_values(%x: tensor<8x8xf32>, %v: f32) -> tensor<4x4xf32> {
  %zero = arith.constant 0.0 : f32
  %0 = tensor.extract_slice %x[1, 0] [3, 8] [1, 1] : tensor<8x8xf32> to tensor<3x8xf32>
  %1 = tensor.pad %0 low[0, 0] high[1, 0] { ^bb0(%i: index, %j: index): tensor.yield %v : f32 } : tensor<3x8xf32> to tensor<4x8xf32>
  %2 = tensor.extract_slice %1[0, 2] [4, 2] [1, 1] : tensor<4x8xf32> to tensor<4x2xf32>
  %r = tensor.pad %2 low[0, 0] high[0, 2] { ^bb0(%i: index, %j: index): tensor.yield %zero : f32 } : tensor<4x2xf32> to tensor<4x4xf32>
  return %r : tensor<4x4xf32>
}

// CHECK-LABEL: func @expand_of_cast(
// CHECK-NEXT: output_shape [2, 4] : tensor<8xf32> into tensor<2x4xf32>
func.func @expand_of_cast(%x: tensor<8xf32>) -> tensor<?x4xf32> {
  %c2 = arith.constant 2 : index
  %0 = tensor.cast %x : tensor<8xf32> to tensor<?xf32>
  %r = tensor.expand_shape %0 [[0, 1]] output_shape [%c2, 4] : tensor<?xf32> into tensor<?x4xf32>
  return %r : tensor<?x4xf32>
}

// CHECK-LABEL: func @collapse_of_cast(
// CHECK-NEXT: tensor<2x4xf32> into tensor<8xf32>
func.func @collapse_of_cast(%x: tensor<2x4xf32>) -> tensor<?xf32> {
  %0 = tensor.cast %x : tensor<2x4xf32> to tensor<?x4xf32>
  %r = tensor.collapse_shape %0 [[0, 1]] : tensor<?x4xf32> into tensor<?xf32>
  return %r : tensor<?xf32>
}

// CHECK-LABEL: func @keep_collapse_of_refining_cast(
// CHECK-NEXT: tensor.cast %arg0
func.func @keep_collapse_of_refining_cast(%x: tensor<?x4xf32>) -> tensor<8xf32> {
  %0 = tensor.cast %x : tensor<?x4xf32> to tensor<2x4xf32>
  %r = tensor.collapse_shape %0 [[0, 1]] : tensor<2x4xf32> into tensor<8xf32>
  return %r : tensor<8xf32>
}

// CHECK-LABEL: func @collapse_of_splat(
// CHECK-NEXT: tensor.splat %arg0 : tensor<6xf32>
func.func @collapse_of_splat(%v: f32) -> tensor<6xf32> {
  %0 = tensor.splat %v : tensor<2x3xf32>
  %r = tensor.collapse_shape %0 [[0, 1]] : tensor<2x3xf32> into tensor<6xf32>
  return %r : tensor<6xf32>
}

// CHECK-LABEL: func @keep_collapse_of_dynamic_splat(
// CHECK: tensor.collapse_shape
func.func @keep_collapse_of_dynamic_splat(%v: f32, %n: index) -> tensor<?xf32> {
  %0 = tensor.splat %v[%n] : tensor<?x3xf32>
  %r = tensor.collapse_shape %0 [[0, 1]] : tensor<?x3xf32> into tensor<?xf32>
  return %r : tensor<?xf32>
}

// CHECK-LABEL: func @expand_of_elements(
// CHECK-NEXT: from_elements %arg0, %arg1 : tensor<2x1xf32>
func.func @expand_of_elements(%a: f32, %b: f32) -> tensor<2x1xf32> {
  %0 = tensor.from_elements %a, %b : tensor<2xf32>
  %r = tensor.expand_shape %0 [[0, 1]] output_shape [2, 1] : tensor<2xf32> into tensor<2x1xf32>
  return %r : tensor<2x1xf32>
}

// CHECK-LABEL: func @expand_twice(
// CHECK-NEXT: tensor<24xf32> into tensor<2x3x4xf32>
func.func @expand_twice(%x: tensor<24xf32>) -> tensor<2x3x4xf32> {
  %0 = tensor.expand_shape %x [[0, 1]] output_shape [6, 4] : tensor<24xf32> into tensor<6x4xf32>
  %r = tensor.expand_shape %0 [[0, 1], [2]] output_shape [2, 3, 4] : tensor<6x4xf32> into tensor<2x3x4xf32>
  return %r : tensor<2x3x4xf32>
}

// CHECK-LABEL: func @collapse_twice(
// CHECK-NEXT: tensor<2x3x4xf32> into tensor<24xf32>
func.func @collapse_twice(%x: tensor<2x3x4xf32>) -> tensor<24xf32> {
  %0 = tensor.collapse_shape %x [[0, 1], [2]] : tensor<2x3x4xf32> into tensor<6x4xf32>
  %r = tensor.collapse_shape %0 [[0, 1]] : tensor<6x4xf32> into tensor<24xf32>
  return %r : tensor<24xf32>
}

// CHECK-LABEL: func @collapse_of_expand(
// CHECK-NEXT: tensor<24xf32> into tensor<6x4xf32>
func.func @collapse_of_expand(%x: tensor<24xf32>) -> tensor<6x4xf32> {
  %0 = tensor.expand_shape %x [[0, 1, 2]] output_shape [2, 3, 4] : tensor<24xf32> into tensor<2x3x4xf32>
  %r = tensor.collapse_shape %0 [[0, 1], [2]] : tensor<2x3x4xf32> into tensor<6x4xf32>
  return %r : tensor<6x4xf32>
}

// CHECK-LABEL: func @keep_crossing_reshapes(
// CHECK-NEXT: tensor.expand_shape
// CHECK-NEXT: tensor.collapse_shape
func.func @keep_crossing_reshapes(%x: tensor<6x4xf32>) -> tensor<2x12xf32> {
  %0 = tensor.expand_shape %x [[0, 1], [2]] output_shape [2, 3, 4] : tensor<6x4xf32> into tensor<2x3x4xf32>
  %r = tensor.collapse_shape %0 [[0], [1, 2]] : tensor<2x3x4xf32> into tensor<2x12xf32>
  return %r : tensor<2x12xf32>
}

// CHECK-LABEL: func @slice_of_cast(
// CHECK-NEXT: tensor.extract_slice %arg0[3] [2]
func.func @slice_of_cast(%x: tensor<8xf32>) -> tensor<2xf32> {
  %0 = tensor.cast %x : tensor<8xf32> to tensor<?xf32>
  %r = tensor.extract_slice %0[3] [2] [1] : tensor<?xf32> to tensor<2xf32>
  return %r : tensor<2xf32>
}

// CHECK-LABEL: func @keep_slice_past_the_end(
// CHECK-NEXT: tensor.cast
func.func @keep_slice_past_the_end(%x: tensor<4xf32>) -> tensor<2xf32> {
  %0 = tensor.cast %x : tensor<4xf32> to tensor<?xf32>
  %r = tensor.extract_slice %0[3] [2] [1] : tensor<?xf32> to tensor<2xf32>
  return %r : tensor<2xf32>
}

// CHECK-LABEL: func @cast_of_slice(
// CHECK-NEXT: tensor.extract_slice %arg0[3] [2]
func.func @cast_of_slice(%x: tensor<8xf32>, %n: index) -> tensor<2xf32> {
  %0 = tensor.extract_slice %x[3] [%n] [1] : tensor<8xf32> to tensor<?xf32>
  %r = tensor.cast %0 : tensor<?xf32> to tensor<2xf32>
  return %r : tensor<2xf32>
}

// CHECK-LABEL: func @keep_cast_past_the_end(
// CHECK: tensor.cast
func.func @keep_cast_past_the_end(%x: tensor<4xf32>, %n: index) -> tensor<2xf32> {
  %0 = tensor.extract_slice %x[3] [%n] [1] : tensor<4xf32> to tensor<?xf32>
  %r = tensor.cast %0 : tensor<?xf32> to tensor<2xf32>
  return %r : tensor<2xf32>
}
