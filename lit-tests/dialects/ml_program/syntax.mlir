// RUN: terrace opt %s --verify-roundtrip | FileCheck %s

// CHECK: #extern = #ml_program.extern : tensor<4xf32>
// CHECK: #extern1 = #ml_program.extern{{$}}
// CHECK: ml_program.global private @bias(dense<4> : tensor<4xi32>) : tensor<?xi32>
// CHECK: ml_program.global public mutable @state : tensor<?xi32> {note}
// CHECK: ml_program.global nested @typed(#extern) : tensor<4xf32>
// CHECK: ml_program.global public mutable @bracketed(#extern1) : i32
ml_program.global private @bias(dense<4> : tensor<4xi32>) : tensor<?xi32>
ml_program.global public mutable @state : tensor<?xi32> {note}
ml_program.global nested @typed(#ml_program.extern : tensor<4xf32>) : tensor<4xf32>
ml_program.global public mutable @bracketed(#ml_program.extern<i32>) : i32

// CHECK: ml_program.func private @declared(i32) -> i32
ml_program.func private @declared(i32) -> i32

// CHECK-LABEL: ml_program.func @ordered() -> tensor<?xi32> {
// CHECK-NEXT: %bias = ml_program.global_load_const @bias : tensor<?xi32>
// CHECK-NEXT: %state = ml_program.global_load @state : tensor<?xi32>
// CHECK-NEXT: ml_program.global_store @state = %bias : tensor<?xi32>
// CHECK-NEXT: ml_program.return %state : tensor<?xi32>
ml_program.func @ordered() -> tensor<?xi32> {
  %0 = ml_program.global_load_const @bias : tensor<?xi32>
  %1 = ml_program.global_load @state : tensor<?xi32>
  ml_program.global_store @state = %0 : tensor<?xi32>
  ml_program.return %1 : tensor<?xi32>
}

// CHECK-LABEL: ml_program.subgraph @graph() {
// CHECK-NEXT: %0 = ml_program.global_store_graph @state = %result ordering(%produceToken, %1 -> !ml_program.token) : tensor<?xi32>
// CHECK-NEXT: %result, %produceToken = ml_program.global_load_graph @state ordering(() -> !ml_program.token) : tensor<?xi32>
// CHECK-NEXT: %1 = ml_program.token
// CHECK-NEXT: ml_program.output
ml_program.subgraph @graph() {
  %stored = ml_program.global_store_graph @state = %v ordering(%loaded, %free -> !ml_program.token) : tensor<?xi32>
  %v, %loaded = ml_program.global_load_graph @state ordering(() -> !ml_program.token) : tensor<?xi32>
  %free = ml_program.token
  ml_program.output
}
