// RUN: terrace opt --load-dialect-plugin=%S/plugin.ts %s | terrace opt --load-dialect-plugin=%S/plugin.ts | FileCheck %s
// RUN: terrace opt --load-dialect-plugin=%S/plugin.ts %s --mlir-print-op-generic | terrace opt --load-dialect-plugin=%S/plugin.ts | FileCheck %s

// CHECK-LABEL: @every_op(
// CHECK: col.rows %arg1 in %arg0 : memref<?xi64> carrying %arg4 : i64 {
// CHECK: col.read %arg2[%[[ROW:.*]]] : memref<?xi64>
// CHECK: col.read_bit %arg3[%[[ROW]]] : memref<?xi8>
// CHECK: col.lookup %arg2[%{{.*}}] : memref<?xi64>, i64
// CHECK: col.overflows mul unsigned %{{.*}}, %{{.*}} : i64
// CHECK: col.check 1 fails if %{{.*}} in %arg0 : memref<?xi64>
// CHECK: col.write %{{.*}}, %arg2[%[[ROW]]] : memref<?xi64>
// CHECK: col.write_bit %{{.*}}, %arg3[%[[ROW]]] : memref<?xi8>
// CHECK: %[[SUM:.*]] = col.accumulate add unsigned %{{.*}}, %{{.*}} if %{{.*}} check 2 in %arg0 : i64, memref<?xi64>
// CHECK: col.yield %[[SUM]] : i64
func.func @every_op(%arena: memref<?xi64>, %n: index, %x: memref<?xi64>, %bits: memref<?xi8>, %start: i64) -> i64 {
  %r = col.rows %n in %arena : memref<?xi64> carrying %start : i64 {
  ^bb0(%row: index, %total: i64):
    %v = col.read %x[%row] : memref<?xi64>
    %valid = col.read_bit %bits[%row] : memref<?xi8>
    %entry, %found = col.lookup %x[%v] : memref<?xi64>, i64
    %bad = col.overflows mul unsigned %v, %entry : i64
    col.check 1 fails if %bad in %arena : memref<?xi64>
    col.write %entry, %x[%row] : memref<?xi64>
    col.write_bit %found, %bits[%row] : memref<?xi8>
    %sum = col.accumulate add unsigned %total, %v if %valid check 2 in %arena : i64, memref<?xi64>
    col.yield %sum : i64
  }
  return %r : i64
}
