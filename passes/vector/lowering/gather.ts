/** Gathers and scatters as conditional accesses to single elements, for targets that have neither. */
import * as affine from '../../../dialects/affine/index.ts';
import * as arith from '../../../dialects/arith/index.ts';
import * as memref from '../../../dialects/memref/index.ts';
import * as scf from '../../../dialects/scf/index.ts';
import * as tensor from '../../../dialects/tensor/index.ts';
import * as vector from '../../../dialects/vector/index.ts';
import {
  type Builder,
  index,
  isDynamic,
  MemRefType,
  type Pattern,
  pattern,
  range,
  TensorType,
  type Value,
} from '../../../ir/index.ts';
import { poisonOf } from './pieces.ts';
import { rowByRow } from './rows.ts';

/** Gives the indices of the element at a distance from the start. A distance may lead out of the row. */
function locator(b: Builder, { base, offsets }: vector.ScatteredOp): (distance: Value) => readonly Value[] {
  const add = (lhs: Value, rhs: Value): Value => b.fold(arith.AddI, { lhs, rhs });
  // Past the end of a strided row lies whatever is next in memory, which is what `vector.load` reads there.
  if (offsets.length === 1 || (base.is(MemRefType) && base.type.layout)) {
    return (distance) => [...offsets.slice(0, -1), add(offsets[offsets.length - 1], distance)];
  }
  const basis = base.is(TensorType) ? tensor.sizesOf(b, base) : memref.sizesOf(b, base);
  const start = b.fold(affine.LinearizeIndex, { multiIndex: offsets, basis });
  return (distance) =>
    b.create(affine.DelinearizeIndex, {
      linearIndex: add(start, distance),
      basis,
      multiIndex: offsets.map(() => index),
    }).results;
}

function whyNotByLane({ base, mask: { type } }: vector.ScatteredOp): string | undefined {
  if (type.rank !== 1 || type.isScalable) return 'it is not a fixed row';
  if (base.type.rank === 0) return 'its base has no dims';
  const isStrided = base.is(MemRefType) && base.type.strided?.strides.at(-1) !== 1;
  return isStrided && type.fixedCount !== 1 ? 'the last stride of its base is not 1' : undefined;
}

/** gather  =>  for each lane, scf.if mask[i] { insert(load(base[indices[i]])) } */
const gatherToLoads = vector.maskablePattern('gather-to-loads', vector.Gather, {
  match: (op) => whyNotByLane(op) ?? true,
  rewrite(_, rw, op) {
    const { base, alignment, mask, passThru } = op;
    const [distances, locate] = [vector.distancesOf(rw, op), locator(rw, op)];
    const load = (indices: readonly Value[]): Value =>
      base.is(TensorType)
        ? rw.emit(tensor.Extract, { tensor: base, indices })
        : vector.extract(
            rw,
            rw.emit(vector.Load, { base, indices, alignment, result: passThru.type.withDims([1]) }),
            [0],
          );
    return range(mask.type.dims[0].min).reduce((sofar: Value, lane) => {
      const isOn = vector.extract(rw, mask, [lane]);
      const indices = locate(vector.extract(rw, distances, [lane]));
      return scf.ifThenElse(
        rw,
        isOn,
        () => [vector.insert(rw, load(indices), sofar, [lane])],
        () => [sofar],
      ).results[0];
    }, passThru);
  },
});

/** scatter  =>  for each lane, scf.if mask[i] { store(v[i], base[indices[i]]) } */
const scatterToStores = pattern('scatter-to-stores', vector.Scatter, {
  match: (op) => whyNotByLane(op) ?? (op.result ? 'it writes a tensor' : true),
  rewrite(_, rw, op) {
    const [distances, locate] = [vector.distancesOf(rw, op), locator(rw, op)];
    for (const lane of range(op.mask.type.dims[0].min)) {
      scf.ifThenElse(rw, vector.extract(rw, op.mask, [lane]), () => {
        const valueToStore = vector.extractSlice(rw, op.valueToStore, [lane], [1]);
        rw.create(vector.Store, {
          valueToStore,
          base: op.base,
          indices: locate(vector.extract(rw, distances, [lane])),
        });
        return [];
      });
    }
    return [];
  },
});

/** gather(column of a matrix, indices)  =>  gather(the flat matrix, indices * stride) */
const gatherFromWholeBuffer = vector.maskablePattern('gather-from-whole-buffer', vector.Gather, {
  match({ base }) {
    const view = base.producer(memref.SubView);
    const strided = view?.result.type.strided;
    if (!view || strided?.strides.length !== 1 || strided.strides[0] === 1) return 'its base is no strided line';
    if (view.source.type.layout) return 'the viewed buffer has a layout';
    const [stride] = strided.strides;
    return [stride, strided.offset].some(isDynamic)
      ? 'its layout is dynamic'
      : { whole: view.source, stride, offset: strided.offset };
  },
  rewrite({ whole, stride, offset }, rw, op) {
    const { rank } = whole.type;
    const base = rank > 1 ? rw.emit(memref.CollapseShape, { src: whole, reassociation: [range(rank)] }) : whole;
    const distances = vector.distancesOf(rw, op);
    const indices = rw.emit(arith.MulI, { lhs: distances, rhs: rw.constant(stride, distances.type) });
    const start = rw.fold(arith.MulI, { lhs: op.offsets[0], rhs: rw.index(stride) });
    return rw.recreate(op, { base, indices, offsets: [rw.fold(arith.AddI, { lhs: start, rhs: rw.index(offset) })] });
  },
});

export const gatherToRows = rowByRow('gather-to-rows', vector.Gather, poisonOf);

/** scatter : 2x4  =>  scatter : 4, twice */
const scatterToRows = pattern('scatter-to-rows', vector.Scatter, {
  match: ({ mask: { type } }) => (type.rank > 1 && !type.dims[0].scalable) || 'it has no fixed leading dim',
  rewrite(_, rw, op) {
    let base: Value = op.base;
    for (const row of range(op.mask.type.dims[0].min)) {
      const [indices, mask, valueToStore] = [op.indices, op.mask, op.valueToStore].map((all) =>
        vector.extract(rw, all, [row]),
      );
      base = rw.recreate(op, { base, indices, mask, valueToStore }).result ?? base;
    }
    return op.result ? base : [];
  },
});

export const gatherPatterns: readonly Pattern[] = [gatherToRows, gatherFromWholeBuffer, gatherToLoads];
export const scatterPatterns: readonly Pattern[] = [scatterToRows, scatterToStores];
