// RUN: terrace opt %s --allow-unregistered-dialect --split-input-file --verify-diagnostics

// expected-error @below {{must be declared 'private'}}
func.func @f()

// -----

func.func @f() -> i1 {
// expected-error @below {{passes 0 values to the result list of @f, which takes 1}}
  return
}

// -----

func.func @helper() {
// expected-error @below {{refers to @helpr, which is not defined; did you mean 'helper'?}}
  call @helpr() : () -> ()
  return
}

// -----

func.func private @g(i8)
func.func @f(%a: i1) {
// expected-error @below {{passes i1 as value #0 to @g, which takes i8}}
  call @g(%a) : (i1) -> ()
  return
}

// -----

func.func @f() {
// expected-error @below {{gives (i1), but @f returns ()}}
  %0 = call @f() : () -> i1
  return
}

// -----

func.func @f() {
// expected-error @below {{has the type () -> i1, but @f has () -> ()}}
  %0 = constant @f : () -> i1
  return
}

// -----

// expected-error @below {{takes only argument attributes with a dialect prefix}}
func.func private @f(i1 {plain})

// -----

// expected-error @below {{a function body cannot be empty}}
func.func @f() {}

// -----

memref.global @g : memref<f32>
// expected-error @+1 {{refers to @g, which is no 'func.func'}}
%0 = func.constant @g : () -> ()
