// Each function has a twin in loops.c. The buffers hold three elements for each iteration, and a few more.

// Elementwise.
func.func @add(%n: index, %a: memref<?xf32>, %b: memref<?xf32>, %c: memref<?xf32>) {
  affine.for %i = 0 to %n {
    %0 = affine.load %b[%i] : memref<?xf32>
    %1 = affine.load %c[%i] : memref<?xf32>
    %2 = arith.addf %0, %1 : f32
    affine.store %2, %a[%i] : memref<?xf32>
  }
  return
}

// In place, with an invariant load.
func.func @axpy(%n: index, %a: memref<?xf32>, %b: memref<?xf32>, %c: memref<?xf32>) {
  affine.for %i = 0 to %n {
    %0 = affine.load %c[0] : memref<?xf32>
    %1 = affine.load %b[%i] : memref<?xf32>
    %2 = arith.mulf %0, %1 : f32
    %3 = affine.load %a[%i] : memref<?xf32>
    %4 = arith.addf %3, %2 : f32
    affine.store %4, %a[%i] : memref<?xf32>
  }
  return
}

// The second statement reads what the first wrote.
func.func @two_statements(%n: index, %a: memref<?xf32>, %b: memref<?xf32>, %c: memref<?xf32>, %d: memref<?xf32>) {
  affine.for %i = 0 to %n {
    %0 = affine.load %b[%i] : memref<?xf32>
    %1 = affine.load %c[%i] : memref<?xf32>
    %2 = arith.mulf %0, %1 : f32
    affine.store %2, %a[%i] : memref<?xf32>
    %3 = affine.load %a[%i] : memref<?xf32>
    %4 = affine.load %b[%i] : memref<?xf32>
    %5 = arith.subf %3, %4 : f32
    %6 = affine.load %d[%i] : memref<?xf32>
    %7 = arith.addf %6, %5 : f32
    affine.store %7, %d[%i] : memref<?xf32>
  }
  return
}

// A stencil of three points.
func.func @smooth(%n: index, %a: memref<?xf32>, %b: memref<?xf32>) {
  %quarter = arith.constant 0.25 : f32
  affine.for %i = 0 to %n {
    %0 = affine.load %b[%i] : memref<?xf32>
    %1 = affine.load %b[%i + 1] : memref<?xf32>
    %2 = affine.load %b[%i + 2] : memref<?xf32>
    %3 = arith.addf %0, %1 : f32
    %4 = arith.addf %3, %2 : f32
    %5 = arith.mulf %4, %quarter : f32
    affine.store %5, %a[%i] : memref<?xf32>
  }
  return
}

// Much arithmetic for each access.
func.func @horner(%n: index, %a: memref<?xf32>, %b: memref<?xf32>) {
  %half = arith.constant 0.5 : f32
  %three = arith.constant 3.0 : f32
  affine.for %i = 0 to %n {
    %0 = affine.load %b[%i] : memref<?xf32>
    %1 = arith.mulf %0, %half : f32
    %2 = arith.addf %1, %three : f32
    %3 = arith.mulf %2, %0 : f32
    %4 = arith.addf %3, %half : f32
    %5 = arith.mulf %4, %0 : f32
    %6 = arith.mulf %0, %0 : f32
    %7 = arith.addf %6, %three : f32
    %8 = arith.divf %5, %7 : f32
    affine.store %8, %a[%i] : memref<?xf32>
  }
  return
}

// Square roots of doubles.
func.func @norms(%n: index, %u: memref<?xf64>, %v: memref<?xf64>) {
  affine.for %i = 0 to %n {
    %0 = affine.load %v[%i] : memref<?xf64>
    %1 = affine.load %u[%i] : memref<?xf64>
    %2 = arith.mulf %0, %0 : f64
    %3 = arith.mulf %1, %1 : f64
    %4 = arith.addf %2, %3 : f64
    %5 = math.sqrt %4 : f64
    affine.store %5, %u[%i] : memref<?xf64>
  }
  return
}

