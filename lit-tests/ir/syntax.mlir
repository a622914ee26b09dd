// RUN: terrace opt %s --allow-unregistered-dialect --verify-roundtrip | FileCheck %s
// RUN: terrace opt %s --allow-unregistered-dialect --mlir-print-op-generic | FileCheck %s --check-prefix=GENERIC
// RUN: terrace opt %s --allow-unregistered-dialect --mlir-print-debuginfo --mlir-print-local-scope \
// RUN:   --mlir-elide-elementsattrs-if-larger=3 | FileCheck %s --check-prefix=LOCAL

// CHECK: #map = affine_map<(d0)[s0] -> (d0 * 2 + s0)>
// CHECK: #set = affine_set<(d0) : (-d0 + 4 >= 0)>
#layout = affine_map<(i)[n] -> (i + i + n)>
!row = vector<2x[4]xbf16>

// CHECK: "x.types"() : () -> (si7, f4E2M1FN, vector<2x[4]xbf16>, tensor<0x?xcomplex<f32>, "e">, tensor<*xi1>, tuple<none>)
%0:6 = "x.types"() : () -> (si7, f4E2M1FN, !row, tensor<0x?xcomplex<f32>, "e">, tensor<*xi1>, tuple<none>)
// CHECK: (memref<4xf32, #map, 1>, memref<?x2xi8, strided<[?, 1]>>, memref<2xi8>, !x.y<[a]>)
%1:4 = "x.types"() : () -> (memref<4xf32, #layout, 1>, memref<?x2xi8, strided<[?, 1], offset: 0>>, memref<2xi8, 0>, !x<y<[a]>>)

// CHECK: {a = -1 : i8, b = 170141183460469231731687303715884105727 : i128, c = 0x7FC00000 : f32, d = [1, 2.500000e-01], e, "f g" = "\C3\A9\FF\0A"}
"x.scalars"() {e = unit, a = 255 : i8, b = 170141183460469231731687303715884105727 : i128, c = 0x7FC00000 : f32, d = [1 : i64, 0.25], "f g" = "é\FF\n"} : () -> ()
// CHECK: {a = array<i64: 9223372036854775807>, b = @"x y"::@z, c = #set, d = distinct[0]<>}
"x.others"() {a = array<i64: 9223372036854775807>, b = @"x y"::@z, c = affine_set<(i) : (i <= 4)>, d = distinct[7]<>} : () -> ()

// CHECK: a = dense<7> : tensor<1000000000000xi8>, b = dense<{{\[}}[1, 2], [3, 4]]> : vector<2x2xi16>, c = dense<[true, false, true]>
// CHECK-SAME: d = dense_resource<blob> : tensor<1xi32>, e = sparse<1, 5> : tensor<4xi32>
// LOCAL: a = dense<7> : tensor<1000000000000xi8>, b = dense_resource<__elided__>
"x.elements"() {a = dense<7> : tensor<1000000000000xi8>, b = dense<"0x0100020003000400"> : vector<2x2xi16>, c = dense<"0x05"> : tensor<3xi1>,
                d = dense_resource<blob> : tensor<1xi32>, e = sparse<[[1]], [5]> : tensor<4xi32>} : () -> ()

// A module is a graph region: a value may be used above its definition.
// CHECK: "x.use"(%[[LATER:.*]]) :
// CHECK-NEXT: %[[LATER]] = "x.define"
// LOCAL: "x.use"{{.*}} loc(callsite("f"("a.c":1:2) at fused<"why">["b.c":3:4 to :9, "g"]))
"x.use"(%later) : (i1) -> () loc(#place)
%later = "x.define"() : () -> i1

// CHECK: func.func @blocks(%arg0: i1 {x.note}) {
// CHECK: ^bb1:  // 2 preds: ^bb0, ^bb1
// CHECK: ^bb2:  // no predecessors
// GENERIC: "func.func"() <{arg_attrs = [{x.note}], function_type = (i1) -> (), sym_name = "blocks"}> ({
func.func @blocks(%flag: i1 {x.note}) {
  "x.br"()[^loop] : () -> ()
^loop:
  "x.br"()[^loop] : () -> ()
^dead:
  return
}

#place = loc(callsite("f"("a.c":1:2) at fused<"why">["b.c":3:4 to :9, "g", unknown]))

// CHECK: blob: "0x040000002A000000"
// CHECK-NOT: unused
{-# dialect_resources: { builtin: { blob: "0x040000002A000000", unused: "0x04000000" } } #-}
