/** Loads and stores of whole vectors. They address memory as native code does, so a row may run on into the next. */
import {
  type ArrayType,
  allIndices,
  anyInteger,
  anyOf,
  anyVector,
  asInt,
  boolProp,
  CachedChecks,
  defineOp,
  fault,
  fromIndex,
  Grid,
  i1,
  index,
  isTrue,
  linearize,
  MemRef,
  type MemRefType,
  type OpOf,
  of,
  onBuffers,
  optional,
  type RuntimeValue,
  rankedArray,
  rankedMemRef,
  rankedTensor,
  reads,
  strideInBytes,
  TensorType,
  type Type,
  type Value,
  VectorType,
  variadic,
  where,
  writes,
} from '../../ir/index.ts';
import * as memref from '../memref/index.ts';
import { enclosingLanes, Maskable } from './masking.ts';
import {
  checkElements,
  checkType,
  maskWithDims,
  requireShape,
  runtimeShape,
  sameLeastSizes,
  type VectorValue,
  vectorWithDims,
} from './types.ts';

const alignment = memref.alignmentProp;
const nontemporal = boolProp.orElse(false);
const place = { base: rankedMemRef, indices: variadic(index) };

/** The elements near some indices. A lane counts along the last dims. */
class Window {
  constructor(
    private readonly buffer: MemRef,
    private readonly origin: readonly bigint[],
  ) {}

  private addressOf(lane: readonly number[]): number {
    const { buffer, origin } = this;
    const lead = origin.length - lane.length;
    if (lead < 0 && lane.slice(0, Math.min(-lead, lane.length - 1)).some((at) => at > 0))
      fault('the vector has more dims than the buffer');
    // A row runs on through the allocation, whatever the view's size, and so it does from a view of rank 0.
    if (origin.length === 0) return buffer.byteOffsetOf([]) + (lane.at(-1) ?? 0) * strideInBytes(buffer.element);
    return buffer.byteOffsetOf(origin.map((at, dim) => fromIndex(at) + (lane[dim - lead] ?? 0)));
  }

  read(lane: readonly number[]): RuntimeValue {
    return this.buffer.allocation.read(this.addressOf(lane), this.buffer.element);
  }

  write(lane: readonly number[], value: RuntimeValue): void {
    this.buffer.allocation.write(this.addressOf(lane), this.buffer.element, value);
  }
}

function checkWholeAccess(base: Value<MemRefType>, indices: readonly Value[], vector: VectorValue): string | undefined {
  const { type } = base;
  const lastStride = type.strided && (type.strided.strides.at(-1) ?? 1);
  if (vector.type.fixedCount !== 1 && lastStride !== 1)
    return `needs a last dim of stride 1, which ${type} does not have`;
  const holdsVectors = type.element instanceof VectorType;
  // MLIR 22 refuses any dim beyond the memref's. Those of size 1 have a meaning, and lowerings use them at rank 0.
  const excess = vector.type.dims.slice(0, Math.max(0, vector.type.rank - type.rank));
  if (!holdsVectors && excess.some((dim) => !dim.isUnit))
    return `needs a memref of at least the rank of ${vector.type}, not ${type}`;
  return (
    (holdsVectors ? checkType('a vector', vector.type, type.element) : checkElements(base, vector)) ??
    memref.checkIndexCount(type, indices)
  );
}

export const Load = defineOp('vector.load', {
  summary: 'Reads a vector from the last dimensions of a buffer.',
  operands: place,
  results: { result: anyVector },
  props: { nontemporal, alignment },
  format: '$base `[` $indices `]` attr-dict `:` type($base) `,` type($result)',
  verify: (op) => checkWholeAccess(op.base, op.indices, op.result),
  effects: (op) => [reads(op.base)],
  evaluate({ base, indices }, op, machine) {
    if (base.element instanceof VectorType) return base.at(indices);
    const window = new Window(base, indices);
    return Grid.generate(runtimeShape(op.result.type, machine), (lane) => window.read(lane));
  },
});
export type LoadOp = OpOf<typeof Load>;