// Two widths of float.
func.func @widen(%n: index, %u: memref<?xf64>, %a: memref<?xf32>) {
  affine.for %i = 0 to %n {
    %0 = affine.load %a[%i] : memref<?xf32>
    %1 = arith.extf %0 : f32 to f64
    %2 = affine.load %u[%i] : memref<?xf64>
    %3 = arith.addf %2, %1 : f64
    affine.store %3, %u[%i] : memref<?xf64>
  }
  return
}

// Bytes, with wider arithmetic.
func.func @average_bytes(%n: index, %s: memref<?xi8>, %t: memref<?xi8>) {
  %one = arith.constant 1 : i32
  affine.for %i = 0 to %n {
    %0 = affine.load %s[%i] : memref<?xi8>
    %1 = affine.load %t[%i] : memref<?xi8>
    %2 = arith.extui %0 : i8 to i32
    %3 = arith.extui %1 : i8 to i32
    %4 = arith.addi %2, %3 : i32
    %5 = arith.addi %4, %one : i32
    %6 = arith.shrui %5, %one : i32
    %7 = arith.trunci %6 : i32 to i8
    affine.store %7, %s[%i] : memref<?xi8>
  }
  return
}

// A dependence that vector code keeps.
func.func @read_ahead(%n: index, %a: memref<?xf32>, %b: memref<?xf32>) {
  affine.for %i = 0 to %n {
    %0 = affine.load %a[%i + 1] : memref<?xf32>
    %1 = affine.load %b[%i] : memref<?xf32>
    %2 = arith.addf %0, %1 : f32
    affine.store %2, %a[%i] : memref<?xf32>
  }
  return
}

// A dependence that allows four lanes.
func.func @distance_four(%n: index, %a: memref<?xf32>, %b: memref<?xf32>) {
  affine.for %i = 0 to %n {
    %0 = affine.load %a[%i] : memref<?xf32>
    %1 = affine.load %b[%i] : memref<?xf32>
    %2 = arith.addf %0, %1 : f32
    affine.store %2, %a[%i + 4] : memref<?xf32>
  }
  return
}

// A dependence that allows none.
func.func @prefix_sum(%n: index, %a: memref<?xf32>, %b: memref<?xf32>) {
  %init = arith.constant 0.0 : f32
  %all = affine.for %i = 0 to %n iter_args(%acc = %init) -> f32 {
    %0 = affine.load %b[%i] : memref<?xf32>
    %next = arith.addf %acc, %0 : f32
    affine.store %next, %a[%i] : memref<?xf32>
    affine.yield %next : f32
  }
  return
}

// Runs from the end.
func.func @backwards(%n: index, %a: memref<?xf32>, %b: memref<?xf32>) {
  affine.for %i = 0 to %n {
    %0 = affine.load %a[symbol(%n) - %i - 1] : memref<?xf32>
    %1 = affine.load %b[symbol(%n) - %i - 1] : memref<?xf32>
    %2 = arith.addf %0, %1 : f32
    affine.store %2, %a[symbol(%n) - %i] : memref<?xf32>
  }
  return
}

// Reads from the end.
func.func @mirror(%n: index, %a: memref<?xf32>, %b: memref<?xf32>, %c: memref<?xf32>) {
  affine.for %i = 0 to %n {
    %0 = affine.load %b[symbol(%n) - %i] : memref<?xf32>
    %1 = affine.load %c[%i] : memref<?xf32>
    %2 = arith.mulf %0, %1 : f32
    affine.store %2, %a[%i] : memref<?xf32>
  }
  return
}

// A stride with gaps.
func.func @every_other(%n: index, %a: memref<?xf32>, %b: memref<?xf32>, %c: memref<?xf32>) {
  affine.for %i = 0 to %n {
    %0 = affine.load %b[2 * %i] : memref<?xf32>
    %1 = affine.load %c[%i] : memref<?xf32>
    %2 = arith.addf %0, %1 : f32
    affine.store %2, %a[%i] : memref<?xf32>
  }
  return
}

