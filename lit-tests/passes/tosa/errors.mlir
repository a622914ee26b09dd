// RUN: terrace opt %s --split-input-file --lower-tosa --verify-diagnostics

func.func @unknown_rank(%a0: tensor<*xf32>) -> tensor<*xf32> {
  // expected-error @below {{cannot be converted}}
  // expected-note @below {{the rank of operand 0 is not known}}
  %r = tosa.abs %a0 : (tensor<*xf32>) -> tensor<*xf32>
  return %r : tensor<*xf32>
}

// -----

func.func @exp_of_integers(%a0: tensor<2xi32>) -> tensor<2xi32> {
  // expected-error @below {{cannot be converted}}
  // expected-note @below {{it is defined only on floats}}
  %r = tosa.exp %a0 : (tensor<2xi32>) -> tensor<2xi32>
  return %r : tensor<2xi32>
}

// -----

func.func @bits_of_floats(%a0: tensor<2xf32>) -> tensor<2xf32> {
  // expected-error @below {{cannot be converted}}
  // expected-note @below {{it is defined only on integers}}
  %r = tosa.bitwise_not %a0 : (tensor<2xf32>) -> tensor<2xf32>
  return %r : tensor<2xf32>
}

// -----

func.func @all_of_floats(%a0: tensor<2xf32>) -> tensor<1xf32> {
  // expected-error @below {{cannot be converted}}
  // expected-note @below {{it is defined only on integers}}
  %r = tosa.reduce_all %a0 {axis = 0 : i32} : (tensor<2xf32>) -> tensor<1xf32>
  return %r : tensor<1xf32>
}

// -----

func.func @wide_table(%a0: tensor<2xi32>, %a1: tensor<256xi32>) -> tensor<2xi32> {
  // expected-error @below {{cannot be converted}}
  // expected-note @below {{only from i8 to i8, and from i16 to i32}}
  %r = tosa.table %a0, %a1 : (tensor<2xi32>, tensor<256xi32>) -> tensor<2xi32>
  return %r : tensor<2xi32>
}

// -----

func.func @unsigned_scalar(%a0: ui32, %a1: i32, %a2: i8) -> i32 {
  // expected-error @below {{cannot be converted}}
  // expected-note @below {{arith takes only signless integers}}
  %r = tosa.apply_scale %a0, %a1, %a2 {rounding_mode = SINGLE_ROUND} : (ui32, i32, i8) -> i32
  return %r : i32
}

// -----

func.func @custom(%a0: tensor<2xf32>) -> tensor<2xf32> {
  // expected-error @below {{'blur' of 'shop' is no operator of TOSA}}
  %r = tosa.custom %a0 {domain_name = "shop", implementation_attrs = "", operator_name = "blur"} : (tensor<2xf32>) -> tensor<2xf32>
  return %r : tensor<2xf32>
}

// -----

func.func @negative_padding(%a0: tensor<?xf32>, %a1: tensor<1xf32>) -> tensor<?xf32> {
  %s = tosa.const_shape {values = dense<[-1, 0]> : tensor<2xindex>} : () -> !tosa.shape<2>
  // expected-error @below {{cannot be converted}}
  // expected-note @below {{an amount of padding is negative}}
  %r = tosa.pad %a0, %s, %a1 : (tensor<?xf32>, !tosa.shape<2>, tensor<1xf32>) -> tensor<?xf32>
  return %r : tensor<?xf32>
}

// -----

func.func @open_multiple(%a0: tensor<2xf32>) -> tensor<?xf32> {
  %s = tosa.const_shape {values = dense<-1> : tensor<1xindex>} : () -> !tosa.shape<1>
  // expected-error @below {{does not say how often dimension 0 repeats}}
  %r = tosa.tile %a0, %s : (tensor<2xf32>, !tosa.shape<1>) -> tensor<?xf32>
  return %r : tensor<?xf32>
}

// -----

func.func @open_slice_of_shape(%x: tensor<4xf32>, %at: tensor<1xi32>) -> tensor<?xf32> {
  %all = tosa.const_shape {values = dense<4> : tensor<2xindex>} : () -> !tosa.shape<2>
  // expected-error @below {{only with a constant start and size}}
  %s = tosa.slice_shape %all, %at, %at : (!tosa.shape<2>, tensor<1xi32>, tensor<1xi32>) -> !tosa.shape<1>
  %r = tosa.reshape %x, %s : (tensor<4xf32>, !tosa.shape<1>) -> tensor<?xf32>
  return %r : tensor<?xf32>
}

// -----

func.func @escaping_shape() -> !tosa.shape<1> {
  // expected-error @below {{an op outside TOSA uses its shape}}
  %s = tosa.const_shape {values = dense<4> : tensor<1xindex>} : () -> !tosa.shape<1>
  return %s : !tosa.shape<1>
}

// -----

func.func @contradicting_sizes(%x: tensor<4xf32>) -> tensor<3xf32> {
  %0 = tosa.abs %x : (tensor<4xf32>) -> tensor<?xf32>
  // expected-error @below {{but its operands make it a tensor<4xf32>}}
  %1 = tosa.identity %0 : (tensor<?xf32>) -> tensor<3xf32>
  return %1 : tensor<3xf32>
}
