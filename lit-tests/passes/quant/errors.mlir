// RUN: terrace opt %s --split-input-file --lower-quant-ops --verify-diagnostics

func.func @undecided(%x: f32) -> !quant.any<i8:f32> {
  // expected-error @below {{cannot be converted}}
  // expected-note @below {{does not say how to scale}}
  %q = quant.qcast %x : f32 to !quant.any<i8:f32>
  return %q : !quant.any<i8:f32>
}

// -----

func.func @unranked(%q: tensor<*x!quant.uniform<i8:f32, 1.0>>) -> tensor<*xf32> {
  // expected-error @below {{cannot be converted}}
  // expected-note @below {{its rank is not known}}
  %x = quant.dcast %q : tensor<*x!quant.uniform<i8:f32, 1.0>> to tensor<*xf32>
  return %x : tensor<*xf32>
}
