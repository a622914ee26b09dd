// RUN: terrace opt %s --symbol-dce | FileCheck %s --check-prefix=DCE --implicit-check-not=@dead
// RUN: terrace opt %s --duplicate-function-elimination | FileCheck %s --check-prefix=UNIQUE --implicit-check-not=@copy
// RUN: terrace opt %s --symbol-privatize=exclude=main | FileCheck %s --check-prefix=PRIVATE
// RUN: terrace opt %s --strip-debuginfo --mlir-print-debuginfo | FileCheck %s --check-prefix=STRIPPED --implicit-check-not=symbols.mlir
// STRIPPED: loc(unknown)

// DCE: @table
// DCE: func private @first
// DCE: func private @copy
// DCE: func @swapped
// UNIQUE: func @swapped
// UNIQUE: func @main
// UNIQUE: constant @first
// UNIQUE: call @first
// PRIVATE: func private @swapped
// PRIVATE: func @main
memref.global "private" @table : memref<i32>
memref.global "private" @dead_table : memref<i32>
func.func private @dead_cycle() {
  %0 = memref.get_global @dead_table : memref<i32>
  call @dead_cycle() : () -> ()
  return
}
func.func private @first(%a: i32, %b: i32) -> i32 {
  %0 = arith.subi %a, %b : i32
  return %0 : i32
}
func.func private @copy(%a: i32, %b: i32) -> i32 {
  %0 = arith.subi %a, %b : i32
  return %0 : i32
}
func.func @swapped(%a: i32, %b: i32) -> i32 {
  %0 = arith.subi %b, %a : i32
  return %0 : i32
}
func.func @main(%a: i32) {
  %table = memref.get_global @table : memref<i32>
  %f = constant @copy : (i32, i32) -> i32
  %0 = call @first(%a, %a) : (i32, i32) -> i32
  return
}
