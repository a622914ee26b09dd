// RUN: terrace opt %s --scf-for-loop-canonicalization | FileCheck %s

// CHECK-LABEL: func @facts
// CHECK: scf.for {{.*}} iter_args(%{{.*}} = %arg0, %[[GROWS:.*]] = %arg0)
// CHECK-NEXT: %[[PART:.*]] = affine.min
// CHECK-NEXT: %[[KEPT:.*]] = tensor.dim %arg0
// CHECK-NEXT: %[[SIZE:.*]] = tensor.dim %[[GROWS]]
// CHECK-NEXT: "test.use"(%c4, %[[PART]], %[[KEPT]], %[[SIZE]])
func.func @facts(%t: tensor<?xf32>) {
  %c0 = arith.constant 0 : index
  %c4 = arith.constant 4 : index
  %c16 = arith.constant 16 : index
  %r:2 = scf.for %i = %c0 to %c16 step %c4 iter_args(%same = %t, %grows = %t) -> (tensor<?xf32>, tensor<?xf32>) {
    %whole = affine.min affine_map<(i) -> (4, 16 - i)>(%i)
    %part = affine.min affine_map<(i) -> (4, 15 - i)>(%i)
    %kept = tensor.dim %same, %c0 : tensor<?xf32>
    %size = tensor.dim %grows, %c0 : tensor<?xf32>
    %next = "test.use"(%whole, %part, %kept, %size) : (index, index, index, index) -> tensor<?xf32>
    scf.yield %same, %next : tensor<?xf32>, tensor<?xf32>
  }
  return
}