export const Store = defineOp('vector.store', {
  summary: 'Writes a vector to the last dimensions of a buffer.',
  operands: { valueToStore: anyVector, ...place },
  props: { nontemporal, alignment },
  format: '$valueToStore `,` $base `[` $indices `]` attr-dict `:` type($base) `,` type($valueToStore)',
  verify: (op) => checkWholeAccess(op.base, op.indices, op.valueToStore),
  effects: (op) => [writes(op.base)],
  evaluate({ valueToStore, base, indices }) {
    if (base.element instanceof VectorType) return base.store(indices, valueToStore);
    const window = new Window(base, indices);
    for (const lane of allIndices(valueToStore.shape)) window.write(lane, valueToStore.at(lane));
  },
});
export type StoreOp = OpOf<typeof Store>;

function checkMaskedAccess(
  base: Value<ArrayType>,
  indices: readonly Value[],
  vector: VectorValue,
  ...perLane: VectorValue[]
): string | undefined {
  const odd = perLane.find(({ type }) => !sameLeastSizes(type, vector.type));
  if (odd) return `needs ${odd.type} to have the dims of ${vector.type}`;
  return checkElements(base, vector) ?? memref.checkIndexCount(base.type, indices);
}

/** Gives each enabled lane, in order, its place in memory. */
type Placement = () => (lane: readonly number[]) => readonly number[];
const inPlace: Placement = () => (lane) => lane;
const packed: Placement = () => {
  let next = 0;
  return () => [next++];
};

const fixedMask = where(maskWithDims, 'a mask of fixed size', (type) => !type.isScalable);

function defineMaskedLoad(name: string, summary: string, mask: typeof maskWithDims, placement: Placement) {
  return defineOp(name, {
    summary,
    operands: { ...place, mask, pass_thru: vectorWithDims },
    results: { result: vectorWithDims },
    props: { alignment },
    traits: CachedChecks,
    format:
      '$base `[` $indices `]` `,` $mask `,` $pass_thru attr-dict `:` type($base) `,` type($mask) `,` type($pass_thru) `into` type($result)',
    infer: (op) => [op.passThru.type],
    verify: (op) => checkMaskedAccess(op.base, op.indices, op.result, op.mask),
    effects: (op) => [reads(op.base)],
    evaluate({ base, indices, mask, passThru }) {
      requireShape(mask.shape, passThru);
      const [window, placeOf] = [new Window(base, indices), placement()];
      return Grid.generate(mask.shape, (lane) =>
        isTrue(mask.at(lane)) ? window.read(placeOf(lane)) : passThru.at(lane),
      );
    },
  });
}

function defineMaskedStore(name: string, summary: string, mask: typeof maskWithDims, placement: Placement) {
  return defineOp(name, {
    summary,
    operands: { ...place, mask, valueToStore: vectorWithDims },
    props: { alignment },
    format:
      '$base `[` $indices `]` `,` $mask `,` $valueToStore attr-dict `:` type($base) `,` type($mask) `,` type($valueToStore)',
    verify: (op) => checkMaskedAccess(op.base, op.indices, op.valueToStore, op.mask),
    effects: (op) => [writes(op.base)],
    evaluate({ base, indices, mask, valueToStore }) {
      requireShape(mask.shape, valueToStore);
      const [window, placeOf] = [new Window(base, indices), placement()];
      for (const lane of allIndices(mask.shape))
        if (isTrue(mask.at(lane))) window.write(placeOf(lane), valueToStore.at(lane));
    },
  });
}

export const MaskedLoad = defineMaskedLoad(
  'vector.maskedload',
  'Reads the enabled lanes from memory, and takes the others from a vector.',
  maskWithDims,
  inPlace,
);
export const ExpandLoad = defineMaskedLoad(
  'vector.expandload',
  'Reads consecutive elements into the enabled lanes, and takes the others from a vector.',
  fixedMask,
  packed,
);
export const MaskedStore = defineMaskedStore(
  'vector.maskedstore',
  'Writes only the enabled lanes.',
  maskWithDims,
  inPlace,
);
export const CompressStore = defineMaskedStore(
  'vector.compressstore',
  'Writes the enabled lanes to consecutive elements.',
  fixedMask,
  packed,
);
export type MaskedLoadOp = OpOf<typeof MaskedLoad>;
export type ExpandLoadOp = OpOf<typeof ExpandLoad>;
export type MaskedStoreOp = OpOf<typeof MaskedStore>;
export type CompressStoreOp = OpOf<typeof CompressStore>;