// Interleaved loads and stores.
func.func @complex_product(%n: index, %a: memref<?xf32>, %b: memref<?xf32>, %c: memref<?xf32>) {
  affine.for %i = 0 to %n {
    %0 = affine.load %b[2 * %i] : memref<?xf32>
    %1 = affine.load %b[2 * %i + 1] : memref<?xf32>
    %2 = affine.load %c[2 * %i] : memref<?xf32>
    %3 = affine.load %c[2 * %i + 1] : memref<?xf32>
    %4 = arith.mulf %0, %2 : f32
    %5 = arith.mulf %1, %3 : f32
    %6 = arith.mulf %0, %3 : f32
    %7 = arith.mulf %1, %2 : f32
    %re = arith.subf %4, %5 : f32
    %im = arith.addf %6, %7 : f32
    affine.store %re, %a[2 * %i] : memref<?xf32>
    affine.store %im, %a[2 * %i + 1] : memref<?xf32>
  }
  return
}

// Three interleaved channels.
func.func @grey(%n: index, %a: memref<?xf32>, %b: memref<?xf32>) {
  affine.for %i = 0 to %n {
    %0 = affine.load %b[3 * %i] : memref<?xf32>
    %1 = affine.load %b[3 * %i + 1] : memref<?xf32>
    %2 = affine.load %b[3 * %i + 2] : memref<?xf32>
    %3 = arith.addf %0, %1 : f32
    %4 = arith.addf %3, %2 : f32
    affine.store %4, %a[%i] : memref<?xf32>
  }
  return
}

// A strided store.
func.func @spread(%n: index, %a: memref<?xf32>, %b: memref<?xf32>, %c: memref<?xf32>) {
  affine.for %i = 0 to %n {
    %0 = affine.load %b[%i] : memref<?xf32>
    %1 = affine.load %c[%i] : memref<?xf32>
    %2 = arith.mulf %0, %1 : f32
    affine.store %2, %a[3 * %i] : memref<?xf32>
  }
  return
}

// An indirect load.
func.func @gather(%n: index, %a: memref<?xf32>, %b: memref<?xf32>, %c: memref<?xf32>, %p: memref<?xi32>) {
  %c0 = arith.constant 0 : index
  %c1 = arith.constant 1 : index
  scf.for %i = %c0 to %n step %c1 {
    %0 = memref.load %p[%i] : memref<?xi32>
    %j = arith.index_cast %0 : i32 to index
    %1 = memref.load %b[%j] : memref<?xf32>
    %2 = memref.load %c[%i] : memref<?xf32>
    %3 = arith.mulf %1, %2 : f32
    memref.store %3, %a[%i] : memref<?xf32>
  }
  return
}

// An indirect store.
func.func @scatter(%n: index, %a: memref<?xf32>, %b: memref<?xf32>, %c: memref<?xf32>, %p: memref<?xi32>) {
  %c0 = arith.constant 0 : index
  %c1 = arith.constant 1 : index
  scf.for %i = %c0 to %n step %c1 {
    %0 = memref.load %p[%i] : memref<?xi32>
    %j = arith.index_cast %0 : i32 to index
    %1 = memref.load %b[%i] : memref<?xf32>
    %2 = memref.load %c[%i] : memref<?xf32>
    %3 = arith.divf %1, %2 : f32
    memref.store %3, %a[%j] : memref<?xf32>
  }
  return
}

// The counter as data.
func.func @ramp(%n: index, %a: memref<?xf32>, %b: memref<?xf32>) {
  affine.for %i = 0 to %n {
    %0 = affine.load %b[%i] : memref<?xf32>
    %1 = arith.index_cast %i : index to i32
    %2 = arith.sitofp %1 : i32 to f32
    %3 = arith.mulf %0, %2 : f32
    affine.store %3, %a[%i] : memref<?xf32>
  }
  return
}

// An induction beside the counter.
func.func @second_counter(%n: index, %x: memref<?xi32>, %y: memref<?xi32>) {
  %three = arith.constant 3 : i32
  %init = arith.constant 7 : i32
  %all = affine.for %i = 0 to %n iter_args(%acc = %init) -> i32 {
    %0 = affine.load %y[%i] : memref<?xi32>
    %1 = arith.xori %0, %acc : i32
    affine.store %1, %x[%i] : memref<?xi32>
    %next = arith.addi %acc, %three : i32
    affine.yield %next : i32
  }
  return
}

