import {
  definePass,
  type FlowEdge,
  isEffectFree,
  Loop,
  type Operation,
  QualifiesBody,
  type Region,
  RegionFlow,
  Rewriter,
  startOf,
  type Value,
} from '../../ir/index.ts';
import { affineInputsWithin, isOnCycle } from './placement.ts';

function canRepeat(region: Region, edges: readonly FlowEdge[]): boolean {
  const after = (from: Region): Region[] =>
    edges.flatMap((edge) => (edge.to && edge.from.parentRegion === from ? edge.to : []));
  const reached = new Set(after(region));
  for (const next of reached) for (const later of after(next)) reached.add(later);
  return reached.has(region);
}

/**
 * Moves the ops that only one region of `branching` needs into that region, if it runs at most once.
 * The ops that make `pinned` values stay where they are.
 */
export function sinkInto(rewriter: Rewriter, branching: Operation, pinned: ReadonlySet<Value>): void {
  const { block } = branching;
  const edges = RegionFlow.of(branching)?.edges();
  if (!block || !edges || branching.is(Loop) || branching.has(QualifiesBody)) return;
  // An op never moves into a loop, where it would run more often.
  const isNear = (op: Operation): boolean =>
    op.block === block || (op.parentRegion === block.region && !isOnCycle(block));
  for (const region of branching.regions.filter((candidate) => candidate.first && !canRepeat(candidate, edges))) {
    const isOnlyNeededHere = (result: Value): boolean =>
      (!pinned.has(result) || result.constant !== undefined) &&
      result.users.every((user) => region.contains(user.parentRegion));
    const users: Operation[] = [];
    region.walk((op) => users.push(op));
    for (let user = users.pop(); user; user = users.pop()) {
      for (const { op } of user.operands) {
        if (!op || !isNear(op) || !isEffectFree(op) || !op.results.every(isOnlyNeededHere)) continue;
        rewriter.move(op, startOf(region.entry));
        op.walk((nested) => users.push(nested));
      }
    }
  }
}

definePass('control-flow-sink', {
  summary: 'Moves ops without effects into the conditional regions that alone use them.',
  run(root) {
    const [rewriter, pinned] = [new Rewriter(), affineInputsWithin(root)];
    // Outer and later ops first, so that a value sinks as deep as it can in one sweep.
    for (const op of root.findAll(RegionFlow).reverse()) sinkInto(rewriter, op, pinned);
  },
});
