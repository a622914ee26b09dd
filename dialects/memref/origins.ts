/** Where a buffer comes from. Ops of any dialect take part through the core's interfaces. */
import { incomingValues, ownEffectsOf, RegionFlow, SelectLike, type Value, ViewLike } from '../../ir/index.ts';

/** The buffer that a value is a view of, through any number of views and casts. */
export function viewedBuffer(value: Value): Value {
  const seen = new Set<Value>();
  let buffer = value;
  // In unreachable code a view can be its own source.
  while (!seen.has(buffer)) {
    seen.add(buffer);
    buffer = (buffer.index === 0 && ViewLike.of(buffer.op)?.source) || buffer;
  }
  return buffer;
}

/** The values that `value` may be, or be a view of, one step back. None if that is not known. */
function sourcesOf(value: Value): readonly Value[] {
  const { op, argumentOf: block } = value;
  const view = value.index === 0 ? ViewLike.of(op) : undefined;
  if (view) return [view.source];
  const select = SelectLike.of(op);
  if (select) return [select.ifTrue, select.ifFalse];
  if (block && !block.isEntry) {
    const incoming = incomingValues(value);
    return incoming.length === block.predecessors.length ? incoming : [];
  }
  const edges = RegionFlow.of(op ?? block?.parentOp)?.edges() ?? [];
  return edges.flatMap(({ sources, targets }) => sources[targets.indexOf(value)]?.value ?? []);
}

/**
 * Where a buffer may come from: allocations, globals, function arguments and the results of ops that do not say.
 * Once `limit` values have been met, those that are left count as origins too.
 */
export function originsOf(buffer: Value, limit = Number.POSITIVE_INFINITY): Value[] {
  const origins: Value[] = [];
  const reached = new Set([buffer]);
  for (const value of reached) {
    const sources = reached.size > limit ? [] : sourcesOf(value);
    if (sources.length === 0) origins.push(value);
    for (const source of sources) reached.add(source);
  }
  return origins;
}

/** The op that makes this value allocates it. */
export function isFreshBuffer(value: Value): boolean {
  const effects = value.op && ownEffectsOf(value.op);
  return effects?.some(({ kind, on }) => kind === 'allocate' && on === value) ?? false;
}
