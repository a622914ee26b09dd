/** Transfers of which only single elements matter. */
import * as affine from '../../../dialects/affine/index.ts';
import * as memref from '../../../dialects/memref/index.ts';
import * as tensor from '../../../dialects/tensor/index.ts';
import * as vector from '../../../dialects/vector/index.ts';
import {
  MemRefType,
  type Operation,
  type Pattern,
  pattern,
  symbolExpr,
  type Value,
  VectorType,
} from '../../../ir/index.ts';
import { mayTouch, opsBetween } from './interference.ts';
import { guarded, locate } from './rows.ts';
import { whyOtherElements } from './to-loads.ts';

const extractsScalar = (op: Operation): boolean => op.is(vector.Extract) && !op.result.is(VectorType);

/** The elements that `read` saw are still there when `user` runs. */
function isStillCurrent(read: vector.ReadTransfer, user: Operation): boolean {
  if (!read.base.is(MemRefType)) return true;
  const holder = read.root.block?.ancestorOf(user);
  const between = holder && opsBetween(read.root, holder);
  return (
    holder !== undefined && between !== undefined && ![...between, holder].some((op) => mayTouch(op, 'write', read))
  );
}

/** (read x[i])[k]  =>  load x[i + k] */
function extractToLoad(allowMultipleUses: boolean): Pattern {
  return pattern('load-extracted-element', vector.Extract, {
    match(op) {
      const read = vector.readOf(op.source);
      if (!read || read.mask || read.movesVectors || whyOtherElements(read)) return 'the source is no plain read';
      if (!read.vector.users.every(extractsScalar)) return 'more than scalars are used of the read';
      if (!allowMultipleUses && !read.vector.hasOneUse) return 'the read has several uses';
      if (op.position.some((at) => typeof at === 'number' && at < 0)) return 'the position is poison';
      if (!vector.isInBounds(read)) return 'the read may be out of bounds';
      return isStillCurrent(read, op) ? read : 'the buffer may change after the read';
    },
    rewrite({ base, map, indices: start }, rw, { position }) {
      const indices = start.map((index, dim) => {
        const offset = position[map.resultOfDim(dim) ?? -1];
        return offset === undefined
          ? index
          : rw.index(affine.applyFolded(rw, symbolExpr(0).add(symbolExpr(1)), [index, offset]));
      });
      return base.is(MemRefType)
        ? rw.create(memref.Load, { memref: base, indices })
        : rw.create(tensor.Extract, { tensor: base, indices });
    },
  });
}

/** write v : vector<1xf32>, x[i]  =>  store v[0], x[i], if that is in bounds. */
const writeToStore = vector.writePattern('store-single-element', {
  match: (write) => (write.type.fixedCount === 1 ? (whyOtherElements(write) ?? true) : 'it may write several elements'),
  rewrite(_, rw, write) {
    const { base, type } = write;
    const origin = type.dims.map(() => 0);
    const value = vector.extract(rw, write.vector, origin);
    const { indices, isInside } = locate(rw, write, origin);
    const store = (): readonly Value[] =>
      (base.is(MemRefType)
        ? rw.create(memref.Store, { value, memref: base, indices })
        : rw.create(tensor.Insert, { scalar: value, dest: base, indices })
      ).results;
    return guarded(rw, isInside, store, () => (write.result ? [base] : []));
  },
});

export function scalarTransferPatterns(allowMultipleUses: boolean): Pattern[] {
  return [extractToLoad(allowMultipleUses), writeToStore];
}
