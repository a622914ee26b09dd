/** Skips a scratch buffer that only pads a copy to the size of a vector, which a transfer can do itself. */
import * as linalg from '../../../dialects/linalg/index.ts';
import * as memref from '../../../dialects/memref/index.ts';
import * as vector from '../../../dialects/vector/index.ts';
import { MemRefType, type Operation, type Pattern, type Value, ViewLike } from '../../../ir/index.ts';
import { cornerOf } from './forwarding.ts';
import { mayTouchBuffer, opsBetween } from './interference.ts';

/** The ops that use a buffer or a view of it, other than to make a view or to free it. */
function accessesOf(buffer: Value): Operation[] {
  return buffer.users.flatMap((user) => {
    if (user.is(memref.Dealloc)) return [];
    return ViewLike.of(user)?.source === buffer ? accessesOf(user.results[0]) : [user];
  });
}

/** The other accesses to the transfer's buffer, if that is allocated in its block and so starts out unset. */
function otherAccesses({ base, op }: vector.Transfer): Operation[] | undefined {
  const buffer = memref.viewedBuffer(base);
  const isScratch = buffer.producer(memref.AllocLike) && buffer.block === op.block;
  return isScratch ? accessesOf(buffer).filter((access) => access !== op) : undefined;
}

/** Where the scratch buffer is in bounds, the one that was copied need not be, not even in the dims that are not vectorized. */
const whyNotAllDims = ({ fixedDims }: vector.Transfer): string | undefined =>
  fixedDims.length > 0 ? 'it does not run along every dim' : undefined;

/** fill p, t; copy x to (subview t); read t, p  =>  read x, p */
const readCopySource = vector.readPattern('read-source-of-copy', {
  match(read) {
    const others = otherAccesses(read) ?? [];
    const copy = others.find((access) => access.is(memref.Copy));
    if (!copy || cornerOf(copy.target) !== read.base) return 'nothing is copied to the start of a scratch buffer';
    const fills = others.filter((access) => access !== copy);
    const pads = (fill: Operation): boolean =>
      fill.is(linalg.Fill) &&
      fill.inputs[0] === read.padding &&
      fill.outputs[0] === read.base &&
      opsBetween(fill, copy) !== undefined;
    if (!fills.every(pads)) return 'the buffer has another use than a fill with the padding';
    const between = opsBetween(copy, read.op);
    if (!between || between.some((op) => mayTouchBuffer(op, 'write', copy.source)))
      return 'the source of the copy may change before the read';
    return (
      whyNotAllDims(read) ??
      (copy.source.is(MemRefType) ? { source: copy.source, others } : 'the source of the copy has no rank')
    );
  },
  rewrite({ source, others }, rw, read) {
    const result = read.rebuild(rw, { base: source, inBounds: read.baseDims.map((dim) => dim === undefined) });
    for (const op of others) rw.erase(op);
    return result;
  },
});

/** write v, t; copy (subview t) to x  =>  write v, x */
const writeCopyTarget = vector.writePattern('write-target-of-copy', {
  match(write) {
    const [copy, ...rest] = otherAccesses(write) ?? [];
    if (rest.length > 0 || !copy?.is(memref.Copy) || cornerOf(copy.source) !== write.base)
      return 'the buffer is not just copied from';
    if (!opsBetween(write.op, copy) || !copy.target.is(MemRefType)) return 'no copy to a ranked buffer follows it';
    return whyNotAllDims(write) ?? copy;
  },
  rewrite(copy, rw, write) {
    rw.replace(copy, write.rebuild(rw.focus(copy), { base: copy.target, inBounds: false }));
    return [];
  },
});

export const copyForwardingPatterns: readonly Pattern[] = [readCopySource, writeCopyTarget];
