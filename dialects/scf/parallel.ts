import {
  AllocationScope,
  anyType,
  before,
  checkPassed,
  constantInt,
  counted,
  defineOp,
  ImplicitTerminator,
  type InsertionPoint,
  index,
  Loop,
  like,
  NONE,
  type OpOf,
  Pure,
  RecursiveEffects,
  RegionFlow,
  type Rewriter,
  sameElements,
  Terminator,
  typesOf,
  type Value,
  variadic,
} from '../../ir/index.ts';
import { checkSpace, flowOf, loopViewOf, pointsOf } from './iteration-space.ts';

export const ReduceReturn = defineOp('scf.reduce.return', {
  summary: 'Gives the combination of the two values that a reduction takes.',
  operands: { result: anyType },
  traits: Terminator | Pure,
  parents: ['scf.reduce'],
  format: '$result attr-dict `:` type($result)',
});

export const Reduce = defineOp('scf.reduce', {
  summary:
    'Ends an iteration of a parallel loop, with a region for each value that combines it with those of other iterations.',
  operands: { operands: variadic(anyType) },
  regions: { reductions: 'variadic' },
  traits: Terminator | RecursiveEffects,
  parents: ['scf.parallel'],
  endsWith: ReduceReturn,
  syntax: {
    parse(p, draft) {
      if (p.at('(')) p.enclosed('(', () => draft.refer('operands', p.operands(), p.colonTypes()));
      draft.set({ reductions: p.at('{') ? p.separated(() => p.region()) : [] }).addAttrs(p.attrDict());
    },
    print(out, op) {
      out.write(op.operands.length > 0 ? `(${out.typedValues(op.operands)}) ` : ' ');
      for (const [i, region] of op.regions.entries()) {
        if (i > 0) out.write(', ');
        out.region(region);
      }
      out.write(out.attrDict(op));
    },
  },
  verify({ operands, reductions }) {
    if (operands.length !== reductions.length)
      return `has ${counted(reductions.length, 'region')} for ${counted(operands.length, 'value')}`;
    for (const [i, { type }] of operands.entries()) {
      const region = reductions[i];
      if (!region.hasOneBlock || !sameElements(typesOf(region.args), [type, type]))
        return `needs region #${i} to be one block that takes (${type}, ${type})`;
      const [combined] = region.entry.terminator.operands;
      if (combined.type !== type) return `needs region #${i} to give ${type}, not ${combined.type}`;
    }
    return undefined;
  },
});
export type ReduceOp = OpOf<typeof Reduce>;

export const Parallel = defineOp('scf.parallel', {
  summary: 'A loop of many dimensions whose iterations may run in any order, with reductions.',
  operands: {
    lowerBound: variadic(index),
    upperBound: variadic(index),
    step: variadic(index),
    initVals: variadic(anyType),
  },
  results: { results: variadic(like('initVals')) },
  regions: { body: 'block' },
  traits: RecursiveEffects | AllocationScope | ImplicitTerminator,
  endsWith: Reduce,
  speculatable: () => false,
  syntax: {
    parse(p, draft) {
      const counters = p.list('(', () => p.argument({ type: index }));
      for (const [word, field] of [
        ['=', 'lowerBound'],
        ['to', 'upperBound'],
        ['step', 'step'],
      ]) {
        p.expect(word);
        draft.refer(
          field,
          p.list('(', () => p.operand()),
        );
      }
      const inits = p.accept('init') ? p.list('(', () => p.operand()) : [];
      const results = p.arrowTypes();
      draft.refer('initVals', inits, results);
      draft.set({ results, body: p.region(counters) }).addAttrs(p.attrDict());
    },
    print(out, op) {
      out.write(` (${out.values(op.body.args)}) = (${out.values(op.lowerBound)})`);
      out.write(` to (${out.values(op.upperBound)}) step (${out.values(op.step)})`);
      if (op.initVals.length > 0) out.write(` init (${out.values(op.initVals)})`);
      out.write(`${out.arrowTypes(typesOf(op.results))} `);
      out.region(op.body, { args: false, terminator: true });
      out.write(out.attrDict(op));
    },
  },
  verify(op) {
    if (op.step.length === 0) return 'needs at least one dimension';
    const backwards = op.step.map(constantInt).find((step) => step !== undefined && step <= 0n);
    if (backwards !== undefined) return `has the step ${backwards}, but steps must be positive`;
    return (
      checkSpace(op, NONE) ?? checkPassed(op.body.entry.terminator.operands, typesOf(op.results), 'its result list')
    );
  },
  evaluate(inputs, op, machine) {
    const reductions = op.body.entry.terminator.regions;
    let totals = inputs.initVals;
    for (const point of pointsOf(inputs)) {
      const parts = machine.run(op.body, point);
      totals = totals.map((total, i) => machine.run(reductions[i], [total, parts[i]])[0]);
    }
    return totals;
  },
});
export type ParallelOp = OpOf<typeof Parallel>;

/** Moves the body to `point` as one iteration, followed by its reductions into `totals`. Gives the new totals. */
export function inlineParallelBody(
  rw: Rewriter,
  loop: ParallelOp,
  point: InsertionPoint,
  counters: readonly Value[],
  totals: readonly Value[],
): Value[] {
  const { terminator } = loop.body.entry;
  rw.inlineBlock(loop.body.entry, point, counters);
  const combined = totals.map(
    (total, i) => rw.inlineBody(terminator.regions[i].entry, before(terminator), [total, terminator.operands[i]])[0],
  );
  rw.erase(terminator);
  return combined;
}

RegionFlow.implement(Parallel, flowOf);
Loop.implement(Parallel, (op) => loopViewOf(op, NONE));
