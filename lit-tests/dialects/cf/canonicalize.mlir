// RUN: terrace opt %s --canonicalize --verify-roundtrip | FileCheck %s

// CHECK-LABEL: func @asserts
// CHECK-NEXT: cf.assert %arg0, "kept"
// CHECK-NEXT: return
func.func @asserts(%c: i1) {
  %true = arith.constant true
  cf.assert %true, "dropped"
  cf.assert %c, "kept"
  return
}

// CHECK-LABEL: func @diamond
// CHECK-NEXT: arith.select %arg0, %arg1, %arg2
// CHECK-NEXT: return
func.func @diamond(%c: i1, %x: i32, %y: i32) -> i32 {
  cf.cond_br %c weights([1, 3]), ^a, ^b
^a:
  cf.br ^join(%x : i32)
^b:
  cf.br ^join(%y : i32)
^join(%r: i32):
  return %r : i32
}

// CHECK-LABEL: func @known_condition
// CHECK: "test.first"(%true)
// CHECK-NEXT: "test.second"
// CHECK: "test.shared"(%arg0)
func.func @known_condition(%c: i1) {
  cf.cond_br %c, ^a, ^shared
^a:
  "test.first"(%c) : (i1) -> ()
  cf.cond_br %c, ^b, ^shared
^b:
  "test.second"() : () -> ()
  cf.br ^shared
^shared:
  "test.shared"(%c) : (i1) -> ()
  return
}

// CHECK-LABEL: func @unreachable
// CHECK-NEXT: return
func.func @unreachable(%c: i1) {
  cf.cond_br %c, ^a, ^b
^a:
  ub.unreachable
^b:
  return
}

// CHECK-LABEL: func @endless
// CHECK: cf.br ^[[SELF:.*]]
// CHECK: cf.br ^[[SELF]]
func.func @endless() {
  cf.br ^a
^a:
  cf.br ^b
^b:
  cf.br ^a
}

// The first of two equal cases counts, even where it does as the default does.
// CHECK-LABEL: func @cases
// CHECK-NEXT: cf.switch
// CHECK-NEXT: default: ^bb1,
// CHECK-NEXT: 255: ^bb2
// CHECK-NEXT: ]
// CHECK-NOT: cf.switch
func.func @cases(%x: i8, %y: i8) -> i8 {
  cf.switch %x : i8, [default: ^a, 1: ^a, 1: ^b, -1: ^hop]
^a:
  return %x : i8
^hop:
  cf.br ^b
^b:
  cf.switch %x : i8, [default: ^a, 255: ^c]
^c:
  return %y : i8
}

// CHECK-LABEL: func @excluded_case
// CHECK: cf.switch
// CHECK: cf.switch
// CHECK-NEXT: default:
// CHECK-NEXT: 2:
func.func @excluded_case(%x: i8, %y: i8) -> i8 {
  cf.switch %x : i8, [default: ^rest, 1: ^a]
^rest:
  cf.switch %x : i8, [default: ^a, 1: ^b, 2: ^b]
^a:
  return %x : i8
^b:
  return %y : i8
}
