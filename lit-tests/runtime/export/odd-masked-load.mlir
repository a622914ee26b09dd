// LLVM loads the lane that is off, if it is left to pad these five lanes itself.
// REQUIRES: libllvm
// RUN: terrace run %s -O0 | FileCheck %s
// RUN: terrace run %s -O3 | FileCheck %s

memref.global "private" @numbers : memref<2x4xi64> = dense<[[0, 1, 2, 3], [4, 5, 6, 7]]>

func.func @read(%m: memref<2x4xi64>, %pad: i64, %rest: vector<5xi64>) attributes {no_inline} {
  %c0 = arith.constant 0 : index
  %mask = arith.constant dense<[true, true, false, false, true]> : vector<5xi1>
  vector.transfer_write %rest, %m[%c0, %c0], %mask : vector<5xi64>, memref<2x4xi64>
  %v = vector.mask %mask, %rest { vector.transfer_read %m[%c0, %c0], %pad : memref<2x4xi64>, vector<5xi64> } : vector<5xi1> -> vector<5xi64>
  vector.print %v : vector<5xi64>
  return
}

// CHECK: ( -1, -1, -1, -1, 9 )
func.func @main() {
  %pad = arith.constant 9 : i64
  %rest = arith.constant dense<-1> : vector<5xi64>
  %m = memref.get_global @numbers : memref<2x4xi64>
  call @read(%m, %pad, %rest) : (memref<2x4xi64>, i64, vector<5xi64>) -> ()
  return
}
