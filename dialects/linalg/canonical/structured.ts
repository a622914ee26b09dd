/** Folds and canonical forms of structured ops in general, and of copy, transpose and broadcast. */
import {
  anyOp,
  applyPermutation,
  canonical,
  DYNAMIC,
  isIdentityPermutation,
  MemRefType,
  mayHaveSameShape,
  type Operation,
  type Rewriter,
  range,
  sameElements,
  shapesCompatible,
  sizesCompatible,
  TensorType,
  type Type,
  typesOf,
  type Use,
  type Value,
} from '../../../ir/index.ts';
import { withoutDims } from '../../common/slices.ts';
import * as tensor from '../../tensor/index.ts';
import { Copy } from '../elementwise.ts';
import { Generic } from '../generic.ts';
import { Broadcast, Transpose } from '../primitives.ts';
import { buildSizes } from '../sizes.ts';
import { operandShape, Structured, type StructuredOp, structured } from '../structured.ts';

/** generic outs(m : memref<0xf32>)  =>  nothing, as there is no iteration to run */
canonical('erase-structured-op-on-empty-buffer', Structured, {
  match(op) {
    const isEmpty = op.operands.some((operand) => operand.is(MemRefType) && operand.type.shape.includes(0));
    if (!isEmpty) return 'no operand is an empty buffer';
    const view = structured(op);
    const isAccessed = (use: Use): boolean => view.isInit(use) || view.reads(use);
    const isIdle =
      view.knownLoopRanges.includes(0) || op.uses.some((use) => isAccessed(use) && operandShape(use.value).includes(0));
    return isIdle || 'the empty buffer is never touched';
  },
  rewrite: () => [],
});

/** The operands that are left in the inits by an op that only moves whole operands. */
function forwardedOperands(view: StructuredOp): Value[] | string {
  if (view.body.first !== view.body.last) return 'the body computes something';
  if (!view.maps.every((map) => map === view.maps[0] && map.isPermutation()))
    return 'the operands are not all indexed by one permutation';
  const sources = view.yielded.flatMap((value) => view.useOfArg(value)?.value ?? []);
  if (sources.length !== view.inits.length) return 'the body yields a value from outside';
  if (view.onBuffers) return sameElements(sources, view.inits) ? [] : 'it copies between different buffers';
  const isCastable = ({ type }: Value, i: number): boolean => {
    const wanted = view.inits[i].type;
    return (
      type instanceof TensorType &&
      wanted instanceof TensorType &&
      type.encoding === wanted.encoding &&
      shapesCompatible(type.shape, wanted.shape)
    );
  };
  return sources.every(isCastable) ? sources : 'an operand cannot be cast to the type of its result';
}

/** generic ins(x) { yield %in }  =>  x */
canonical('erase-identity-structured-op', anyOp(Generic, Broadcast), {
  match: (op) => forwardedOperands(structured(op)),
  rewrite: (sources, rw, op) => sources.map((source, i) => tensor.castTo(rw, source, op.results[i].type)),
});

/** copy ins(x) outs(x)  =>  x */
canonical('erase-self-copy', Copy, {
  match: (op) => op.inputs[0] === op.outputs[0] || 'the input is not the output',
  rewrite: (_, _rw, op) => (op.results.length > 0 ? op.inputs : []),
});

/** Runs a copy of the op on operands of more static types, and gives its results under the types of the op's. */
function refine(rw: Rewriter, op: Operation, types: readonly Type[]): Value[] {
  const view = structured(op);
  const operands = op.operands.map((operand, i) => tensor.castTo(rw, operand, types[i]));
  return view.cloneOn(rw, operands).op.results.map((result, i) => tensor.castTo(rw, result, op.results[i].type));
}

