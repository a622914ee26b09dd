// RUN: terrace opt %s --tosa-to-linalg | FileCheck %s --implicit-check-not=tosa. --implicit-check-not=scf.if --implicit-check-not=tensor.extract

// CHECK-LABEL: @floats
// CHECK: math.ceil
// CHECK: math.cos
// CHECK: math.erf
// CHECK: math.exp
// CHECK: math.floor
// CHECK: math.log
// CHECK: math.rsqrt
// CHECK: math.sin
// CHECK: math.tanh
// CHECK: math.absf
// CHECK: arith.divf
// CHECK: math.exp
// CHECK: arith.addf
// CHECK: arith.subf
// CHECK: math.powf
// CHECK: arith.maximumf
// CHECK: arith.minnumf
// CHECK: arith.minimumf
func.func @floats(%x: tensor<4xf32>) -> tensor<4xf32> {
  %0 = tosa.ceil %x : (tensor<4xf32>) -> tensor<4xf32>
  %1 = tosa.cos %0 : (tensor<4xf32>) -> tensor<4xf32>
  %2 = tosa.erf %1 : (tensor<4xf32>) -> tensor<4xf32>
  %3 = tosa.exp %2 : (tensor<4xf32>) -> tensor<4xf32>
  %4 = tosa.floor %3 : (tensor<4xf32>) -> tensor<4xf32>
  %5 = tosa.log %4 : (tensor<4xf32>) -> tensor<4xf32>
  %6 = tosa.rsqrt %5 : (tensor<4xf32>) -> tensor<4xf32>
  %7 = tosa.sin %6 : (tensor<4xf32>) -> tensor<4xf32>
  %8 = tosa.tanh %7 : (tensor<4xf32>) -> tensor<4xf32>
  %9 = tosa.abs %8 : (tensor<4xf32>) -> tensor<4xf32>
  %10 = tosa.reciprocal %9 : (tensor<4xf32>) -> tensor<4xf32>
  %11 = tosa.sigmoid %10 : (tensor<4xf32>) -> tensor<4xf32>
  %12 = tosa.add %11, %x : (tensor<4xf32>, tensor<4xf32>) -> tensor<4xf32>
  %13 = tosa.sub %12, %x : (tensor<4xf32>, tensor<4xf32>) -> tensor<4xf32>
  %14 = tosa.pow %13, %x : (tensor<4xf32>, tensor<4xf32>) -> tensor<4xf32>
  %15 = tosa.maximum %14, %x : (tensor<4xf32>, tensor<4xf32>) -> tensor<4xf32>
  %16 = tosa.minimum %15, %x {nan_mode = IGNORE} : (tensor<4xf32>, tensor<4xf32>) -> tensor<4xf32>
  %17 = tosa.clamp %16 {min_val = 0.0 : f32, max_val = 6.0 : f32} : (tensor<4xf32>) -> tensor<4xf32>
  return %17 : tensor<4xf32>
}

// CHECK-LABEL: @integers
// CHECK: math.absi
// CHECK: math.ctlz
// CHECK: arith.xori
// CHECK: arith.andi
// CHECK: arith.ori
// CHECK: arith.xori
// CHECK: arith.divsi
// CHECK: arith.shli
// CHECK: arith.shrui
// CHECK: arith.shrsi
// CHECK: arith.maxsi
func.func @integers(%x: tensor<4xi32>) -> tensor<4xi32> {
  %0 = tosa.abs %x : (tensor<4xi32>) -> tensor<4xi32>
  %1 = tosa.clz %0 : (tensor<4xi32>) -> tensor<4xi32>
  %2 = tosa.bitwise_not %1 : (tensor<4xi32>) -> tensor<4xi32>
  %3 = tosa.bitwise_and %2, %x : (tensor<4xi32>, tensor<4xi32>) -> tensor<4xi32>
  %4 = tosa.bitwise_or %3, %x : (tensor<4xi32>, tensor<4xi32>) -> tensor<4xi32>
  %5 = tosa.bitwise_xor %4, %x : (tensor<4xi32>, tensor<4xi32>) -> tensor<4xi32>
  %6 = tosa.intdiv %5, %x : (tensor<4xi32>, tensor<4xi32>) -> tensor<4xi32>
  %7 = tosa.logical_left_shift %6, %x : (tensor<4xi32>, tensor<4xi32>) -> tensor<4xi32>
  %8 = tosa.logical_right_shift %7, %x : (tensor<4xi32>, tensor<4xi32>) -> tensor<4xi32>
  %9 = tosa.arithmetic_right_shift %8, %x {round = true} : (tensor<4xi32>, tensor<4xi32>) -> tensor<4xi32>
  %10 = tosa.maximum %9, %x : (tensor<4xi32>, tensor<4xi32>) -> tensor<4xi32>
  return %10 : tensor<4xi32>
}

