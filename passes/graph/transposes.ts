/** Carries transpositions down through the ops that only move elements, until they cancel or a structured op takes them in. */
import { groupsOfLengths } from '../../dialects/common/reassociation.ts';
import * as linalg from '../../dialects/linalg/index.ts';
import * as tensor from '../../dialects/tensor/index.ts';
import {
  applyPermutation,
  invertPermutation,
  isDynamic,
  isIdentityPermutation,
  type Operation,
  pattern,
  product,
  range,
  sameElements,
  TensorType,
  type Use,
  type Value,
} from '../../ir/index.ts';
import { hasSchedule } from '../kernels/schedule/attribute.ts';
import { isQuietBetween } from './quiet.ts';

export interface Transposition {
  /** The tensor as it lies in memory. */
  readonly source: Value<TensorType>;
  /** Dim `i` of the result is dim `permutation[i]` of the source. */
  readonly permutation: readonly number[];
}

/** A size that is not known is taken for this much, where sizes are compared. */
const ASSUMED_SIZE = 64;

export const expectedSize = (size: number): number => (isDynamic(size) ? ASSUMED_SIZE : size);
export const expectedCount = (value: Value): number => product(linalg.operandShape(value).map(expectedSize));

/** The op, in any spelling, as a transposition into a new tensor. */
export function asTransposition(op: Operation | undefined): Transposition | undefined {
  const view = linalg.Structured.of(op);
  if (view?.inputs.length !== 1 || view.inits.length !== 1) return undefined;
  if (!view.inits[0].producer(tensor.Empty) || hasSchedule(view.op)) return undefined;
  const [[source], [from, to]] = [view.inputs, view.maps];
  if (view.yielded[0] !== view.inputArgs[0] || view.body.bodyOps.length > 0) return undefined;
  if (!source.is(TensorType) || source.type.encoding || !from.isPermutation() || !to.isPermutation()) return undefined;
  const permutation = (to.asDims() ?? []).map((loop) => from.resultOfDim(loop) ?? 0);
  const isAlike = view.inits[0].type === source.type.withShape(applyPermutation(source.type.shape, permutation));
  return isAlike && !isIdentityPermutation(permutation) ? { source, permutation } : undefined;
}

/** The transposition that makes an operand, if its user can read the source instead. */
export function transpositionAt({ value, op }: Use): Transposition | undefined {
  const found = asTransposition(value.op);
  return found && value.op && isQuietBetween(value.op, op) ? found : undefined;
}

const NOT_TRANSPOSED = 'the operand is not transposed';

/** Something given for each dim of the result, in the order of the source's dims. */
export const inMemoryOrder = <Item>(items: readonly Item[], { permutation }: Transposition): Item[] =>
  applyPermutation(items, invertPermutation(permutation));

/** transpose (transpose x)  =>  transpose x, or x */
const merge = pattern('merge-transpositions', linalg.Structured, {
  match(op) {
    const outer = asTransposition(op);
    const inner = outer && transpositionAt(op.uses[0]);
    return inner ? { inner, outer } : 'it is no transposition of another';
  },
  rewrite: ({ inner, outer }, rw) =>
    linalg.buildTransposed(rw, inner.source, applyPermutation(inner.permutation, outer.permutation)),
});

/** pad (transpose x)  =>  transpose (pad x) */
const belowPad = pattern('transpose-after-pad', tensor.Pad, {
  match(op) {
    const [found, value] = [transpositionAt(op.uses[0]), tensor.paddingValue(op)];
    if (!value) return 'the padding depends on the position';
    return found ? { found, value } : NOT_TRANSPOSED;
  },
  rewrite({ found, value }, rw, op) {
    const [low, high] = [inMemoryOrder(op.low, found), inMemoryOrder(op.high, found)];
    const result = op.result.type.withShape(inMemoryOrder(op.result.type.shape, found));
    const padded = tensor.pad(rw, {
      source: found.source,
      low,
      high,
      value: tensor.paddingOutside(rw, op, value),
      result,
    });
    return linalg.buildTransposed(rw, padded.result, found.permutation);
  },
});

/** extract_slice (transpose x)  =>  transpose (extract_slice x) */
const belowSlice = pattern('transpose-after-slice', tensor.ExtractSlice, {
  match: (op) =>
    op.result.type.rank < op.source.type.rank
      ? 'the slice drops dims'
      : (transpositionAt(op.uses[0]) ?? NOT_TRANSPOSED),
  rewrite(found, rw, op) {
    const [offsets, sizes, strides] = [op.offsets, op.sizes, op.strides].map((items) => inMemoryOrder(items, found));
    const slice = tensor.extractSlice(rw, found.source, { offsets, sizes, strides });
    return linalg.buildTransposed(rw, slice, found.permutation);
  },
});

/** cast (transpose x)  =>  transpose (cast x) */
const belowCast = pattern('transpose-after-cast', tensor.Cast, {
  match({ uses, dest: { type } }) {
    const found = transpositionAt(uses[0]);
    if (!(type instanceof TensorType) || type.encoding) return 'the result has no plain shape';
    return found ? { found, type } : NOT_TRANSPOSED;
  },
  rewrite({ found, type }, rw) {
    const cast = tensor.castTo(rw, found.source, type.withShape(inMemoryOrder(type.shape, found)));
    return linalg.buildTransposed(rw, cast, found.permutation);
  },
});

