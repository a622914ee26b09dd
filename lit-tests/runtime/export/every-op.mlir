// LLVM reads and verifies the export of one op of each kind.
// REQUIRES: opt-22
// RUN: terrace translate --mlir-to-llvmir %S/../../dialects/llvm/ops.mlir | opt-22 -disable-output
