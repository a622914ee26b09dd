// RUN: terrace translate --mlir-to-llvmir %s | FileCheck %s

// CHECK: @"a\22 b" = private constant [4 x i8] c"\22\5C\0A\00"
llvm.mlir.global private constant @"a\22 b"("\22\\\n\00")
// CHECK: @table = global [2 x [2 x half]] {{\[}}[2 x half] [half 0xH3C00, half 0xH4000], [2 x half] [half 0xH4200, half 0xH4400]]
llvm.mlir.global @table(dense<[[1.0, 2.0], [3.0, 4.0]]> : tensor<2x2xf16>) : !llvm.array<2 x array<2 x f16>>
// CHECK: @declared = external global i32
llvm.mlir.global @declared() : i32
// CHECK: @pair = global { ptr, i8 } { ptr @declared, i8 zeroinitializer }
llvm.mlir.global @pair() : !llvm.struct<(ptr, i8)> {
  %zero = llvm.mlir.zero : !llvm.struct<(ptr, i8)>
  %address = llvm.mlir.addressof @declared : !llvm.ptr
  %pair = llvm.insertvalue %address, %zero[0] : !llvm.struct<(ptr, i8)>
  llvm.return %pair : !llvm.struct<(ptr, i8)>
}

// Two edges to one block stay apart, and a NaN keeps its payload.
// CHECK-LABEL: define float @two_edges
// CHECK: br i1 %v0, label %b1, label %b0.1
// CHECK: phi float [ %v1, %b0 ], [ 0x7FF0000020000000, %b0.1 ]
llvm.func @two_edges(%c: i1, %x: f32) -> f32 {
  %nan = llvm.mlir.constant(0x7F800001 : f32) : f32
  llvm.cond_br %c, ^join(%x : f32), ^join(%nan : f32)
^join(%r: f32):
  llvm.return %r : f32
}
