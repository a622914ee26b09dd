// RUN: terrace opt %s --convert-to-llvm --reconcile-unrealized-casts | FileCheck %s
// RUN: terrace opt %s --finalize-memref-to-llvm --convert-func-to-llvm --convert-cf-to-llvm --convert-arith-to-llvm \
// RUN:   --reconcile-unrealized-casts | FileCheck %s
// RUN: terrace opt %s --convert-func-to-llvm=use-bare-ptr-memref-call-conv | FileCheck %s --check-prefix=BARE

// Static strides are used as such, and no descriptor is built.
// CHECK-LABEL: llvm.func @load(%arg0: !llvm.ptr, %arg1: !llvm.ptr, %arg2: i64, %arg3: i64, %arg4: i64, %arg5: i64)
// CHECK-NEXT: %[[ADDRESS:.*]] = llvm.getelementptr inbounds %arg1[%arg5]
// CHECK-NEXT: llvm.load %[[ADDRESS]]
// CHECK: llvm.func @_mlir_ciface_load(%arg0: !llvm.ptr, %arg1: i64) -> f32
// BARE: llvm.func @load(%arg0: !llvm.ptr, %arg1: i64) -> f32
func.func @load(%m: memref<4xf32>, %i: index) -> f32 attributes {llvm.emit_c_interface} {
  %0 = memref.load %m[%i] : memref<4xf32>
  return %0 : f32
}

// CHECK-LABEL: llvm.func private @external
// CHECK: llvm.call @_mlir_ciface_external(%{{.*}}, %{{.*}}) : (!llvm.ptr, !llvm.ptr) -> ()
// BARE: func.func private @external
func.func private @external(memref<?xf32>) -> memref<?xf32> attributes {llvm.emit_c_interface}

// CHECK-LABEL: llvm.func @descriptor
// CHECK-NOT: unrealized_conversion_cast
// CHECK: llvm.return %{{.*}} : !llvm.struct<(ptr, ptr, i64)>
func.func @descriptor(%m: memref<f32>) -> !llvm.struct<(ptr, ptr, i64)> {
  %0 = builtin.unrealized_conversion_cast %m : memref<f32> to !llvm.struct<(ptr, ptr, i64)>
  return %0 : !llvm.struct<(ptr, ptr, i64)>
}
