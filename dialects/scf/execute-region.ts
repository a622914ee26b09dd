import {
  anyType,
  defineOp,
  flagProp,
  NONE,
  NoRegionArguments,
  type OpOf,
  RecursiveEffects,
  RegionFlow,
  typesOf,
  variadic,
} from '../../ir/index.ts';
import { exitEdge, plainEdge, Yield, type YieldOp } from './yield.ts';

export const ExecuteRegion = defineOp('scf.execute_region', {
  summary: 'Runs a region once. The region may have many blocks, even where the op around it allows only one.',
  results: { results: variadic(anyType) },
  props: { no_inline: flagProp },
  regions: { body: 'any' },
  traits: RecursiveEffects | NoRegionArguments,
  speculatable: () => false,
  syntax: {
    parse(p, draft) {
      draft.set({ results: p.arrowTypes(), noInline: p.accept('no_inline'), body: p.region() }).addAttrs(p.attrDict());
    },
    print(out, op) {
      out.write(`${out.arrowTypes(typesOf(op.results))} ${op.noInline ? 'no_inline ' : ''}`);
      out.region(op.body);
      out.write(out.attrDict(op, ['no_inline']));
    },
  },
  verify: (op) => (op.body.isEmpty ? 'needs at least one block' : undefined),
  evaluate: (_, op, machine) => machine.run(op.body, NONE),
});
export type ExecuteRegionOp = OpOf<typeof ExecuteRegion>;

export function yieldsOf(op: ExecuteRegionOp): YieldOp[] {
  return op.body.blocks.map((block) => block.terminator).filter((terminator) => terminator.is(Yield));
}

RegionFlow.implement(ExecuteRegion, (op) => ({
  edges: () => [plainEdge(op, op.body), ...yieldsOf(op).map((exit) => exitEdge(exit, op))],
}));
