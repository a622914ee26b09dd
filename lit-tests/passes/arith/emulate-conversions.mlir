// RUN: terrace opt %s --arith-emulate-unsupported-floats=source-types=bf16 | FileCheck %s
// By way of f32, an integer of more than 24 bits would be rounded twice.

// CHECK: arith.sitofp %{{.*}} : i16 to f32
// CHECK: arith.sitofp %{{.*}} : i32 to bf16
func.func @convert(%short: i16, %long: i32) -> (bf16, bf16) {
  %0 = arith.sitofp %short : i16 to bf16
  %1 = arith.sitofp %long : i32 to bf16
  return %0, %1 : bf16, bf16
}