// CHECK-LABEL: @truths
// CHECK: arith.xori
// CHECK: arith.andi
// CHECK: arith.ori
// CHECK: arith.xori
// CHECK: arith.select
func.func @truths(%x: tensor<4xi1>) -> tensor<4xi1> {
  %0 = tosa.logical_not %x : (tensor<4xi1>) -> tensor<4xi1>
  %1 = tosa.logical_and %0, %x : (tensor<4xi1>, tensor<4xi1>) -> tensor<4xi1>
  %2 = tosa.logical_or %1, %x : (tensor<4xi1>, tensor<4xi1>) -> tensor<4xi1>
  %3 = tosa.logical_xor %2, %x : (tensor<4xi1>, tensor<4xi1>) -> tensor<4xi1>
  %4 = tosa.select %3, %x, %x : (tensor<4xi1>, tensor<4xi1>, tensor<4xi1>) -> tensor<4xi1>
  return %4 : tensor<4xi1>
}

// CHECK-LABEL: @comparisons
// CHECK: arith.cmpf oeq
// CHECK: arith.cmpf ogt
// CHECK: arith.cmpi uge
func.func @comparisons(%x: tensor<4xf32>, %u: tensor<4xui8>) -> (tensor<4xi1>, tensor<4xi1>, tensor<4xi1>) {
  %0 = tosa.equal %x, %x : (tensor<4xf32>, tensor<4xf32>) -> tensor<4xi1>
  %1 = tosa.greater %x, %x : (tensor<4xf32>, tensor<4xf32>) -> tensor<4xi1>
  %2 = tosa.greater_equal %u, %u : (tensor<4xui8>, tensor<4xui8>) -> tensor<4xi1>
  return %0, %1, %2 : tensor<4xi1>, tensor<4xi1>, tensor<4xi1>
}

// Sizes that are sure to be equal need no test at run time, and static ones are repeated by the maps.
// CHECK-LABEL: @known_broadcast
// CHECK: arith.negf
// CHECK: arith.mulf
// CHECK: linalg.generic {{.*}} ins(%{{.*}}, %arg1 : tensor<?x4xf32>, tensor<1x4xf32>)
func.func @known_broadcast(%x: tensor<?x4xf32>, %row: tensor<1x4xf32>) -> tensor<?x4xf32> {
  %zero = "tosa.const"() <{values = dense<0.0> : tensor<1xf32>}> : () -> tensor<1xf32>
  %shift = "tosa.const"() <{values = dense<0> : tensor<1xi8>}> : () -> tensor<1xi8>
  %0 = tosa.negate %x, %zero, %zero : (tensor<?x4xf32>, tensor<1xf32>, tensor<1xf32>) -> tensor<?x4xf32>
  %1 = tosa.mul %0, %x, %shift : (tensor<?x4xf32>, tensor<?x4xf32>, tensor<1xi8>) -> tensor<?x4xf32>
  %2 = tosa.add %1, %row : (tensor<?x4xf32>, tensor<1x4xf32>) -> tensor<?x4xf32>
  return %2 : tensor<?x4xf32>
}

