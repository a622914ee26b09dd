// RUN: terrace opt %s --generate-runtime-verification -o %t
// RUN: terrace run %t -e valid | FileCheck %s --check-prefix=VALID
// RUN: not terrace run %t -e load 2>&1 | FileCheck %s --check-prefix=LOAD
// RUN: not terrace run %t -e slice 2>&1 | FileCheck %s --check-prefix=SLICE
// RUN: not terrace run %t -e cast 2>&1 | FileCheck %s --check-prefix=CAST
// RUN: not terrace run %t -e sizes 2>&1 | FileCheck %s --check-prefix=SIZES

func.func private @use(%i: index, %length: index, %n: index, %m: index) {
  %a = memref.alloca(%n) : memref<?xf32>
  %b = memref.alloca(%m) : memref<?xf32>
  %x = memref.load %a[%i] : memref<?xf32>
  %v = memref.subview %a[1] [%length] [2] : memref<?xf32> to memref<?xf32, strided<[2], offset: 1>>
  %c = memref.cast %a : memref<?xf32> to memref<4xf32>
  linalg.copy ins(%a : memref<?xf32>) outs(%b : memref<?xf32>)
  return
}

// VALID: fine
func.func @valid() {
  %c2 = arith.constant 2 : index
  %c4 = arith.constant 4 : index
  call @use(%c2, %c2, %c4, %c4) : (index, index, index, index) -> ()
  vector.print str "fine"
  return
}

// LOAD: the index is out of bounds in dimension 0
// LOAD-NEXT: runtime-verification.mlir:11:8
func.func @load() {
  %c4 = arith.constant 4 : index
  call @use(%c4, %c4, %c4, %c4) : (index, index, index, index) -> ()
  return
}

// SLICE: the end of the slice is out of bounds in dimension 0
func.func @slice() {
  %c3 = arith.constant 3 : index
  %c4 = arith.constant 4 : index
  call @use(%c3, %c3, %c4, %c4) : (index, index, index, index) -> ()
  return
}

// CAST: size 0 is not 4
func.func @cast() {
  %c0 = arith.constant 0 : index
  %c3 = arith.constant 3 : index
  call @use(%c0, %c0, %c3, %c3) : (index, index, index, index) -> ()
  return
}

// SIZES: size 0 of operand 1 is not the length of loop 0
func.func @sizes() {
  %c1 = arith.constant 1 : index
  %c4 = arith.constant 4 : index
  call @use(%c1, %c1, %c4, %c1) : (index, index, index, index) -> ()
  return
}
