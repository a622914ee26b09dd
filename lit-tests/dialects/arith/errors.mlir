// RUN: terrace opt %s --split-input-file --verify-diagnostics

func.func @signed_constant() {
  // expected-error @below {{needs a signless integer type, not si8}}
  %0 = arith.constant 1 : si8
  return
}

// -----

func.func @scalable_constant() {
  // expected-error @below {{only one value for all its elements}}
  %0 = arith.constant dense<[1, 2]> : vector<[2]xi8>
  return
}

// -----

func.func @extends_to_narrower(%x: i32) {
  // expected-error @below {{wider than its operand, but takes i32 to i16}}
  %0 = arith.extsi %x : i32 to i16
  return
}

// -----

func.func @truncates_to_same_width(%x: f16) {
  // expected-error @below {{narrower than its operand, but takes f16 to bf16}}
  %0 = arith.truncf %x : f16 to bf16
  return
}

// -----

func.func @bitcast_resizes(%x: f32) {
  // expected-error @below {{needs types of one width}}
  %0 = arith.bitcast %x : f32 to i64
  return
}

// -----

func.func @no_index(%x: i32) {
  // expected-error @below {{needs index on exactly one side}}
  %0 = arith.index_cast %x : i32 to i64
  return
}

// -----

func.func @hides_a_size(%x: tensor<4xi32>) {
  // expected-error @below {{changes only the element type}}
  %0 = arith.sitofp %x : tensor<4xi32> to tensor<?xf32>
  return
}

// -----

func.func @loose_mask(%mask: tensor<?xi1>, %x: tensor<4xf32>) {
  // expected-error @below {{needs a condition of type i1 or tensor<4xi1>, not tensor<?xi1>}}
  %0 = arith.select %mask, %x, %x : tensor<?xi1>, tensor<4xf32>
  return
}
