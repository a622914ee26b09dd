// RUN: not terrace translate --mlir-to-llvmir %s 2>&1 | FileCheck %s

// CHECK: error: native code can hold about 17307692 such elements in a constant, not 1000000000000
llvm.mlir.global constant @ones(dense<1.0> : tensor<1000000000000xf32>) : !llvm.array<1000000000000 x f32>