/** extract (transpose x)[i, j]  =>  extract x[j, i] */
const intoExtract = pattern('extract-from-untransposed', tensor.Extract, {
  match(op) {
    const [found, producer] = [asTransposition(op.tensor.op), op.tensor.op];
    const user = op.parentOp?.is(linalg.Structured) ? op.parentOp : op;
    return found && producer && isQuietBetween(producer, user) ? found : NOT_TRANSPOSED;
  },
  rewrite: (found, rw, op) =>
    rw.emit(tensor.Extract, { tensor: found.source, indices: inMemoryOrder(op.indices, found) }),
});

/** concat (transpose x), (transpose y)  =>  transpose (concat x, y), in the layout that most of the elements have */
const belowConcat = pattern('transpose-after-concat', tensor.Concat, {
  match({ uses }) {
    const all = uses.map(transpositionAt);
    const majorityOf = ({ permutation }: Transposition): number =>
      uses.reduce(
        (sum, { value }, i) =>
          sum + expectedCount(value) * (sameElements(all[i]?.permutation ?? [], permutation) ? 1 : -1),
        0,
      );
    return all.find((found) => found && majorityOf(found) > 0) ?? 'most of the elements are not transposed alike';
  },
  rewrite({ permutation }, rw, op) {
    const inverse = invertPermutation(permutation);
    const inputs = op.uses.map((use) => {
      const { source = use.value, permutation: own = range(inverse.length) } = transpositionAt(use) ?? {};
      return linalg.buildTransposed(rw, source, applyPermutation(own, inverse));
    });
    const result = op.result.type.withShape(applyPermutation(op.result.type.shape, inverse));
    return linalg.buildTransposed(
      rw,
      rw.emit(tensor.Concat, { inputs, dim: permutation[op.dim], result }),
      permutation,
    );
  },
});

/** A softmax over fewer elements than this does better with a row in each lane. */
const SHORTEST_ROW = 16;

/** softmax (transpose x)  =>  transpose (softmax x), unless that leaves lanes idle */
const belowSoftmax = pattern('transpose-after-softmax', linalg.Softmax, {
  match({ uses, dimension, output }) {
    const found = transpositionAt(uses[0]);
    if (!found || !output.producer(tensor.Empty) || output.type !== uses[0].value.type) return NOT_TRANSPOSED;
    const last = found.permutation.length - 1;
    if (
      dimension !== last &&
      found.permutation[dimension] === last &&
      expectedSize(found.source.type.shape[last]) < SHORTEST_ROW
    )
      return 'the rows are too short to fill the lanes';
    return dimension === last && found.permutation[last] !== last ? 'the rows are contiguous as they are' : found;
  },
  rewrite({ source, permutation }, rw, { dimension }) {
    const output = tensor.empty(rw, tensor.sizesOf(rw, source), source.type.element);
    const [result] = rw.create(linalg.Softmax, { input: source, output, dimension: permutation[dimension] }).results;
    return linalg.buildTransposed(rw, result, permutation);
  },
});

/** expand (transpose x)  =>  transpose (expand x) */
const belowExpand = pattern('transpose-after-expand', tensor.ExpandShape, {
  match: (op) => transpositionAt(op.uses[0]) ?? NOT_TRANSPOSED,
  rewrite(found, rw, op) {
    const groups = inMemoryOrder(op.reassociation, found);
    const expanded = rw.emit(tensor.ExpandShape, {
      src: found.source,
      reassociation: groupsOfLengths(groups.map(({ length }) => length)),
      outputShape: applyPermutation(op.outputShape, groups.flat()),
      result: op.result.type.withShape(applyPermutation(op.result.type.shape, groups.flat())),
    });
    return linalg.buildTransposed(rw, expanded, invertPermutation(groups.flat()));
  },
});

/**
 * collapse (transpose x)  =>  transpose (collapse x)
 * If the dims of a group do not follow each other in memory, a transposition stays behind that only brings them together.
 */
const belowCollapse = pattern('transpose-after-collapse', tensor.CollapseShape, {
  match({ uses, reassociation, src }) {
    const found = transpositionAt(uses[0]);
    if (!found) return NOT_TRANSPOSED;
    const depthOf = (group: readonly number[]): number => {
      const long = group.filter((dim) => src.type.shape[dim] !== 1);
      return Math.max(...(long.length > 0 ? long : group).map((dim) => found.permutation[dim]));
    };
    const order = range(reassociation.length).sort((a, b) => depthOf(reassociation[a]) - depthOf(reassociation[b]));
    return isIdentityPermutation(order) ? 'the groups lie in memory in their order' : { found, order };
  },
  rewrite({ found, order }, rw, op) {
    const groups = applyPermutation(op.reassociation, order);
    const src = linalg.buildTransposed(rw, found.source, applyPermutation(found.permutation, groups.flat()));
    const reassociation = groupsOfLengths(groups.map(({ length }) => length));
    return linalg.buildTransposed(rw, rw.emit(tensor.CollapseShape, { src, reassociation }), invertPermutation(order));
  },
});

export const sinkingPatterns = [
  merge,
  belowPad,
  belowSlice,
  belowCast,
  intoExtract,
  belowConcat,
  belowSoftmax,
  belowExpand,
  belowCollapse,
];
