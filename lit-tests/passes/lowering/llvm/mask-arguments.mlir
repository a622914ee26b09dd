// RUN: terrace opt %s --llvm-scalarize-mask-arguments | FileCheck %s

// CHECK: llvm.func @rows(!llvm.array<2 x i1>, ...)
llvm.func @rows(!llvm.array<2 x vector<1xi1>>, ...)

// CHECK-LABEL: @one_lane(%arg0: i1, %arg1: !llvm.ptr) -> vector<1xi1>
// CHECK: %[[MASK:.*]] = llvm.bitcast %arg0 : i1 to vector<1xi1>
// CHECK: %[[BIT:.*]] = llvm.bitcast %[[MASK]] : vector<1xi1> to i1
// CHECK: llvm.call %arg1(%[[BIT]]) : !llvm.ptr, (i1) -> ()
// CHECK: llvm.return %[[MASK]]
llvm.func @one_lane(%mask: vector<1xi1>, %callee: !llvm.ptr) -> vector<1xi1> {
  llvm.call %callee(%mask) : !llvm.ptr, (vector<1xi1>) -> ()
  llvm.return %mask : vector<1xi1>
}

// CHECK-LABEL: @array(%arg0: !llvm.array<2 x i1>)
// CHECK-COUNT-2: llvm.bitcast {{.*}} to vector<1xi1>
// CHECK-COUNT-2: llvm.bitcast {{.*}} to i1
// CHECK: llvm.call @rows(%{{.*}}) vararg(!llvm.func<void (array<2 x i1>, ...)>)
llvm.func @array(%masks: !llvm.array<2 x vector<1xi1>>) {
  llvm.call @rows(%masks) vararg(!llvm.func<void (array<2 x vector<1xi1>>, ...)>) : (!llvm.array<2 x vector<1xi1>>) -> ()
  llvm.return
}

// CHECK-LABEL: @other_masks(%arg0: vector<2xi1>, %arg1: vector<[1]xi1>, %arg2: i1, %arg3: !llvm.ptr)
// CHECK-NEXT: llvm.call %arg3(%arg0, %arg1, %arg2)
llvm.func @other_masks(%two: vector<2xi1>, %some: vector<[1]xi1>, %bit: i1, %callee: !llvm.ptr) {
  llvm.call %callee(%two, %some, %bit) : !llvm.ptr, (vector<2xi1>, vector<[1]xi1>, i1) -> ()
  llvm.return
}
