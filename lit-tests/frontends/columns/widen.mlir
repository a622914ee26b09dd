// RUN: terrace opt --load-dialect-plugin=%S/plugin.ts %s --lower-columns="step-bits=256 inline-math" | FileCheck %s

// CHECK-LABEL: @plain(
// CHECK: scf.for {{.*}} step %c8
// CHECK: vector.load
// CHECK: vector.maskedload
// CHECK: arith.mulf {{.*}} : vector<8xf32>
// CHECK: vector.store
// CHECK: vector.maskedstore
// CHECK-NOT: scf.while
func.func @plain(%arena: memref<?xi64>, %n: index, %x: memref<?xf32>, %out: memref<?xf32>) {
  col.rows %n in %arena : memref<?xi64> {
  ^bb0(%row: index):
    %v = col.read %x[%row] : memref<?xf32>
    %r = arith.mulf %v, %v : f32
    col.write %r, %out[%row] : memref<?xf32>
    col.yield
  }
  return
}

// CHECK-LABEL: @narrow(
// CHECK: vector.load {{.*}} vector<32xi8>
func.func @narrow(%arena: memref<?xi64>, %n: index, %x: memref<?xi8>, %out: memref<?xi8>) {
  col.rows %n in %arena : memref<?xi64> {
  ^bb0(%row: index):
    %v = col.read %x[%row] : memref<?xi8>
    col.write %v, %out[%row] : memref<?xi8>
    col.yield
  }
  return
}

// CHECK-LABEL: @branch(
// CHECK: %[[MASK:.*]] = vector.bitcast {{.*}} vector<1xi8> to vector<8xi1>
// CHECK: arith.select %[[MASK]]
func.func @branch(%arena: memref<?xi64>, %n: index, %x: memref<?xf32>, %out: memref<?xf32>, %bits: memref<?xi8>) {
  col.rows %n in %arena : memref<?xi64> {
  ^bb0(%row: index):
    %v = col.read %x[%row] : memref<?xf32>
    %valid = col.read_bit %bits[%row] : memref<?xi8>
    %r = scf.if %valid -> f32 {
      %m = arith.negf %v : f32
      scf.yield %m : f32
    } else {
      scf.yield %v : f32
    }
    col.write %r, %out[%row] : memref<?xf32>
    col.yield
  }
  return
}

// Only the scalar body can fail.
// CHECK-LABEL: @checked(
// CHECK: vector.reduction <or>
// CHECK: vector.maskedstore
// CHECK: scf.while
// CHECK: cf.assert
func.func @checked(%arena: memref<?xi64>, %n: index, %x: memref<?xi32>, %out: memref<?xi32>) {
  col.rows %n in %arena : memref<?xi64> {
  ^bb0(%row: index):
    %v = col.read %x[%row] : memref<?xi32>
    %bad = col.overflows add %v, %v : i32
    col.check 1 fails if %bad in %arena : memref<?xi64>
    col.write %v, %out[%row] : memref<?xi32>
    col.yield
  }
  return
}

// Rows outside the range of the formula go to libm.
// CHECK-LABEL: @maths(
// CHECK: math.fma {{.*}} : vector<8xf32>
// CHECK: scf.while
// CHECK: math.log {{.*}} : f32
func.func @maths(%arena: memref<?xi64>, %n: index, %x: memref<?xf32>, %out: memref<?xf32>) {
  col.rows %n in %arena : memref<?xi64> {
  ^bb0(%row: index):
    %v = col.read %x[%row] : memref<?xf32>
    %r = math.log %v : f32
    col.write %r, %out[%row] : memref<?xf32>
    col.yield
  }
  return
}

// CHECK-LABEL: @dictionary(
// CHECK: %[[INSIDE:.*]] = arith.cmpi ult
// CHECK: vector.gather {{.*}}, %[[INSIDE]],
func.func @dictionary(%arena: memref<?xi64>, %n: index, %x: memref<?xi32>, %out: memref<?xi32>) {
  col.rows %n in %arena : memref<?xi64> {
  ^bb0(%row: index):
    %v = col.read %x[%row] : memref<?xi32>
    %entry, %found = col.lookup %x[%v] : memref<?xi32>, i32
    col.write %entry, %out[%row] : memref<?xi32>
    col.yield
  }
  return
}

// The floats are added in order.
// CHECK-LABEL: @sum(
// CHECK: vector.reduction <add>, %{{[^ ]*}}, %{{[^ ]*}} : vector<8xf32> into f32
func.func @sum(%arena: memref<?xi64>, %n: index, %x: memref<?xf32>, %out: memref<?xf32>, %start: f32) -> f32 {
  %r = col.rows %n in %arena : memref<?xi64> carrying %start : f32 {
  ^bb0(%row: index, %total: f32):
    %true = arith.constant true
    %v = col.read %x[%row] : memref<?xf32>
    %sum = col.accumulate add %total, %v if %true in %arena : f32, memref<?xi64>
    col.yield %sum : f32
  }
  return %r : f32
}

