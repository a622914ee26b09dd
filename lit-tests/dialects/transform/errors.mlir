// RUN: terrace opt %s --split-input-file --verify-diagnostics

transform.sequence failures(propagate) {
^bb0(%h: !transform.any_op):
  // expected-error @+1 {{needs at least one handle}}
  %0 = "transform.merge_handles"() : () -> !transform.any_op
}

// -----

transform.sequence failures(propagate) {
^bb0(%h: !transform.any_op):
  // expected-error @+1 {{has no result #2 to overflow into}}
  %0:2 = transform.split_handle %h {overflow_result = 2} : (!transform.any_op) -> (!transform.any_op, !transform.any_op)
}

// -----

module attributes {transform.with_named_sequence} {
  transform.named_sequence @s(%h: !transform.any_op {transform.readonly}) { transform.yield }
  transform.sequence failures(propagate) {
  ^bb0(%h: !transform.any_op):
    // expected-error @+1 {{needs a matcher that takes one op and yields a handle for each result}}
    %0:2 = transform.collect_matching @s in %h : (!transform.any_op) -> (!transform.any_op, !transform.any_op)
  }
}

// -----

module attributes {transform.with_named_sequence} {
  transform.named_sequence @s(%h: !transform.any_op {transform.readonly}) { transform.yield }
  transform.sequence failures(propagate) {
  ^bb0(%h: !transform.any_op):
    // expected-error @+1 {{needs at least one matcher, and an action for each}}
    %0 = "transform.foreach_match"(%h) <{actions = [], matchers = [@s]}> : (!transform.any_op) -> !transform.any_op
  }
}

// -----

module attributes {transform.with_named_sequence} {
  transform.named_sequence @s(%h: !transform.any_op {transform.readonly}) { transform.yield }
  transform.sequence failures(propagate) {
  ^bb0(%h: !transform.any_op):
    // expected-error @+1 {{gives (!transform.any_op), but @s yields ()}}
    %0 = transform.include @s failures(propagate) (%h) : (!transform.any_op) -> !transform.any_op
  }
}

// -----

transform.sequence failures(propagate) {
^bb0(%h: !transform.any_op):
  // expected-error @+1 {{needs either 'all' or a list of positions}}
  %0 = "transform.get_result"(%h) <{raw_position_list = array<i64>}> : (!transform.any_op) -> !transform.any_value
}

// -----

transform.sequence failures(propagate) {
^bb0(%h: !transform.any_op):
  // expected-error @+1 {{lists a position twice}}
  %0 = transform.get_result %h[0, 0] : (!transform.any_op) -> !transform.any_value
}

// -----

// expected-error @+1 {{needs a handle to ops as the first argument of its region}}
transform.sequence failures(propagate) {
}

// -----

transform.sequence failures(propagate) {
^bb0(%h: !transform.any_op):
  // expected-error @+1 {{has an empty region}}
  "transform.alternatives"(%h) ({}) : (!transform.any_op) -> ()
}

// -----

// expected-error @+1 {{is no symbol table, so it cannot have 'transform.with_named_sequence'}}
func.func private @f() attributes {transform.with_named_sequence}

// -----

transform.sequence failures(propagate) {
^bb0(%h: !transform.any_op):
  // expected-error @+1 {{needs 0 or 1 for each of 'nofold_flags'}}
  %0:3 = transform.structured.pad %h {nofold_flags = [2]} : (!transform.any_op) -> (!transform.any_op, !transform.any_op, !transform.any_op)
}

// -----

transform.sequence failures(propagate) {
^bb0(%h: !transform.any_op):
  // expected-error @+1 {{pads 1 dimension, but has 2 multiples}}
  %0:3 = transform.structured.pad %h pad_to_multiple_of [2, 2] {padding_dimensions = [0]} : (!transform.any_op) -> (!transform.any_op, !transform.any_op, !transform.any_op)
}

// -----

transform.sequence failures(propagate) {
^bb0(%h: !transform.any_op):
  // expected-error @+1 {{needs permutations in 'transpose_paddings'}}
  %0:3 = transform.structured.pad %h {transpose_paddings = [[1, 1]]} : (!transform.any_op) -> (!transform.any_op, !transform.any_op, !transform.any_op)
}

// -----

transform.sequence failures(propagate) {
^bb0(%h: !transform.any_op):
  // expected-error @+1 {{can copy back with bufferization.materialize_in_destination, linalg.copy or none, not 'other'}}
  %0:3 = transform.structured.pad %h {copy_back_op = "other"} : (!transform.any_op) -> (!transform.any_op, !transform.any_op, !transform.any_op)
}

// -----

transform.sequence failures(propagate) {
^bb0(%h: !transform.any_op):
  // expected-error @+1 {{needs one op in its region, but has 2}}
  %0 = transform.structured.replace %h {
    func.func private @a()
    func.func private @b()
  } : (!transform.any_op) -> !transform.any_op
}

// -----

