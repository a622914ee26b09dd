/** Peels leading unit dims off the vectors of an op: operands lose them by an extract, results regain them by a broadcast. */
import { withoutDims } from '../../../dialects/common/slices.ts';
import * as vector from '../../../dialects/vector/index.ts';
import {
  type Builder,
  Elementwise,
  type Pattern,
  pattern,
  range,
  sameElements,
  similarOp,
  type Type,
  type Value,
  VectorType,
  withTraits,
} from '../../../ir/index.ts';
import { isDroppable } from './views.ts';

/** The last dim always stays. */
function countLeadingUnits(type: Type): number {
  const dims = vector.dimsOf(type);
  return Math.max(
    dims.findIndex((dim, i) => !dim.isUnit || i === dims.length - 1),
    0,
  );
}

function ifLeadingUnits(...types: Type[]): true | string {
  return types.some((type) => countLeadingUnits(type) > 0) || 'there is no leading unit dim';
}

function peel(builder: Builder, value: Value, count = countLeadingUnits(value.type)): Value {
  return count > 0 ? vector.extract(builder, value, range(count).fill(0)) : value;
}

const peeled = (type: VectorType, count = countLeadingUnits(type)): VectorType => type.withDims(type.dims.slice(count));

/** read x : vector<1x4xf32>  =>  broadcast (read x : vector<4xf32>) */
const peelTransfer = vector.transferPattern('peel-unit-dims-of-transfer', {
  masks: 'operand',
  match(transfer) {
    let count = 0;
    while (count < transfer.type.rank - 1 && isDroppable(transfer, count)) count++;
    return count > 0 ? { count } : 'the first dim is not 1, or may be out of bounds';
  },
  rewrite({ count }, rw, transfer) {
    const [type, map] = [peeled(transfer.type, count), transfer.map.sliceResults(count)];
    const value = transfer.isRead ? undefined : peel(rw, transfer.vector, count);
    const mask = transfer.mask && peelMask(rw, transfer.mask, vector.transferMaskType(type, map));
    const place = { map, mask, inBounds: transfer.inBounds.slice(count) };
    return transfer.rebuildAs(rw, type, place, (_, read, whole) => value ?? vector.broadcast(rw, read, whole));
  },
});

/** A mask is in memory order, where the dims that go need not lead. */
function peelMask(builder: Builder, mask: vector.VectorValue, type: VectorType): Value {
  const count = mask.type.rank - type.rank;
  return sameElements(mask.type.dims.slice(count), type.dims)
    ? peel(builder, mask, count)
    : vector.shapeCast(builder, mask, type);
}

/** addf a, b : vector<1x4xf32>  =>  broadcast (addf a[0], b[0]) */
const peelElementwise = pattern('peel-unit-dims-of-elementwise', withTraits(Elementwise), {
  match: ({ results }) => (results.length === 1 ? ifLeadingUnits(results[0].type) : 'it has several results'),
  rewrite(_, rw, op) {
    const { type } = op.results[0].as(VectorType);
    const operands = op.operands.map((operand) => peel(rw, operand));
    return vector.broadcast(rw, rw.insert(similarOp(op, operands, [peeled(type)])).results[0], type);
  },
});

/** extract_strided_slice v : vector<1x8x8xf32>  =>  broadcast (extract_strided_slice v[0]) */
const peelExtractSlice = pattern('peel-unit-dims-of-extract-slice', vector.ExtractStridedSlice, {
  match: (op) => ifLeadingUnits(op.source.type),
  rewrite(_, rw, { source, offsets, sizes, result }) {
    const count = countLeadingUnits(source.type);
    const rest = peel(rw, source);
    const slice =
      offsets.length > count ? vector.extractSlice(rw, rest, offsets.slice(count), sizes.slice(count)) : rest;
    return vector.broadcast(rw, slice, result.type);
  },
});

