// RUN: terrace opt %s --affine-simplify-min-max | FileCheck %s --check-prefix=BOUNDS
// RUN: terrace opt %s --affine-simplify-structures | FileCheck %s --check-prefix=SETS
// RUN: terrace opt %s --check-semantics=off --transform-interpreter | FileCheck %s --check-prefix=GIVEN

// BOUNDS-LABEL: func @extremes
// BOUNDS: affine.for %[[I:.*]] =
// BOUNDS-NEXT: affine.min
// BOUNDS-NEXT: affine.store %[[I]],
// SETS-LABEL: func @extremes
// SETS-NOT: affine.if
// GIVEN-LABEL: func @extremes
// GIVEN-NOT: = affine.min
// GIVEN: return
func.func @extremes(%m: memref<?xindex>) {
  %n = affine.load %m[0] : memref<?xindex>
  affine.for %i = 0 to 8 {
    %known = affine.min affine_map<(i) -> (i, 7)>(%i)
    %open = affine.min affine_map<()[n] -> (n, 16)>()[%n]
    affine.store %known, %m[1] : memref<?xindex>
    affine.store %open, %m[2] : memref<?xindex>
    affine.if affine_set<(i) : (i * 2 - 1 == 0)>(%i) { affine.store %i, %m[3] : memref<?xindex> }
  }
  return
}

module attributes {transform.with_named_sequence} {
  transform.named_sequence @__transform_main(%root: !transform.any_op {transform.readonly}) {
    %mins = transform.structured.match ops{["affine.min"]} in %root : (!transform.any_op) -> !transform.any_op
    %load = transform.structured.match ops{["affine.load"]} in %root : (!transform.any_op) -> !transform.any_op
    transform.affine.simplify_bounded_affine_ops %mins with [%load : !transform.any_op] within [16] and [99] : !transform.any_op
    transform.yield
  }
}
