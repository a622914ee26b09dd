// RUN: terrace opt %s --verify-roundtrip | FileCheck %s

// CHECK-LABEL: @undefined
// CHECK-NEXT: ub.poison : vector<4xf32>
// CHECK-NEXT: ub.unreachable
func.func @undefined() {
  %0 = ub.poison <#ub.poison> : vector<4xf32>
  ub.unreachable
}
