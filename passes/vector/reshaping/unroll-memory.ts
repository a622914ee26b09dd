/** Unrolling of the ops that read and write memory. */
import * as affine from '../../../dialects/affine/index.ts';
import * as arith from '../../../dialects/arith/index.ts';
import * as vector from '../../../dialects/vector/index.ts';
import {
  AffineMap,
  anyOp,
  type Builder,
  dimExpr,
  type Pattern,
  pattern,
  type Value,
  VectorType,
} from '../../../ir/index.ts';
import { fromTiles, type Tiling, tileAt, tilingOf, type UnrollPolicy } from './tiles.ts';

/** Where a tile of a transfer goes. */
function placeOfTile(
  b: Builder,
  transfer: vector.Transfer,
  start: readonly number[],
  { sizes }: Tiling,
): Partial<vector.TransferPlace> {
  const { baseDims, mask } = transfer;
  const indices = transfer.indices.map((index, dim) => {
    const offset = start[baseDims.indexOf(dim)] ?? 0;
    return offset === 0
      ? index
      : b.emit(affine.Apply, { map: AffineMap.get(1, 0, [dimExpr(0).add(offset)]), mapOperands: [index] });
  });
  const inMemoryOrder = (items: readonly number[]): number[] =>
    transfer.indices.flatMap((_, dim) => items[baseDims.indexOf(dim)] ?? []);
  return { indices, mask: mask && tileAt(b, mask, inMemoryOrder(start), inMemoryOrder(sizes)) };
}

const unrollTransfer = (policy: UnrollPolicy): Pattern =>
  vector.transferPattern('unroll-transfer', {
    masks: 'any',
    match: (transfer) => tilingOf(policy, transfer.op, transfer.type),
    rewrite(tiling, rw, transfer) {
      if (transfer.isRead) {
        const type = transfer.type.withDims(tiling.sizes);
        return fromTiles(rw, transfer.type, tiling, (start) =>
          transfer.rebuild(rw, { ...placeOfTile(rw, transfer, start, tiling), type }),
        );
      }
      let base: Value = transfer.base;
      for (const start of tiling.starts) {
        const value = tileAt(rw, transfer.vector, start, tiling.sizes);
        base = transfer.rebuild(rw, { ...placeOfTile(rw, transfer, start, tiling), value, base }).results[0] ?? base;
      }
      return transfer.result ? base : [];
    },
  });

/** The indices of a load or a store, moved along the last dims. */
function shifted(b: Builder, indices: readonly Value[], start: readonly number[]): Value[] {
  return indices.map((lhs, dim) => {
    const offset = start[dim - indices.length + start.length] ?? 0;
    return offset === 0 ? lhs : b.emit(arith.AddI, { lhs, rhs: b.index(offset) });
  });
}

const unrollAccess = (policy: UnrollPolicy): Pattern =>
  pattern('unroll-access', anyOp(vector.Load, vector.Store), {
    match(op) {
      const { type } = op.is(vector.Load) ? op.result : op.valueToStore;
      if (op.base.type.element instanceof VectorType || op.base.type.rank < type.rank)
        return 'its buffer lacks some of its dims';
      return tilingOf(policy, op, type);
    },
    rewrite(tiling, rw, op) {
      // A promised alignment holds for the first tile only.
      const placeOf = (start: readonly number[]) => ({
        indices: shifted(rw, op.indices, start),
        alignment: start.every((at) => at === 0) ? op.alignment : undefined,
      });
      if (op.is(vector.Load)) {
        const result = op.result.type.withDims(tiling.sizes);
        return fromTiles(rw, op.result.type, tiling, (start) => rw.recreate(op, { ...placeOf(start), result }).result);
      }
      for (const start of tiling.starts)
        rw.recreate(op, { ...placeOf(start), valueToStore: tileAt(rw, op.valueToStore, start, tiling.sizes) });
      return [];
    },
  });

const unrollGather = (policy: UnrollPolicy): Pattern =>
  vector.maskablePattern('unroll-gather', vector.Gather, {
    match: (op) => tilingOf(policy, op, op.result.type),
    rewrite: (tiling, rw, op) =>
      fromTiles(rw, op.result.type, tiling, (start) => {
        const [indices, mask, passThru] = [op.indices, op.mask, op.passThru].map((all) =>
          tileAt(rw, all, start, tiling.sizes),
        );
        return rw.recreate(op, { indices, mask, passThru, result: passThru.type }).result;
      }),
  });

export function unrollMemoryPatterns(policy: UnrollPolicy): Pattern[] {
  return [unrollTransfer(policy), unrollAccess(policy), unrollGather(policy)];
}
