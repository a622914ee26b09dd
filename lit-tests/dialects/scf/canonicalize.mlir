// RUN: terrace opt %s --canonicalize | FileCheck %s

// CHECK-LABEL: func @trip_counts
// CHECK: return %arg0, %arg1, %arg1
func.func @trip_counts(%a: i32, %b: i32) -> (i32, i32, i32) {
  %min = arith.constant -128 : i8
  %max = arith.constant 127 : i8
  %one = arith.constant 1 : i8
  %none = scf.for %i = %max to %min step %one iter_args(%x = %a) -> i32 : i8 { scf.yield %b : i32 }
  %once = scf.for unsigned %i = %max to %min step %one iter_args(%x = %a) -> i32 : i8 { scf.yield %b : i32 }
  %many = scf.for %i = %min to %max step %one iter_args(%x = %a) -> i32 : i8 { scf.yield %b : i32 }
  return %none, %once, %many : i32, i32, i32
}

// CHECK-LABEL: func @carried_values
// CHECK: %[[R:.*]] = scf.for {{.*}} -> (i32) {
// CHECK: return %arg0, %[[R]], %[[R]]
func.func @carried_values(%a: i32, %n: index, %m: index) -> (i32, i32, i32) {
  %r:3 = scf.for %i = %n to %m step %n iter_args(%x = %a, %y = %a, %z = %a) -> (i32, i32, i32) {
    %s = arith.muli %y, %z : i32
    scf.yield %x, %s, %s : i32, i32, i32
  }
  return %r#0, %r#1, %r#2 : i32, i32, i32
}

// CHECK-LABEL: func @casts
// CHECK: scf.for {{.*}} -> (tensor<4xf32>, tensor<?xf32>)
func.func @casts(%t: tensor<4xf32>, %f: f32, %n: index, %m: index) -> (tensor<?xf32>, tensor<?xf32>) {
  %loose = tensor.cast %t : tensor<4xf32> to tensor<?xf32>
  %r:2 = scf.for %i = %n to %m step %n iter_args(%same = %loose, %grows = %loose) -> (tensor<?xf32>, tensor<?xf32>) {
    %0 = tensor.insert %f into %same[%i] : tensor<?xf32>
    %1 = tensor.concat dim(0) %grows, %grows : (tensor<?xf32>, tensor<?xf32>) -> tensor<?xf32>
    scf.yield %0, %1 : tensor<?xf32>, tensor<?xf32>
  }
  return %r#0, %r#1 : tensor<?xf32>, tensor<?xf32>
}

// CHECK-LABEL: func @ifs
// CHECK: scf.if %arg0 {
// CHECK-NEXT: "test.a"(%true)
// CHECK-NEXT: } else {
// CHECK-NEXT: "test.b"
// CHECK: %[[BOTH:.*]] = arith.andi %arg1, %arg0
// CHECK-NEXT: scf.if %[[BOTH]] {
// CHECK-NEXT: "test.c"
// CHECK-NEXT: }
// CHECK-NEXT: "test.between"
// CHECK-NEXT: scf.if %arg1 {
// CHECK-NEXT: "test.d"
// CHECK-NEXT: scf.if %arg0
func.func @ifs(%c: i1, %d: i1) {
  %true = arith.constant true
  %not = arith.xori %c, %true : i1
  scf.if %c { "test.a"(%c) : (i1) -> () }
  scf.if %not { "test.b"() : () -> () }
  scf.if %d { scf.if %c { "test.c"() : () -> () } } else {}
  "test.between"() : () -> ()
  scf.if %d {
    "test.d"() : () -> ()
    scf.if %c { "test.e"() : () -> () }
  }
  return
}

