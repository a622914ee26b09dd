// RUN: terrace opt %s --bufferize=guard-arguments | FileCheck %s

// The callee compares the addresses of its arguments, which leaves them the caller's to free.
// CHECK-LABEL: func @mix(
// CHECK: memref.extract_aligned_pointer_as_index
func.func @mix(%a: tensor<?xi32>, %b: tensor<?xi32>, %i: index) -> i32 {
  %one = arith.constant 1 : i32
  %c = tensor.insert %one into %a[%i] : tensor<?xi32>
  %x = tensor.extract %b[%i] : tensor<?xi32>
  %j = arith.index_cast %x : i32 to index
  %y = tensor.extract %c[%j] : tensor<?xi32>
  return %y : i32
}

// CHECK-LABEL: func @caller(
// CHECK: call @mix
// CHECK-COUNT-2: memref.dealloc
func.func @caller() -> i32 {
  %zero = arith.constant 0 : i32
  %two = arith.constant 2 : i32
  %i = arith.constant 1 : index
  %n = arith.constant 4 : index
  %a = tensor.splat %zero[%n] : tensor<?xi32>
  %b = tensor.splat %two[%n] : tensor<?xi32>
  %y = call @mix(%a, %b, %i) : (tensor<?xi32>, tensor<?xi32>, index) -> i32
  return %y : i32
}