transform.sequence failures(propagate) {
^bb0(%h: !transform.any_op):
  %0 = transform.structured.replace %h {
    // expected-error @+1 {{needs a replacement that has no operands and is isolated from above}}
    scf.execute_region { scf.yield }
  } : (!transform.any_op) -> !transform.any_op
}

// -----

transform.sequence failures(propagate) {
^bb0(%h: !transform.any_op):
  // expected-error @+1 {{needs 'test_analysis_only' to mark conflicts or alias sets}}
  %0 = transform.bufferization.one_shot_bufferize %h {print_conflicts = true} : (!transform.any_op) -> !transform.any_op
}

// -----

transform.sequence failures(propagate) {
^bb0(%h: !transform.any_op):
  // expected-error @+1 {{needs one type for all its results}}
  %0:3 = "transform.structured.multitile_sizes"(%h) <{dimension = 0, target_size = 4}> : (!transform.any_op) -> (!transform.any_op, !transform.any_op, !transform.param<i64>)
}

// -----

transform.sequence failures(propagate) {
^bb0(%h: !transform.any_op):
  // expected-error @+1 {{has the same sizes both as a list and in one handle}}
  %0:2 = "transform.structured.tile_using_forall"(%h, %h) <{static_tile_sizes = array<i64: 4>, operandSegmentSizes = array<i32: 1, 0, 0, 0, 1>}> : (!transform.any_op, !transform.any_op) -> (!transform.any_op, !transform.any_op)
}

// -----

transform.sequence failures(propagate) {
^bb0(%h: !transform.any_op):
  // expected-error @+1 {{needs distinct loops below 2 in its interchange, not [0, 0]}}
  %0:3 = transform.structured.fuse %h tile_sizes [2, 2] interchange [0, 0] : (!transform.any_op) -> (!transform.any_op, !transform.any_op, !transform.any_op)
}

// -----

transform.sequence failures(propagate) {
^bb0(%h: !transform.any_op):
  transform.apply_patterns to %h {
    // expected-error @+1 {{can only hold ops that name patterns, not 'arith.constant'}}
    %c = arith.constant 1 : i32
  } : !transform.any_op
}

// -----

transform.sequence failures(propagate) {
^bb0(%h: !transform.any_op):
  %p = transform.param.constant 1 -> !transform.any_param
  // expected-error @+1 {{must use each parameter once in its options}}
  %0 = "transform.apply_registered_pass"(%h, %p) <{pass_name = "cse"}> : (!transform.any_op, !transform.any_param) -> !transform.any_op
}

// -----

func.func @f(%arg0: !transform.any_op) {
  // expected-error @+1 {{gives an i64, which a !transform.param<i1> cannot hold}}
  %0 = transform.num_associations %arg0 : (!transform.any_op) -> !transform.param<i1>
  return
}

// -----

func.func @f(%arg0: !transform.any_op) {
  // expected-error @+1 {{has 0 dynamic sizes, but 1 handle for them}}
  "transform.structured.vectorize"(%arg0, %arg0) : (!transform.any_op, !transform.any_op) -> ()
  return
}

// -----

func.func @f(%arg0: !transform.any_op) {
  // expected-error @+1 {{needs a permutation to transpose by, not [1]}}
  %0 = transform.structured.hoist_pad %arg0 by 1 loops, transpose by [1] : (!transform.any_op) -> !transform.any_op
  return
}

// -----

func.func @f(%arg0: !transform.any_op) {
  // expected-error @+1 {{makes 0 loops, but has 1 result for loops}}
  %transformed, %loops = transform.structured.fuse %arg0 tile_sizes [] : (!transform.any_op) -> (!transform.any_op, !transform.any_op)
  return
}

// -----

func.func @f(%arg0: !transform.any_op, %arg1: !transform.any_op) {
  // expected-error @+1 {{has 1 bounded value, but 0 lower and 1 upper bounds}}
  transform.affine.simplify_bounded_affine_ops %arg0 with[%arg1 : !transform.any_op] within [] and [99] : !transform.any_op
  return
}

// -----

func.func @f(%arg0: !transform.any_op) {
  // expected-error @+1 {{has 1 size, but says of 0 whether they are scalable}}
  %0:2 = "transform.structured.tile_using_for"(%arg0) <{static_sizes = array<i64: 2>}> : (!transform.any_op) -> (!transform.any_op, !transform.any_op)
  return
}

// -----

func.func @f(%arg0: !transform.any_op, %arg1: !transform.param<i64>) {
  // expected-error @+1 {{needs either a number or a handle to split after}}
  %0 = "transform.structured.split"(%arg0) <{dimension = 0 : i64, static_chunk_sizes = -9223372036854775808 : i64}> : (!transform.any_op) -> !transform.any_op
  return
}

// -----

func.func @f(%arg0: !transform.any_op, %arg1: !transform.any_op) {
  // expected-error @+1 {{needs an outer_perm or an inner_perm}}
  %0:3 = "transform.structured.pack_transpose"(%arg0, %arg1) <{}> : (!transform.any_op, !transform.any_op) -> (!transform.any_op, !transform.any_op, !transform.any_op)
  return
}

// -----

