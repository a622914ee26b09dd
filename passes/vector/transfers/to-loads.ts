/** Transfers that are plain or masked loads and stores. */
import * as memref from '../../../dialects/memref/index.ts';
import * as vector from '../../../dialects/vector/index.ts';
import {
  AffineMap,
  type Builder,
  Dim,
  i1,
  index,
  MemRefType,
  type Pattern,
  range,
  type Value,
  type VectorType,
} from '../../../ir/index.ts';
import { maskWithinBounds } from '../masks/materialize.ts';

interface Access {
  readonly base: Value;
  readonly indices: readonly Value[];
  readonly mask: Value | undefined;
}

function load(builder: Builder, { base, indices, mask }: Access, type: VectorType, padding: Value): Value {
  if (!mask) return builder.emit(vector.Load, { base, indices, result: type });
  return builder.emit(vector.MaskedLoad, { base, indices, mask, passThru: vector.broadcast(builder, padding, type) });
}

function store(builder: Builder, { base, indices, mask }: Access, valueToStore: Value): readonly Value[] {
  if (mask) return builder.create(vector.MaskedStore, { base, indices, mask, valueToStore }).results;
  return builder.create(vector.Store, { base, indices, valueToStore }).results;
}

export function whyOtherElements({ base, type, map }: vector.Transfer): string | undefined {
  const element = vector.vectorOrScalar(type.dims.slice(map.numResults), type.element);
  return element === base.type.element ? undefined : 'it takes the elements of its base for another type';
}

/** The dim of a buffer has stride 1, as far as its type tells. */
const hasUnitStride = (base: Value<MemRefType>, dim: number): boolean => base.type.strided?.strides.at(dim) === 1;

/** Each row of the transfer is a run of neighbours along the last dim of a buffer. */
export function hasAdjacentLanes({ base, map }: vector.Transfer): boolean {
  return (
    base.is(MemRefType) && map.isMinorIdentityWithBroadcasts() && (base.type.rank === 0 || hasUnitStride(base, -1))
  );
}

/** read x[i] {in_bounds}  =>  load x[i], and the same for masks and writes. */
export function transferToLoadPattern(maxRank: number): Pattern {
  return vector.transferPattern('transfer-to-load-or-store', {
    masks: 'operand',
    handlesVectorElements: true,
    match(transfer) {
      const { type, mask, map, inBounds, movesVectors } = transfer;
      if (type.rank > maxRank) return `its rank is above ${maxRank}`;
      if (!hasAdjacentLanes(transfer)) return 'its lanes are not neighbours in a buffer';
      if (movesVectors && map.numResults > 0) return 'it moves several vectors';
      if (inBounds.includes(false)) return 'it may be out of bounds';
      if (mask && type.rank !== 1) return 'it has a mask and is not a single row';
      return whyOtherElements(transfer) ?? true;
    },
    rewrite(_, rw, transfer) {
      if (!transfer.isRead) return store(rw, transfer, transfer.vector);
      const { type, map, padding } = transfer;
      const broadcasts = map.broadcastResults();
      const loaded = type.withDims(type.dims.map((dim, i) => (broadcasts.includes(i) ? Dim.unit : dim)));
      return vector.broadcast(rw, load(rw, transfer, loaded, padding), type);
    },
  });
}

/** A view of a buffer in which `dim` comes last, and the same element in it. */
function withDimLast(builder: Builder, { base, indices }: vector.Transfer, dim: number): Omit<Access, 'mask'> {
  if (dim === indices.length - 1) return { base, indices };
  const order = [...range(indices.length).filter((other) => other !== dim), dim];
  const view = builder.emit(memref.Transpose, { in: base, permutation: AffineMap.permutation(order) });
  return { base: view, indices: order.map((other) => indices[other]) };
}

function lowerRow(builder: Builder, transfer: vector.Transfer): Value | readonly Value[] {
  const { type } = transfer;
  const dim = transfer.baseDims.at(0);
  const row = dim === undefined ? type.withDims([1]) : type;
  const isSingle = dim === undefined || row.dims[0].isUnit;
  const mask = maskWithinBounds(builder, transfer);
  const { base, indices } = isSingle ? transfer : withDimLast(builder, transfer, dim);
  if (isSingle || hasUnitStride(base.as(MemRefType), -1)) {
    if (!transfer.isRead)
      return store(builder, { base, indices, mask }, vector.broadcast(builder, transfer.vector, row));
    const loaded = load(builder, { base, indices, mask }, row, transfer.padding);
    return type.rank === 0
      ? vector.broadcast(builder, vector.extract(builder, loaded, [0]), type)
      : vector.broadcast(builder, loaded, type);
  }
  const scattered = {
    base,
    offsets: indices,
    indices: builder.emit(vector.Step, { result: row.withElement(index) }),
    mask: mask ?? builder.constant(-1n, row.withElement(i1)),
  };
  if (!transfer.isRead) return builder.create(vector.Scatter, { ...scattered, valueToStore: transfer.vector }).results;
  return builder.emit(vector.Gather, { ...scattered, passThru: vector.broadcast(builder, transfer.padding, row) });
}

/** Any transfer of one row of a buffer  =>  a load or store, masked if need be; a gather or scatter if it has a stride. */
export const rowToAccess: Pattern = vector.transferPattern('row-to-memory-access', {
  masks: 'operand',
  match(transfer) {
    if (!transfer.base.is(MemRefType) || !transfer.base.type.strided) return 'its base is no strided buffer';
    return transfer.type.rank > 1 ? 'it has several rows' : (whyOtherElements(transfer) ?? true);
  },
  rewrite: (_, rw, transfer) => lowerRow(rw, transfer),
});

/** read x[i] : memref<8xvector<4xf32>>, vector<4xf32>  =>  memref.load x[i] */
export const elementToAccess: Pattern = vector.transferPattern('element-to-memory-access', {
  handlesVectorElements: true,
  match(transfer) {
    if (!transfer.base.is(MemRefType) || !transfer.movesVectors) return 'its base is no buffer of vectors';
    return transfer.map.numResults > 0 ? 'it moves several vectors' : (whyOtherElements(transfer) ?? true);
  },
  rewrite: (_, rw, { isRead, base, indices, vector: value }) =>
    isRead
      ? rw.create(memref.Load, { memref: base, indices })
      : rw.create(memref.Store, { value, memref: base, indices }),
});
