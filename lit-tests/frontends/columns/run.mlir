// Scalar loops and vector loops give the same, on a full vector and on a tail.
// RUN: terrace opt --load-dialect-plugin=%S/plugin.ts %s --lower-columns=step-bits=0 | FileCheck %s --check-prefix=SCALAR
// RUN: terrace opt --load-dialect-plugin=%S/plugin.ts %s --lower-columns=step-bits=0 | not terrace run --engine=interpret 2>&1 | FileCheck %s
// RUN: terrace opt --load-dialect-plugin=%S/plugin.ts %s --lower-columns | not terrace run --engine=interpret 2>&1 | FileCheck %s

// SCALAR-NOT: col.
// SCALAR-NOT: vector.load {{.*}}vector<8xi64>

memref.global "private" @codes : memref<11xi64> = dense<[0, 1, 2, 3, 2, 1, 0, -1, 1, 2, 2]>
memref.global "private" @entries : memref<3xi64> = dense<[10, 20, 4611686018427387904]>
memref.global "private" @valid : memref<8xi8> = dense<[0xEF, 0x01, 0, 0, 0, 0, 0, 0]>
memref.global "private" @found : memref<8xi8> = dense<0>
memref.global "private" @out : memref<11xi64> = dense<7>
memref.global "private" @arena : memref<10xi64> = dense<0>

func.func @main() {
  %codes = memref.get_global @codes : memref<11xi64>
  %entries = memref.get_global @entries : memref<3xi64>
  %valid = memref.get_global @valid : memref<8xi8>
  %found = memref.get_global @found : memref<8xi8>
  %out = memref.get_global @out : memref<11xi64>
  %arena = memref.get_global @arena : memref<10xi64>
  %c0 = arith.constant 0 : index
  %n = arith.constant 11 : index
  %zero = arith.constant 0 : i64
  %true = arith.constant true

  // CHECK: ( 10, 20, 4611686018427387904, 0, 4611686018427387904, 20, 10, 0, 20, 4611686018427387904, 4611686018427387904 )
  // CHECK-NEXT: ( 119 )
  col.rows %n in %arena : memref<10xi64> {
  ^bb0(%row: index):
    %code = col.read %codes[%row] : memref<11xi64>
    %entry, %isFound = col.lookup %entries[%code] : memref<3xi64>, i64
    col.write %entry, %out[%row] : memref<11xi64>
    col.write_bit %isFound, %found[%row] : memref<8xi8>
    col.yield
  }
  %values = vector.load %out[%c0] : memref<11xi64>, vector<11xi64>
  vector.print %values : vector<11xi64>
  %bits = vector.load %found[%c0] : memref<8xi8>, vector<1xi8>
  vector.print %bits : vector<1xi8>

  // CHECK-NEXT: 4611686018427387984
  // CHECK-NEXT: -1
  %sum, %least = col.rows %n in %arena : memref<10xi64> carrying %zero, %zero : i64, i64 {
  ^bb0(%row: index, %total: i64, %low: i64):
    %x = col.read %out[%row] : memref<11xi64>
    %code = col.read %codes[%row] : memref<11xi64>
    %isValid = col.read_bit %valid[%row] : memref<8xi8>
    %0 = col.accumulate add %total, %x if %isValid check 1 in %arena : i64, memref<10xi64>
    %1 = col.accumulate minsi %low, %code if %true in %arena : i64, memref<10xi64>
    col.yield %0, %1 : i64, i64
  }
  vector.print %sum : i64
  vector.print %least : i64

  // CHECK: check failed
  col.rows %n in %arena : memref<10xi64> {
  ^bb0(%row: index):
    %x = col.read %out[%row] : memref<11xi64>
    %bad = col.overflows add %x, %x : i64
    col.check 2 fails if %bad in %arena : memref<10xi64>
    col.yield
  }
  return
}