const scattered = {
  base: rankedArray,
  offsets: variadic(index),
  indices: of(vectorWithDims, anyOf(anyInteger, index)),
  mask: maskWithDims,
};

/** The row-major position in a tensor that lies `distance` elements after `origin`. */
function positionIn(tensor: Grid, origin: readonly bigint[], distance: number): number {
  const position = linearize(origin.map(Number), tensor.shape) + distance;
  return position >= 0 && position < tensor.data.length ? position : fault(`element ${position} is outside the tensor`);
}

export const Gather = defineOp('vector.gather', {
  summary: 'Reads each enabled lane at its own distance from a starting element.',
  operands: { ...scattered, pass_thru: vectorWithDims },
  results: { result: vectorWithDims },
  props: { alignment },
  traits: CachedChecks,
  format:
    '$base `[` $offsets `]` `[` $indices `]` `,` $mask `,` $pass_thru attr-dict `:` type($base) `,` type($indices) `,` type($mask) `,` type($pass_thru) `into` type($result)',
  infer: (op) => [op.passThru.type],
  verify: (op) => checkMaskedAccess(op.base, op.offsets, op.result, op.indices, op.mask),
  effects: (op) => onBuffers(reads, op.base),
  evaluate({ base, offsets, indices, mask, passThru }, op, machine) {
    requireShape(mask.shape, indices, passThru);
    const { isOn, passthru = passThru } = enclosingLanes(op, machine);
    return Grid.generate(mask.shape, (lane) => {
      if (!isOn(lane)) return passthru.at(lane);
      if (!isTrue(mask.at(lane))) return passThru.at(lane);
      const distance = Number(asInt(indices.at(lane)));
      return base instanceof MemRef
        ? new Window(base, offsets).read([distance])
        : base.data[positionIn(base, offsets, distance)];
    });
  },
});
export type GatherOp = OpOf<typeof Gather>;

Maskable.implement(Gather, (op) => ({ maskType: op.indices.type.withElement(i1) }));

/** A write to a tensor gives its new contents. A write to a buffer gives nothing. */
export const writtenTypes = (base: Value): Type[] => (base.is(TensorType) ? [base.type] : []);

export const Scatter = defineOp('vector.scatter', {
  summary: 'Writes each enabled lane, in order, at its own distance from a starting element.',
  operands: { ...scattered, valueToStore: vectorWithDims },
  results: { result: optional(rankedTensor) },
  props: { alignment },
  traits: CachedChecks,
  format:
    '$base `[` $offsets `]` `[` $indices `]` `,` $mask `,` $valueToStore attr-dict `:` type($base) `,` type($indices) `,` type($mask) `,` type($valueToStore) (`->` type($result)^)?',
  infer: (op) => writtenTypes(op.base),
  verify: (op) => checkMaskedAccess(op.base, op.offsets, op.valueToStore, op.indices, op.mask),
  effects: (op) => onBuffers(writes, op.base),
  evaluate({ base, offsets, indices, mask, valueToStore }) {
    requireShape(mask.shape, indices, valueToStore);
    const data = base instanceof Grid ? [...base.data] : [];
    for (const [lane, element] of valueToStore.data.entries()) {
      if (!isTrue(mask.data[lane])) continue;
      const distance = Number(asInt(indices.data[lane]));
      if (base instanceof MemRef) new Window(base, offsets).write([distance], element);
      else data[positionIn(base, offsets, distance)] = element;
    }
    return base instanceof Grid ? new Grid(base.shape, data) : undefined;
  },
});
export type ScatterOp = OpOf<typeof Scatter>;
export type ScatteredOp = GatherOp | ScatterOp;
