// RUN: terrace opt %s --split-input-file --verify-diagnostics

llvm.func @f(%i: i32, %p: !llvm.ptr, %s: !llvm.struct<(i32, f32)>) {
  // expected-error @+1 {{cannot give a value of f32 the type i64}}
  %0 = llvm.mlir.constant(1.0 : f32) : i64
  llvm.return
}

// -----

llvm.func @f(%i: i32, %p: !llvm.ptr, %s: !llvm.struct<(i32, f32)>) {
  // expected-error @+1 {{has 2 elements, but vector<4xi32> has 4}}
  %0 = llvm.mlir.constant(dense<1> : vector<2xi32>) : vector<4xi32>
  llvm.return
}

// -----

llvm.func @f(%i: i32, %p: !llvm.ptr, %s: !llvm.struct<(i32, f32)>) {
  // expected-error @+1 {{needs a result wider than i32}}
  %0 = llvm.sext %i : i32 to i8
  llvm.return
}

// -----

llvm.func @f(%i: i32, %p: !llvm.ptr, %s: !llvm.struct<(i32, f32)>) {
  // expected-error @+1 {{cannot cast between pointers and other types}}
  %0 = llvm.bitcast %p : !llvm.ptr to i64
  llvm.return
}

// -----

llvm.func @f(%i: i32, %p: !llvm.ptr, %s: !llvm.struct<(i32, f32)>) {
  // expected-error @+1 {{finds no member at [2]}}
  %0 = llvm.extractvalue %s[2] : !llvm.struct<(i32, f32)>
  llvm.return
}

// -----

llvm.func @f(%i: i32, %p: !llvm.ptr, %s: !llvm.struct<(i32, f32)>) {
  // expected-error @+1 {{needs a constant index that picks a member}}
  %0 = llvm.getelementptr %p[0, %i] : (!llvm.ptr, i32) -> !llvm.ptr, !llvm.struct<(i32)>
  llvm.return
}

// -----

llvm.func @f(%i: i32, %p: !llvm.ptr, %s: !llvm.struct<(i32, f32)>) {
  // expected-error @+1 {{is atomic, so it needs an alignment}}
  %0 = llvm.load %p atomic acquire : !llvm.ptr -> i32
  llvm.return
}

// -----

llvm.func @f(%i: i32, %p: !llvm.ptr, %s: !llvm.struct<(i32, f32)>) {
  // expected-error @+1 {{cannot have the ordering acquire}}
  llvm.store %i, %p atomic acquire {alignment = 4} : i32, !llvm.ptr
  llvm.return
}

// -----

llvm.func @f(%i: i32, %p: !llvm.ptr, %s: !llvm.struct<(i32, f32)>) {
  // expected-error @+1 {{for fadd, not i32}}
  %0 = llvm.atomicrmw fadd %p, %i monotonic : !llvm.ptr, i32
  llvm.return
}

// -----

llvm.func @f(%i: i32, %p: !llvm.ptr, %s: !llvm.struct<(i32, f32)>) {
  // expected-error @+1 {{refers to @g, which is not defined}}
  llvm.call @g() : () -> ()
  llvm.return
}

// -----

llvm.func @f(%i: i32, %p: !llvm.ptr, %s: !llvm.struct<(i32, f32)>) {
  // expected-error @+1 {{refers to @g, which is no 'llvm.mlir.global'}}
  %0 = llvm.mlir.addressof @g : !llvm.ptr
  llvm.return
}

// -----

// expected-error @+1 {{has no body, so its linkage must be external}}
llvm.func internal @f()

// -----

// expected-error @+1 {{has index in its signature}}
llvm.func @f(index)

// -----

// expected-error @+1 {{needs the type !llvm.array<2 x i8> for this string}}
llvm.mlir.global @g("ab") : i32
