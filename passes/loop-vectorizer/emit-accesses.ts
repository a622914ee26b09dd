/** Loads and stores in their vector forms. */
import * as memref from '../../dialects/memref/index.ts';
import * as scf from '../../dialects/scf/index.ts';
import * as vector from '../../dialects/vector/index.ts';
import { i1, isDynamic, range, type Value, VectorType } from '../../ir/index.ts';
import { type Access, type Group, layoutStrides } from './accesses.ts';
import type { Lanes } from './lanes.ts';
import { constantStride } from './sequences.ts';

export function indicesAt(lanes: Lanes, { indices, subscripts }: Access, lane: number): Value[] {
  return subscripts.map((subscript, dim) =>
    subscript ? lanes.indexAt(subscript, lane) : lanes.scalar(indices[dim], lane),
  );
}

function storeVector(
  { builder, plan }: Lanes,
  store: { base: Value; indices: Value[]; valueToStore: Value },
  mask?: Value,
): void {
  const storeAll = (): void => void builder.create(vector.Store, store);
  if (!mask) {
    storeAll();
    return;
  }
  const storeSome = (): void => void builder.create(vector.MaskedStore, { ...store, mask });
  const test = (kind: 'and' | 'or'): Value => builder.emit(vector.Reduction, { kind, vector: mask });
  if (!plan.avoidsMaskedStores) storeSome();
  else scf.ifThenElse(builder, test('and'), storeAll, () => void scf.ifThenElse(builder, test('or'), storeSome));
}

/** One load or store of neighbouring elements, which the lanes take in order or in reverse. */
export function emitConsecutive(lanes: Lanes, access: Access, isReversed: boolean): void {
  const { builder, dim } = lanes;
  const { buffer: base, value } = access;
  const arranged = (own: Value): Value => (isReversed ? lanes.shuffle(own, own, range(dim.min).reverse()) : own);
  const indices = indicesAt(lanes, access, isReversed ? dim.min - 1 : 0);
  const active = lanes.mask(access.guard);
  const mask = active && arranged(active);
  if (access.isStore) {
    storeVector(lanes, { base, indices, valueToStore: arranged(lanes.get(value)) }, mask);
    return;
  }
  const result = lanes.typeOf(value.type);
  const loaded = mask
    ? builder.emit(vector.MaskedLoad, { base, indices, mask, passThru: builder.constant(0, result) })
    : builder.emit(vector.Load, { base, indices, result });
  lanes.set(value, arranged(loaded));
}

/** Two loads, of which the second ends at the last element that a member reads. So a gap never reaches past the buffer. */
function loadGroup(lanes: Lanes, { members, lowest, stride }: Group): void {
  const { builder, math, dim } = lanes;
  const half = Math.ceil((stride * dim.min) / 2);
  const length = stride * (dim.min - 1) + Math.max(...members.values()) + 1;
  const start = indicesAt(lanes, lowest, 0);
  const [low, high] = [0, length - half].map((offset) =>
    builder.emit(vector.Load, {
      base: lowest.buffer,
      indices: start.with(-1, math.add(start[start.length - 1], offset)),
      result: VectorType.get([half], lowest.value.type),
    }),
  );
  for (const [{ value }, offset] of members) {
    const places = range(dim.min).map((lane) => lane * stride + offset);
    lanes.set(
      value,
      lanes.shuffle(
        low,
        high,
        places.map((at) => (at < half ? at : at + 2 * half - length)),
      ),
    );
  }
}

function storeGroup(lanes: Lanes, { members, lowest, stride }: Group): void {
  const { builder, dim } = lanes;
  const joined = [...members]
    .sort(([, a], [, b]) => a - b)
    .map(([{ value }]) => lanes.get(value))
    .reduce((front, next, count) => lanes.shuffle(front, next, range((count + 1) * dim.min)));
  const order = range(stride * dim.min).map((at) => (at % stride) * dim.min + Math.floor(at / stride));
  const valueToStore = lanes.shuffle(joined, joined, order);
  builder.create(vector.Store, { base: lowest.buffer, indices: indicesAt(lanes, lowest, 0), valueToStore });
}

export function emitInterleaved(lanes: Lanes, access: Access): void {
  const group = lanes.analysis.groups.get(access);
  if (group?.leader === access) (access.isStore ? storeGroup : loadGroup)(lanes, group);
}

/** A gather or a scatter from the start of the dims that vary. Its distances count along the last dim. */
export function emitGathered(lanes: Lanes, access: Access): void {
  const { builder, math } = lanes;
  const { buffer: base, value, subscripts } = access;
  const last = subscripts.length - 1;
  const distances: Value[] = [];
  const offsets = subscripts.map((subscript, dim) => {
    if (subscript && dim < last && constantStride(subscript) === 0n) return lanes.indexAt(subscript, 0);
    const known = dim === last ? 1 : layoutStrides(base)[dim];
    const stride = isDynamic(known)
      ? builder.create(memref.ExtractStridedMetadata, { source: base }).strides[dim]
      : known;
    distances.push(math.mul(lanes.get(access.indices[dim]), lanes.splat(math.operand(stride))));
    return builder.index(0);
  });
  const indices = distances.reduce((total, distance) => math.add(total, distance));
  const mask = lanes.mask(access.guard) ?? builder.constant(1, lanes.typeOf(i1));
  const place = { base, offsets, indices, mask };
  if (access.isStore) builder.create(vector.Scatter, { ...place, valueToStore: lanes.get(value) });
  else {
    const passThru = builder.constant(0, lanes.typeOf(value.type));
    lanes.set(value, builder.emit(vector.Gather, { ...place, passThru }));
  }
}
