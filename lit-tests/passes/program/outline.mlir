// RUN: terrace opt %s --outline-kernels=fewest=2 --split-input-file | FileCheck %s

// A fill, a product and an epilogue are one kernel. A float that differs becomes a parameter.
// CHECK-LABEL: func private @layers.0.matmul(
// CHECK-SAME: %[[OUT:.*]]: memref<8x8xf32> {llvm.noalias}
// CHECK-SAME: %[[SCALE:[^ ]*]]: f32)
// CHECK: arith.constant 0.0
// CHECK: linalg.fill
// CHECK: linalg.matmul
// CHECK: arith.mulf %{{.*}}, %[[SCALE]]
// CHECK-LABEL: func @layers(
// CHECK-DAG: %[[TWO:.*]] = arith.constant 2.0
// CHECK-DAG: %[[THREE:.*]] = arith.constant 3.0
// CHECK: call @layers.0.matmul({{.*}}, %[[TWO]])
// CHECK-NEXT: call @layers.0.matmul({{.*}}, %[[THREE]])
// CHECK-NOT: linalg
!m = memref<8x8xf32>
func.func @layers(%x: !m, %w: !m) -> (!m, !m) {
  %zero = arith.constant 0.0 : f32
  %two = arith.constant 2.0 : f32
  %three = arith.constant 3.0 : f32
  %a = memref.alloc() : !m
  %b = memref.alloc() : !m
  linalg.fill ins(%zero : f32) outs(%a : !m)
  linalg.matmul ins(%x, %w : !m, !m) outs(%a : !m)
  linalg.map outs(%a : !m) (%sum: f32) {
    %scaled = arith.mulf %sum, %two : f32
    linalg.yield %scaled : f32
  }
  linalg.fill ins(%zero : f32) outs(%b : !m)
  linalg.matmul ins(%a, %w : !m, !m) outs(%b : !m)
  linalg.map outs(%b : !m) (%sum: f32) {
    %scaled = arith.mulf %sum, %three : f32
    linalg.yield %scaled : f32
  }
  return %a, %b : !m, !m
}

// -----

// Buffers that may overlap get no promise, and so another function than those that cannot.
// CHECK-LABEL: func private @overlap.0.exp(%arg0: memref<64xf32>, %arg1: memref<64xf32>)
// CHECK-LABEL: func private @overlap.1.exp(%arg0: memref<64xf32> {llvm.noalias}, %arg1: memref<64xf32> {llvm.noalias})
// CHECK-LABEL: func private @overlap.2.exp(%arg0: memref<64xf32> {llvm.noalias, terrace.constant},
// CHECK-LABEL: func private @overlap.3.exp(%arg0: memref<64xf32> {llvm.noalias})
!v = memref<64xf32>
memref.global "private" constant @ones : !v = dense<1.0>
func.func @overlap(%x: !v, %y: !v) -> !v {
  %new = memref.alloc() : !v
  %ones = memref.get_global @ones : !v
  linalg.exp ins(%x : !v) outs(%y : !v)
  linalg.exp ins(%x : !v) outs(%new : !v)
  linalg.exp ins(%ones : !v) outs(%y : !v)
  linalg.exp ins(%x : !v) outs(%x : !v)
  return %new : !v
}

// -----

// The parts of a concatenation differ only in where they start.
// CHECK-LABEL: func private @parts.0.exp(
// CHECK-SAME: memref<8x8xf32, strided<[16, 1], offset: ?>> {llvm.noalias})
// CHECK-LABEL: func @parts(
// CHECK-COUNT-2: call @parts.0.exp(
!m = memref<8x8xf32>
func.func @parts(%x: !m) -> memref<8x16xf32> {
  %both = memref.alloc() : memref<8x16xf32>
  %left = memref.subview %both[0, 0] [8, 8] [1, 1] : memref<8x16xf32> to memref<8x8xf32, strided<[16, 1]>>
  %right = memref.subview %both[0, 8] [8, 8] [1, 1] : memref<8x16xf32> to memref<8x8xf32, strided<[16, 1], offset: 8>>
  linalg.exp ins(%x : !m) outs(%left : memref<8x8xf32, strided<[16, 1]>>)
  linalg.exp ins(%x : !m) outs(%right : memref<8x8xf32, strided<[16, 1], offset: 8>>)
  return %both : memref<8x16xf32>
}

// -----

// A failed division must name its own line.
// CHECK-LABEL: func @divisions(
// CHECK-NEXT: call @divisions.0.div(
// CHECK-NEXT: call @divisions.1.div(
!v = memref<64xi32>
func.func @divisions(%x: !v, %y: !v, %z: !v, %w: !v) {
  linalg.div ins(%x, %y : !v, !v) outs(%z : !v)
  linalg.div ins(%z, %y : !v, !v) outs(%w : !v)
  return
}

// -----

// A tiled kernel moves as a whole. The kernels in a loop that also calls move one by one.
// CHECK-LABEL: func @loops(
// CHECK: call @loops.0.for(
// CHECK-NEXT: scf.for
// CHECK-NEXT: call @loops.1.exp(
!m = memref<256x256xf32>
func.func private @report()
func.func @loops(%x: !m, %n: index) {
  %c0 = arith.constant 0 : index
  %c1 = arith.constant 1 : index
  scf.for %i = %c0 to %n step %c1 {
    %row = memref.subview %x[%i, 0] [1, 256] [1, 1] : !m to memref<256xf32, strided<[1], offset: ?>>
    linalg.exp ins(%row : memref<256xf32, strided<[1], offset: ?>>) outs(%row : memref<256xf32, strided<[1], offset: ?>>)
  }
  scf.for %i = %c0 to %n step %c1 {
    linalg.exp ins(%x : !m) outs(%x : !m)
    func.call @report() : () -> ()
  }
  return
}

// -----

// CHECK-LABEL: func @alone(
// CHECK-NOT: call
func.func @alone(%x: memref<64xf32>) {
  linalg.exp ins(%x : memref<64xf32>) outs(%x : memref<64xf32>)
  return
}

// CHECK-LABEL: func @tiny(
// CHECK-NOT: call
func.func @tiny(%x: memref<4xf32>) {
  linalg.exp ins(%x : memref<4xf32>) outs(%x : memref<4xf32>)
  linalg.exp ins(%x : memref<4xf32>) outs(%x : memref<4xf32>)
  return
}
