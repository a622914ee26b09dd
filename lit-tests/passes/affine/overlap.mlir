// RUN: terrace opt %s --affine-scalrep --affine-loop-invariant-code-motion --affine-parallelize > %t
// RUN: FileCheck %s < %t
// RUN: terrace run %t --engine=interpret | FileCheck %s --check-prefix=RESULT

!row = memref<4xi32>
memref.global "private" @shared : !row = dense<1>

// CHECK-LABEL: func @passed_apart(
// CHECK: affine.load
// CHECK-NEXT: arith.addi
// CHECK-NEXT: affine.parallel
func.func @passed_apart(%a: !row, %b: !row) {
  affine.for %i = 0 to 4 {
    %x = affine.load %a[0] : !row
    %y = arith.addi %x, %x : i32
    affine.store %y, %b[%i] : !row
  }
  return
}

// CHECK-LABEL: func @passed_twice(
// CHECK-NEXT: affine.for
func.func @passed_twice(%a: !row, %b: !row) {
  affine.for %i = 0 to 4 {
    %x = affine.load %a[0] : !row
    %y = arith.addi %x, %x : i32
    affine.store %y, %b[%i] : !row
  }
  return
}

// CHECK-LABEL: func @given_a_global(
// CHECK: affine.load
func.func @given_a_global(%a: !row, %first: i32, %second: i32) -> i32 {
  %shared = memref.get_global @shared : !row
  affine.store %first, %a[1] : !row
  affine.store %second, %shared[1] : !row
  %x = affine.load %a[1] : !row
  return %x : i32
}

// CHECK-LABEL: func @main(
func.func @main() {
  %shared = memref.get_global @shared : !row
  %other = memref.alloca() : !row
  call @passed_apart(%shared, %other) : (!row, !row) -> ()
  call @passed_twice(%shared, %shared) : (!row, !row) -> ()
  %last = affine.load %shared[3] : !row
  // RESULT: 4
  vector.print %last : i32
  %seven = arith.constant 7 : i32
  %x = call @given_a_global(%shared, %last, %seven) : (!row, i32, i32) -> i32
  // RESULT-NEXT: 7
  vector.print %x : i32
  return
}