/** insert_strided_slice s, d : vector<1x8x8xf32>  =>  broadcast (insert_strided_slice s[0], d[0]) */
const peelInsertSlice = pattern('peel-unit-dims-of-insert-slice', vector.InsertStridedSlice, {
  match: (op) => ifLeadingUnits(op.valueToStore.type, op.dest.type),
  rewrite(_, rw, { valueToStore, dest, offsets }) {
    const rest = vector.insertSlice(
      rw,
      peel(rw, valueToStore),
      peel(rw, dest),
      offsets.slice(countLeadingUnits(dest.type)),
    );
    return vector.broadcast(rw, rest, dest.type);
  },
});

/** insert s, d[0, i] : vector<1x8x4xf32>  =>  broadcast (insert s, d[0][i]) */
const peelInsert = pattern('peel-unit-dims-of-insert', vector.Insert, {
  match: (op) => ifLeadingUnits(op.valueToStore.type, op.dest.type),
  rewrite(_, rw, { valueToStore, dest, position }) {
    const deeper = [...position, ...range(countLeadingUnits(valueToStore.type)).fill(0)];
    const rest = vector.insert(rw, peel(rw, valueToStore), peel(rw, dest), deeper.slice(countLeadingUnits(dest.type)));
    return vector.broadcast(rw, rest, dest.type);
  },
});

/** constant_mask [1, 3] : vector<1x4xi1>  =>  broadcast (constant_mask [3]) */
const peelConstantMask = pattern('peel-unit-dims-of-constant-mask', vector.ConstantMask, {
  match: (op) => ifLeadingUnits(op.result.type),
  rewrite(_, rw, { maskDimSizes, result: { type } }) {
    const rest = rw.emit(vector.ConstantMask, {
      maskDimSizes: maskDimSizes.slice(countLeadingUnits(type)),
      result: peeled(type),
    });
    return vector.broadcast(rw, rest, type);
  },
});

/** The vector without one of its unit dims. */
function peelDim(builder: Builder, value: Value, dim: number | undefined): Value {
  if (dim === undefined) return value;
  const dims = vector.dimsOf(value.type);
  const leads = dims.slice(0, dim).every(({ isUnit }) => isUnit);
  return peel(
    builder,
    leads ? value : vector.transpose(builder, value, [dim, ...withoutDims(range(dims.length), [dim])]),
    1,
  );
}

/** contract a, b, c into vector<1x4x8xf32>  =>  broadcast (a contraction without that loop) */
const peelContraction = vector.maskablePattern('peel-unit-dim-of-contraction', vector.Contraction, {
  handlesMask: true,
  match({ acc, indexingMaps }) {
    const loop = countLeadingUnits(acc.type) > 0 ? indexingMaps[2].results[0].asDim() : undefined;
    return loop === undefined ? 'the accumulator has no leading unit dim' : { loop };
  },
  rewrite({ loop }, rw, op, mask) {
    const positions = op.indexingMaps.map((map) => map.resultOfDim(loop));
    const [lhs, rhs, acc] = [op.lhs, op.rhs, op.acc].map((operand, i) => peelDim(rw, operand, positions[i]));
    const smallerMask = mask && peelDim(rw, mask, loop);
    const smaller = rw.create(vector.Contraction, {
      lhs,
      rhs,
      acc,
      kind: op.kind,
      indexingMaps: op.indexingMaps.map((map, i) =>
        map.dropResults(positions[i] === undefined ? [] : [positions[i]]).dropDims([loop]),
      ),
      iteratorTypes: withoutDims(op.iteratorTypes, [loop]),
    });
    return vector.broadcast(rw, vector.maskOp(rw, smaller, smallerMask).results[0], vector.dimsOf(op.acc.type));
  },
});

export const leadingUnitDimPatterns: readonly Pattern[] = [
  peelTransfer,
  peelElementwise,
  peelExtractSlice,
  peelInsertSlice,
  peelInsert,
  peelConstantMask,
  peelContraction,
];
