// RUN: terrace opt %s --check-semantics=off --tile-and-pack=target=avx2 | FileCheck %s
// RUN: terrace opt %s --check-semantics=off --optimize=target=avx2 | FileCheck %s --check-prefix=AVX2
// RUN: terrace opt %s --check-semantics=off --optimize=target=neon | FileCheck %s --check-prefix=NEON

// CHECK-LABEL: func @large(
// CHECK: memref.alloc
// CHECK: scf.for
// CHECK-NOT: memref.alloc
// CHECK: memref.prefetch {{.*}}, read
// CHECK: memref.prefetch {{.*}}, write
// CHECK-NOT: memref.alloc
// CHECK: memref.dealloc
// AVX2-LABEL: func @large(
// AVX2: :12 = scf.for {{.*}} -> (vector<8xf32>,
// NEON-LABEL: func @large(
// NEON: :24 = scf.for {{.*}} -> (vector<4xf32>,
func.func @large(%a: memref<1200x512xf32>, %b: memref<512x256xf32>, %c: memref<1200x256xf32>) {
  linalg.matmul ins(%a, %b : memref<1200x512xf32>, memref<512x256xf32>) outs(%c : memref<1200x256xf32>)
  return
}

// CHECK-LABEL: func @rows_stay_in_cache(
// CHECK: memref.alloc
// CHECK-NOT: memref.prefetch
func.func @rows_stay_in_cache(%a: memref<48x512xf32>, %b: memref<512x256xf32>, %c: memref<48x256xf32>) {
  linalg.matmul ins(%a, %b : memref<48x512xf32>, memref<512x256xf32>) outs(%c : memref<48x256xf32>)
  return
}

// CHECK-LABEL: func @transposed_rows(
// CHECK: memref.view {{.*}} to memref<8x512x16xf32>
// CHECK: memref.view {{.*}} to memref<96x512xf32>
func.func @transposed_rows(%a: memref<512x96xf32>, %b: memref<512x256xf32>, %c: memref<96x256xf32>) {
  linalg.matmul indexing_maps = [affine_map<(m, n, k) -> (k, m)>, affine_map<(m, n, k) -> (k, n)>, affine_map<(m, n, k) -> (m, n)>]
      ins(%a, %b : memref<512x96xf32>, memref<512x256xf32>) outs(%c : memref<96x256xf32>)
  return
}

// Weights that are a tensor constant need no buffer and no copy when the program runs.
// AVX2-LABEL: func @constant_weights(
// AVX2-NOT: memref.alloc
// AVX2: memref.get_global @{{.*}}.packed
// AVX2-NOT: memref.alloc
// AVX2: return
func.func @constant_weights(%a: memref<48x512xf32>, %c: memref<48x256xf32>) {
  %x = bufferization.to_tensor %a restrict : memref<48x512xf32> to tensor<48x512xf32>
  %y = bufferization.to_tensor %c restrict writable : memref<48x256xf32> to tensor<48x256xf32>
  %w = arith.constant dense<0.5> : tensor<512x256xf32>
  %r = linalg.matmul ins(%x, %w : tensor<48x512xf32>, tensor<512x256xf32>) outs(%y : tensor<48x256xf32>) -> tensor<48x256xf32>
  bufferization.materialize_in_destination %r in writable %c : (tensor<48x256xf32>, memref<48x256xf32>) -> ()
  return
}
