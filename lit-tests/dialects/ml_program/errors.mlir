// RUN: terrace opt %s --split-input-file --verify-diagnostics

// expected-error @below {{is not mutable, so it needs a value}}
ml_program.global private @g : i32

// -----

func.func @f() {
  // expected-error @below {{refers to @g, which is no 'ml_program.global'}}
  %0 = ml_program.global_load @g : i32
  return
}

// -----

// expected-note @below {{defined here}}
ml_program.global private mutable @g : i32
func.func @f() {
  // expected-error @below {{needs a global that is not mutable}}
  %0 = ml_program.global_load_const @g : i32
  return
}

// -----

// expected-note @below {{defined here}}
ml_program.global private @g(1 : i32) : i32
func.func @f(%x: i32) {
  // expected-error @below {{needs a global that is mutable}}
  ml_program.global_store @g = %x : i32
  return
}

// -----

// expected-note @below {{defined here}}
ml_program.global private mutable @g : i32
func.func @f() {
  // expected-error @below {{has the type i64, but @g has i32}}
  %0 = ml_program.global_load @g : i64
  return
}

// -----

ml_program.subgraph @f(%x: i32) -> i64 {
  // expected-error @below {{the result list of @f}}
  ml_program.output %x : i32
}
