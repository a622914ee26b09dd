// RUN: terrace opt %s --transform-interpreter --split-input-file --verify-diagnostics

func.func @f(%a: tensor<5xf32>, %b: tensor<f32>) -> tensor<f32> {
  // expected-note @below {{the target}}
  %0 = linalg.reduce { arith.maximumf } ins(%a : tensor<5xf32>) outs(%b : tensor<f32>) dimensions = [0]
  return %0 : tensor<f32>
}
module attributes {transform.with_named_sequence} {
  transform.named_sequence @__transform_main(%root: !transform.any_op) {
    %op = transform.structured.match ops{["linalg.reduce"]} in %root : (!transform.any_op) -> (!transform.any_op)
    // expected-error @below {{zeros along loop 0 may change the result}}
    %p, %pads = transform.structured.pad_tiling_interface %op to padding_sizes [8] : (!transform.any_op) -> (!transform.any_op, !transform.any_op)
    transform.yield
  }
}

// -----

func.func @f(%a: tensor<10x12xf32>, %b: tensor<12x8xf32>, %c: tensor<10x8xf32>) -> tensor<10x8xf32> {
  // expected-note @below {{the target}}
  %0 = linalg.matmul ins(%a, %b : tensor<10x12xf32>, tensor<12x8xf32>) outs(%c : tensor<10x8xf32>) -> tensor<10x8xf32>
  return %0 : tensor<10x8xf32>
}
module attributes {transform.with_named_sequence} {
  transform.named_sequence @__transform_main(%root: !transform.any_op) {
    %op = transform.structured.match ops{["linalg.matmul"]} in %root : (!transform.any_op) -> (!transform.any_op)
    // expected-error @below {{longer than 8 already}}
    %p, %pads = transform.structured.pad_tiling_interface %op to padding_sizes [8] : (!transform.any_op) -> (!transform.any_op, !transform.any_op)
    transform.yield
  }
}

// -----

func.func @f(%a: tensor<10x12xf32>, %b: tensor<12x8xf32>, %c: tensor<10x8xf32>) -> tensor<10x8xf32> {
  // expected-note @below {{the target}}
  %0 = linalg.matmul ins(%a, %b : tensor<10x12xf32>, tensor<12x8xf32>) outs(%c : tensor<10x8xf32>) -> tensor<10x8xf32>
  return %0 : tensor<10x8xf32>
}
module attributes {transform.with_named_sequence} {
  transform.named_sequence @__transform_main(%root: !transform.any_op) {
    %op = transform.structured.match ops{["linalg.matmul"]} in %root : (!transform.any_op) -> (!transform.any_op)
    // expected-error @below {{needs a padding value of type f32}}
    %p, %pads = transform.structured.pad_tiling_interface %op to padding_sizes [16] {padding_values = [0 : i32]} : (!transform.any_op) -> (!transform.any_op, !transform.any_op)
    transform.yield
  }
}

// -----

func.func @buffers(%a: memref<10x12xf32>, %b: memref<12x8xf32>, %c: memref<10x8xf32>) {
  // expected-note @below {{the target}}
  linalg.matmul ins(%a, %b : memref<10x12xf32>, memref<12x8xf32>) outs(%c : memref<10x8xf32>)
  return
}
module attributes {transform.with_named_sequence} {
  transform.named_sequence @__transform_main(%root: !transform.any_op) {
    %op = transform.structured.match ops{["linalg.matmul"]} in %root : (!transform.any_op) -> (!transform.any_op)
    // expected-error @below {{no operand to promote}}
    %p = transform.structured.promote %op : (!transform.any_op) -> (!transform.any_op)
    transform.yield
  }
}

// -----

func.func @buffers(%a: memref<10x12xf32>, %b: memref<12x8xf32>, %c: memref<10x8xf32>) {
  // expected-note @below {{the target}}
  linalg.matmul ins(%a, %b : memref<10x12xf32>, memref<12x8xf32>) outs(%c : memref<10x8xf32>)
  return
}
module attributes {transform.with_named_sequence} {
  transform.named_sequence @__transform_main(%root: !transform.any_op) {
    %op = transform.structured.match ops{["linalg.matmul"]} in %root : (!transform.any_op) -> (!transform.any_op)
    %t, %l = transform.structured.tile_using_for %op tile_sizes [4] : (!transform.any_op) -> (!transform.any_op, !transform.any_op)
    // expected-error @below {{may be larger than the other operands}}
    %p = transform.structured.promote %t {operands_to_promote = [0], use_full_tiles_by_default} : (!transform.any_op) -> (!transform.any_op)
    transform.yield
  }
}

// -----

func.func @f(%a: tensor<5xi32>) -> tensor<5xi32> {
  // expected-note @below {{the target}}
  %0 = linalg.div ins(%a, %a : tensor<5xi32>, tensor<5xi32>) outs(%a : tensor<5xi32>) -> tensor<5xi32>
  return %0 : tensor<5xi32>
}
module attributes {transform.with_named_sequence} {
  transform.named_sequence @__transform_main(%root: !transform.any_op) {
    %op = transform.structured.match ops{["linalg.div"]} in %root : (!transform.any_op) -> (!transform.any_op)
    // expected-error @below {{'arith.divsi' may fault in the iterations that are added to loop 0}}
    %p, %pads = transform.structured.pad_tiling_interface %op to padding_sizes [8] : (!transform.any_op) -> (!transform.any_op, !transform.any_op)
    transform.yield
  }
}