// A value from the iteration before.
func.func @differences(%n: index, %a: memref<?xf32>, %b: memref<?xf32>) {
  %init = arith.constant 0.0 : f32
  %all = affine.for %i = 0 to %n iter_args(%acc = %init) -> f32 {
    %next = affine.load %b[%i] : memref<?xf32>
    %0 = arith.subf %next, %acc : f32
    affine.store %0, %a[%i] : memref<?xf32>
    affine.yield %next : f32
  }
  return
}

// A store under a condition.
func.func @update_if(%n: index, %a: memref<?xf32>, %b: memref<?xf32>, %c: memref<?xf32>) {
  %c0 = arith.constant 0 : index
  %c1 = arith.constant 1 : index
  %zero = arith.constant 0.0 : f32
  scf.for %i = %c0 to %n step %c1 {
    %0 = memref.load %b[%i] : memref<?xf32>
    %positive = arith.cmpf ogt, %0, %zero : f32
    scf.if %positive {
      %1 = memref.load %c[%i] : memref<?xf32>
      %2 = arith.mulf %0, %1 : f32
      %3 = memref.load %a[%i] : memref<?xf32>
      %4 = arith.addf %3, %2 : f32
      memref.store %4, %a[%i] : memref<?xf32>
    }
  }
  return
}

// A store under a condition that always holds.
func.func @update_mostly(%n: index, %a: memref<?xf32>, %b: memref<?xf32>) {
  %c0 = arith.constant 0 : index
  %c1 = arith.constant 1 : index
  %limit = arith.constant 100.0 : f32
  scf.for %i = %c0 to %n step %c1 {
    %0 = memref.load %b[%i] : memref<?xf32>
    %1 = arith.mulf %0, %0 : f32
    %small = arith.cmpf olt, %1, %limit : f32
    scf.if %small {
      %2 = memref.load %a[%i] : memref<?xf32>
      %3 = arith.addf %2, %0 : f32
      memref.store %3, %a[%i] : memref<?xf32>
    }
  }
  return
}

// A store in both branches.
func.func @either(%n: index, %a: memref<?xf32>, %b: memref<?xf32>, %c: memref<?xf32>, %d: memref<?xf32>) {
  %c0 = arith.constant 0 : index
  %c1 = arith.constant 1 : index
  %zero = arith.constant 0.0 : f32
  scf.for %i = %c0 to %n step %c1 {
    %0 = memref.load %b[%i] : memref<?xf32>
    %negative = arith.cmpf olt, %0, %zero : f32
    scf.if %negative {
      %1 = memref.load %c[%i] : memref<?xf32>
      %2 = arith.mulf %1, %0 : f32
      memref.store %2, %a[%i] : memref<?xf32>
    } else {
      %1 = memref.load %d[%i] : memref<?xf32>
      %2 = arith.addf %1, %0 : f32
      memref.store %2, %a[%i] : memref<?xf32>
    }
  }
  return
}

// A sum of floats that may be reordered.
func.func @dot(%n: index, %a: memref<?xf32>, %b: memref<?xf32>, %c: memref<?xf32>) {
  %init = arith.constant 0.0 : f32
  %all = affine.for %i = 0 to %n iter_args(%acc = %init) -> f32 {
    %0 = affine.load %b[%i] : memref<?xf32>
    %1 = affine.load %c[%i] : memref<?xf32>
    %2 = arith.mulf %0, %1 : f32
    %next = arith.addf %acc, %2 fastmath<reassoc> : f32
    affine.yield %next : f32
  }
  affine.store %all, %a[0] : memref<?xf32>
  return
}

// One that may not.
func.func @dot_in_order(%n: index, %a: memref<?xf32>, %b: memref<?xf32>, %c: memref<?xf32>) {
  %init = arith.constant 0.0 : f32
  %all = affine.for %i = 0 to %n iter_args(%acc = %init) -> f32 {
    %0 = affine.load %b[%i] : memref<?xf32>
    %1 = affine.load %c[%i] : memref<?xf32>
    %2 = arith.mulf %0, %1 : f32
    %next = arith.addf %acc, %2 : f32
    affine.yield %next : f32
  }
  affine.store %all, %a[0] : memref<?xf32>
  return
}

