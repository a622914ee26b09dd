import {
  anyType,
  defineDialect,
  defineOp,
  type FlowEdge,
  NONE,
  type Operation,
  type OpOf,
  Pure,
  type Region,
  ReturnLike,
  type Value,
  variadic,
} from '../../ir/index.ts';

export const Yield = defineOp('scf.yield', {
  summary: 'Ends a region, and hands values to the op around it.',
  operands: { operands: variadic(anyType) },
  traits: ReturnLike | Pure,
  parents: ['scf.execute_region', 'scf.for', 'scf.if', 'scf.index_switch', 'scf.while'],
  format: 'attr-dict ($operands^ `:` type($operands))?',
});
export type YieldOp = OpOf<typeof Yield>;

/** What the terminator of a region of one block passes on. */
export function yieldedBy(region: Region): readonly Value[] {
  return region.entry.terminator.operands;
}

/** A way into a region, or past it, that passes no values. */
export function plainEdge(from: Operation, to: Region | undefined): FlowEdge {
  return { from, to, sources: NONE, targets: NONE };
}

/** The way from a terminator to the results of `op`. */
export function exitEdge(terminator: Operation, op: Operation): FlowEdge {
  return { from: terminator, to: undefined, sources: terminator.uses, targets: op.results };
}

defineDialect('scf', { summary: 'Structured loops and conditionals.' });
