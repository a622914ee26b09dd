/** Splits a transfer along its leading dims into transfers of lower rank, here called rows. */
import * as arith from '../../../dialects/arith/index.ts';
import * as scf from '../../../dialects/scf/index.ts';
import * as ub from '../../../dialects/ub/index.ts';
import * as vector from '../../../dialects/vector/index.ts';
import {
  allIndices,
  type Builder,
  constantInt,
  type Mixed,
  type Pattern,
  range,
  TensorType,
  type Value,
  type VectorType,
} from '../../../ir/index.ts';
import { addOffset, allOf, isBeforeEnd } from './bases.ts';
import { isInMemoryOrder, rebuildInMemoryOrder } from './lane-order.ts';
import { whyOtherElements } from './to-loads.ts';

/** How a row that lies outside the base is left out: by an `scf.if`, or by turning off its lanes. */
export type Guard = 'branch' | 'mask';

/** The indices of the element at `position` in the leading dims, and whether it is within the base, if that is in doubt. */
export function locate(
  builder: Builder,
  transfer: vector.Transfer,
  position: readonly Mixed[],
): { indices: Value[]; isInside: Value | undefined } {
  const indices = [...transfer.indices];
  const conditions = position.flatMap((offset, vectorDim) => {
    const dim = transfer.baseDims[vectorDim];
    if (dim === undefined) return [];
    indices[dim] = addOffset(builder, indices[dim], offset);
    return vector.isDimInBounds(transfer, vectorDim) ? [] : [isBeforeEnd(builder, transfer.base, dim, indices[dim])];
  });
  return { indices, isInside: allOf(builder, conditions) };
}

/** Builds `access` to run only if `condition` holds; otherwise its results are those of `fallback`. */
export function guarded(
  builder: Builder,
  condition: Value | undefined,
  access: () => readonly Value[],
  fallback: () => readonly Value[],
): readonly Value[] {
  const known = condition ? constantInt(condition) : -1n;
  if (!condition || known !== undefined) return known === 0n ? fallback() : access();
  const otherwise = fallback();
  return scf.ifThenElse(builder, condition, access, otherwise.length > 0 ? () => otherwise : undefined).results;
}

/** The rows of one transfer, which has no `vector.mask` around it. If it has a mask, it is in memory order. */
export class Rows {
  readonly type: VectorType;

  constructor(
    private readonly builder: Builder,
    private readonly transfer: vector.Transfer,
    /** The number of leading dims that are split off. */
    readonly depth: number,
    private readonly guard: Guard,
  ) {
    this.type = transfer.type.withDims(transfer.type.dims.slice(depth));
  }

  read(position: readonly Mixed[], padding: Value, mask: Value | undefined): Value {
    const { builder, type } = this;
    return this.access(
      position,
      mask,
      (place) => [vector.readVector(builder, { ...place, base: this.transfer.base, type, padding })],
      () => [vector.broadcast(builder, padding, type)],
    )[0];
  }

  /** Gives the new contents of a tensor, or nothing for a buffer. */
  write(position: readonly Mixed[], value: Value, base: Value, mask: Value | undefined): readonly Value[] {
    return this.access(
      position,
      mask,
      (place) => vector.writeVector(this.builder, { ...place, base, value }).results,
      () => (base.is(TensorType) ? [base] : []),
    );
  }

  private access(
    position: readonly Mixed[],
    mask: Value | undefined,
    build: (place: Omit<vector.TransferPlace, 'base'>) => readonly Value[],
    fallback: () => readonly Value[],
  ): readonly Value[] {
    const { builder, transfer, depth } = this;
    const { indices, isInside } = locate(builder, transfer, position);
    const map = transfer.map.sliceResults(depth);
    const place = {
      indices,
      map,
      mask,
      inBounds: range(depth, transfer.map.numResults).map((dim) => vector.isDimInBounds(transfer, dim)),
    };
    if (this.guard === 'branch' || transfer.movesVectors || !isInside || isInside.constant)
      return guarded(builder, isInside, () => build(place), fallback);
    const maskType = vector.transferMaskType(this.type, map);
    const falseValue = builder.constant(0n, maskType);
    const trueValue = mask ?? builder.constant(-1n, maskType);
    return build({ ...place, mask: builder.emit(arith.Select, { condition: isInside, trueValue, falseValue }) });
  }
}

