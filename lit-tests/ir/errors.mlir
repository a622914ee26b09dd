// RUN: terrace opt %s --allow-unregistered-dialect --split-input-file --verify-diagnostics

func.func @f(%value: i32) -> i32 {
// expected-error @below {{'%vlaue' is not defined; did you mean '%value'?}}
  return %vlaue : i32
}

// -----

func.func @f(%a: i32) -> f32 {
// expected-error @below {{'%a' is used as f32, but its type is i32}}
  return %a : f32
}

// -----

%a = "x.a"() : () -> i1
// expected-error @below {{'%a' is defined twice}}
%a = "x.a"() : () -> i1

// -----

%a = "x.a"() : () -> i1
// expected-error @below {{'%a' has only 1 value}}
"x.b"(%a#1) : (i1) -> ()

// -----

// expected-error @below {{has 1 result, but 2 are named}}
%a:2 = "x.a"() : () -> i1

// -----

// expected-error @below {{there is no op 'func.fnuc'; did you mean 'func.func'?}}
func.fnuc @f()

// -----

func.func @f() {
// expected-error @below {{the block '^gone' is not defined}}
  "x.br"()[^gone] : () -> ()
}

// -----

// expected-error @below {{256 does not fit in i8}}
"x.a"() {a = 256 : i8} : () -> ()

// -----

// expected-error @below {{write 1.0}}
"x.a"() {a = 1 : f32} : () -> ()

// -----

// expected-error @below {{'a' is given twice}}
"x.a"() {a, a} : () -> ()

// -----

// expected-error @below {{the elements have the shape [2], but the type is tensor<3xi8>}}
"x.a"() {a = dense<[1, 2]> : tensor<3xi8>} : () -> ()

// -----

// expected-error @below {{both factors depend on dims}}
#m = affine_map<(i, j) -> (i * j)>

// -----

// expected-error @below {{the alias '#nowhere' is not defined}}
"x.a"() {a = #nowhere} : () -> ()

// -----

// expected-error @below {{the sizes of a vector must be known}}
!t = vector<?xf32>

// -----

// expected-error @below {{this layout is for 1 dimension, but the memref has 2}}
!t = memref<2x2xf32, strided<[1]>>

// -----

// expected-error @below {{found U+201C, a curly quote}}
“x.a”() : () -> ()

// -----

// expected-error @below {{has no property 'sym_nam'; did you mean 'sym_name'?}}
"builtin.module"() <{sym_nam = "m"}> ({^bb0:}) : () -> ()

// -----

// expected-error @below {{needs the attribute 'callee'}}
"func.call"() : () -> ()

// -----

// expected-error @below {{needs 1 result, but has 0}}
"ub.poison"() : () -> ()

// -----

// expected-error @below {{must stand directly in 'func.func'}}
func.return

// -----

func.func @f() {
// expected-error @below {{must be the last op of its block}}
  return
  return
}

// -----

// expected-error @below {{end each block with a terminator}}
func.func @f() {
  %0 = ub.poison : i1
}

// -----

func.func @f() {
// expected-error @below {{where it is not sure to be defined}}
  "x.use"(%a) : (i1) -> ()
  %a = ub.poison : i1
  return
}

// -----

%a = ub.poison : i1
func.func @f() -> i1 {
// expected-error @below {{uses a value from outside 'func.func'}}
  return %a : i1
}

// -----

"x.a"() ({
^entry:
// expected-error @below {{branches to the entry block}}
  "x.br"()[^entry] : () -> ()
}) : () -> ()

// -----

func.func private @f()
// expected-error @below {{already has a symbol @f}}
func.func private @f()

// -----

// expected-error @below {{takes only attributes with a dialect prefix}}
module attributes {plain} {}

// -----

func.func @f() {
  // expected-error @+1 {{must be an integer, a float or a constant of many elements, not unit}}
  %0 = arith.constant unit
  return
}

// -----

func.func @f(%x: f32) {
  // expected-error @+1 {{has the operand 'outputs' of type f32, but it must be a vector, tensor or memref}}
  linalg.generic {indexing_maps = [affine_map<() -> ()>], iterator_types = []} outs(%x : f32) {
  ^bb0(%a: f32):
    linalg.yield %a : f32
  }
  return
}

// -----

func.func @f(%i: index) {
  // expected-error @+1 {{cannot be both 'constant' and 'scalable'}}
  %0 = "test.reify_bound"(%i) {constant, scalable, vscale_min = 1, vscale_max = 2} : (index) -> index
  return
}

// -----

func.func @f(%i: index) {
  // expected-error @+1 {{cannot have both 'compose' and a map}}
  "test.compare"(%i, %i) {compose, lhs_map = affine_map<(d0) -> (d0)>} : (index, index) -> ()
  return
}

// -----

transform.sequence failures(propagate) {
^bb0(%h: !transform.any_op):
  // expected-error @+1 {{expected '(', but found '!transform.any_op'}}
  %0:3 = transform.structured.multitile_sizes %h {dimension = 0, target_size = 4} : !transform.any_op
}

// -----

func.func @f(%x: f32) {
  // expected-error @+1 {{needs 1 ins and one out}}
  %0 = linalg.elemwise_unary ins(%x, %x : f32, f32) outs(%x : f32) -> f32
  return
}

// -----

// expected-error @+1 {{needs at least one result}}
"builtin.unrealized_conversion_cast"() : () -> ()

// -----

// expected-error @+1 {{has 1 argument, but attributes for 2}}
"func.func"() <{sym_name = "f", sym_visibility = "private", function_type = (i32) -> (), arg_attrs = [{}, {}]}> ({}) : () -> ()

// -----

// expected-error @+1 {{gets 'sym_name' from its signature, so it cannot be among the attributes}}
func.func private @f() attributes {sym_name = "g"}

// -----

transform.sequence failures(propagate) {
^bb0(%h: !transform.any_op):
  // expected-error @+1 {{each of with_zip_shortest may be given once}}
  transform.foreach %h with_zip_shortest with_zip_shortest : !transform.any_op {}
}

// -----

// expected-error @+1 {{found U+0027, a single quote; strings take a plain "}}
#a = 'text'

// -----

// expected-error @+1 {{found U+2013, a typographic dash; write a plain -}}
#a = – 1

// -----

// expected-error @+1 {{a multiplication sign; write the letter x}}
!t = tensor<2×f32>

// -----

// expected-error @+1 {{expected 'x' after a size}}
!t = tensor<2 f32>

// -----

// expected-error @+1 {{found U+2192, an arrow sign; write ->}}
!t = () → ()

// -----

// expected-error @+1 {{a letter, '_' or a quoted name must follow '@'}}
#a = @1

// -----

// expected-error @+1 {{a backslash must be followed by n, t, ", \ or two hexadecimal digits}}
#a = "\q"

// -----

// expected-error @+1 {{this string is not closed on its line; a curly quote does not close it}}
#a = "text”

// -----

// expected-error @+1 {{the properties of 'builtin.module' must be a dictionary}}
"builtin.module"() <1> ({}) : () -> ()

// -----

// expected-error @+1 {{'#nowhere' is not defined as a location}}
module {} loc(#nowhere)

// -----

// expected-error @+1 {{this is not affine: the right side of mod depends on a dim}}
#a = affine_map<(d0, d1) -> (d0 mod d1)>

// -----

// expected-error @+1 {{the name of an attribute cannot be empty}}
#a = {"" = 1}

// -----

// expected-error @+1 {{distinct[0] already stands for 1 : i64}}
#a = [distinct[0]<1>, distinct[0]<2>]

// -----

// expected-error @+1 {{this '<' is never closed}}
#a = #x.y<(

// -----

// expected-error @+1 {{this item has the shape [2], but the first has [1]}}
#a = dense<[[1], [2, 3]]> : tensor<2x2xi8>

// -----

// expected-error @+1 {{a string of numbers must be "0x" and pairs of hexadecimal digits}}
#a = dense<"12"> : tensor<1xi8>

// -----

// expected-error @+1 {{3 bytes of data do not match tensor<2xi8>}}
#a = dense<"0x010203"> : tensor<2xi8>

// -----

// expected-error @+1 {{each index must have 2 numbers}}
#a = sparse<[[0]], [1]> : tensor<2x2xi8>

// -----

// expected-error @+1 {{an index is out of bounds for tensor<2x2xi8>}}
#a = sparse<[[0, 2]], [1]> : tensor<2x2xi8>

// -----

#n = 1
// expected-error @+1 {{expected a location, but found 1 : i64}}
#a = loc(#n)

// -----

// expected-error @+1 {{expected a line or column number, but found '-'}}
#a = loc("f":-1)

// -----

// expected-error @+1 {{a float in hexadecimal gives its bits, so it takes no minus sign}}
#a = -0x3F800000 : f32

// -----

// expected-error @+1 {{an integer type has at most 16777215 bits}}
!t = i16777216

// -----

// expected-error @+1 {{this size does not fit in 64 bits}}
!t = tensor<99999999999999999999xf32>

// -----

// expected-error @+1 {{the parts of a complex number must be integers or floats, not index}}
!t = complex<index>

// -----

#a = 1
// expected-error @+1 {{the alias '#a' is defined twice}}
#a = 2

// -----

// expected-error @+1 {{only the builtin dialect has resources, not 'arith'}}
{-# dialect_resources: {arith: {a: "0x04000000"}} #-}

// -----

// expected-error @+1 {{a resource must be "0x", four bytes of alignment and the data, in hexadecimal}}
{-# dialect_resources: {builtin: {a: "0x04"}} #-}

// -----

func.func @f(%t: tensor<4xf32>) {
  // expected-error @+1 {{has 1 operand, which do not divide evenly among its 2 groups}}
  %0 = "linalg.reduce"(%t) <{dimensions = array<i64>}> ({}) : (tensor<4xf32>) -> tensor<4xf32>
  return
}

// -----

func.func @f(%m: memref<f32>) {
  // expected-error @+1 {{must give memref<f32>, but gives memref<f32>, memref<f32>}}
  %0:2 = "memref.distinct_objects"(%m) : (memref<f32>) -> (memref<f32>, memref<f32>)
  return
}

// -----

func.func @f(%i: index) {
  // expected-error @+1 {{needs as many 'results' as 'initArgs', but has 2 and 1}}
  %0:2 = "scf.for"(%i, %i, %i, %i) ({
  ^bb0(%k: index, %a: index):
    scf.yield %a : index
  }) : (index, index, index, index) -> (index, index)
  return
}

// -----

func.func @f(%c: i1) {
  // expected-error @+1 {{needs its region 'elseRegion' to have at most one block, not 2}}
  scf.if %c {
    scf.yield
  } else {
    scf.yield
  ^b:
    scf.yield
  }
  return
}

// -----

// expected-error @+1 {{needs its region 'body' to have no arguments}}
module {
^bb0(%a: i32):
}

// -----

func.func @f() {
  // expected-error @+1 {{defines a symbol, but stands in 'func.func', which is no symbol table}}
  func.func private @inner()
  return
}

// -----

func.func @f() {
  // expected-error @+1 {{has successors, so it must be the last op of its block}}
  "x.jump"()[^a] : () -> ()
  "x.next"() : () -> ()
^a:
  return
}

// -----

// expected-error @+1 {{found U+00A0, a no-break space; write a plain space}}
#a = 1

// -----

// expected-error @+1 {{found U+2003, a typographic space; write a plain space}}
#a = 1

// -----

// expected-error @+1 {{found U+200B, an invisible character; delete it}}
#a = ​1

// -----

// expected-error @+1 {{expected an op, but found '}'}}
}

// -----

// expected-error @+1 {{the name of an op cannot be empty}}
""() ({
^bb0:
}) : () -> ()

// -----

func.func @f() {
  // expected-error @+1 {{expected a symbol such as @name, but found 'return'}}
  func.func
  return
}

// -----

func.func @f() {
  llvm.intr.trap
  // expected-error @+1 {{expected '}', but found the end of the input}}
  return


// -----

func.func @f() {
  // expected-error @+1 {{the dialect 'i1' is not registered, so 'i1.sizeof' can only be read in generic form, with}}
  %0 = i1.sizeof
  return
}

// -----

"builtin.module"() ({
^bb0:
// expected-error @+1 {{the block '^bb0' is defined twice}}
^bb0:
}) : () -> ()

// -----

func.func @f() {
  // expected-error @+1 {{expected a value such as %name, but found ':'}}
  "test.a"(: : () -> ()
  return
}

// -----

func.func @f() {
  // expected-error @+1 {{has the result 'result' of type !llvm.ptr, but it must be a vector of rank 1 whose elements}}
  %0 = vector.step : !llvm.ptr
  return
}

// -----

func.func @f(%arg0: i32) {
  // expected-error @+1 {{needs 0 operands here, but found 1}}
  call @f() : (i32) -> ()
  return
}

// -----

func.func @f(%arg0: i1) {
  // expected-error @+1 {{has the operand 'operand' of type i1, but it must be a float, or a vector or tensor of that}}
  %0 = math.ceil %arg0 : i1
  return
}

// -----

// expected-error @+1 {{either all arguments have names, or none}}
func.func @f(%arg0: i1, i1) {
  cf.assert %arg0, "kept"
  return
}

// -----

func.func @f() {
  // expected-error @+1 {{a number cannot have the type vector<f32>}}
  %c4 = arith.constant 4 : vector<f32>
  return
}

// -----

func.func @f(%arg0: () -> i32) {
  // expected-error @+1 {{a name must follow '%'}}
  % %arg0() : () -> i32
  return
}

// -----

func.func @f(%arg0: memref<i16>) {
  // expected-error @+1 {{needs at least 1 operand, but has 0}}
  %0 = "memref.load"() : () -> i16
  return
}

// -----

func.func @f(%arg0: vector<3x3xf32>) {
  // expected-error @+1 {{has 1 value but 0 types for 'source'}}
  vector.print %arg0 : )<3x3xf32>
  return
}

// -----

func.func @f(%arg0: i32) {
  // expected-error @+1 {{needs one type for 'arraySize', but found 0}}
  %0 = llvm.alloca %arg0 x f32 : () -> !llvm.ptr
  return
}

// -----

func.func @f(%arg0: i8) {
  // expected-error @+1 {{gives vector<f32> from scalars alone}}
  %0 = "arith.sitofp"(%arg0) : (i8) -> vector<f32>
  return
}

// -----

func.func @f() {
  // expected-error @+1 {{the dialect 'ub' has no attribute 'poisonfunc.func'}}
  %0 = "ub.poison"() <{value = #ub.poisonfunc.func> : () -> f32
  return
}

// -----

func.func @f(%arg0: vector<4xi1>) {
  // expected-error @+1 {{works element by element, but vector<4xi1> and f64 differ in shape}}
  %0 = arith.sitofp %arg0 : vector<4xi1> to f64
  return
}

// -----

func.func @f(%arg0: i8) {
  // expected-error @+1 {{can only stand in a string or a comment}}
  %0:.addui_extended"(%arg0, %arg0) : (i8, i8) -> (i8, i1)
  return
}

// -----

// expected-error @+1 {{only vectors have scalable sizes}}
func.func @hide(%arg0: tensor<[4]xf32>) -> tensor<[4]xf32> {
  return %arg0 : tensor<[4]xf32>
}

// -----

func.func @f(%arg0: index) {
  // expected-error @+1 {{expected a number, or a declared dim or symbol, but found ','}}
  %0 = affine.min affine_map<()[s0] -> ((, 16)>()[%arg0]
  return
}

// -----

func.func @f(%arg0: index) {
  // expected-error @+1 {{is declared twice}}
  %0 = affine.apply affine_map<(d0, d0) -> (d0 * 2)>(%arg0)
  return
}

// -----

func.func @f(%arg0: memref<*xi32>) {
  // expected-error @+1 {{an unranked memref cannot have a layout}}
  %0 = memref.rank %arg0 : memref<*xi32, strided<[2]>>
  return
}

// -----

func.func @f(%arg0: i8) {
  // expected-error @+1 {{a name must stand for at least one result}}
  %0:0 = "arith.addui_extended"(%arg0, %arg0) : (i8, i8) -> (i8, i1)
  return
}

// -----

func.func @unreachable(%arg0: i1) {
// expected-error @+1 {{the op names the arguments of this block, so it takes no label}}
^bb1:  // pred: ^bb0
  ub.unreachable
^bb2:  // pred: ^bb0
  return
}

// -----

func.func @f(%arg0: f32) {
  // expected-error @+1 {{has no custom form; write it as "llvm.intr.is.fpclass"(...) : (...) -> (...)}}
  %0 = llvm.intr.is.fpclass"(%arg0) <{bit = 3 : i32}> : (f32) -> i1
  return
}

// -----

func.func @f(%arg0: index) {
  // expected-error @+1 {{needs 'dim' for a shaped value, and only then}}
  %0 = "test.reify_bound"(%arg0) <{dim = 0 : i64, type = "EQ"}> : (index) -> index
  return
}

// -----

func.func @f() {
  // expected-error @+1 {{an array holds booleans, or integers or floats of whole bytes, not vector<4xi1>}}
  %0 = "vector.constant_mask"() <{mask_dim_sizes = array<vector<4xi1>: 4>}> : () -> vector<4xi1>
  return
}

// -----

func.func @f(%arg0: !transform.any_op) {
  // expected-error @+1 {{takes at most one 'target', but has 2}}
  "transform.print"(%arg0, %arg0) : (!transform.any_op, !transform.any_op) -> ()
  return
}

// -----

func.func @f(%arg0: index) {
  // expected-error @+1 {{needs 'vscale_min' and 'vscale_max' if it is 'scalable', and only then}}
  %0 = "test.reify_bound"(%arg0) <{scalable, type = "UB", vscale_min = 1 : i64}> : (index) -> index
  return
}

// -----

func.func @f(%arg0: !transform.any_param) {
  // expected-error @+1 {{cannot tell the type of 'selected_region_param', which must be a parameter}}
  transform.tune.alternatives<"a"> selected_region = %arg0  !transform.any_param {
  }
  return
}

// -----

func.func @exact_truncation() -> bf16 {
  // expected-error @+1 {{1.500000e+00 is a float, but the type is i64}}
  %cst = arith.constant 1.500000e+00 : i64
  %0 = arith.truncf %cst : f32 to bf16
  return %0 : bf16
}

// -----

func.func @f(%arg0: !transform.any_op) {
  // expected-error @+1 {{needs its region 'bodyRegion' to have exactly one block, not 0}}
  %0 = transform.structured.replace %arg0 {
  } : (!transform.any_op) -> !transform.any_op
  return
}

// -----

func.func @trailing_zeros() -> index {
  // expected-error @+1 {{a constant needs a shaped type whose sizes are all known, not index}}
  %cst = arith.constant dense<[0, 12, -128]> : index
  %0 = math.cttz %cst : index
  return %0 : index
}

// -----

// expected-error @+1 {{a tensor cannot hold elements of type memref<i8>}}
func.func @f(%arg0: memref<i8>, %arg1: tensor<memref<i8>>) {
  "memref.store"(%arg0, %arg1) : (memref<i8>, memref<memref<i8>>) -> ()
  return
}

// -----

func.func @f(%arg0: tensor<4xf32>) {
  // expected-error @+1 {{expected a value or an integer, but found ','}}
  %expanded = tensor.expand_shape %arg0 [[0, 1]] output_shape [, 2] : tensor<4xf32> into tensor<2x2xf32>
  return
}

// -----

// expected-error @+1 {{an alias cannot have a '.' in its name, which would make it a dialect's}}
func.func @f(%arg0: f32, %arg1: f32) #arith.fastmath
  %0 = "arith.addf"(%arg0, %arg1) <{fastmath = #arith.fastmath<none>}> : (f32, f32) -> f32
  return
}

// -----

func.func @f(%arg0: !transform.param<i64>) {
  // expected-error @+1 {{needs an integer or a shaped value, not !transform.param<i64>}}
  %0 = "test.reify_bound"(%arg0) <{dim = 0 : i64, type = "UB"}> : (!transform.param<i64>) -> index
  return
}

// -----

func.func @f(%arg0: index) {
  // expected-error @+1 {{needs 0 values for the dynamic entries of 'basis', but has 1}}
  %0:2 = "affine.delinearize_index"(%arg0, %arg0) <{static_basis = array<i64: 4, 5>}> : (index, index) -> (index, index)
  return
}

// -----

func.func @sign_of_a_nan() -> f16 {
  %cst = arith.constant 1.000000e+00 : f16
  // expected-error @+1 {{0xFFC00000 has more bits than f16}}
  %cst_0 = arith.constant 0xFFC00000 : f16
  %0 = math.copysign %cst, %cst_0 : f16
  return %0 : f16
}

// -----

func.func @f(%arg0: index, %arg1: index, %arg2: index) {
  // expected-error @+1 {{has operand #2, whose definition was erased}}
  %0 = scf.for %arg3 = %arg0 to %arg1 step %arg3 iter_args(%arg4 = %arg0) -> (index) {
    scf.yield %arg3 : index
  }
  return
}

// -----

func.func @f(%arg0: !transform.any_op) {
  // expected-error @+1 {{false needs the type i1, not f16}}
  "transform.structured.vectorize"(%arg0) <{scalable_sizes = array<f16: false, false, false>, static_vector_sizes = array<i64: 4, 8, 8>}> : (!transform.any_op) -> ()
  return
}

// -----

// expected-error @+1 {{takes (index), but its entry block takes (i32)}}
"func.func"() <{function_type = (index) -> i32, sym_name = "lossless_index_casts"}> ({
^bb0(%arg0: i32):
  %0 = "arith.index_cast"(%arg0) : (i32) -> index
  %1 = "arith.index_cast"(%0) : (index) -> i32
  "func.return"(%1) : (i32) -> ()
}) : () -> ()

// -----

// expected-error @+1 {{the memory space must come last, and only once}}
func.func @f(%arg0: memref<2xf32, 1, 1>) {
  "memref.dealloc"(%arg0) : (memref<2xf32, 1>) -> ()
  return
}

// -----

func.func @f(%arg0: !transform.any_op) {
  // expected-error @+1 {{expected a block such as ^name, but found '{'}}
  %0:3 = "transform.structured.pad"(%arg0) [{copy_back_op = "bufferization.materialize_in_destination", nofold_flags = [], padding_dimensions = [0], padding_values = [], transpose_paddings = []}> : (!transform.any_op) -> (!transform.any_op, !transform.any_op, !transform.any_op)
  return
}

// -----

func.func @f(%arg0: memref<f32>, %arg1: memref<f32>, %arg2: i1, %arg3: i1, %arg4: i1) {
  // expected-error @+1 {{memref<f32> is neither a layout nor a memory space}}
  bufferization.dealloc (%arg0, %arg1, %arg0 : memref<f32>, memref<f32, memref<f32>) if (%arg2, %arg3, %arg4)
  return
}

// -----

func.func @f() {
  // expected-error @+1 {{has 1 dimension, but maps 2}}
  scf.forall (%i) in (4) {
  } {mapping = [#x.a, #x.b]}
  return
}

// -----

// expected-error @+1 {{has a block that no terminator ends}}
"x.y"() ({
^a:
^b:
}) : () -> ()