// CHECK-LABEL: @unknown_broadcast
// CHECK: cf.assert %{{.*}}, "tosa.add: the operands differ in dimension 0
// CHECK: %[[STRETCHED:.*]] = scf.if
// CHECK: tensor.extract %arg0
// CHECK: else
// CHECK-NEXT: scf.yield %arg0
// CHECK: linalg.generic {{.*}} ins(%[[STRETCHED]], %arg1
func.func @unknown_broadcast(%x: tensor<?xf32>, %y: tensor<4xf32>) -> tensor<4xf32> {
  %r = tosa.add %x, %y : (tensor<?xf32>, tensor<4xf32>) -> tensor<4xf32>
  return %r : tensor<4xf32>
}

// CHECK-LABEL: @conversions
// CHECK: math.roundeven
// CHECK: arith.fptosi
// CHECK: linalg.generic {{.*}} ins(%{{.*}}, %arg1, %arg2 : tensor<3x2xi32>, tensor<2xi32>, tensor<2xi8>)
// CHECK: arith.shrsi
// CHECK: tensor.extract %arg3
func.func @conversions(%x: tensor<3x2xf32>, %multiplier: tensor<2xi32>, %shift: tensor<2xi8>, %table: tensor<256xi8>) -> tensor<3x2xi8> {
  %in_zp = "tosa.const"() <{values = dense<0> : tensor<1xi32>}> : () -> tensor<1xi32>
  %out_zp = "tosa.const"() <{values = dense<3> : tensor<1xi8>}> : () -> tensor<1xi8>
  %0 = tosa.cast %x : (tensor<3x2xf32>) -> tensor<3x2xi32>
  %1 = tosa.rescale %0, %multiplier, %shift, %in_zp, %out_zp {scale32 = true, rounding_mode = DOUBLE_ROUND, per_channel = true, input_unsigned = false, output_unsigned = false}
    : (tensor<3x2xi32>, tensor<2xi32>, tensor<2xi8>, tensor<1xi32>, tensor<1xi8>) -> tensor<3x2xi8>
  %2 = tosa.table %1, %table : (tensor<3x2xi8>, tensor<256xi8>) -> tensor<3x2xi8>
  return %2 : tensor<3x2xi8>
}

// CHECK-LABEL: @reduce_all
// CHECK: linalg.reduce {{.*}} dimensions = [1]
// CHECK: arith.andi
// CHECK: tensor.expand_shape {{.*}} into tensor<?x1xi1>
func.func @reduce_all(%x: tensor<?x4xi1>) -> tensor<?x1xi1> {
  %r = tosa.reduce_all %x {axis = 1 : i32} : (tensor<?x4xi1>) -> tensor<?x1xi1>
  return %r : tensor<?x1xi1>
}

// CHECK-LABEL: @reduce_any
// CHECK: linalg.reduce {{.*}} dimensions = [1]
// CHECK: arith.ori
// CHECK: tensor.expand_shape {{.*}} into tensor<?x1xi1>
func.func @reduce_any(%x: tensor<?x4xi1>) -> tensor<?x1xi1> {
  %r = tosa.reduce_any %x {axis = 1 : i32} : (tensor<?x4xi1>) -> tensor<?x1xi1>
  return %r : tensor<?x1xi1>
}

// CHECK-LABEL: @reduce_max
// CHECK: linalg.reduce {{.*}} dimensions = [1]
// CHECK: arith.maxsi
// CHECK: tensor.expand_shape {{.*}} into tensor<?x1xi8>
func.func @reduce_max(%x: tensor<?x4xi8>) -> tensor<?x1xi8> {
  %r = tosa.reduce_max %x {axis = 1 : i32} : (tensor<?x4xi8>) -> tensor<?x1xi8>
  return %r : tensor<?x1xi8>
}

// CHECK-LABEL: @reduce_min
// CHECK: linalg.reduce {{.*}} dimensions = [1]
// CHECK: arith.minimumf
// CHECK: tensor.expand_shape {{.*}} into tensor<?x1xf32>
func.func @reduce_min(%x: tensor<?x4xf32>) -> tensor<?x1xf32> {
  %r = tosa.reduce_min %x {axis = 1 : i32} : (tensor<?x4xf32>) -> tensor<?x1xf32>
  return %r : tensor<?x1xf32>
}