// A sum under a condition.
func.func @sum_if(%n: index, %a: memref<?xf32>, %b: memref<?xf32>) {
  %init = arith.constant 0.0 : f32
  %all = affine.for %i = 0 to %n iter_args(%acc = %init) -> f32 {
    %0 = affine.load %b[%i] : memref<?xf32>
    %positive = arith.cmpf ogt, %0, %init : f32
    %next = scf.if %positive -> f32 {
      %1 = arith.addf %acc, %0 fastmath<reassoc> : f32
      scf.yield %1 : f32
    } else {
      scf.yield %acc : f32
    }
    affine.yield %next : f32
  }
  affine.store %all, %a[0] : memref<?xf32>
  return
}

// A maximum, by comparing and choosing.
func.func @largest(%n: index, %x: memref<?xi32>, %y: memref<?xi32>) {
  %init = arith.constant 0 : i32
  %all = affine.for %i = 0 to %n iter_args(%acc = %init) -> i32 {
    %0 = affine.load %y[%i] : memref<?xi32>
    %more = arith.cmpi sgt, %0, %acc : i32
    %next = arith.select %more, %0, %acc : i32
    affine.yield %next : i32
  }
  affine.store %all, %x[0] : memref<?xi32>
  return
}

// A count of bytes.
func.func @count_bytes(%n: index, %x: memref<?xi32>, %s: memref<?xi8>, %t: memref<?xi8>) {
  %init = arith.constant 0 : i32
  %all = affine.for %i = 0 to %n iter_args(%acc = %init) -> i32 {
    %0 = affine.load %s[%i] : memref<?xi8>
    %1 = affine.load %t[%i] : memref<?xi8>
    %2 = arith.cmpi ugt, %0, %1 : i8
    %3 = arith.extui %2 : i1 to i32
    %next = arith.addi %acc, %3 : i32
    affine.yield %next : i32
  }
  affine.store %all, %x[0] : memref<?xi32>
  return
}

// A sum with an indirect load.
func.func @sparse_dot(%n: index, %a: memref<?xf32>, %b: memref<?xf32>, %c: memref<?xf32>, %p: memref<?xi32>) {
  %init = arith.constant 0.0 : f32
  %all = affine.for %i = 0 to %n iter_args(%acc = %init) -> f32 {
    %0 = affine.load %p[%i] : memref<?xi32>
    %j = arith.index_cast %0 : i32 to index
    %1 = memref.load %b[%j] : memref<?xf32>
    %2 = affine.load %c[%i] : memref<?xf32>
    %3 = arith.mulf %1, %2 : f32
    %next = arith.addf %acc, %3 fastmath<reassoc> : f32
    affine.yield %next : f32
  }
  affine.store %all, %a[0] : memref<?xf32>
  return
}

// A sum that is kept in a buffer.
func.func @sum_in_memory(%n: index, %x: memref<?xi32>, %y: memref<?xi32>) {
  %three = arith.constant 3 : i32
  affine.for %i = 0 to %n {
    %0 = affine.load %y[%i] : memref<?xi32>
    %1 = arith.shrsi %0, %three : i32
    %2 = affine.load %x[0] : memref<?xi32>
    %3 = arith.addi %2, %1 : i32
    affine.store %3, %x[0] : memref<?xi32>
  }
  return
}

// An inner loop of 27 iterations.
func.func @short_rows(%n: index, %a: memref<?xf32>, %b: memref<?xf32>, %c: memref<?xf32>) {
  affine.for %row = 0 to affine_map<()[n] -> (n floordiv 27)>()[%n] {
    affine.for %i = 0 to 27 {
      %0 = affine.load %b[27 * %row + %i] : memref<?xf32>
      %1 = affine.load %c[%i] : memref<?xf32>
      %2 = arith.mulf %0, %1 : f32
      affine.store %2, %a[27 * %row + %i] : memref<?xf32>
    }
  }
  return
}
