// RUN: terrace opt %s --check-bounds --hoist-checks | FileCheck %s
// RUN: terrace opt %s --optimize="check-bounds target=avx2" | FileCheck %s --check-prefix=VECTOR

// CHECK-LABEL: @proved
// CHECK-NOT: cf.assert
func.func @proved(%a: memref<?xf32>, %x: f32) {
  %c0 = arith.constant 0 : index
  %c1 = arith.constant 1 : index
  %n = memref.dim %a, %c0 : memref<?xf32>
  scf.for %i = %c0 to %n step %c1 {
    %inside = arith.cmpi sgt, %i, %c0 : index
    scf.if %inside {
      %left = arith.subi %i, %c1 : index
      memref.store %x, %a[%left] : memref<?xf32>
    }
  }
  return
}

// CHECK-LABEL: @linear
// CHECK: cf.assert {{.*}}'affine.store': the index is out of bounds in dimension 0
// CHECK: affine.for
// CHECK-NOT: cf.assert
// VECTOR-LABEL: @linear
// VECTOR: vector<8xf32>
func.func @linear(%a: memref<?xf32>, %n: index, %x: f32) {
  affine.for %i = 0 to %n {
    affine.for %j = 0 to 64 {
      affine.store %x, %a[%i * 64 + %j] : memref<?xf32>
    }
  }
  return
}

// CHECK-LABEL: @conditional
// CHECK: scf.if
// CHECK-NEXT: affine.for
// CHECK-NOT: cf.assert
// CHECK: } else {
// CHECK-NEXT: affine.for
// CHECK: cf.assert
func.func @conditional(%flags: memref<64xi1>, %a: memref<?xf32>, %x: f32) {
  affine.for %i = 0 to 64 {
    %set = affine.load %flags[%i] : memref<64xi1>
    scf.if %set {
      memref.store %x, %a[%i] : memref<?xf32>
    }
  }
  return
}

// The middle of a parabola may lie outside while its ends do not.
// CHECK-LABEL: @not_linear
// CHECK: affine.for
// CHECK: cf.assert
func.func @not_linear(%a: memref<?xf32>, %n: index, %x: f32) {
  affine.for %i = 0 to %n {
    %rest = arith.subi %n, %i : index
    %at = arith.muli %i, %rest : index
    memref.store %x, %a[%at] : memref<?xf32>
  }
  return
}

// CHECK-LABEL: @may_wrap
// CHECK: scf.for
// CHECK: cf.assert
func.func @may_wrap(%a: memref<?xf32>, %n: i8, %x: f32) {
  %c0 = arith.constant 0 : i8
  %c1 = arith.constant 1 : i8
  scf.for %i = %c0 to %n step %c1 : i8 {
    %product = arith.muli %i, %n : i8
    %at = arith.index_cast %product : i8 to index
    memref.store %x, %a[%at] : memref<?xf32>
  }
  return
}

// The program's own assertions stay where they are.
// CHECK-LABEL: @own_assertion
// CHECK: affine.for
// CHECK: cf.assert
func.func @own_assertion(%n: index, %ok: i1) {
  affine.for %i = 0 to %n {
    cf.assert %ok, "mine"
  }
  return
}

// CHECK-LABEL: @loaded
// CHECK: affine.for
// CHECK: cf.assert
// VECTOR-LABEL: @loaded
// VECTOR: vector.reduction <and>
// VECTOR-NEXT: cf.assert
func.func @loaded(%ids: memref<64xi32>, %a: memref<?xf32>) -> f32 {
  %zero = arith.constant 0.0 : f32
  %r = affine.for %i = 0 to 64 iter_args(%sum = %zero) -> f32 {
    %id = affine.load %ids[%i] : memref<64xi32>
    %at = arith.index_cast %id : i32 to index
    %x = memref.load %a[%at] : memref<?xf32>
    %y = math.exp %x : f32
    %next = arith.addf %sum, %y : f32
    affine.yield %next : f32
  }
  return %r : f32
}

// Nothing comes between the ops of a kernel.
// CHECK-LABEL: @kernel
// CHECK: cf.assert {{.*}}'linalg.matvec'
// CHECK: linalg.fill
// CHECK-NEXT: linalg.matvec
// VECTOR-LABEL: @kernel
func.func @kernel(%a: memref<?x?xf32>, %v: memref<?xf32>, %out: memref<?xf32>, %x: f32) {
  linalg.fill ins(%x : f32) outs(%out : memref<?xf32>)
  linalg.matvec ins(%a, %v : memref<?x?xf32>, memref<?xf32>) outs(%out : memref<?xf32>)
  return
}

// The first access and the furthest settle those between.
// CHECK-LABEL: @series
// CHECK-COUNT-2: cf.assert
// CHECK-NOT: cf.assert
func.func @series(%a: memref<?xf32>, %i: index, %x: f32) {
  affine.store %x, %a[symbol(%i)] : memref<?xf32>
  affine.store %x, %a[symbol(%i) + 1] : memref<?xf32>
  affine.store %x, %a[symbol(%i) + 3] : memref<?xf32>
  affine.store %x, %a[symbol(%i) + 2] : memref<?xf32>
  return
}

// CHECK-LABEL: @any_stride
// CHECK: cf.assert
// CHECK: affine.for
// CHECK-NOT: cf.assert
func.func @any_stride(%a: memref<?xf32>, %n: index, %stride: index, %x: f32) {
  affine.for %i = 0 to %n {
    affine.for %j = 0 to %n {
      %row = arith.muli %i, %stride : index
      %at = arith.addi %row, %j : index
      memref.store %x, %a[%at] : memref<?xf32>
    }
  }
  return
}
