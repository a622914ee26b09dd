// RUN: terrace opt %s --allow-unregistered-dialect --split-input-file --verify-diagnostics

func.func @f(%value: i32) -> i32 {
// expected-error @below {{'%vlaue' is not defined; did you mean '%value'?}}
  return %vlaue : i32
}

// -----

func.func @f(%a: i32) -> f32 {
// expected-error @below {{'%a' is used as f32, but its type is i32}}
  return %a : f32
}

// -----

%a = "x.a"() : () -> i1
// expected-error @below {{'%a' is defined twice}}
%a = "x.a"() : () -> i1

// -----

%a = "x.a"() : () -> i1
// expected-error @below {{'%a' has only 1 value}}
"x.b"(%a#1) : (i1) -> ()

// -----

// expected-error @below {{has 1 result, but 2 are named}}
%a:2 = "x.a"() : () -> i1

// -----

// expected-error @below {{there is no op 'func.fnuc'; did you mean 'func.func'?}}
func.fnuc @f()

// -----

func.func @f() {
// expected-error @below {{the block '^gone' is not defined}}
  "x.br"()[^gone] : () -> ()
}

// -----

// expected-error @below {{256 does not fit in i8}}
"x.a"() {a = 256 : i8} : () -> ()

// -----

// expected-error @below {{write 1.0}}
"x.a"() {a = 1 : f32} : () -> ()

// -----

// expected-error @below {{'a' is given twice}}
"x.a"() {a, a} : () -> ()

// -----

// expected-error @below {{the elements have the shape [2], but the type is tensor<3xi8>}}
"x.a"() {a = dense<[1, 2]> : tensor<3xi8>} : () -> ()

// -----

// expected-error @below {{both factors depend on dims}}
#m = affine_map<(i, j) -> (i * j)>

// -----

// expected-error @below {{the alias '#nowhere' is not defined}}
"x.a"() {a = #nowhere} : () -> ()

// -----

// expected-error @below {{the sizes of a vector must be known}}
!t = vector<?xf32>

// -----

// expected-error @below {{this layout is for 1 dimension, but the memref has 2}}
!t = memref<2x2xf32, strided<[1]>>

// -----

// expected-error @below {{found U+201C, a curly quote}}
“x.a”() : () -> ()

// -----

// expected-error @below {{has no property 'sym_nam'; did you mean 'sym_name'?}}
"builtin.module"() <{sym_nam = "m"}> ({^bb0:}) : () -> ()

// -----

// expected-error @below {{needs the attribute 'callee'}}
"func.call"() : () -> ()

// -----

// expected-error @below {{needs 1 result, but has 0}}
"ub.poison"() : () -> ()

// -----

// expected-error @below {{must stand directly in 'func.func'}}
func.return

// -----

func.func @f() {
// expected-error @below {{must be the last op of its block}}
  return
  return
}

// -----

// expected-error @below {{end each block with a terminator}}
func.func @f() {
  %0 = ub.poison : i1
}

// -----

func.func @f() {
// expected-error @below {{where it is not sure to be defined}}
  "x.use"(%a) : (i1) -> ()
  %a = ub.poison : i1
  return
}

// -----

%a = ub.poison : i1
func.func @f() -> i1 {
// expected-error @below {{uses a value from outside 'func.func'}}
  return %a : i1
}

// -----

"x.a"() ({
^entry:
// expected-error @below {{branches to the entry block}}
  "x.br"()[^entry] : () -> ()
}) : () -> ()

// -----

func.func private @f()
// expected-error @below {{already has a symbol @f}}
func.func private @f()

// -----

// expected-error @below {{takes only attributes with a dialect prefix}}
module attributes {plain} {}
