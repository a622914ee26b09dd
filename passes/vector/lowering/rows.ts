/** Ops that work along the last dim, unrolled to one op for each row, and simpler forms of those. */
import * as vector from '../../../dialects/vector/index.ts';
import {
  allIndices,
  anyOp,
  type Builder,
  DenseAttr,
  type OpMatcher,
  type Pattern,
  pattern,
  product,
  range,
  similarOp,
  type Type,
  type Value,
  VectorType,
} from '../../../ir/index.ts';
import { assemble, leastSizes, poisonOf, unrollableDepth, zerosOf } from './pieces.ts';

const NO_ROWS = 'it has no fixed leading dim';

/** op(v)  =>  op(v[0]), op(v[1])... Operands that are not vectors go to each. `startOf` builds what the rows are put into. */
export function rowByRow(name: string, root: OpMatcher<unknown>, startOf: (b: Builder, type: Type) => Value): Pattern {
  return vector.maskablePattern(name, root, {
    match(op) {
      const { type } = (op.operands.findLast((operand) => operand.is(VectorType)) ?? op.results[0]).as(VectorType);
      const shape = leastSizes(type.dims.slice(0, unrollableDepth(type)));
      return shape.length > 0 ? shape : NO_ROWS;
    },
    rewrite(shape, rw, op) {
      let results = op.results.map(({ type }) => startOf(rw, type));
      const types = op.results.map((result) => vector.typeAt(result.as(VectorType).type, shape.length));
      for (const at of allIndices(shape)) {
        const operands = op.operands.map((operand) =>
          operand.is(VectorType) ? vector.extract(rw, operand, at) : operand,
        );
        const row = rw.insert(similarOp(op, operands, types));
        results = results.map((whole, i) => vector.insert(rw, row.results[i], whole, at));
      }
      return results;
    },
  });
}

export const bitCastToRows = rowByRow('bitcast-to-rows', vector.BitCast, poisonOf);
export const interleaveToRows = rowByRow('interleave-to-rows', anyOp(vector.Interleave, vector.Deinterleave), zerosOf);
export const fmaToRows = rowByRow('fma-to-rows', vector.FMA, zerosOf);

/** interleave(a, b)  =>  shuffle(a, b) [0, n, 1, n + 1...] */
export const interleaveToShuffle = pattern('interleave-to-shuffle', vector.Interleave, {
  match: ({ lhs: { type } }) => (type.rank <= 1 && !type.isScalable) || 'it is not a fixed row',
  rewrite(_, rw, { lhs, rhs }) {
    const count = vector.rowCount(lhs.type);
    return rw.emit(vector.Shuffle, { v1: lhs, v2: rhs, mask: range(count).flatMap((i) => [i, count + i]) });
  },
});

/** shuffle(short, long)  =>  shuffle(short padded with poison, long) */
export const equalizeShuffle = pattern('equalize-shuffle', vector.Shuffle, {
  match: ({ v1, v2 }) => (v1.type.rank === 1 && v1.type !== v2.type) || 'its operands are not rows of two lengths',
  rewrite(_, rw, op) {
    const [first, second] = [op.v1, op.v2].map(({ type }) => vector.rowCount(type));
    const length = Math.max(first, second);
    const padded = (row: Value, count: number): Value =>
      count === length
        ? row
        : rw.emit(vector.Shuffle, {
            v1: row,
            v2: row,
            mask: range(length).map((i) => (i < count ? i : vector.POISON_INDEX)),
          });
    const mask = op.mask.map((lane) => (lane < first ? lane : lane - first + length));
    return rw.emit(vector.Shuffle, { v1: padded(op.v1, first), v2: padded(op.v2, second), mask });
  },
});

/** step  =>  dense<[0, 1, 2...]> */
export const stepToConstant = pattern('step-to-constant', vector.Step, {
  match: ({ result }) => !result.type.isScalable || 'it is scalable',
  rewrite: (_, rw, { result: { type } }) => rw.constant(DenseAttr.get(type, range(type.dims[0].min).map(BigInt)), type),
});

/** to_elements(v)  =>  to_elements(v[0]), to_elements(v[1])... */
export const toElementsByRows = pattern('to-elements-by-rows', vector.ToElements, {
  match: ({ source }) => unrollableDepth(source.type) > 0 || NO_ROWS,
  rewrite: (_, rw, { source }) =>
    range(source.type.dims[0].min)
      .map((row) => vector.extract(rw, source, [row]))
      .flatMap((row) => rw.create(vector.ToElements, { source: row }).elements),
});

/** from_elements(all)  =>  an insert of from_elements(some) for each row */
export const fromElementsByRows = pattern('from-elements-by-rows', vector.FromElements, {
  match: ({ dest }) => dest.type.rank > 1 || NO_ROWS,
  rewrite(_, rw, { elements, dest: { type } }) {
    const dest = type.withDims(type.dims.slice(1));
    const count = product(leastSizes(dest.dims));
    return assemble(rw, poisonOf(rw, type), 1, ([row]) =>
      rw.emit(vector.FromElements, { elements: elements.slice(row * count, (row + 1) * count), dest }),
    );
  },
});

/** Packed accesses go in row-major order: expandload : 2x4  =>  shape_cast(expandload : 8) */
export const flattenPackedAccess = pattern('flatten-packed-access', anyOp(vector.ExpandLoad, vector.CompressStore), {
  match: ({ mask }) => mask.type.rank > 1 || 'it is flat',
  rewrite(_, rw, op) {
    const flat = [product(leastSizes(op.mask.type.dims))];
    const mask = vector.shapeCast(rw, op.mask, flat);
    if (op.is(vector.CompressStore))
      return rw.recreate(op, { mask, valueToStore: vector.shapeCast(rw, op.valueToStore, flat) });
    const passThru = vector.shapeCast(rw, op.passThru, flat);
    return vector.shapeCast(rw, rw.recreate(op, { mask, passThru, result: passThru.type }).result, op.result.type);
  },
});