// CHECK-LABEL: @reduce_product
// CHECK: linalg.reduce {{.*}} dimensions = [1]
// CHECK: arith.mulf
// CHECK: tensor.expand_shape {{.*}} into tensor<?x1xf32>
func.func @reduce_product(%x: tensor<?x4xf32>) -> tensor<?x1xf32> {
  %r = tosa.reduce_product %x {axis = 1 : i32} : (tensor<?x4xf32>) -> tensor<?x1xf32>
  return %r : tensor<?x1xf32>
}

// CHECK-LABEL: @reduce_sum
// CHECK: linalg.reduce {{.*}} dimensions = [1]
// CHECK: arith.addf {{.*}}f32
// CHECK: tensor.expand_shape {{.*}} into tensor<?x1xbf16>
func.func @reduce_sum(%x: tensor<?x4xbf16>) -> tensor<?x1xbf16> {
  %r = tosa.reduce_sum %x {axis = 1 : i32} : (tensor<?x4xbf16>) -> tensor<?x1xbf16>
  return %r : tensor<?x1xbf16>
}

// CHECK-LABEL: @argmax
// CHECK: iterator_types = ["reduction", "parallel"]
// CHECK: linalg.index 0
func.func @argmax(%x: tensor<3x4xf32>) -> tensor<4xi32> {
  %r = tosa.argmax %x {axis = 0 : i32} : (tensor<3x4xf32>) -> tensor<4xi32>
  return %r : tensor<4xi32>
}

// CHECK-LABEL: @moves
// CHECK: linalg.generic {{.*}} ins(%arg0
// CHECK: linalg.broadcast {{.*}} outs(%{{.*}} : tensor<1x2x3x2xf32>) dimensions = [1]
// CHECK: tensor.collapse_shape
// CHECK: linalg.generic {{.*}} ins(%arg1
// CHECK: tensor.extract
func.func @moves(%x: tensor<1x3x2xf32>, %indices: tensor<1x5xi32>) -> tensor<1x5x2xf32> {
  %multiples = tosa.const_shape {values = dense<[1, -1, 1]> : tensor<3xindex>} : () -> !tosa.shape<3>
  %0 = tosa.identity %x : (tensor<1x3x2xf32>) -> tensor<1x3x2xf32>
  %1 = tosa.reverse %0 {axis = 1 : i32} : (tensor<1x3x2xf32>) -> tensor<1x3x2xf32>
  %2 = tosa.tile %1, %multiples : (tensor<1x3x2xf32>, !tosa.shape<3>) -> tensor<1x6x2xf32>
  %3 = tosa.gather %2, %indices : (tensor<1x6x2xf32>, tensor<1x5xi32>) -> tensor<1x5x2xf32>
  return %3 : tensor<1x5x2xf32>
}

// CHECK-LABEL: @resize
// CHECK: tensor.empty() : tensor<1x5x3x1xi32>
// CHECK-COUNT-4: tensor.extract
func.func @resize(%x: tensor<1x3x3x1xi8>) -> tensor<1x?x?x1xi32> {
  %scale = tosa.const_shape {values = dense<[2, 1, 1, 1]> : tensor<4xindex>} : () -> !tosa.shape<4>
  %zeros = tosa.const_shape {values = dense<0> : tensor<2xindex>} : () -> !tosa.shape<2>
  %r = tosa.resize %x, %scale, %zeros, %zeros {mode = BILINEAR} : (tensor<1x3x3x1xi8>, !tosa.shape<4>, !tosa.shape<2>, !tosa.shape<2>) -> tensor<1x?x?x1xi32>
  return %r : tensor<1x?x?x1xi32>
}

// CHECK-LABEL: @fourier
// CHECK-COUNT-4: "parallel", "reduction"]
func.func @fourier(%x: tensor<1x4x2xf32>) -> tensor<1x4x2xf32> {
  %re, %im = tosa.rfft2d %x : (tensor<1x4x2xf32>) -> (tensor<1x4x2xf32>, tensor<1x4x2xf32>)
  %r:2 = tosa.fft2d %re, %im {inverse = true} : (tensor<1x4x2xf32>, tensor<1x4x2xf32>) -> (tensor<1x4x2xf32>, tensor<1x4x2xf32>)
  return %r#0 : tensor<1x4x2xf32>
}
