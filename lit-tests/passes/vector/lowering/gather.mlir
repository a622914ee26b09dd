// RUN: terrace opt %s --lower-vector-gather > %t
// RUN: FileCheck %s --check-prefix=IR < %t
// RUN: terrace run --engine=interpret %t | FileCheck %s
// IR-NOT: vector.gather
memref.global "private" @grid : memref<3x3xi32> = dense<[[1, 2, 3], [4, 5, 6], [7, 8, 9]]>

func.func @main() {
  %c0 = arith.constant 0 : index
  %c1 = arith.constant 1 : index
  %at = arith.constant dense<[1, 0, 900]> : vector<3xi32>
  %on = arith.constant dense<[true, true, false]> : vector<3xi1>
  %else = arith.constant dense<-1> : vector<3xi32>

  // The view's offset and the start both count.
  // CHECK: ( 9, 6, -1 )
  %grid = memref.get_global @grid : memref<3x3xi32>
  %column = memref.subview %grid[0, 2] [3, 1] [1, 1] : memref<3x3xi32> to memref<3xi32, strided<[3], offset: 2>>
  %a = vector.gather %column[%c1] [%at], %on, %else : memref<3xi32, strided<[3], offset: 2>>, vector<3xi32>, vector<3xi1>, vector<3xi32> into vector<3xi32>
  vector.print %a : vector<3xi32>

  // A distance may lead into the next row of a tensor.
  // CHECK: ( 30, 20, -1 )
  %t = arith.constant dense<[[10, 20], [30, 40]]> : tensor<2x2xi32>
  %b = vector.gather %t[%c0, %c1] [%at], %on, %else : tensor<2x2xi32>, vector<3xi32>, vector<3xi1>, vector<3xi32> into vector<3xi32>
  vector.print %b : vector<3xi32>
  return
}