module attributes {transform.with_named_sequence} {
  transform.named_sequence @__transform_main(%arg0: !transform.any_op {transform.readonly}) {
    // expected-error @+1 {{refers to @g, which is no 'transform.named_sequence'}}
    transform.include @g failures(propagate) (%arg0) : (!transform.any_op) -> ()
    transform.yield 
  }
}

// -----

func.func @f(%arg0: !transform.any_op) {
  // expected-error @+1 {{needs three packed sizes, not 2}}
  %0 = transform.structured.pack_greedily %arg0 matmul_packed_sizes = [0, 2] matmul_padded_sizes_next_multiple_of = [4, 0, 0] matmul_inner_dims_order = [0, 1, 2] : (!transform.any_op) -> !transform.any_op
  return
}

// -----

func.func @f(%arg0: !transform.any_op) {
  // expected-error @+1 {{takes a packed size or a multiple for each dimension, not both}}
  %0 = transform.structured.pack_greedily %arg0 matmul_packed_sizes = [0, 3, 2] matmul_padded_sizes_next_multiple_of = [4, 0, 1] matmul_inner_dims_order = [0, 1, 2] : (!transform.any_op) -> !transform.any_op
  return
}

// -----

module attributes {memref.alloc} {
  // expected-error @+1 {{needs the attribute 'transform.with_named_sequence' on the module around it}}
  transform.named_sequence @__transform_main(%arg0: !transform.any_op) {
    %0 = transform.structured.match ops{["memref.alloc"]} in %arg0 : (!transform.any_op) -> !transform.op<"memref.alloc">
    %1 = transform.memref.multibuffer %0 {factor = 2 : i64} : (!transform.op<"memref.alloc">) -> !transform.any_op
    transform.yield 
  }
}

// -----

module attributes {transform.with_named_sequence} {
  func.func @f(%arg0: tensor<2x2xf32>) {
    %0 = linalg.copy ins(%arg0 : tensor<2x2xf32>) outs(%arg0 : tensor<2x2xf32>) -> tensor<2x2xf32>
    return
  }
  // expected-error @+1 {{marks argument #0 as read-only, but consumes it}}
  transform.named_sequence @__transform_main(%arg0: !transform.any_op {transform.readonly}) {
    %0 = transform.structured.match ops{["linalg.copy"]} in %arg0 : (!transform.any_op) -> !transform.any_op
    %1 = transform.structured.linalg_copy_to_memref %arg0 : (!transform.any_op) -> !transform.any_op
    transform.yield 
  }
}

// -----

func.func @f(%arg0: !transform.any_op) {
  "transform.sequence"(%arg0) <{failure_propagation_mode = 2 : i32, operandSegmentSizes = array<i32: 1, 0>}> ({
  ^bb0(%arg1: !transform.any_op):
    // expected-error @+1 {{cannot split !transform.any_op into !transform.param<i64>}}
    %0:2 = "transform.split_handle"(%arg1) <{fail_on_payload_too_small = true, pass_through_empty_handle = true}> : (!transform.any_op) -> (!transform.any_op, !transform.param<i64>)
    "transform.apply_patterns"(%arg1) <{max_iterations = -1 : i64, max_num_rewrites = -1 : i64}> ({
      "transform.apply_patterns.canonicalization"() : () -> ()
    }) : (!transform.any_op) -> ()
    "transform.yield"() : () -> ()
  }) : (!transform.any_op) -> ()
  return
}

// -----

module attributes {transform.with_named_sequence} {
  transform.named_sequence @__transform_main(%arg0: !transform.any_op) {
    %0 = transform.structured.match ops{["linalg.matmul"]} in %arg0 : (!transform.any_op) -> !transform.any_op
    %tiled_linalg_op, %loops = transform.structured.tile_using_for %0 tile_sizes [4] : (!transform.any_op) -> (!transform.any_op, !transform.any_op)
    // expected-error @+1 {{has a negative number in 'padding_dimensions'}}
    %padded, %pad, %copy = transform.structured.pad %tiled_linalg_op {padding_dimensions = [-1]} : (!transform.any_op) -> (!transform.any_op, !transform.any_op, !transform.any_op)
    %1 = transform.get_producer_of_operand %padded[0] : (!transform.any_op) -> !transform.any_op
    %2 = transform.structured.hoist_pad %1 by 1 loops, transpose by [1, 0] : (!transform.any_op) -> !transform.any_op
    transform.yield 
  }
}

// -----

transform.sequence failures(propagate) {
^bb0(%h: !transform.any_op):
  // expected-error @+1 {{needs a type with one input and one result}}
  %0:3 = transform.structured.multitile_sizes %h {dimension = 0, target_size = 4} : (!transform.any_op, !transform.any_op) -> !transform.any_op
}

// -----

// expected-error @+1 {{consumes a handle twice}}
transform.sequence failures(propagate) {
^bb0(%h: !transform.any_op):
  %0 = transform.structured.generalize %h : (!transform.any_op) -> !transform.any_op
  %1 = transform.structured.specialize %h : (!transform.any_op) -> !transform.any_op
}
