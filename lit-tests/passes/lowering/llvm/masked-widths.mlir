// RUN: terrace opt %s --llvm-pad-masked-accesses | FileCheck %s

// CHECK-LABEL: @odd
// CHECK: %[[OFF:.*]] = llvm.mlir.zero : vector<3xi1>
// CHECK: %[[MASK:.*]] = llvm.shufflevector %arg1, %[[OFF]] [0, 1, 2, 3]
// CHECK: %[[WIDE:.*]] = llvm.intr.masked.load %arg0, %[[MASK]], {{.*}} -> vector<4xf32>
// CHECK: llvm.shufflevector %[[WIDE]], %{{.*}} [0, 1, 2]
// CHECK: llvm.intr.masked.store {{.*}} : vector<4xf32>, vector<4xi1>
llvm.func @odd(%p: !llvm.ptr, %mask: vector<3xi1>, %rest: vector<3xf32>) {
  %0 = llvm.intr.masked.load %p, %mask, %rest {alignment = 4 : i32} : (!llvm.ptr, vector<3xi1>, vector<3xf32>) -> vector<3xf32>
  llvm.intr.masked.store %0, %p, %mask {alignment = 4 : i32} : vector<3xf32>, vector<3xi1> into !llvm.ptr
  llvm.return
}

// CHECK-LABEL: @power_of_two_or_scalable
// CHECK-NOT: shufflevector
llvm.func @power_of_two_or_scalable(%p: !llvm.ptr, %four: vector<4xi1>, %some: vector<[3]xi1>) {
  %0 = llvm.intr.masked.load %p, %four {alignment = 4 : i32} : (!llvm.ptr, vector<4xi1>) -> vector<4xf32>
  %1 = llvm.intr.masked.load %p, %some {alignment = 4 : i32} : (!llvm.ptr, vector<[3]xi1>) -> vector<[3]xf32>
  llvm.return
}
