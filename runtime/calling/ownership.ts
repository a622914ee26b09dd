/** Which of a function's results its caller must free. */
import * as func from '../../dialects/func/index.ts';
import * as memref from '../../dialects/memref/index.ts';
import {
  Call,
  isArrayType,
  isMemRefType,
  isTensorType,
  type Operation,
  range,
  type Type,
  type Value,
} from '../../ir/index.ts';

const returnedBy = (op: Operation | undefined, result: number): Value[] =>
  op?.findAll(func.Return).map(({ operands }) => operands[result]) ?? [];

/** The buffer is sure to be one that the call allocates, or to be an argument of the entry. */
function isCallersToFree(buffer: Value, seen = new Set<Value>()): boolean {
  return memref.originsOf(buffer).every((origin) => {
    if (seen.has(origin)) return true;
    seen.add(origin);
    const call = Call.of(origin.op);
    if (!call) return origin.op ? memref.isFreshBuffer(origin) : origin.block?.parentOp?.is(func.Func);
    const returned = returnedBy(call.callee, origin.index);
    const passed = call.args.map(({ value }) => value).filter(({ type }) => isMemRefType(type));
    return returned.length > 0 && [...returned, ...passed].every((value) => isCallersToFree(value, seen));
  });
}

/** Bufferization gives each returned tensor to the caller. A returned buffer may be a global. */
export function ownedResults(op: Operation, results: readonly Type[]): number[] {
  return range(results.length).filter(
    (i) => isTensorType(results[i]) || (isArrayType(results[i]) && returnedBy(op, i).every((v) => isCallersToFree(v))),
  );
}