// CHECK-LABEL: func @while_knows
// CHECK: } do {
// CHECK: %[[OTHER:.*]] = arith.cmpi sle
// CHECK: "test.use"(%true, %false, %[[OTHER]])
func.func @while_knows(%n: i32) {
  %r:2 = scf.while : () -> (i32, i1) {
    %x = "test.next"() : () -> i32
    %c = arith.cmpi slt, %x, %n : i32
    scf.condition(%c) %x, %c : i32, i1
  } do {
  ^bb0(%y: i32, %d: i1):
    %opposite = arith.cmpi sge, %y, %n : i32
    %other = arith.cmpi sle, %y, %n : i32
    "test.use"(%d, %opposite, %other) : (i1, i1, i1) -> ()
    scf.yield
  }
  return
}

// CHECK-LABEL: func @parallels
// CHECK: scf.parallel (%[[I:[^,]*]], %[[J:[^,]*]]) = (%c0, %c0) to (%arg0, %arg0)
// CHECK-NEXT: scf.parallel (%[[K:[^,]*]]) = (%c0) to (%[[I]])
// CHECK-NEXT: "test.use"(%c0, %[[J]], %[[K]])
func.func @parallels(%n: index) {
  %c0 = arith.constant 0 : index
  %c1 = arith.constant 1 : index
  scf.parallel (%i, %unit) = (%c0, %c0) to (%n, %c1) step (%c1, %c1) {
    scf.parallel (%j) = (%c0) to (%n) step (%c1) {
      scf.parallel (%k) = (%c0) to (%i) step (%c1) { "test.use"(%unit, %j, %k) : (index, index, index) -> () }
    }
  }
  return
}

// CHECK-LABEL: func @forall_once
// CHECK-NEXT: %[[FIRST:.*]] = tensor.insert_slice %arg1 into %arg0[0]
// CHECK-NEXT: %[[SECOND:.*]] = tensor.insert_slice %arg1 into %[[FIRST]][2]
// CHECK-NEXT: return %[[SECOND]]
func.func @forall_once(%t: tensor<4xf32>, %s: tensor<1xf32>) -> tensor<4xf32> {
  %r = scf.forall (%i) in (1) shared_outs(%o = %t) -> tensor<4xf32> {
    scf.forall.in_parallel {
      tensor.parallel_insert_slice %s into %o[%i] [1] [1] : tensor<1xf32> into tensor<4xf32>
      tensor.parallel_insert_slice %s into %o[2] [1] [1] : tensor<1xf32> into tensor<4xf32>
    }
  }
  return %r : tensor<4xf32>
}

// CHECK-LABEL: func @forall_outputs
// CHECK: scf.forall (%{{[^,]*}}) in (4) shared_outs(%{{[^,]*}} = %arg0) -> (tensor<4xf32>)
// CHECK: return %{{.*}}, %arg0, %c4
func.func @forall_outputs(%t: tensor<4xf32>, %s: tensor<1xf32>) -> (tensor<?xf32>, tensor<4xf32>, index) {
  %c0 = arith.constant 0 : index
  %c4 = arith.constant 4 : index
  %loose = tensor.cast %t : tensor<4xf32> to tensor<?xf32>
  %r:2 = scf.forall (%i, %j) in (%c4, 1) shared_outs(%o = %loose, %idle = %t) -> (tensor<?xf32>, tensor<4xf32>) {
    scf.forall.in_parallel { tensor.parallel_insert_slice %s into %o[%i] [1] [1] : tensor<1xf32> into tensor<?xf32> }
  }
  %size = tensor.dim %r#0, %c0 : tensor<?xf32>
  return %r#0, %r#1, %size : tensor<?xf32>, tensor<4xf32>, index
}

// CHECK-LABEL: func @regions
// CHECK-NEXT: "test.a"
// CHECK-NEXT: scf.execute_region no_inline
func.func @regions() {
  scf.execute_region {
    cf.br ^next
  ^next:
    "test.a"() : () -> ()
    scf.yield
  }
  scf.execute_region no_inline {
    "test.b"() : () -> ()
    scf.yield
  }
  return
}
