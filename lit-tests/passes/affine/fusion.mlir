// RUN: terrace opt %s --affine-loop-fusion=maximal | FileCheck %s

// CHECK-LABEL: func @window
// CHECK-NEXT: %[[SMALL:.*]] = memref.alloc() : memref<2xf32>
// CHECK-NEXT: affine.for %{{.*}} = 0 to 7
// CHECK-NEXT: affine.for
// CHECK: affine.load %[[SMALL]][0]
// CHECK: affine.load %[[SMALL]][1]
func.func @window(%in: memref<8xf32>, %out: memref<8xf32>) {
  %t = memref.alloc() : memref<8xf32>
  affine.for %i = 0 to 8 {
    %v = affine.load %in[%i] : memref<8xf32>
    affine.store %v, %t[%i] : memref<8xf32>
  }
  affine.for %i = 0 to 7 {
    %a = affine.load %t[%i] : memref<8xf32>
    %b = affine.load %t[%i + 1] : memref<8xf32>
    %c = arith.addf %a, %b : f32
    affine.store %c, %out[%i] : memref<8xf32>
  }
  return
}

// The consumer would overwrite what later iterations of the producer read.
// CHECK-LABEL: func @reverse_in_place
// CHECK: affine.for
// CHECK: }
// CHECK-NEXT: affine.for
func.func @reverse_in_place(%m: memref<8xf32>) {
  %t = memref.alloc() : memref<8xf32>
  affine.for %i = 0 to 8 {
    %v = affine.load %m[7 - %i] : memref<8xf32>
    affine.store %v, %t[%i] : memref<8xf32>
  }
  affine.for %i = 0 to 8 {
    %v = affine.load %t[%i] : memref<8xf32>
    affine.store %v, %m[%i] : memref<8xf32>
  }
  return
}

// The print must still happen once for each row.
// CHECK-LABEL: func @output_between_loops
// CHECK: affine.for
// CHECK-NEXT: vector.print
// CHECK-NOT: vector.print
func.func @output_between_loops(%x: f32, %out: memref<4x4xf32>) {
  %t = memref.alloc() : memref<4x4xf32>
  affine.for %i = 0 to 4 {
    vector.print %i : index
    affine.for %j = 0 to 4 { affine.store %x, %t[%i, %j] : memref<4x4xf32> }
  }
  affine.for %i = 0 to 4 {
    affine.for %j = 0 to 4 {
      %v = affine.load %t[%i, %j] : memref<4x4xf32>
      affine.store %v, %out[%i, %j] : memref<4x4xf32>
    }
  }
  return
}

// The slice cannot be cut down with a symbol that is defined after it.
// CHECK-LABEL: func @late_symbol
// CHECK: affine.for %{{.*}} = 0 to 4
// CHECK-NEXT: affine.for %{{.*}} = 0 to 8
func.func @late_symbol(%x: f32, %n: index, %out: memref<4xf32>) {
  %t = memref.alloc() : memref<8xf32>
  affine.for %i = 0 to 8 { affine.store %x, %t[%i] : memref<8xf32> }
  affine.for %i = 0 to 4 {
    %k = arith.muli %n, %n : index
    %v = affine.load %t[%i + symbol(%k)] : memref<8xf32>
    affine.store %v, %out[%i] : memref<4xf32>
  }
  return
}

// CHECK-LABEL: func @siblings
// CHECK: affine.for
// CHECK-NOT: affine.for
func.func @siblings(%in: memref<8xf32>, %a: memref<8xf32>, %b: memref<8xf32>) {
  affine.for %i = 0 to 8 {
    %v = affine.load %in[%i] : memref<8xf32>
    affine.store %v, %a[%i] : memref<8xf32>
  }
  affine.for %i = 0 to 8 {
    %v = affine.load %in[%i] : memref<8xf32>
    affine.store %v, %b[%i] : memref<8xf32>
  }
  return
}
