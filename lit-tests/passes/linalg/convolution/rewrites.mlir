// RUN: terrace opt %s --transform-interpreter --split-input-file --verify-diagnostics | FileCheck %s

module attributes {transform.with_named_sequence} {
  func.func @f(%a: tensor<1x7x7x2xf32>, %b: tensor<4x3x3x2xf32>, %c: tensor<1x5x5x4xf32>) -> tensor<1x5x5x4xf32> {
    // CHECK-LABEL: func @f
    // CHECK: linalg.winograd_filter_transform fmr(F_4_3)
    // CHECK: tensor.pad %arg0 low[0, 0, 0, 0] high[0, 3, 3, 0]
    // CHECK: linalg.batch_matmul {{.*}} -> tensor<36x4x4xf32>
    // CHECK: tensor.extract_slice {{.*}} to tensor<1x5x5x4xf32>
    %r = linalg.conv_2d_nhwc_fhwc {it} ins(%a, %b : tensor<1x7x7x2xf32>, tensor<4x3x3x2xf32>) outs(%c : tensor<1x5x5x4xf32>) -> tensor<1x5x5x4xf32>
    return %r : tensor<1x5x5x4xf32>
  }
  transform.named_sequence @__transform_main(%root: !transform.any_op) {
    %it = transform.structured.match attributes {it} in %root : (!transform.any_op) -> !transform.any_op
    transform.structured.winograd_conv2d %it {fmr = 1 : i32} : (!transform.any_op) -> !transform.any_op
    transform.yield
  }
}

// -----

module attributes {transform.with_named_sequence} {
  func.func @f(%a: tensor<1x7x7x2xf32>, %b: tensor<4x3x3x2xf32>, %c: tensor<1x5x5x4xf32>) -> tensor<1x5x5x4xf32> {
    // CHECK-LABEL: func @f
    // CHECK: outs({{.*}} : tensor<1x25x18xf32>)
    // CHECK: tensor.expand_shape
    %r = linalg.conv_2d_nhwc_fhwc {it} ins(%a, %b : tensor<1x7x7x2xf32>, tensor<4x3x3x2xf32>) outs(%c : tensor<1x5x5x4xf32>) -> tensor<1x5x5x4xf32>
    return %r : tensor<1x5x5x4xf32>
  }
  transform.named_sequence @__transform_main(%root: !transform.any_op) {
    %it = transform.structured.match attributes {it} in %root : (!transform.any_op) -> !transform.any_op
    transform.structured.convert_conv2d_to_img2col %it : (!transform.any_op) -> (!transform.any_op, !transform.any_op)
    transform.yield
  }
}

// -----

module attributes {transform.with_named_sequence} {
  func.func @f(%a: tensor<1x1x4x2xf32>, %b: tensor<1x2x2xf32>, %c: tensor<1x1x3x2xf32>) -> tensor<1x1x3x2xf32> {
    // CHECK-LABEL: func @f
    // CHECK: linalg.depthwise_conv_1d_nwc_wc
    %r = linalg.depthwise_conv_2d_nhwc_hwc {it} ins(%a, %b : tensor<1x1x4x2xf32>, tensor<1x2x2xf32>) outs(%c : tensor<1x1x3x2xf32>) -> tensor<1x1x3x2xf32>
    return %r : tensor<1x1x3x2xf32>
  }
  transform.named_sequence @__transform_main(%root: !transform.any_op) {
    %it = transform.structured.match attributes {it} in %root : (!transform.any_op) -> !transform.any_op
    transform.structured.decompose %it : (!transform.any_op) -> !transform.any_op
    transform.yield
  }
}

// -----

module attributes {transform.with_named_sequence} {
  func.func @f(%a: tensor<1x7x7x2xf32>, %b: tensor<4x2x3x2xf32>, %c: tensor<1x5x5x4xf32>) -> tensor<1x5x5x4xf32> {
    // expected-note @below {{the target}}
    %r = linalg.conv_2d_nhwc_fhwc {it} ins(%a, %b : tensor<1x7x7x2xf32>, tensor<4x2x3x2xf32>) outs(%c : tensor<1x5x5x4xf32>) -> tensor<1x5x5x4xf32>
    return %r : tensor<1x5x5x4xf32>
  }
  transform.named_sequence @__transform_main(%root: !transform.any_op) {
    %it = transform.structured.match attributes {it} in %root : (!transform.any_op) -> !transform.any_op
    // expected-error @below {{needs a filter of 3x3, 3x1 or 1x3}}
    transform.structured.winograd_conv2d %it {fmr = 1 : i32} : (!transform.any_op) -> !transform.any_op
    transform.yield
  }
}

// -----

