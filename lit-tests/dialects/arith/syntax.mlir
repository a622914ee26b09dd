// RUN: terrace opt %s --verify-roundtrip | FileCheck %s

// CHECK-LABEL: @flags
func.func @flags(%i: i32, %f: f32) {
  // CHECK-NEXT: arith.addi %arg0, %arg0 overflow<nsw, nuw> : i32
  %0 = arith.addi %i, %i overflow<nuw, nsw> : i32
  // CHECK-NEXT: arith.shli %arg0, %arg0 : i32
  %1 = arith.shli %i, %i overflow<none> : i32
  // CHECK-NEXT: arith.divsi %arg0, %arg0 exact : i32
  %2 = arith.divsi %i, %i exact : i32
  // CHECK-NEXT: arith.cmpf ult, %arg1, %arg1 fastmath<nnan,nsz> : f32
  %3 = arith.cmpf ult, %f, %f fastmath<nsz, nnan> : f32
  // CHECK-NEXT: arith.truncf %arg1 upward fastmath<fast> : f32 to bf16
  %4 = arith.truncf %f upward fastmath<fast> : f32 to bf16
  // CHECK-NEXT: arith.scaling_truncf %arg1, %arg1 downward : f32, f32 to f4E2M1FN
  %5 = arith.scaling_truncf %f, %f downward : f32, f32 to f4E2M1FN
  return
}

// CHECK-LABEL: @names_and_shapes
func.func @names_and_shapes(%flag: i1, %v: vector<[4]xi8>) {
  // CHECK-NEXT: %sum, %overflow = arith.addui_extended %arg1, %arg1 : vector<[4]xi8>, vector<[4]xi1>
  %0:2 = arith.addui_extended %v, %v : vector<[4]xi8>, vector<[4]xi1>
  // CHECK-NEXT: %low, %high = arith.mului_extended
  %1:2 = arith.mului_extended %v, %v : vector<[4]xi8>
  // CHECK-NEXT: arith.select %overflow, %low, %high : vector<[4]xi1>, vector<[4]xi8>
  %2 = arith.select %0#1, %1#0, %1#1 : vector<[4]xi1>, vector<[4]xi8>
  // CHECK-NEXT: arith.select %arg0, %low, %high : vector<[4]xi8>
  %3 = arith.select %flag, %1#0, %1#1 : i1, vector<[4]xi8>
  // CHECK: %c4_vscale = arith.muli %vscale, %c4
  %4 = vector.vscale
  %5 = arith.constant 4 : index
  %6 = arith.muli %4, %5 : index
  return
}
