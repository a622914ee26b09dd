/**
 * Bufferization takes each tensor argument to have its buffer to itself. Calls within the module see to that, but a
 * caller from outside may pass one array twice, and a tensor is a value all the same.
 */
import * as bufferization from '../../dialects/bufferization/index.ts';
import * as func from '../../dialects/func/index.ts';
import * as memref from '../../dialects/memref/index.ts';
import { IntegerAttr, isTensorType, type Operation, type Rewriter, startOf, visibilityOf } from '../../ir/index.ts';
import { AddressTests, hasAddresses, mayOverlap, memoryUsesOf } from '../analysis/memory/index.ts';
import { snapshotUnless } from '../memref/snapshots.ts';

/** What a function's arguments were, since bufferization erases the difference. */
type ArgumentKind = 'writable tensor' | 'read-only tensor' | 'other';

function kindsOf({ functionType, argAttrs }: func.FuncOp): ArgumentKind[] {
  return functionType.inputs.map((type, i) => {
    if (!isTensorType(type)) return 'other';
    const isReadOnly = argAttrs?.[i]?.get(bufferization.WRITABLE) === IntegerAttr.bool(false);
    return isReadOnly ? 'read-only tensor' : 'writable tensor';
  });
}

/** Only what is meant to be called from outside says whether its tensors are writable. */
const isEntry = (op: func.FuncOp): boolean =>
  visibilityOf(op) === 'public' || (op.argAttrs?.some((attrs) => attrs.has(bufferization.WRITABLE)) ?? false);

/** f(a, b) { ... }  =>  f(a, b) { a = a and b are apart ? a : a copy of a; ... } */
function guardArguments(rw: Rewriter, op: func.FuncOp, kinds: readonly ArgumentKind[]): void {
  const args = op.body.args.filter((arg) => hasAddresses(arg) && !arg.isUnused).filter(hasAddresses);
  const written = new Set(
    memoryUsesOf(op).flatMap(({ buffer, isWrite }) => (isWrite && buffer ? memref.originsOf(buffer) : [])),
  );
  const isWritten = args.filter((arg) => kinds[arg.index] !== 'read-only tensor' && written.has(arg));
  const tests = new AddressTests(rw);
  // Taken now, so that the tests go on using the arguments themselves.
  const usesOf = new Map(args.map((arg) => [arg, [...arg.uses]]));
  rw.focus(op).point = startOf(op.body.entry);
  for (const arg of args.filter(({ index }) => kinds[index] !== 'other')) {
    // Of two tensors, the one that is only read is copied, so that the other is still written in place.
    const rivals = args.filter(
      (other) =>
        other !== arg &&
        (isWritten.includes(other) || (isWritten.includes(arg) && kinds[other.index] === 'other')) &&
        mayOverlap(arg, other),
    );
    if (rivals.length === 0) continue;
    const snapshot = snapshotUnless(rw, tests.all(rivals.map((other) => tests.areApart(arg, other))), arg);
    const own = memref.castTo(rw, snapshot, arg.type);
    for (const use of usesOf.get(arg) ?? []) rw.setOperand(use, own);
  }
}

/** To be called before bufferization. Gives the step that must follow it, and come before deallocation. */
export function planArgumentGuards(rw: Rewriter, root: Operation): () => void {
  const entries = root.findAll(func.Func).filter((op) => !op.body.isEmpty && isEntry(op));
  const kinds = entries.map(kindsOf);
  return () => {
    for (const [i, op] of entries.entries())
      if (kinds[i].some((kind) => kind !== 'other')) guardArguments(rw, op, kinds[i]);
  };
}
