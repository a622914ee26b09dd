// REQUIRES: libllvm
// RUN: terrace run %s --profile 2>&1 | FileCheck %s
// RUN: terrace opt %s --bufferize --time-kernels | FileCheck %s --check-prefix=IR
// RUN: not terrace run %s --profile -O1 2>&1 | FileCheck %s --check-prefix=LEVEL
// RUN: not terrace run %s --profile --engine=interpret 2>&1 | FileCheck %s --check-prefix=ENGINE

// CHECK: ms time calls GFLOP/s GB/s peak of op loops place
// CHECK-DAG: % 1 {{.*}} linalg.matmul 64x64x64 {{.*}}profile.mlir:[[#@LINE+18]]:8
// CHECK-DAG: % 1 {{.*}} linalg.softmax 64x64 attention
// CHECK: ms in kernels; the machine's peaks are {{[0-9.]+}} GFLOP/s on f32 and {{[0-9.]+}} GB/s from memory
// CHECK-NEXT: 1.562500e-02

// IR: call @terrace_clock
// IR-NEXT: linalg.fill
// IR-NEXT: linalg.matmul
// IR-NEXT: call @terrace_clock
// IR: func @terrace.profile()

// LEVEL: there are no kernels to profile at level 1
// ENGINE: the interpreter has no kernels to profile
!m = tensor<64x64xf32>
memref.global "private" @x : memref<64x64xf32> = dense<1.0>
func.func private @product(%x: !m, %zero: f32) -> !m {
  %e = tensor.empty() : !m
  %z = linalg.fill ins(%zero : f32) outs(%e : !m) -> !m
  %p = linalg.matmul ins(%x, %x : !m, !m) outs(%z : !m) -> !m
  return %p : !m
}

func.func private @main() -> f32 {
  %c0 = arith.constant 0 : index
  %zero = arith.constant 0.0 : f32
  %buffer = memref.get_global @x : memref<64x64xf32>
  %x = bufferization.to_tensor %buffer restrict : memref<64x64xf32> to !m
  %p = call @product(%x, %zero) : (!m, f32) -> !m
  %e = tensor.empty() : !m
  %s = linalg.softmax dimension(1) ins(%p : !m) outs(%e : !m) -> !m loc("attention")
  %first = tensor.extract %s[%c0, %c0] : !m
  return %first : f32
}
