// What a script prints comes before the error that stops it.
// RUN: not terrace opt %s --transform-interpreter 2>&1 | FileCheck %s --check-prefix=PRINT
// PRINT: IR printer: before
// PRINT: error:

// RUN: grep -v transform %s | not terrace run --engine=interpret 2>&1 | FileCheck %s --check-prefix=ELIDED
// RUN: %if libllvm %{ grep -v transform %s | not terrace compile 2>&1 | FileCheck %s --check-prefix=ELIDED %}
// ELIDED: error: {{.*}}weights of this constant were elided

// RUN: echo 'func.func private @f(vector<4x!transform.any_value>)' | not terrace opt 2>&1 | FileCheck %s --check-prefix=ELEMENT
// ELEMENT: a vector cannot hold elements

// RUN: terrace opt --help | FileCheck %s --check-prefix=HELP --implicit-check-not==undefined
// HELP: factor=<value>

func.func @main() {
  %weights = arith.constant dense_resource<__elided__> : tensor<2xi32>
  %first = arith.constant 0 : index
  %weight = tensor.extract %weights[%first] : tensor<2xi32>
  vector.print %weight : i32
  return
}

module attributes {transform.with_named_sequence} {
  transform.named_sequence @__transform_main(%root: !transform.any_op) {
    transform.print {name = "before"}
    %wrong = transform.cast %root : !transform.any_op to !transform.op<"func.func">
    transform.yield } }
