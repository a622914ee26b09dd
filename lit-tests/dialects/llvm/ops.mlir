// RUN: terrace opt %s --verify-roundtrip | FileCheck %s

// CHECK: llvm.mlir.global internal constant @s("ab\00") {addr_space = 0 : i32}{{$}}
// CHECK: llvm.func internal fastcc @k(%arg0: i32 {llvm.noundef})
// CHECK: llvm.add %arg0, %arg0 overflow<nsw> : i32
// CHECK: llvm.getelementptr inbounds|nuw %arg2[%arg0, 1]
// CHECK: llvm.call @printf(%arg2, %arg0) vararg(!llvm.func<i32 (ptr, ...)>)
// CHECK: llvm.intr.assume %{{.*}} ["align"(%arg2, %arg0 : !llvm.ptr, i32)] : i1
// CHECK: -2: ^bb4(%arg0 : i32)
llvm.mlir.global private constant @g(dense<[1.0,2.0]> : tensor<2xf32>) {addr_space = 0 : i32, alignment = 64 : i64} : !llvm.array<2 x f32>
llvm.mlir.global internal constant @s("ab\00")
llvm.mlir.global external thread_local unnamed_addr @h() {sym_visibility = "private"} : i32 { %0 = llvm.mlir.undef : i32
  llvm.return %0 : i32 }
