// RUN: terrace opt --load-dialect-plugin=%S/plugin.ts %s --convert-columns-to-linalg | FileCheck %s

// CHECK-LABEL: @plain(
// CHECK: linalg.generic {{.*}}["parallel"]
// CHECK: %[[ROOT:.*]] = math.sqrt
// CHECK: linalg.yield %[[ROOT]]
func.func @plain(%arena: memref<?xi64>, %n: index, %x: memref<?xf32>, %out: memref<?xf32>) {
  col.rows %n in %arena : memref<?xi64> {
  ^bb0(%row: index):
    %v = col.read %x[%row] : memref<?xf32>
    %r = math.sqrt %v : f32
    col.write %r, %out[%row] : memref<?xf32>
    col.yield
  }
  return
}

// CHECK-LABEL: @bitmap(
// CHECK-NOT: linalg
// CHECK: col.rows
func.func @bitmap(%arena: memref<?xi64>, %n: index, %x: memref<?xf32>, %out: memref<?xf32>, %bits: memref<?xi8>) {
  col.rows %n in %arena : memref<?xi64> {
  ^bb0(%row: index):
    %v = col.read %x[%row] : memref<?xf32>
    %valid = col.read_bit %bits[%row] : memref<?xi8>
    %r = arith.select %valid, %v, %v : f32
    col.write %r, %out[%row] : memref<?xf32>
    col.yield
  }
  return
}

// CHECK-LABEL: @overflow(
// CHECK-NOT: linalg
// CHECK: col.rows
func.func @overflow(%arena: memref<?xi64>, %n: index, %x: memref<?xi32>, %out: memref<?xi32>) {
  col.rows %n in %arena : memref<?xi64> {
  ^bb0(%row: index):
    %v = col.read %x[%row] : memref<?xi32>
    %bad = col.overflows add %v, %v : i32
    %r = arith.extui %bad : i1 to i32
    col.write %r, %out[%row] : memref<?xi32>
    col.yield
  }
  return
}

// CHECK-LABEL: @total(
// CHECK-NOT: linalg
// CHECK: col.rows
func.func @total(%arena: memref<?xi64>, %n: index, %x: memref<?xf32>, %out: memref<?xf32>, %start: f32) -> f32 {
  %r = col.rows %n in %arena : memref<?xi64> carrying %start : f32 {
  ^bb0(%row: index, %total: f32):
    %true = arith.constant true
    %v = col.read %x[%row] : memref<?xf32>
    %sum = col.accumulate add %total, %v if %true in %arena : f32, memref<?xi64>
    col.yield %sum : f32
  }
  return %r : f32
}

// CHECK-LABEL: @carried(
// CHECK-NOT: linalg
// CHECK: col.rows
func.func @carried(%arena: memref<?xi64>, %n: index, %x: memref<?xf32>, %out: memref<?xf32>, %start: f32) -> f32 {
  %r = col.rows %n in %arena : memref<?xi64> carrying %start : f32 {
  ^bb0(%row: index, %total: f32):
    %v = col.read %x[%row] : memref<?xf32>
    col.write %v, %out[%row] : memref<?xf32>
    col.yield %total : f32
  }
  return %r : f32
}

// CHECK-LABEL: @other_row(
// CHECK-NOT: linalg
// CHECK: col.rows
func.func @other_row(%arena: memref<?xi64>, %n: index, %x: memref<?xf32>, %out: memref<?xf32>) {
  col.rows %n in %arena : memref<?xi64> {
  ^bb0(%row: index):
    %v = col.read %x[%n] : memref<?xf32>
    col.write %v, %out[%row] : memref<?xf32>
    col.yield
  }
  return
}

// CHECK-LABEL: @no_output(
// CHECK-NOT: linalg
// CHECK: col.rows
func.func @no_output(%arena: memref<?xi64>, %n: index, %x: memref<?xf32>, %out: memref<?xf32>) {
  col.rows %n in %arena : memref<?xi64> {
  ^bb0(%row: index):
    %v = col.read %x[%row] : memref<?xf32>
    col.yield
  }
  return
}
