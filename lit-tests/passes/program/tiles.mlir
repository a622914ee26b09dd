// RUN: terrace opt %s --split-input-file --outline-kernels=fewest=2 --tile-and-pack=target=avx512 --cse --share-tiles | FileCheck %s
// RUN: terrace opt %s --split-input-file --optimize='target=avx512 threads=2' --outline-parallel-loops | FileCheck %s --check-prefix=THREADS

// CHECK: func private @[[TILE:depths.*tile]](%{{.*}}: memref<6x?xf32, strided<[?, 1], offset: ?>>
// CHECK-COUNT-2: call @[[TILE]](
func.func @depths(%x0: memref<12x128xf32>, %w0: memref<128x64xf32>, %y0: memref<12x64xf32>, %x1: memref<12x96xf32>, %w1: memref<96x64xf32>, %y1: memref<12x64xf32>) {
  linalg.matmul {terrace.schedule = {pack = [1], rows = 6}} ins(%x0, %w0 : memref<12x128xf32>, memref<128x64xf32>) outs(%y0 : memref<12x64xf32>)
  linalg.matmul {terrace.schedule = {pack = [1], rows = 6}} ins(%x1, %w1 : memref<12x96xf32>, memref<96x64xf32>) outs(%y1 : memref<12x64xf32>)
  return
}

// -----

// CHECK-LABEL: func private @widths.0
// CHECK-NOT: .tile
func.func @widths(%x0: memref<12x128xf32>, %w0: memref<128x64xf32>, %y0: memref<12x64xf32>, %x1: memref<12x128xf32>, %w1: memref<128x48xf32>, %y1: memref<12x48xf32>) {
  linalg.matmul {terrace.schedule = {pack = [1], rows = 6}} ins(%x0, %w0 : memref<12x128xf32>, memref<128x64xf32>) outs(%y0 : memref<12x64xf32>)
  linalg.matmul {terrace.schedule = {pack = [1], rows = 6}} ins(%x1, %w1 : memref<12x128xf32>, memref<128x48xf32>) outs(%y1 : memref<12x48xf32>)
  return
}

// -----

// The call would cost too much.
// CHECK-LABEL: func private @shallow.0
// CHECK-NOT: .tile
// CHECK-LABEL: func @shallow(
func.func @shallow(%x0: memref<12x8xf32>, %w0: memref<8x64xf32>, %y0: memref<12x64xf32>, %x1: memref<12x16xf32>, %w1: memref<16x64xf32>, %y1: memref<12x64xf32>) {
  linalg.matmul {terrace.schedule = {pack = [1], rows = 6}} ins(%x0, %w0 : memref<12x8xf32>, memref<8x64xf32>) outs(%y0 : memref<12x64xf32>)
  linalg.matmul {terrace.schedule = {pack = [1], rows = 6}} ins(%x1, %w1 : memref<12x16xf32>, memref<16x64xf32>) outs(%y1 : memref<12x64xf32>)
  return
}

// -----

// A loop that calls a tile is still shared among threads.
// THREADS-DAG: func private @threads.{{.*}}.tile(
// THREADS-DAG: func private @threads.0.matmul.share(
func.func @threads(%x: memref<96x256xf32>, %w: memref<256x256xf32>, %v: memref<128x256xf32>, %u: memref<96x128xf32>) -> memref<96x256xf32> {
  %y = memref.alloc() : memref<96x256xf32>
  linalg.matmul ins(%x, %w : memref<96x256xf32>, memref<256x256xf32>) outs(%y : memref<96x256xf32>)
  linalg.matmul ins(%u, %v : memref<96x128xf32>, memref<128x256xf32>) outs(%y : memref<96x256xf32>)
  linalg.matmul ins(%x, %w : memref<96x256xf32>, memref<256x256xf32>) outs(%y : memref<96x256xf32>)
  linalg.matmul ins(%u, %v : memref<96x128xf32>, memref<128x256xf32>) outs(%y : memref<96x256xf32>)
  return %y : memref<96x256xf32>
}
