// RUN: terrace opt %s --answer-bounds-probes=reify-to-func-args --verify-diagnostics | FileCheck %s

// CHECK-LABEL: func @tile
func.func @tile(%t: tensor<?xf32>, %n: index) {
  %c0 = arith.constant 0 : index
  %c8 = arith.constant 8 : index
  %r = scf.for %i = %c0 to %n step %c8 iter_args(%o = %t) -> tensor<?xf32> {
    %size = affine.min affine_map<(i)[n] -> (8, n - i)>(%i)[%n]
    %slice = tensor.extract_slice %o[%i] [%size] [1] : tensor<?xf32> to tensor<?xf32>
    // expected-remark @below {{true}}
    "test.compare"(%i, %size, %n) {cmp = "LE", lhs_map = affine_map<(i, s) -> (i + s)>} : (index, index, index) -> ()
    // expected-error @below {{unknown}}
    "test.compare"(%size, %c8) : (index, index) -> ()
    // CHECK: "test.use"(%c9)
    %most = "test.reify_bound"(%slice) {dim = 0, type = "UB"} : (tensor<?xf32>) -> index
    "test.use"(%most) : (index) -> ()
    %next = tensor.insert_slice %slice into %o[0] [%size] [1] : tensor<?xf32> into tensor<?xf32>
    scf.yield %next : tensor<?xf32>
  }
  // CHECK: %[[SIZE:.*]] = tensor.dim %arg0
  // CHECK: "test.use"(%[[SIZE]])
  %same = "test.reify_bound"(%r) {dim = 0} : (tensor<?xf32>) -> index
  "test.use"(%same) : (index) -> ()
  return
}

// That a loop has an iteration, or a branch a valid size, is known only inside it.
func.func @regions_keep_their_facts(%n: index, %c: i1) {
  %c0 = arith.constant 0 : index
  %c1 = arith.constant 1 : index
  %last = scf.for %i = %c0 to %n step %c1 iter_args(%x = %c0) -> index { scf.yield %i : index }
  // expected-error @below {{unknown}}
  "test.compare"(%last, %n) {cmp = "LT"} : (index, index) -> ()
  %size = scf.if %c -> index {
    %t = tensor.empty(%n) : tensor<?xf32>
    %d = tensor.dim %t, %c0 : tensor<?xf32>
    scf.yield %d : index
  } else {
    scf.yield %n : index
  }
  // expected-error @below {{unknown}}
  "test.compare"(%size, %c0) {cmp = "GE"} : (index, index) -> ()
  // expected-remark @below {{true}}
  "test.compare"(%size, %n) : (index, index) -> ()
  return
}

// CHECK-LABEL: func @scalable
// CHECK: %[[BOUND:.*]] = affine.apply
// CHECK: return %[[BOUND]]
func.func @scalable(%n: index) -> index {
  %c4 = arith.constant 4 : index
  %vscale = vector.vscale
  %lanes = arith.muli %vscale, %c4 : index
  %size = arith.minsi %n, %lanes : index
  %most = "test.reify_bound"(%size) {type = "UB", scalable, vscale_min = 1, vscale_max = 16} : (index) -> index
  return %most : index
}
