// RUN: terrace opt %s --one-shot-bufferize=bufferize-function-boundaries | FileCheck %s
// A pack or an unpack has no form on buffers, so it is lowered on the way.

// CHECK-LABEL: func @there_and_back(%{{.*}}: memref<5xi32
// CHECK-NOT: tensor
func.func @there_and_back(%row: tensor<5xi32>, %filler: i32) -> tensor<5xi32> {
  %tiles = tensor.empty() : tensor<2x4xi32>
  %packed = linalg.pack %row padding_value(%filler : i32) inner_dims_pos = [0] inner_tiles = [4] into %tiles : tensor<5xi32> -> tensor<2x4xi32>
  %flat = tensor.empty() : tensor<5xi32>
  %unpacked = linalg.unpack %packed inner_dims_pos = [0] inner_tiles = [4] into %flat : tensor<2x4xi32> -> tensor<5xi32>
  return %unpacked : tensor<5xi32>
}
