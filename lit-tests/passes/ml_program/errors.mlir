// RUN: terrace opt %s --split-input-file --lower-ml-program --verify-diagnostics

// expected-error @below {{@g has a value of type tensor<3xf32>, which does not fit tensor<2xf32>}}
ml_program.global private @g(dense<1.0> : tensor<3xf32>) : tensor<2xf32>
func.func @f() -> tensor<2xf32> {
  %0 = ml_program.global_load_const @g : tensor<2xf32>
  return %0 : tensor<2xf32>
}

// -----

// expected-error @below {{@g is extern, so its value is not in the module}}
ml_program.global private @g(#ml_program.extern) : tensor<?xf32>
func.func @f() -> tensor<?xf32> {
  %0 = ml_program.global_load_const @g : tensor<?xf32>
  return %0 : tensor<?xf32>
}

// -----

// expected-error @below {{if it is a number or a ranked tensor, but @g is tensor<*xf32>}}
ml_program.global private mutable @g : tensor<*xf32>
func.func @f(%x: tensor<*xf32>) {
  ml_program.global_store @g = %x : tensor<*xf32>
  return
}

// -----

ml_program.global private mutable @g : i32
ml_program.subgraph @f(%x: i32) {
  // expected-error @below {{waits for a cycle of ops}}
  %t = ml_program.global_store_graph @g = %x ordering(%t -> !ml_program.token) : i32
  ml_program.output
}

// -----

func.func @f() -> !ml_program.token {
  %t = ml_program.token
  // expected-error @below {{takes a token}}
  return %t : !ml_program.token
}