/** One row after another, with no loop and no memory. The leading dims must be fixed. */
function unroll(builder: Builder, transfer: vector.Transfer, rows: Rows): Value | readonly Value[] {
  const positions = [...allIndices(transfer.type.dims.slice(0, rows.depth).map(({ min }) => min))];
  const maskAt = (position: number[]): Value | undefined =>
    transfer.mask && vector.extract(builder, transfer.mask, position);
  if (transfer.isRead) {
    const { padding, type } = transfer;
    return positions.reduce<Value>(
      (whole, position) => vector.insert(builder, rows.read(position, padding, maskAt(position)), whole, position),
      builder.emit(ub.Poison, { result: type }),
    );
  }
  let results: readonly Value[] = [];
  for (const position of positions) {
    const row = vector.extract(builder, transfer.vector, position);
    results = rows.write(position, row, results[0] ?? transfer.base, maskAt(position));
  }
  return results;
}

export interface SplitOptions {
  /** Transfers of this rank or lower are left alone. At least 1. */
  readonly rank: number;
  readonly guard: Guard;
  readonly onTensors: boolean;
}

/** The number of leading dims to split off, or why there are none. Vectors in memory are moved one by one. */
export function splitDepth(transfer: vector.Transfer, { rank, onTensors }: SplitOptions): { depth: number } | string {
  if (transfer.base.is(TensorType) && !onTensors) return 'its base is a tensor';
  const depth = transfer.movesVectors ? transfer.map.numResults : transfer.type.rank - rank;
  if (depth <= 0) return `its rank is not above ${rank}`;
  if (wantsMemoryOrder(transfer)) return 'its dims must first be put in memory order';
  return whyOtherElements(transfer) ?? { depth };
}

/**
 * A mask can only be split in memory order. Without one, that order is still the faster, but costs a transpose, which
 * must not move a scalable dim to the front.
 */
function wantsMemoryOrder(transfer: vector.Transfer): boolean {
  if (transfer.movesVectors || isInMemoryOrder(transfer)) return false;
  return transfer.mask !== undefined || !transfer.type.isScalable;
}

/** read x {(d0, d1) -> (d1, 0, d0)}  =>  broadcast (transpose (read x)) */
export function memoryOrderPattern({ rank, onTensors }: SplitOptions): Pattern {
  return vector.transferPattern('transfer-in-memory-order', {
    masks: 'operand',
    match(transfer) {
      if (transfer.base.is(TensorType) && !onTensors) return 'its base is a tensor';
      if (transfer.type.rank <= rank) return `its rank is not above ${rank}`;
      return wantsMemoryOrder(transfer) || 'it can be split as it is';
    },
    rewrite: (_, rw, transfer) => rebuildInMemoryOrder(rw, transfer),
  });
}

export const hasScalableRowCount = ({ type }: vector.Transfer, depth: number): boolean =>
  type.dims.slice(0, depth).some(({ scalable }) => scalable);

/** read x[i, j] : vector<2x4xf32>  =>  [read x[i, j], read x[i + 1, j]] */
export function unrollRowsPattern(options: SplitOptions): Pattern {
  return vector.transferPattern('unroll-transfer-to-rows', {
    masks: 'operand',
    handlesVectorElements: true,
    match(transfer) {
      const split = splitDepth(transfer, options);
      return typeof split !== 'string' && hasScalableRowCount(transfer, split.depth)
        ? 'the number of rows depends on vscale'
        : split;
    },
    rewrite: ({ depth }, rw, transfer) => unroll(rw, transfer, new Rows(rw, transfer, depth, options.guard)),
  });
}