module attributes {transform.with_named_sequence} {
  func.func @f(%a: tensor<1x7x7x2xf32>, %b: tensor<4x3x3x2xf32>, %c: tensor<1x3x3x4xf32>) -> tensor<1x3x3x4xf32> {
    // expected-note @below {{the target}}
    %r = linalg.conv_2d_nhwc_fhwc {it, strides = dense<2> : tensor<2xi64>} ins(%a, %b : tensor<1x7x7x2xf32>, tensor<4x3x3x2xf32>) outs(%c : tensor<1x3x3x4xf32>) -> tensor<1x3x3x4xf32>
    return %r : tensor<1x3x3x4xf32>
  }
  transform.named_sequence @__transform_main(%root: !transform.any_op) {
    %it = transform.structured.match attributes {it} in %root : (!transform.any_op) -> !transform.any_op
    // expected-error @below {{all strides and dilations must be 1}}
    transform.structured.winograd_conv2d %it {fmr = 1 : i32} : (!transform.any_op) -> !transform.any_op
    transform.yield
  }
}

// -----

module attributes {transform.with_named_sequence} {
  func.func @f(%a: tensor<1x7x7x2xi32>, %b: tensor<4x3x3x2xi32>, %c: tensor<1x5x5x4xi32>) -> tensor<1x5x5x4xi32> {
    // expected-note @below {{the target}}
    %r = linalg.conv_2d_nhwc_fhwc {it} ins(%a, %b : tensor<1x7x7x2xi32>, tensor<4x3x3x2xi32>) outs(%c : tensor<1x5x5x4xi32>) -> tensor<1x5x5x4xi32>
    return %r : tensor<1x5x5x4xi32>
  }
  transform.named_sequence @__transform_main(%root: !transform.any_op) {
    %it = transform.structured.match attributes {it} in %root : (!transform.any_op) -> !transform.any_op
    // expected-error @below {{the elements must be floats}}
    transform.structured.winograd_conv2d %it {fmr = 1 : i32} : (!transform.any_op) -> !transform.any_op
    transform.yield
  }
}

// -----

module attributes {transform.with_named_sequence} {
  func.func @f(%a: tensor<1x7x7x2xf32>, %b: tensor<4x3x3x2xf32>, %c: tensor<?x5x5x4xf32>) -> tensor<?x5x5x4xf32> {
    // expected-note @below {{the target}}
    %r = linalg.conv_2d_nhwc_fhwc {it} ins(%a, %b : tensor<1x7x7x2xf32>, tensor<4x3x3x2xf32>) outs(%c : tensor<?x5x5x4xf32>) -> tensor<?x5x5x4xf32>
    return %r : tensor<?x5x5x4xf32>
  }
  transform.named_sequence @__transform_main(%root: !transform.any_op) {
    %it = transform.structured.match attributes {it} in %root : (!transform.any_op) -> !transform.any_op
    // expected-error @below {{tensors of static shape}}
    transform.structured.winograd_conv2d %it {fmr = 1 : i32} : (!transform.any_op) -> !transform.any_op
    transform.yield
  }
}

// -----

module attributes {transform.with_named_sequence} {
  func.func @f(%a: tensor<1x7x7x2xf32>, %b: tensor<4x3x3x2xf32>, %c: tensor<?x5x5x4xf32>) -> tensor<?x5x5x4xf32> {
    // expected-note @below {{the target}}
    %r = linalg.conv_2d_nhwc_fhwc {it} ins(%a, %b : tensor<1x7x7x2xf32>, tensor<4x3x3x2xf32>) outs(%c : tensor<?x5x5x4xf32>) -> tensor<?x5x5x4xf32>
    return %r : tensor<?x5x5x4xf32>
  }
  transform.named_sequence @__transform_main(%root: !transform.any_op) {
    %it = transform.structured.match attributes {it} in %root : (!transform.any_op) -> !transform.any_op
    // expected-error @below {{the shapes must be static}}
    transform.structured.convert_conv2d_to_img2col %it : (!transform.any_op) -> (!transform.any_op, !transform.any_op)
    transform.yield
  }
}

// -----

module attributes {transform.with_named_sequence} {
  func.func @f(%a: tensor<7x8xf32>, %b: tensor<8x6xf32>, %c: tensor<7x6xf32>) -> tensor<7x6xf32> {
    // expected-note @below {{the target}}
    %r = linalg.matmul {it} ins(%a, %b : tensor<7x8xf32>, tensor<8x6xf32>) outs(%c : tensor<7x6xf32>) -> tensor<7x6xf32>
    return %r : tensor<7x6xf32>
  }
  transform.named_sequence @__transform_main(%root: !transform.any_op) {
    %it = transform.structured.match attributes {it} in %root : (!transform.any_op) -> !transform.any_op
    // expected-error @below {{the op is none of}}
    transform.structured.convert_conv2d_to_img2col %it : (!transform.any_op) -> (!transform.any_op, !transform.any_op)
    transform.yield
  }
}
