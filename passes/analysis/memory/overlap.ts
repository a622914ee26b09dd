/** Whether two buffers may share memory, judged by where each comes from. */
import * as affine from '../../../dialects/affine/index.ts';
import * as func from '../../../dialects/func/index.ts';
import * as memref from '../../../dialects/memref/index.ts';
import {
  anyOp,
  FunctionLike,
  lookupSymbol,
  memo,
  type Operation,
  ownEffectsOf,
  type Value,
  ViewLike,
} from '../../../ir/index.ts';
import type { Callers } from './callers.ts';

/** Undefined stands for all that an unknown op can reach: globals, and the buffers that have been passed on. */
type Memory = Value | undefined;

const functionOf = (value: Memory): Operation | undefined =>
  value?.argumentOf?.isEntry && FunctionLike.of(value.argumentOf.parentOp) ? value.argumentOf.parentOp : undefined;

function globalOf(value: Memory): Operation | undefined {
  const reference = value?.producer(memref.GetGlobal);
  return reference && lookupSymbol(reference, reference.symbol);
}

/** Nothing reaches this memory but through the value. */
const isExclusive = (value: Value): boolean =>
  memref.isFreshBuffer(value) ||
  (FunctionLike.of(functionOf(value))?.argAttrs?.[value.index]?.has('llvm.noalias') ?? false);

/** The memory is known by name, so it is not whatever was passed on and came back. */
const isNamed = (value: Memory): boolean =>
  value !== undefined && (memref.isFreshBuffer(value) || (functionOf(value) ?? globalOf(value)) !== undefined);

const AnyStore = anyOp(affine.Store, memref.Store);

/** Something other than a view or an access has the buffer. */
function isPassedOn(buffer: Value): boolean {
  return buffer.users.some((user) => {
    if (ViewLike.of(user)?.source === buffer) return isPassedOn(user.results[0]);
    if (user.def === memref.Dim || user.def === func.Return) return false;
    return !ownEffectsOf(user)?.some(({ on }) => on === buffer) || (user.is(AnyStore) && user.value === buffer);
  });
}

const isKeptFrom = (own: Memory, other: Memory): boolean =>
  own !== undefined && isExclusive(own) && (isNamed(other) || !isPassedOn(own));

const beforePromise = (result: Memory): Memory => result?.op?.operands[result.index];

/** The results of `memref.distinct_objects` that a buffer has passed through, latest first. */
function promisesBehind(buffer: Memory): Value[] {
  const results = new Set<Value>();
  let result = buffer;
  // In unreachable code a value can be its own source.
  while (result?.op?.is(memref.DistinctObjects) && !results.has(result)) {
    results.add(result);
    result = memref.viewedBuffer(result.op.operands[result.index]);
  }
  return [...results];
}

/** One question, which may lead through loops and recursive calls back to a pair that it has met. */
class Search {
  private readonly met = new Map<Memory, Set<Memory>>();

  constructor(private readonly callers: Callers | undefined) {}

  overlap(a: Memory, b: Memory): boolean {
    if (a === b) return true;
    const [first, second] = [a, b].map((buffer) => (buffer ? memref.originsOf(buffer) : [undefined]));
    return first.some((x) => second.some((y) => this.isNew(x, y) && this.originsOverlap(x, y)));
  }

  private isNew(a: Memory, b: Memory): boolean {
    const partners = memo(this.met, a, () => new Set());
    return partners.size < partners.add(b).size;
  }

  private originsOverlap(a: Memory, b: Memory): boolean {
    if (a === b) return true;
    const [x, y] = [a, b].map(promisesBehind);
    if (x.some((own) => y.some((other) => own.op === other.op && own !== other))) return false;
    if (x.length + y.length > 0) return this.overlap(beforePromise(x.at(-1)) ?? a, beforePromise(y.at(-1)) ?? b);
    if (globalOf(a) && globalOf(b)) return globalOf(a) === globalOf(b);
    if (isKeptFrom(a, b) || isKeptFrom(b, a)) return false;
    return !(functionOf(a) ? this.isPassedApart(a, b) : this.isPassedApart(b, a));
  }

  /** `own` is a parameter, and no call passes anything for it that overlaps `other`. */
  private isPassedApart(own: Memory, other: Memory): boolean {
    const owner = functionOf(own);
    const calls = owner && this.callers?.of(owner);
    if (!own || !calls || (!isNamed(other) && isPassedOn(own))) return false;
    return calls.every(({ args }) => {
      const outside = other && functionOf(other) === owner ? args[other.index].value : globalOf(other) && other;
      return !this.overlap(args[own.index].value, outside);
    });
  }
}

/**
 * False only if the two buffers are sure to share no memory. Two views of one buffer may overlap, whatever their offsets.
 * Parameters may overlap each other and globals; with `callers`, only where a call within the module makes them.
 */
export function mayOverlap(a: Memory, b: Memory, callers?: Callers): boolean {
  return a === b || new Search(callers).overlap(a, b);
}

/** The buffer is a constant global or a view of one, so it overlaps nothing that is written. */
export function isReadOnly(buffer: Value): boolean {
  return memref.originsOf(buffer).every((origin) => {
    const global = globalOf(origin);
    return global?.is(memref.Global) && global.constant;
  });
}
