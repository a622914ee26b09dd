/** Ops on large vectors as several on vectors of a native shape, between strided slices. */
import * as arith from '../../../dialects/arith/index.ts';
import * as vector from '../../../dialects/vector/index.ts';
import {
  anyOp,
  applyPermutation,
  type Builder,
  constantIndex,
  delinearize,
  Elementwise,
  invertPermutation,
  linearize,
  type Pattern,
  pattern,
  product,
  range,
  sameElements,
  similarOp,
  type Value,
  VectorType,
  withTraits,
} from '../../../ir/index.ts';
import { leastSizes, zerosOf } from '../lowering/pieces.ts';
import { fromTiles, type Tiling, tileAt, tilingOf, type UnrollPolicy } from './tiles.ts';
import { unrollMemoryPatterns } from './unroll-memory.ts';

const unrollElementwise = (policy: UnrollPolicy): Pattern =>
  pattern('unroll-elementwise', withTraits(Elementwise), {
    match: (op) => {
      const [result, ...others] = op.results;
      return result?.is(VectorType) && others.length === 0
        ? tilingOf(policy, op, result.type, true)
        : 'it does not give one vector';
    },
    rewrite(tiling, rw, op) {
      const { type } = op.results[0].as(VectorType);
      return fromTiles(rw, type, tiling, (start) => {
        const operands = op.operands.map((operand) =>
          operand.is(VectorType)
            ? vector.shapeCast(rw, tileAt(rw, operand, start, tiling.sizes), tiling.native)
            : operand,
        );
        return rw.insert(similarOp(op, operands, [type.withDims(tiling.native)])).results[0];
      });
    },
  });

/**
 * Tiles that add to the same part of an accumulator form a chain. `kept` are the loops that the accumulator runs along,
 * and `step` is given a way to get the total so far.
 */
function accumulate(
  b: Builder,
  acc: Value,
  kept: readonly number[],
  { sizes, starts }: Tiling,
  step: (start: readonly number[], total: () => Value) => Value,
): Value {
  const chains = new Map<string, { at: number[]; total: Value }>();
  for (const start of starts) {
    const at = kept.map((loop) => start[loop]);
    const total = step(
      start,
      () =>
        chains.get(`${at}`)?.total ??
        tileAt(
          b,
          acc,
          at,
          kept.map((loop) => sizes[loop]),
        ),
    );
    chains.set(`${at}`, { at, total });
  }
  const ends = [...chains.values()];
  return kept.length === 0
    ? ends[0].total
    : fromTiles(b, acc.type, { starts: ends.map(({ at }) => at) }, (_, i) => ends[i].total);
}

const unrollContraction = (policy: UnrollPolicy): Pattern =>
  vector.maskablePattern('unroll-contraction', vector.Contraction, {
    handlesMask: true,
    match: (op) => tilingOf(policy, op, op.lhs.type.withDims(vector.iterationDims(op))),
    rewrite: (tiling, rw, op, mask) =>
      accumulate(rw, op.acc, op.indexingMaps[2].asDims() ?? [], tiling, (start, total) => {
        const [lhs, rhs] = [op.lhs, op.rhs].map((factor, i) =>
          tileAt(rw, factor, op.indexingMaps[i].apply(start), op.indexingMaps[i].apply(tiling.sizes)),
        );
        const [acc, lanes] = [total(), mask && tileAt(rw, mask, start, tiling.sizes)];
        return vector.maskOp(rw, rw.recreate(op, { lhs, rhs, acc, result: acc.type }), lanes).results[0];
      }),
  });

const unrollMultiReduction = (policy: UnrollPolicy): Pattern =>
  vector.maskablePattern('unroll-multi-reduction', vector.MultiDimReduction, {
    handlesMask: true,
    match: (op) => (op.dest.is(VectorType) ? tilingOf(policy, op, op.source.type) : 'it gives a scalar'),
    rewrite(tiling, rw, op, mask) {
      const kept = range(op.source.type.rank).filter((dim) => !op.reductionDims.includes(dim));
      return accumulate(rw, op.acc, kept, tiling, (start, total) => {
        const source = tileAt(rw, op.source, start, tiling.sizes);
        const [acc, lanes] = [total(), mask && tileAt(rw, mask, start, tiling.sizes)];
        return vector.maskOp(rw, rw.recreate(op, { source, acc, dest: acc.type }), lanes).results[0];
      });
    },
  });

const unrollReduction = (policy: UnrollPolicy): Pattern =>
  vector.maskablePattern('unroll-reduction', vector.Reduction, {
    handlesMask: true,
    match: (op) => tilingOf(policy, op, op.vector.type),
    rewrite({ starts, sizes }, rw, op, mask) {
      const reduce = (start: readonly number[], acc: Value | undefined): Value => {
        const [part, lanes] = [tileAt(rw, op.vector, start, sizes), mask && tileAt(rw, mask, start, sizes)];
        return vector.maskOp(rw, rw.recreate(op, { vector: part, acc }), lanes).results[0];
      };
      const add = (total: Value, start: readonly number[]): Value =>
        vector.combine(rw, op.kind, total, reduce(start, undefined), undefined, op.fastmath);
      return starts.slice(1).reduce(add, reduce(starts[0], op.acc));
    },
  });

