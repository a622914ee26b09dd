// RUN: terrace opt %s --split-input-file --outline-kernels=fewest=2 --tile-and-pack=target=avx512 --cse --share-tiles | FileCheck %s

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
func.func @shallow(%x0: memref<12x8xf32>, %w0: memref<8x64xf32>, %y0: memref<12x64xf32>, %x1: memref<12x16xf32>, %w1: memref<16x64xf32>, %y1: memref<12x64xf32>) {
  linalg.matmul {terrace.schedule = {pack = [1], rows = 6}} ins(%x0, %w0 : memref<12x8xf32>, memref<8x64xf32>) outs(%y0 : memref<12x64xf32>)
  linalg.matmul {terrace.schedule = {pack = [1], rows = 6}} ins(%x1, %w1 : memref<12x16xf32>, memref<16x64xf32>) outs(%y1 : memref<12x64xf32>)
  return
}
