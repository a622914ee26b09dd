// RUN: not terrace translate --mlir-to-llvmir %s 2>&1 | FileCheck %s
// RUN: not terrace compile %s -o %t.o 2>&1 | FileCheck %s --check-prefix=OBJECT

// OBJECT: error: native code can hold 2130706432 bytes in a constant, not 4000000000000
// CHECK: error: the text of LLVM IR can hold about 17307692 such elements in a constant, not 1000000000000
llvm.mlir.global constant @ones(dense<1.0> : tensor<1000000000000xf32>) : !llvm.array<1000000000000 x f32>
