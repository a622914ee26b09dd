// RUN: terrace opt %s --generate-runtime-verification=verbose-level=0 -o %t
// RUN: terrace run %t -e valid | FileCheck %s --check-prefix=VALID
// RUN: terrace run %t -e valid --engine=interpret --vscale=2 | FileCheck %s --check-prefix=VALID
// RUN: not terrace run %t -e load 2>&1 | FileCheck %s --check-prefix=ANY
// RUN: not terrace run %t -e promise 2>&1 | FileCheck %s --check-prefix=END
// RUN: not terrace run %t -e scalable --vscale=8 2>&1 | FileCheck %s --check-prefix=ANY
// RUN: not terrace run %t -e masked 2>&1 | FileCheck %s --check-prefix=ANY
// RUN: not terrace run %t -e compress 2>&1 | FileCheck %s --check-prefix=ANY
// RUN: not terrace run %t -e transposed 2>&1 | FileCheck %s --check-prefix=COLUMN
// RUN: not terrace run %t -e before 2>&1 | FileCheck %s --check-prefix=ROW
// RUN: not terrace run %t -e gather 2>&1 | FileCheck %s --check-prefix=ANY

// VALID: fine
// END: the end of the vector is out of bounds in dimension 1
// COLUMN: a lane is out of bounds in dimension 1
// ROW: a lane is out of bounds in dimension 0
// ANY: a lane is out of bounds{{$}}

memref.global "private" @grid : memref<3x5xi32> = dense<1>

func.func private @at(%i: index, %j: index) {
  %m = memref.get_global @grid : memref<3x5xi32>
  %v = vector.load %m[%i, %j] : memref<3x5xi32>, vector<4xi32>
  vector.store %v, %m[%i, %j] : memref<3x5xi32>, vector<4xi32>
  return
}

func.func private @promised(%j: index) {
  %m = memref.get_global @grid : memref<3x5xi32>
  %c0 = arith.constant 0 : index
  %v = arith.constant dense<2> : vector<2x4xi32>
  vector.transfer_write %v, %m[%c0, %j] {in_bounds = [true, true]} : vector<2x4xi32>, memref<3x5xi32>
  return
}

func.func private @lanes(%count: index) {
  %m = memref.get_global @grid : memref<3x5xi32>
  %c2 = arith.constant 2 : index
  %zeros = arith.constant dense<0> : vector<8xi32>
  %mask = vector.create_mask %count : vector<8xi1>
  %v = vector.maskedload %m[%c2, %c2], %mask, %zeros : memref<3x5xi32>, vector<8xi1>, vector<8xi32> into vector<8xi32>
  vector.maskedstore %m[%c2, %c2], %mask, %v : memref<3x5xi32>, vector<8xi1>, vector<8xi32>
  return
}

func.func private @packed(%j: index) {
  %m = memref.get_global @grid : memref<3x5xi32>
  %c2 = arith.constant 2 : index
  %v = arith.constant dense<3> : vector<4xi32>
  %mask = arith.constant dense<[false, true, false, true]> : vector<4xi1>
  vector.compressstore %m[%c2, %j], %mask, %v : memref<3x5xi32>, vector<4xi1>, vector<4xi32>
  return
}

// Rows past the end are padding. Columns are promised, so only the mask can keep them in.
func.func private @turned(%i: index, %columns: index) {
  %m = memref.get_global @grid : memref<3x5xi32>
  %c0 = arith.constant 0 : index
  %c4 = arith.constant 4 : index
  %pad = arith.constant 0 : i32
  %mask = vector.create_mask %c4, %columns : vector<4x8xi1>
  %v = vector.mask %mask {
    vector.transfer_read %m[%i, %c0], %pad {in_bounds = [true, false], permutation_map = affine_map<(i, j) -> (j, i)>}
      : memref<3x5xi32>, vector<8x4xi32>
  } : vector<4x8xi1> -> vector<8x4xi32>
  return
}

// The last lane is off, and the others may reach into the next row.
func.func private @scattered(%j: index) {
  %m = memref.get_global @grid : memref<3x5xi32>
  %c1 = arith.constant 1 : index
  %distances = arith.constant dense<[-5, 9, 99]> : vector<3xi32>
  %mask = vector.constant_mask [2] : vector<3xi1>
  %v = vector.gather %m[%c1, %j] [%distances], %mask, %distances
    : memref<3x5xi32>, vector<3xi32>, vector<3xi1>, vector<3xi32> into vector<3xi32>
  vector.scatter %m[%c1, %j] [%distances], %mask, %v : memref<3x5xi32>, vector<3xi32>, vector<3xi1>, vector<3xi32>
  return
}

func.func @scalable() {
  %m = memref.get_global @grid : memref<3x5xi32>
  %c0 = arith.constant 0 : index
  %v = vector.load %m[%c0, %c0] : memref<3x5xi32>, vector<[2]xi32>
  return
}

func.func @valid() {
  %c0 = arith.constant 0 : index
  %c1 = arith.constant 1 : index
  %c3 = arith.constant 3 : index
  %c5 = arith.constant 5 : index
  call @at(%c1, %c3) : (index, index) -> ()
  call @promised(%c1) : (index) -> ()
  call @lanes(%c3) : (index) -> ()
  call @packed(%c3) : (index) -> ()
  call @turned(%c1, %c5) : (index, index) -> ()
  call @scattered(%c0) : (index) -> ()
  call @scalable() : () -> ()
  vector.print str "fine"
  return
}

func.func @load() {
  %0 = arith.constant 2 : index
  %1 = arith.constant 2 : index
  call @at(%0, %1) : (index, index) -> ()
  return
}

func.func @promise() {
  %0 = arith.constant 2 : index
  call @promised(%0) : (index) -> ()
  return
}

func.func @masked() {
  %0 = arith.constant 4 : index
  call @lanes(%0) : (index) -> ()
  return
}

func.func @compress() {
  %0 = arith.constant 4 : index
  call @packed(%0) : (index) -> ()
  return
}

func.func @transposed() {
  %0 = arith.constant 1 : index
  %1 = arith.constant 6 : index
  call @turned(%0, %1) : (index, index) -> ()
  return
}

func.func @before() {
  %0 = arith.constant -1 : index
  %1 = arith.constant 5 : index
  call @turned(%0, %1) : (index, index) -> ()
  return
}

func.func @gather() {
  %0 = arith.constant 1 : index
  call @scattered(%0) : (index) -> ()
  return
}
