// RUN: terrace opt --load-dialect-plugin=%S/plugin.ts %s --split-input-file --verify-diagnostics

func.func @kind(%arena: memref<?xi64>, %x: f32, %c: i1) {
  // expected-error @+1 {{cannot combine values of type f32 by 'minsi'}}
  %r = col.accumulate minsi %x, %x if %c in %arena : f32, memref<?xi64>
  return
}

// -----

func.func @checked(%arena: memref<?xi64>, %x: i32, %c: i1) {
  // expected-error @+1 {{can check only a sum of i64}}
  %r = col.accumulate add %x, %x if %c check 1 in %arena : i32, memref<?xi64>
  return
}

// -----

func.func @no_row(%arena: memref<?xi64>, %n: index) {
  // expected-error @+1 {{body that takes an index and then the carried values}}
  col.rows %n in %arena : memref<?xi64> {
  ^bb0(%row: i32):
    col.yield
  }
  return
}

// -----

func.func @nothing_yielded(%arena: memref<?xi64>, %n: index, %x: f32) {
  // expected-error @+1 {{must yield values of the types that it carries}}
  %r = col.rows %n in %arena : memref<?xi64> carrying %x : f32 {
  ^bb0(%row: index, %total: f32):
    col.yield
  }
  return
}

// -----

func.func @bitmap(%bits: memref<?xi32>, %row: index) {
  // expected-error @+1 {{a flat buffer of i8}}
  %r = col.read_bit %bits[%row] : memref<?xi32>
  return
}

// -----

func.func @rank(%x: memref<?x?xf32>, %row: index) {
  // expected-error @+1 {{a flat buffer}}
  %r = col.read %x[%row] : memref<?x?xf32>
  return
}
