// RUN: terrace opt %s --control-flow-sink | FileCheck %s

func.func private @use(i32)

// CHECK-LABEL: func @chain
// CHECK-NEXT: scf.if
// CHECK-NEXT: arith.addi
// CHECK-NEXT: arith.muli
func.func @chain(%c: i1, %x: i32) {
  %0 = arith.addi %x, %x : i32
  %1 = arith.muli %0, %0 : i32
  scf.if %c {
    func.call @use(%1) : (i32) -> ()
  }
  return
}

// CHECK-LABEL: func @declined
// CHECK-NEXT: arith.addi
// CHECK-NEXT: arith.muli
// CHECK-NEXT: memref.load
// CHECK-NEXT: arith.index_cast
// CHECK-NEXT: scf.if
func.func @declined(%c: i1, %x: i32, %m: memref<4xi32>, %n: index) {
  %both = arith.addi %x, %x : i32
  %inLoop = arith.muli %x, %x : i32
  %read = memref.load %m[%n] : memref<4xi32>
  %symbol = arith.index_cast %x : i32 to index
  scf.if %c {
    affine.store %both, %m[symbol(%symbol)] : memref<4xi32>
    func.call @use(%read) : (i32) -> ()
  } else {
    func.call @use(%both) : (i32) -> ()
  }
  scf.for %i = %n to %n step %n {
    scf.if %c {
      func.call @use(%inLoop) : (i32) -> ()
    }
  }
  return
}

// CHECK-LABEL: func @masked
// CHECK-NEXT: arith.addi
// CHECK-NEXT: vector.mask
func.func @masked(%v: vector<4xi32>, %mask: vector<4xi1>) -> i32 {
  %0 = arith.addi %v, %v : vector<4xi32>
  %1 = vector.mask %mask { vector.reduction <add>, %0 : vector<4xi32> into i32 } : vector<4xi1> -> i32
  return %1 : i32
}
