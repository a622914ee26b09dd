// RUN: terrace opt %s --loop-invariant-code-motion --loop-invariant-subset-hoisting --hoist-transfers \
// RUN:   --buffer-loop-hoisting -o %t
// RUN: FileCheck %s < %t
// RUN: terrace run %t --engine=interpret | FileCheck %s --check-prefix=OUT
// RUN: terrace run %t -O0 | FileCheck %s --check-prefix=OUT
// Nothing that can fault leaves a loop that may run zero times.

// CHECK-LABEL: func @stays
// CHECK: arith.addi
// CHECK-NEXT: scf.for
// CHECK-NEXT: tensor.extract
// CHECK-NEXT: tensor.insert
// CHECK-NEXT: tensor.extract_slice
// CHECK-NEXT: tensor.cast
// CHECK-NEXT: tensor.empty
// CHECK-NEXT: vector.transfer_read
// CHECK-NEXT: memref.subview
// CHECK-NEXT: affine.apply
// CHECK-NEXT: affine.delinearize_index
// CHECK-NEXT: memref.alloc
func.func @stays(%t: tensor<?xf32>, %m: memref<?xf32>, %x: f32, %n: index) {
  %c0 = arith.constant 0 : index
  %c1 = arith.constant 1 : index
  %minus1 = arith.constant -1 : index
  scf.for %i = %c0 to %n step %c1 {
    %last = arith.addi %n, %minus1 : index
    %0 = tensor.extract %t[%c0] : tensor<?xf32>
    %1 = tensor.insert %x into %t[%last] : tensor<?xf32>
    %2 = tensor.extract_slice %t[0] [1] [1] : tensor<?xf32> to tensor<1xf32>
    %3 = tensor.cast %t : tensor<?xf32> to tensor<4xf32>
    %4 = tensor.empty(%last) : tensor<?xf32>
    %5 = vector.transfer_read %t[%last], %x : tensor<?xf32>, vector<4xf32>
    %6 = memref.subview %m[%last] [1] [1] : memref<?xf32> to memref<1xf32, strided<[1], offset: ?>>
    %7 = affine.apply affine_map<()[s] -> (100 floordiv s)>()[%n]
    %8:2 = affine.delinearize_index %c1 into (4, %n) : index, index
    %9 = memref.alloc(%last) : memref<?xf32>
    memref.dealloc %9 : memref<?xf32>
  }
  return
}

// CHECK-LABEL: func @constants_show_it_safe
// CHECK: tensor.extract
// CHECK-NEXT: tensor.extract_slice
// CHECK-NEXT: scf.for
func.func @constants_show_it_safe(%t: tensor<4xf32>, %n: index) {
  %c0 = arith.constant 0 : index
  %c1 = arith.constant 1 : index
  scf.for %i = %c0 to %n step %c1 {
    %0 = tensor.extract %t[%c1] : tensor<4xf32>
    %1 = tensor.extract_slice %t[1] [3] [1] : tensor<4xf32> to tensor<3xf32>
  }
  return
}

// CHECK-LABEL: func @loop_that_runs
// CHECK: arith.divsi
// CHECK: scf.for
// CHECK: cf.assert
// CHECK-NEXT: arith.remsi
func.func @loop_that_runs(%a: i32, %b: i32, %c: i32, %ok: i1) {
  %c0 = arith.constant 0 : index
  %c1 = arith.constant 1 : index
  %c8 = arith.constant 8 : index
  scf.for %i = %c0 to %c8 step %c1 {
    %0 = arith.divsi %a, %b : i32
    cf.assert %ok, "the divisor is zero"
    %1 = arith.remsi %a, %c : i32
  }
  return
}

// CHECK-LABEL: func @guarded_slice
// CHECK: scf.if
// CHECK-NEXT: tensor.extract_slice
// CHECK-NEXT: scf.for
func.func @guarded_slice(%t: tensor<?xf32>, %x: f32, %n: index) -> tensor<?xf32> {
  %c0 = arith.constant 0 : index
  %c1 = arith.constant 1 : index
  %r = scf.for %i = %c0 to %n step %c1 iter_args(%all = %t) -> tensor<?xf32> {
    %part = tensor.extract_slice %all[0] [2] [1] : tensor<?xf32> to tensor<2xf32>
    %set = tensor.insert %x into %part[%i] : tensor<2xf32>
    %next = tensor.insert_slice %set into %all[0] [2] [1] : tensor<2xf32> into tensor<?xf32>
    scf.yield %next : tensor<?xf32>
  }
  return %r : tensor<?xf32>
}

// CHECK-LABEL: func @guarded_transfer
// CHECK: scf.if
// CHECK-NEXT: memref.subview
// CHECK-NEXT: vector.transfer_read
// CHECK-NEXT: scf.for
func.func @guarded_transfer(%m: memref<?xf32>, %x: f32, %at: index, %n: index) {
  %c0 = arith.constant 0 : index
  %c1 = arith.constant 1 : index
  scf.for %i = %c0 to %n step %c1 {
    %view = memref.subview %m[%at] [2] [1] : memref<?xf32> to memref<2xf32, strided<[1], offset: ?>>
    %v = vector.transfer_read %view[%c0], %x {in_bounds = [true]} : memref<2xf32, strided<[1], offset: ?>>, vector<2xf32>
    %w = arith.mulf %v, %v : vector<2xf32>
    vector.transfer_write %w, %view[%c0] {in_bounds = [true]} : vector<2xf32>, memref<2xf32, strided<[1], offset: ?>>
  }
  return
}

// OUT: survived
func.func @main() {
  %c0 = arith.constant 0 : index
  %far = arith.constant 0x7000000000 : index
  %x = arith.constant 1.5 : f32
  %t = tensor.empty(%c0) : tensor<?xf32>
  %m = memref.alloca(%c0) : memref<?xf32>
  call @stays(%t, %m, %x, %c0) : (tensor<?xf32>, memref<?xf32>, f32, index) -> ()
  %r = call @guarded_slice(%t, %x, %c0) : (tensor<?xf32>, f32, index) -> tensor<?xf32>
  call @guarded_transfer(%m, %x, %far, %c0) : (memref<?xf32>, f32, index, index) -> ()
  vector.print str "survived\n"
  return
}
