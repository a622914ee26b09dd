// LLVM aligns a global to the vector that is loaded from it, here to more than a page.
// REQUIRES: libllvm
// RUN: terrace run %s -O3 | FileCheck %s

memref.global "private" @numbers : memref<770xi64> = dense<3>

// CHECK: ( 3, 3, 3,
func.func @main() {
  %c0 = arith.constant 0 : index
  %m = memref.get_global @numbers : memref<770xi64>
  %v = vector.load %m[%c0] : memref<770xi64>, vector<770xi64>
  vector.print %v : vector<770xi64>
  vector.store %v, %m[%c0] : memref<770xi64>, vector<770xi64>
  return
}