const unrollTranspose = (policy: UnrollPolicy): Pattern =>
  pattern('unroll-transpose', vector.Transpose, {
    match: (op) => tilingOf(policy, op, op.result.type),
    rewrite(tiling, rw, { vector: source, permutation, result }) {
      const inSource = (items: readonly number[]): number[] => applyPermutation(items, invertPermutation(permutation));
      return fromTiles(rw, result.type, tiling, (start) =>
        vector.transpose(rw, tileAt(rw, source, inSource(start), inSource(tiling.sizes)), permutation),
      );
    },
  });

const unrollBroadcast = (policy: UnrollPolicy): Pattern =>
  pattern('unroll-broadcast', vector.Broadcast, {
    match: (op) => tilingOf(policy, op, op.vector.type),
    rewrite(tiling, rw, { source, vector: { type } }) {
      const dims = vector.dimsOf(source.type);
      const inSource = (items: readonly number[], ifStretched: number): number[] =>
        dims.map((dim, i) => (dim.isUnit ? ifStretched : items[type.rank - dims.length + i]));
      return fromTiles(rw, type, tiling, (start) =>
        vector.broadcast(rw, tileAt(rw, source, inSource(start, 0), inSource(tiling.sizes, 1)), tiling.sizes),
      );
    },
  });

/** The box of `shape` that a run of `count` elements fills, if it starts at a multiple of `count`. */
function boxOfRun(shape: readonly number[], count: number): number[] | undefined {
  const box = shape.map((size, dim) => Math.max(1, Math.min(size, count / product(shape.slice(dim + 1)))));
  return product(box) === count && box.every((size, dim) => Number.isInteger(size) && shape[dim] % size === 0)
    ? box
    : undefined;
}

const unrollShapeCast = (policy: UnrollPolicy): Pattern =>
  pattern('unroll-shape-cast', vector.ShapeCast, {
    match(op) {
      const tiling = tilingOf(policy, op, op.result.type, true);
      if (typeof tiling === 'string') return tiling;
      const [from, to] = [op.source, op.result].map(({ type }) =>
        boxOfRun(leastSizes(type.dims), product(tiling.sizes)),
      );
      return from && to && sameElements(to, tiling.sizes) ? { tiling, from } : 'a tile is not a box in both shapes';
    },
    rewrite: ({ tiling, from }, rw, { source, result }) =>
      fromTiles(rw, result.type, tiling, (start) => {
        const at = delinearize(linearize(start, leastSizes(result.type.dims)), leastSizes(source.type.dims));
        return vector.shapeCast(rw, tileAt(rw, source, at, from), tiling.native);
      }),
  });

const unrollStep = (policy: UnrollPolicy): Pattern =>
  pattern('unroll-step', vector.Step, {
    match: (op) => tilingOf(policy, op, op.result.type),
    rewrite({ starts, sizes }, rw, { result: { type } }) {
      const zeros = zerosOf(rw, type);
      const lhs = rw.emit(vector.Step, { result: type.withDims(sizes) });
      const tile = (first: number): Value => rw.emit(arith.AddI, { lhs, rhs: rw.constant(first, lhs.type) });
      return starts.reduce((whole: Value, start) => vector.insertSlice(rw, tile(start[0]), whole, start), zeros);
    },
  });

/** The part of a mask's bound that falls in a tile. */
function boundInTile(b: Builder, bound: Value, start: number, size: number): Value {
  const moved = b.fold(arith.SubI, { lhs: bound, rhs: b.index(start) });
  const [least, most] = [b.index(0), b.index(size)];
  return b.fold(arith.MinSI, { lhs: b.fold(arith.MaxSI, { lhs: moved, rhs: least }), rhs: most });
}

const unrollMask = (policy: UnrollPolicy): Pattern =>
  pattern('unroll-mask', anyOp(vector.CreateMask, vector.ConstantMask), {
    match: (op) => tilingOf(policy, op, op.result.type),
    rewrite(tiling, rw, op) {
      const { sizes } = tiling;
      const bounds = op.is(vector.ConstantMask) ? op.maskDimSizes : op.operands;
      const known = bounds.flatMap((bound) => constantIndex(bound) ?? []);
      return fromTiles(rw, op.result.type, tiling, (start) => {
        if (known.length < bounds.length) {
          return vector.createMask(
            rw,
            op.operands.map((bound, dim) => boundInTile(rw, bound, start[dim], sizes[dim])),
            sizes,
          );
        }
        const box = known.map((bound, dim) => Math.min(Math.max(bound - start[dim], 0), sizes[dim]));
        return rw.emit(vector.ConstantMask, {
          maskDimSizes: box.includes(0) ? box.map(() => 0) : box,
          result: op.result.type.withDims(sizes),
        });
      });
    },
  });

export function unrollPatterns(policy: UnrollPolicy): Pattern[] {
  const onValues = [
    unrollElementwise,
    unrollContraction,
    unrollMultiReduction,
    unrollReduction,
    unrollTranspose,
    unrollBroadcast,
    unrollShapeCast,
    unrollStep,
    unrollMask,
  ];
  return [...onValues.map((make) => make(policy)), ...unrollMemoryPatterns(policy)];
}
