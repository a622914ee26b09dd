/** Splits a transfer that may be out of bounds into a fast path that is not, and a slow one through a scratch buffer. */
import * as affine from '../../../dialects/affine/index.ts';
import * as arith from '../../../dialects/arith/index.ts';
import * as linalg from '../../../dialects/linalg/index.ts';
import * as memref from '../../../dialects/memref/index.ts';
import * as scf from '../../../dialects/scf/index.ts';
import * as vector from '../../../dialects/vector/index.ts';
import {
  AffineMap,
  type Builder,
  DYNAMIC,
  dimExpr,
  i1,
  MemRefType,
  type Pattern,
  strideInBytes,
  symbolExpr,
  type Value,
} from '../../../ir/index.ts';
import { allOf, sizeOfBase } from './bases.ts';
import { allocateOnStack } from './row-buffer.ts';
import { guarded } from './rows.ts';
import { whyOtherElements } from './to-loads.ts';

/** The slow path is a transfer, or a fill and a copy. `force-in-bounds` takes the caller's word that it is never needed. */
export const SPLIT_STRATEGIES = ['none', 'vector-transfer', 'linalg-copy', 'force-in-bounds'] as const;
export type SplitStrategy = (typeof SPLIT_STRATEGIES)[number];

const SCRATCH_ALIGNMENT = 32;

/** A type that both can be cast to, in the default memory space. */
function commonType(base: MemRefType, scratch: MemRefType): MemRefType {
  if (!base.layout && !memref.checkCast(scratch, base)) return base;
  const shared = (a: number, b: number): number => (a === b ? a : DYNAMIC);
  const [from, to] = [memref.stridedOf(base), memref.stridedOf(scratch)];
  return scratch.withShape(
    base.shape.map((size, dim) => shared(size, scratch.shape[dim])),
    {
      offset: shared(from.offset, to.offset),
      strides: from.strides.map((stride, dim) => shared(stride, to.strides[dim])),
    },
  );
}

function castBuffer(builder: Builder, buffer: Value<MemRefType>, type: MemRefType): Value {
  const { shape, element, layout, space } = buffer.type;
  const moved =
    space === type.space
      ? buffer
      : builder.emit(memref.MemorySpaceCast, {
          source: buffer,
          dest: MemRefType.get(shape, element, layout, type.space),
        });
  return memref.castTo(builder, moved, type);
}

function buildFits(builder: Builder, transfer: vector.Transfer, shape: readonly number[]): Value | undefined {
  let fits: Value | undefined;
  for (const [dim, size] of shape.entries()) {
    if (vector.isDimInBounds(transfer, dim)) continue;
    const end = builder.index(affine.applyFolded(builder, symbolExpr(0).add(size), [transfer.indices[dim]]));
    const here = builder.emit(arith.CmpI, { predicate: 'sle', lhs: end, rhs: sizeOfBase(builder, transfer.base, dim) });
    fits = allOf(builder, fits ? [fits, here] : [here]);
  }
  return fits;
}

/** Copies the part that is in bounds, if there is one, in the direction of the transfer. */
function copyOverlap(builder: Builder, { base, indices, isRead }: vector.Transfer, scratch: Value<MemRefType>): void {
  const sizes = scratch.type.shape.map((size, dim) => {
    const map = AffineMap.infer([dimExpr(0).sub(dimExpr(1)), dimExpr(2)]);
    return builder.emit(affine.Min, {
      map,
      operands: [sizeOfBase(builder, base, dim), indices[dim], builder.index(size)],
    });
  });
  const isSome = sizes.map((lhs) => builder.emit(arith.CmpI, { predicate: 'sgt', lhs, rhs: builder.index(0) }));
  const copy = (): readonly Value[] => {
    const strides = sizes.map(() => 1);
    const inBase = memref.subView(builder, base, { offsets: indices, sizes, strides });
    const inScratch = memref.subView(builder, scratch, { offsets: sizes.map(() => 0), sizes, strides });
    return builder.create(
      memref.Copy,
      isRead ? { source: inBase, target: inScratch } : { source: inScratch, target: inBase },
    ).results;
  };
  guarded(builder, allOf(builder, isSome), copy, () => []);
}

