// RUN: terrace opt --load-dialect-plugin=%S/plugin.ts %s --outline-vector-libm-calls | FileCheck %s
// RUN: terrace opt --load-dialect-plugin=%S/plugin.ts %s --relax-column-floats | FileCheck %s --check-prefix=FAST

// CHECK-LABEL: @shared(
// CHECK-COUNT-2: call @math.atan.8xf32(
func.func @shared(%x: vector<8xf32>) -> vector<8xf32> {
  %0 = math.atan %x : vector<8xf32>
  %1 = math.atan %0 : vector<8xf32>
  return %1 : vector<8xf32>
}

// CHECK-LABEL: @left_alone(
// CHECK-NEXT: math.sqrt
// CHECK-NEXT: math.atan
// FAST-LABEL: @left_alone(
// FAST-NEXT: math.sqrt %arg0 : vector<8xf32>
// FAST: arith.divf {{.*}} fastmath<reassoc,nsz,arcp,contract>
func.func @left_alone(%x: vector<8xf32>, %y: f32) -> (vector<8xf32>, f32) {
  %0 = math.sqrt %x : vector<8xf32>
  %1 = math.atan %y : f32
  %2 = arith.divf %1, %y : f32
  return %0, %2 : vector<8xf32>, f32
}

// CHECK: func.func private @math.atan.8xf32(
// CHECK: scf.for
// CHECK: math.atan {{.*}} : f32
// CHECK-NOT: func.func