/** cast (op outs(x))  =>  op outs(cast x), where the cast adds static sizes */
canonical('move-cast-before-structured-op', tensor.Cast, {
  match(cast) {
    const view = Structured.of(cast.source.op);
    if (!view) return 'the source is not a structured op';
    if (!tensor.refinesSource(cast)) return 'the cast forgets sizes';
    // What the cast promises holds only where it runs.
    if (view.op.block !== cast.block) return 'the cast is in another block';
    const init = view.initOf(cast.source);
    const known = view.knownLoopRanges;
    const agrees = operandShape(cast.dest).every((size, dim) =>
      sizesCompatible(size, known[view.mapOf(init).results[dim].asDim() ?? -1] ?? DYNAMIC),
    );
    return agrees ? { op: view.op, init } : 'the cast contradicts the other operands';
  },
  rewrite({ op, init }, rw, cast) {
    const position = cast.source.index;
    const results = refine(rw.focus(op), op, typesOf(op.operands).with(init.index, cast.dest.type));
    rw.replace(cast, tensor.uncast(results[position]) ?? results[position]);
    rw.replace(op, results);
  },
});

/**
 * add ins(a : 4, b : ?)  =>  add ins(a, cast b : 4)
 * A size that one operand's type gives for a loop is cast onto the others.
 */
canonical('spread-static-sizes', Structured, {
  match(op) {
    if (!op.operands.some(({ type }) => type instanceof TensorType && !type.isStatic))
      return 'no operand is a tensor of dynamic shape';
    const view = structured(op);
    if (!view.hasProjectedPermutations) return 'an indexing map is no projected permutation';
    const known = view.knownLoopRanges;
    const types = op.operands.map(({ type }, i) =>
      type instanceof TensorType ? type.withShape(view.maps[i].apply(known)) : type,
    );
    if (!op.operands.every(({ type }, i) => mayHaveSameShape(type, types[i]))) return 'the operands disagree on a size';
    return sameElements(types, typesOf(op.operands)) ? 'no more sizes are known' : types;
  },
  rewrite: (types, rw, op) => refine(rw, op, types),
});

Transpose.extend({
  fold(op) {
    const isIdentity = op.results.length > 0 && isIdentityPermutation(op.permutation) && op.input.type === op.init.type;
    return isIdentity ? op.input : undefined;
  },
});

/** transpose (transpose x)  =>  transpose x */
canonical('merge-transposes', Transpose, {
  match: (op) => op.input.producer(Transpose) ?? 'the input is not a transpose',
  rewrite: (inner, rw, op) =>
    rw.create(Transpose, {
      input: inner.input,
      init: op.init,
      permutation: applyPermutation(inner.permutation, op.permutation),
    }),
});

/** transpose (broadcast x)  =>  broadcast (transpose x), which moves fewer elements */
canonical('transpose-before-broadcast', Transpose, {
  match(op) {
    const broadcast = op.input.producer(Broadcast);
    if (!broadcast) return 'the input is not a broadcast';
    return op.input.hasOneUse ? broadcast : 'the broadcast has other users';
  },
  rewrite({ input, dimensions: added }, rw, op) {
    const kept = withoutDims(range(op.permutation.length), added);
    const permutation = op.permutation.filter((dim) => kept.includes(dim)).map((dim) => kept.indexOf(dim));
    const init = tensor.empty(rw, applyPermutation(buildSizes(rw, input), permutation), input.type.element);
    const [transposed] = rw.create(Transpose, { input, init, permutation }).results;
    return rw.create(Broadcast, {
      input: transposed,
      init: op.init,
      dimensions: added.map((dim) => op.permutation.indexOf(dim)),
    });
  },
});

/** broadcast (broadcast x)  =>  broadcast x */
canonical('merge-broadcasts', Broadcast, {
  match: (op) => op.input.producer(Broadcast) ?? 'the input is not a broadcast',
  rewrite(inner, rw, op) {
    const kept = withoutDims(range(op.init.type.rank), op.dimensions);
    const dimensions = [...op.dimensions, ...inner.dimensions.map((dim) => kept[dim])].sort((a, b) => a - b);
    return rw.create(Broadcast, { input: inner.input, init: op.init, dimensions });
  },
});
