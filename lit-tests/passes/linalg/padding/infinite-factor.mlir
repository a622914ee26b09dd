// RUN: not terrace opt %s --transform-interpreter 2>&1 | FileCheck %s
// RUN: sed 's/%value, %weight :/%value, %weight fastmath<nnan, ninf> :/' %s | terrace opt --transform-interpreter --check-semantics=off | FileCheck %s --check-prefix=FINITE
// The weight is the same all along the sum, so a padded zero would meet it. It may be infinite.

// CHECK: zeros along loop 0 may change the result
// FINITE: tensor.pad
func.func @weighted_sum(%values: tensor<5xf32>, %scale: tensor<f32>, %start: tensor<f32>) -> tensor<f32> {
  %sum = linalg.generic {indexing_maps = [affine_map<(k) -> (k)>, affine_map<(k) -> ()>, affine_map<(k) -> ()>], iterator_types = ["reduction"]}
      ins(%values, %scale : tensor<5xf32>, tensor<f32>) outs(%start : tensor<f32>) {
  ^bb0(%value: f32, %weight: f32, %total: f32):
    %term = arith.mulf %value, %weight : f32
    %next = arith.addf %total, %term : f32
    linalg.yield %next : f32
  } -> tensor<f32>
  return %sum : tensor<f32>
}

module attributes {transform.with_named_sequence} {
  transform.named_sequence @__transform_main(%root: !transform.any_op) {
    %op = transform.structured.match ops{["linalg.generic"]} in %root : (!transform.any_op) -> !transform.any_op
    %padded, %pad = transform.structured.pad_tiling_interface %op to padding_sizes [8] : (!transform.any_op) -> (!transform.any_op, !transform.any_op)
    transform.yield
  }
}