// CHECK-LABEL: @other_carried_value(
// CHECK-NOT: vector
// CHECK: return
func.func @other_carried_value(%arena: memref<?xi64>, %n: index, %x: memref<?xf32>, %out: memref<?xf32>, %start: f32) -> f32 {
  %r = col.rows %n in %arena : memref<?xi64> carrying %start : f32 {
  ^bb0(%row: index, %total: f32):
    %v = col.read %x[%row] : memref<?xf32>
    %next = arith.mulf %total, %v : f32
    col.yield %next : f32
  }
  return %r : f32
}

// CHECK-LABEL: @running_total(
// CHECK-NOT: vector
// CHECK: return
func.func @running_total(%arena: memref<?xi64>, %n: index, %x: memref<?xf32>, %out: memref<?xf32>, %start: f32) -> f32 {
  %r = col.rows %n in %arena : memref<?xi64> carrying %start : f32 {
  ^bb0(%row: index, %total: f32):
    %true = arith.constant true
    %v = col.read %x[%row] : memref<?xf32>
    %sum = col.accumulate add %total, %v if %true in %arena : f32, memref<?xi64>
    col.write %sum, %out[%row] : memref<?xf32>
    col.yield %sum : f32
  }
  return %r : f32
}

// CHECK-LABEL: @total_read_before(
// CHECK-NOT: vector
// CHECK: return
func.func @total_read_before(%arena: memref<?xi64>, %n: index, %x: memref<?xf32>, %out: memref<?xf32>, %start: f32) -> f32 {
  %r = col.rows %n in %arena : memref<?xi64> carrying %start : f32 {
  ^bb0(%row: index, %total: f32):
    %true = arith.constant true
    %v = col.read %x[%row] : memref<?xf32>
    %sum = col.accumulate add %total, %v if %true in %arena : f32, memref<?xi64>
    col.write %total, %out[%row] : memref<?xf32>
    col.yield %sum : f32
  }
  return %r : f32
}

// CHECK-LABEL: @total_not_carried(
// CHECK-NOT: vector
// CHECK: return
func.func @total_not_carried(%arena: memref<?xi64>, %n: index, %x: memref<?xf32>, %out: memref<?xf32>) {
  col.rows %n in %arena : memref<?xi64> {
  ^bb0(%row: index):
    %true = arith.constant true
    %v = col.read %x[%row] : memref<?xf32>
    %sum = col.accumulate add %v, %v if %true in %arena : f32, memref<?xi64>
    col.write %sum, %out[%row] : memref<?xf32>
    col.yield
  }
  return
}

// CHECK-LABEL: @row_number(
// CHECK-NOT: vector
// CHECK: return
func.func @row_number(%arena: memref<?xi64>, %n: index, %x: memref<?xi32>, %out: memref<?xi32>) {
  col.rows %n in %arena : memref<?xi64> {
  ^bb0(%row: index):
    %v = arith.index_cast %row : index to i32
    col.write %v, %out[%row] : memref<?xi32>
    col.yield
  }
  return
}

// CHECK-LABEL: @other_row(
// CHECK-NOT: vector
// CHECK: return
func.func @other_row(%arena: memref<?xi64>, %n: index, %x: memref<?xf32>, %out: memref<?xf32>) {
  col.rows %n in %arena : memref<?xi64> {
  ^bb0(%row: index):
    %v = col.read %x[%n] : memref<?xf32>
    col.write %v, %out[%row] : memref<?xf32>
    col.yield
  }
  return
}

// CHECK-LABEL: @write_in_branch(
// CHECK-NOT: vector
// CHECK: return
func.func @write_in_branch(%arena: memref<?xi64>, %n: index, %x: memref<?xf32>, %out: memref<?xf32>, %bits: memref<?xi8>) {
  col.rows %n in %arena : memref<?xi64> {
  ^bb0(%row: index):
    %v = col.read %x[%row] : memref<?xf32>
    %valid = col.read_bit %bits[%row] : memref<?xi8>
    scf.if %valid {
      col.write %v, %out[%row] : memref<?xf32>
    }
    col.yield
  }
  return
}

// CHECK-LABEL: @reads_what_it_writes(
// CHECK-NOT: vector
// CHECK: return
func.func @reads_what_it_writes(%arena: memref<?xi64>, %n: index, %x: memref<?xf32>, %out: memref<?xf32>) {
  col.rows %n in %arena : memref<?xi64> {
  ^bb0(%row: index):
    %v = col.read %x[%row] : memref<?xf32>
    col.write %v, %out[%row] : memref<?xf32>
    %again = col.read %out[%row] : memref<?xf32>
    col.write %again, %x[%row] : memref<?xf32>
    col.yield
  }
  return
}

// CHECK-LABEL: @other_op(
// CHECK-NOT: vector
// CHECK: return
func.func @other_op(%arena: memref<?xi64>, %n: index, %x: memref<?xf32>, %out: memref<?xf32>) {
  col.rows %n in %arena : memref<?xi64> {
  ^bb0(%row: index):
    %v = memref.load %x[%n] : memref<?xf32>
    col.write %v, %out[%row] : memref<?xf32>
    col.yield
  }
  return
}