llvm.func @printf(!llvm.ptr, ...) -> i32 attributes {sym_visibility = "private"}
llvm.func internal fastcc @k(%a: i32 {llvm.noundef}) attributes {no_inline, memory_effects = #llvm.memory_effects<other = none, argMem = none, inaccessibleMem = none, errnoMem = none, targetMem0 = none, targetMem1 = none>, no_unwind} { llvm.unreachable }
llvm.func @f(%a: i32, %x: f32, %p: !llvm.ptr, %v: vector<4xf32>, %m: vector<4xi1>, %ps: vector<4x!llvm.ptr>, %s: !llvm.struct<(i32, array<2 x ptr<1>>)>, %c: i1, %sv: vector<[4]xf32>, %n: !llvm.struct<"nm", packed (i8)>) -> i32 {
  %0 = llvm.add %a, %a overflow<nsw> : i32
  %00 = llvm.add %a, %a : i32
  %1 = llvm.sdiv exact %a, %a : i32
  %2 = llvm.or disjoint %a, %a : i32
  %3 = llvm.fadd %x, %x {fastmathFlags = #llvm.fastmath<nnan, contract>} : f32
  %4 = llvm.fneg %x : f32
  %5 = llvm.icmp "slt" %a, %a : i32
  %6 = llvm.fcmp "_true" %x, %x : f32
  %7 = llvm.alloca %a x f32 {alignment = 8} : (i32) -> !llvm.ptr
  %8 = llvm.getelementptr inbounds|nuw %p[%a, 1] : (!llvm.ptr, i32) -> !llvm.ptr, !llvm.struct<(i32, i32)>
  %88 = llvm.getelementptr %p[1] : (!llvm.ptr) -> !llvm.ptr, f32
  %9 = llvm.load volatile %p atomic syncscope("a") monotonic {alignment = 4, nontemporal} : !llvm.ptr -> f32
  llvm.store %x, %p {alignment = 4} : f32, !llvm.ptr
  %10 = llvm.zext nneg %a : i32 to i64
  %11 = llvm.trunc %a overflow<nuw> : i32 to i8
  %12 = llvm.fpext %x : f32 to f64
  %13 = llvm.call @printf(%p, %a) vararg(!llvm.func<i32 (ptr, ...)>) : (!llvm.ptr, i32) -> i32
  llvm.call %p(%a) : !llvm.ptr, (i32) -> ()
  llvm.call fastcc tail @k(%a) : (i32 {llvm.noundef}) -> ()
  %14 = llvm.extractelement %v[%a : i32] : vector<4xf32>
  %15 = llvm.insertelement %x, %v[%a : i32] : vector<4xf32>
  %16 = llvm.shufflevector %v, %v [0, -1] : vector<4xf32>
  %17 = llvm.extractvalue %s[1, 0] : !llvm.struct<(i32, array<2 x ptr<1>>)>
  %18 = llvm.insertvalue %a, %s[0] : !llvm.struct<(i32, array<2 x ptr<1>>)>
  %19 = llvm.select %c, %a, %a : i1, i32
  %20 = llvm.freeze %a : i32
  %21 = llvm.mlir.constant(1 : index) : i64
  %22 = llvm.mlir.addressof @g : !llvm.ptr
  %23 = llvm.atomicrmw fmaximum %p, %x acq_rel : !llvm.ptr, f32
  %24 = llvm.cmpxchg weak %p, %a, %a acq_rel monotonic : !llvm.ptr, i32
  %25 = llvm.intr.sqrt(%x) : (f32) -> f32
  %26 = llvm.intr.smax(%a, %a) : (i32, i32) -> i32
  %27 = "llvm.intr.ctlz"(%a) <{is_zero_poison = false}> : (i32) -> i32
  %28 = llvm.intr.ctpop(%a) : (i32) -> i32
  %29 = "llvm.intr.vector.reduce.fadd"(%x, %v) : (f32, vector<4xf32>) -> f32
  %30 = llvm.intr.vector.reduce.fmax(%v) : (vector<4xf32>) -> f32
  %masked = "llvm.intr.vp.reduce.fadd"(%x, %v, %m, %a) : (f32, vector<4xf32>, vector<4xi1>, i32) -> f32
  %31 = llvm.intr.masked.load %p, %m, %v {alignment = 4 : i32} : (!llvm.ptr, vector<4xi1>, vector<4xf32>) -> vector<4xf32>
  llvm.intr.masked.store %v, %p, %m {alignment = 4 : i32} : vector<4xf32>, vector<4xi1> into !llvm.ptr
  %32 = llvm.intr.masked.gather %ps, %m, %v {alignment = 4 : i32} : (vector<4x!llvm.ptr>, vector<4xi1>, vector<4xf32>) -> vector<4xf32>
  llvm.intr.masked.scatter %v, %ps, %m {alignment = 4 : i32} : vector<4xf32>, vector<4xi1> into vector<4x!llvm.ptr>
  %33 = "llvm.intr.masked.expandload"(%p, %m, %v) : (!llvm.ptr, vector<4xi1>, vector<4xf32>) -> vector<4xf32>
  %34 = llvm.intr.stepvector : vector<[4]xi32>
  %35 = llvm.intr.vector.insert %v, %sv[0] : vector<4xf32> into vector<[4]xf32>
  %36 = llvm.intr.vector.extract %sv[0] : vector<4xf32> from vector<[4]xf32>
  %37 = llvm.intr.matrix.multiply %v, %v {lhs_rows = 2 : i32, lhs_columns = 2 : i32, rhs_columns = 2 : i32} : (vector<4xf32>, vector<4xf32>) -> vector<4xf32>
  %38 = llvm.intr.matrix.transpose %v {rows = 2 : i32, columns = 2 : i32} : vector<4xf32> into vector<4xf32>
  %39 = llvm.intr.stacksave : !llvm.ptr
  llvm.intr.stackrestore %39 : !llvm.ptr
  llvm.intr.assume %c : i1
  %true = llvm.mlir.constant(true) : i1
  llvm.intr.assume %true ["align"(%p, %a : !llvm.ptr, i32)] : i1
  "llvm.intr.memcpy"(%p, %p, %a) <{isVolatile = false}> : (!llvm.ptr, !llvm.ptr, i32) -> ()
  "llvm.intr.prefetch"(%p) <{rw = 0 : i32, hint = 3 : i32, cache = 1 : i32}> : (!llvm.ptr) -> ()
  %40 = llvm.intr.powi(%x, %a) : (f32, i32) -> f32
  %41 = "llvm.intr.is.fpclass"(%x) <{bit = 3 : i32}> : (f32) -> i1
  %42 = llvm.intr.sincos(%x) : (f32) -> !llvm.struct<(f32, f32)>
  %43 = llvm.intr.experimental.constrained.fptrunc %x tonearest ignore : f32 to f16
  %44 = llvm.intr.get.active.lane.mask %a, %a : i32, i32 to vector<4xi1>
  %45 = llvm.inline_asm has_side_effects asm_dialect = intel "", "=r,r" %a : (i32) -> i32
  llvm.intr.lifetime.start %7 : !llvm.ptr
  llvm.intr.trap
  llvm.fence seq_cst
  llvm.switch %a : i32, ^b(%a : i32) [ 1: ^c, -2: ^b(%a : i32) ]
^c:
  llvm.cond_br %c weights([1, 2]), ^b(%a : i32), ^d
^d:
  llvm.switch %a : i32, ^e []
^e:
  llvm.br ^b(%a : i32)
^b(%r: i32):
  llvm.return %r : i32
}
