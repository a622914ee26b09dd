// RUN: terrace opt %s --resolve-ranked-shaped-type-result-dims --check-patterns --check-semantics=quiet | FileCheck %s

// CHECK-LABEL: func @shared_output(
// CHECK: scf.forall
// CHECK: tensor.dim %arg0
func.func @shared_output(%x: tensor<?xf32>, %m: memref<2xindex>) -> tensor<?xf32> {
  %c0 = arith.constant 0 : index
  %r = scf.forall (%i) in (2) shared_outs(%out = %x) -> tensor<?xf32> {
    %n = tensor.dim %out, %c0 : tensor<?xf32>
    memref.store %n, %m[%i] : memref<2xindex>
    scf.forall.in_parallel {}
  }
  return %r : tensor<?xf32>
}
