// The library prints and compares memrefs alike in the interpreter, before and after lowering, and in native code.
// RUN: terrace run %s --engine=interpret 2>%t | FileCheck %s --strict-whitespace
// RUN: FileCheck %s --check-prefix=REPORT < %t
// RUN: terrace opt %s --lower-to-llvm | terrace run --engine=interpret 2>%t | FileCheck %s --strict-whitespace
// RUN: FileCheck %s --check-prefix=REPORT < %t
// RUN: terrace run %s 2>%t | FileCheck %s --strict-whitespace
// RUN: FileCheck %s --check-prefix=REPORT < %t

func.func private @printMemrefI16(memref<*xi16>)
func.func private @printMemrefI8(memref<*xi8>) attributes {llvm.emit_c_interface}
func.func private @printMemrefInd(memref<*xindex>)
func.func private @printMemrefBF16(memref<*xbf16>)
func.func private @printMemref1dF64(memref<?xf64>) attributes {llvm.emit_c_interface}
func.func private @verifyMemRefF32(memref<*xf32>, memref<*xf32>) -> i64 attributes {llvm.emit_c_interface}
func.func private @verifyMemRefF64(memref<*xf64>, memref<*xf64>) -> i64
func.func private @verifyMemRefC32(memref<*xcomplex<f32>>, memref<*xcomplex<f32>>) -> i64

memref.global "private" constant @shorts : memref<2x2x2xi16> = dense<[[[1, -2], [3, 4]], [[5, 6], [7, 8]]]>
memref.global "private" constant @letters : memref<2xi8> = dense<[111, 107]>
memref.global "private" constant @largest : memref<index> = dense<-1>
memref.global "private" constant @doubles : memref<2xf64> = dense<[1.0, 1.0000001]>
memref.global "private" constant @ones : memref<2xf64> = dense<1.0>
memref.global "private" constant @actual : memref<2x2xf32> = dense<[[1.0000001, 0.0], [0x7F800000, 1.0001]]>
memref.global "private" constant @expected : memref<2x2xf32> = dense<[[1.0, -0.0], [0x7F800000, 1.0]]>
memref.global "private" constant @points : memref<2xcomplex<f32>> = dense<[(1.0, 2.0), (3.0, 4.0)]>
memref.global "private" constant @mirrored : memref<2xcomplex<f32>> = dense<[(1.0, 2.0), (3.0, -4.0)]>

func.func @print() {
  %shorts = memref.get_global @shorts : memref<2x2x2xi16>
  %turned = memref.transpose %shorts (i, j, k) -> (i, k, j) : memref<2x2x2xi16> to memref<2x2x2xi16, strided<[4, 1, 2]>>
  %a = memref.cast %turned : memref<2x2x2xi16, strided<[4, 1, 2]>> to memref<*xi16>
  // CHECK:Unranked Memref base@ = 0x{{[0-9a-f]+}} rank = 3 offset = 0 sizes = [2, 2, 2] strides = [4, 1, 2] data =
  // CHECK-NEXT:{{^}}{{\[\[\[}}1,    3],
  // CHECK-NEXT:{{^}}  [-2,    4]],
  // CHECK-NEXT:{{^}} {{\[\[}}5,    7],
  // CHECK-NEXT:{{^}}  [6,    8]]]
  call @printMemrefI16(%a) : (memref<*xi16>) -> ()

  %letters = memref.get_global @letters : memref<2xi8>
  %b = memref.cast %letters : memref<2xi8> to memref<*xi8>
  // CHECK:[o,  k]
  call @printMemrefI8(%b) : (memref<*xi8>) -> ()

  %largest = memref.get_global @largest : memref<index>
  %c = memref.cast %largest : memref<index> to memref<*xindex>
  // CHECK:[18446744073709551615]
  call @printMemrefInd(%c) : (memref<*xindex>) -> ()

  %empty = memref.alloca() : memref<2x0xbf16>
  %d = memref.cast %empty : memref<2x0xbf16> to memref<*xbf16>
  // CHECK:{{^\[\[}}],
  // CHECK-NEXT:{{^}} []]
  call @printMemrefBF16(%d) : (memref<*xbf16>) -> ()

  %ones = memref.get_global @ones : memref<2xf64>
  %e = memref.cast %ones : memref<2xf64> to memref<?xf64>
  // CHECK-NEXT:{{^}}Memref base@
  // CHECK-NEXT:[1,  1]
  call @printMemref1dF64(%e) : (memref<?xf64>) -> ()
  return
}

func.func @compare() {
  %actual = memref.get_global @actual : memref<2x2xf32>
  %expected = memref.get_global @expected : memref<2x2xf32>
  %a = memref.cast %actual : memref<2x2xf32> to memref<*xf32>
  %b = memref.cast %expected : memref<2x2xf32> to memref<*xf32>
  // An f32 may be off by a millionth, and must be finite.
  // REPORT: element [1, 0] is inf, but inf was expected
  // REPORT-NEXT: element [1, 1] is 1.0001, but 1 was expected
  // CHECK-NEXT:{{^}}2
  %singles = call @verifyMemRefF32(%a, %b) : (memref<*xf32>, memref<*xf32>) -> i64
  vector.print %singles : i64

  %flat = memref.collapse_shape %expected [[0, 1]] : memref<2x2xf32> into memref<4xf32>
  %c = memref.cast %flat : memref<4xf32> to memref<*xf32>
  // REPORT-NEXT: the shape is [2, 2], but [4] was expected
  // CHECK-NEXT:{{^}}-1
  %shapes = call @verifyMemRefF32(%a, %c) : (memref<*xf32>, memref<*xf32>) -> i64
  vector.print %shapes : i64

  %doubles = memref.get_global @doubles : memref<2xf64>
  %ones = memref.get_global @ones : memref<2xf64>
  %d = memref.cast %doubles : memref<2xf64> to memref<*xf64>
  %e = memref.cast %ones : memref<2xf64> to memref<*xf64>
  // REPORT-NEXT: element [1] is
  // CHECK-NEXT:{{^}}1
  %stricter = call @verifyMemRefF64(%d, %e) : (memref<*xf64>, memref<*xf64>) -> i64
  vector.print %stricter : i64

  %points = memref.get_global @points : memref<2xcomplex<f32>>
  %mirrored = memref.get_global @mirrored : memref<2xcomplex<f32>>
  %f = memref.cast %points : memref<2xcomplex<f32>> to memref<*xcomplex<f32>>
  %g = memref.cast %mirrored : memref<2xcomplex<f32>> to memref<*xcomplex<f32>>
  // REPORT-NEXT: element [1] is (3,4), but (3,-4) was expected
  // CHECK-NEXT:{{^}}1
  %parts = call @verifyMemRefC32(%f, %g) : (memref<*xcomplex<f32>>, memref<*xcomplex<f32>>) -> i64
  vector.print %parts : i64
  return
}

func.func @main() {
  call @print() : () -> ()
  call @compare() : () -> ()
  return
}