/** A vector in memory pads its rows to a power of two, so only then does it lie as the scratch buffer does. */
function asOneVector(builder: Builder, scratch: Value<MemRefType>): Value | undefined {
  const { shape, element } = scratch.type;
  const width = shape[shape.length - 1];
  const liesAlike = (width & (width - 1)) === 0 && vector.elementBits(element) === 8 * strideInBytes(element);
  return liesAlike ? builder.emit(vector.TypeCast, { memref: scratch }) : undefined;
}

/** Moves the transfer's data between its base and the scratch buffer. */
function buildSlowPath(
  builder: Builder,
  transfer: vector.Transfer,
  scratch: Value<MemRefType>,
  strategy: SplitStrategy,
): void {
  const origin = { base: scratch, indices: scratch.type.shape.map(() => 0), inBounds: true };
  if (strategy === 'linalg-copy') {
    if (transfer.isRead) linalg.buildFill(builder, transfer.padding, scratch);
    copyOverlap(builder, transfer, scratch);
  } else if (transfer.isRead) {
    const value = transfer.rebuild(builder);
    const whole = asOneVector(builder, scratch);
    if (whole) builder.create(memref.Store, { value, memref: whole });
    else vector.writeVector(builder, { ...origin, value });
  } else {
    const whole = asOneVector(builder, scratch);
    transfer.rebuild(builder, whole ? { value: builder.emit(memref.Load, { memref: whole }) } : {});
  }
}

function split(
  builder: Builder,
  transfer: vector.Transfer,
  shape: readonly number[],
  strategy: SplitStrategy,
): readonly Value[] {
  const base = transfer.base.as(MemRefType);
  const scratch = allocateOnStack(builder, transfer.op, MemRefType.get(shape, base.type.element), SCRATCH_ALIGNMENT);
  const fits = buildFits(builder, transfer, shape) ?? builder.constant(-1n, i1);
  const type = commonType(base.type, scratch.type);
  const [chosen, ...indices] = scf.ifThenElse(
    builder,
    fits,
    () => [castBuffer(builder, base, type), ...transfer.indices],
    () => {
      if (transfer.isRead) buildSlowPath(builder, transfer, scratch, strategy);
      return [castBuffer(builder, scratch, type), ...shape.map(() => builder.index(0))];
    },
  ).results;
  const place = { base: chosen, indices, inBounds: true };
  if (transfer.isRead) return [transfer.rebuild(builder, place)];
  transfer.rebuild(builder, place);
  const overflows = builder.emit(arith.XOrI, { lhs: fits, rhs: builder.constant(-1n, i1) });
  return scf.ifThenElse(builder, overflows, () => buildSlowPath(builder, transfer, scratch, strategy)).results;
}

/** read x[i]  =>  (y, k) = if it fits then (x, i) else (a padded copy, 0); read y[k] {in_bounds} */
export function splitPattern(strategy: SplitStrategy): Pattern {
  return vector.transferPattern('split-full-and-partial', {
    match(transfer) {
      const { base, map, type, op } = transfer;
      if (strategy === 'none') return 'splitting is turned off';
      if (!base.is(MemRefType) || !base.type.strided || !map.isIdentity())
        return 'it is not on all dims of a strided buffer, in order';
      if (vector.isInBounds(transfer)) return 'it is in bounds';
      if (op.parentOp?.is(scf.If)) return "it is in an 'scf.if', as the slow path of a split is";
      return whyOtherElements(transfer) ?? type.fixedShape ?? 'it is scalable';
    },
    rewrite: (shape, rw, transfer) =>
      strategy === 'force-in-bounds'
        ? rw.update(transfer.op, { inBounds: shape.map(() => true) })
        : split(rw, transfer, shape, strategy),
  });
}
