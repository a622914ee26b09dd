// RUN: terrace opt %s --lower-to-llvm | FileCheck %s

// CHECK-DAG: llvm.call @fmodf(
func.func @scalable(%a: vector<[4]xf32>, %b: vector<[4]xf32>) -> vector<[4]xf32> {
  %r = arith.remf %a, %b : vector<[4]xf32>
  return %r : vector<[4]xf32>
}

// CHECK-DAG: llvm.frem {{.*}} : vector<4xf32>
func.func @fixed(%a: vector<4xf32>, %b: vector<4xf32>) -> vector<4xf32> {
  %r = arith.remf %a, %b : vector<4xf32>
  return %r : vector<4xf32>
}
