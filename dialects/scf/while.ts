import {
  anyType,
  counted,
  defineOp,
  type FlowEdge,
  fail,
  i1,
  isTrue,
  Loop,
  NONE,
  numberIn,
  type OpOf,
  Pure,
  RecursiveEffects,
  RegionFlow,
  Terminator,
  typesOf,
  variadic,
} from '../../ir/index.ts';
import { Yield } from './yield.ts';

export const Condition = defineOp('scf.condition', {
  summary: 'Ends the first region of a while loop: passes values to its second region, or out of the loop.',
  operands: { condition: i1, args: variadic(anyType) },
  traits: Terminator | Pure,
  parents: ['scf.while'],
  format: '`(` $condition `)` attr-dict ($args^ `:` type($args))?',
});
export type ConditionOp = OpOf<typeof Condition>;

export const While = defineOp('scf.while', {
  summary: 'Runs two regions in turn, until the condition that ends the first is false.',
  operands: { inits: variadic(anyType) },
  results: { results: variadic(anyType) },
  regions: { before: 'block', after: 'block' },
  traits: RecursiveEffects,
  speculatable: () => false,
  syntax: {
    parse(p, draft) {
      const { args, inits } = p.at('(') ? p.assignments() : { args: [], inits: [] };
      p.expect(':');
      const { inputs, results } = p.functionType();
      if (inputs.length !== inits.length)
        draft.fail(
          `starts from ${counted(inits.length, 'value')}, but its type has ${counted(inputs.length, 'input')}`,
        );
      draft.set({ inits: p.resolveAll(inits, inputs), results, before: p.region(p.declare(args, inputs)) });
      p.expect('do');
      draft.set({ after: p.region() }).addAttrs(p.attrDictWithKeyword());
    },
    print(out, op) {
      if (op.inits.length > 0) out.write(` (${out.assignments(op.before.args, op.inits)})`);
      out.write(` : ${out.functionType(typesOf(op.inits), typesOf(op.results))} `);
      out.region(op.before, { args: false });
      out.write(' do ');
      out.region(op.after);
      out.write(out.attrDict(op, [], true));
    },
  },
  verify(op) {
    const [first, second] = op.regions.map((region) => region.entry.terminator);
    if (!first.is(Condition)) return `needs its first region to end with 'scf.condition', not '${first.name}'`;
    return second.def === Yield ? undefined : `needs its second region to end with 'scf.yield', not '${second.name}'`;
  },
  evaluate({ inits }, op, machine) {
    for (let carried = inits; ; ) {
      const [goesOn, ...passed] = machine.run(op.before, carried);
      if (!isTrue(goesOn)) return passed;
      carried = machine.run(op.after, passed);
    }
  },
});
export type WhileOp = OpOf<typeof While>;

export function conditionOf(loop: WhileOp): ConditionOp {
  const { terminator } = loop.before.entry;
  return terminator.is(Condition) ? terminator : fail(loop, `'scf.while' has no 'scf.condition'`);
}

RegionFlow.implement(While, (op) => ({
  edges(constantOf) {
    const [test, repeat] = [conditionOf(op), op.after.entry.terminator];
    const sources = test.usesOf('args');
    const goesOn = numberIn(constantOf?.(test.condition));
    const edges: FlowEdge[] = [{ from: op, to: op.before, sources: op.uses, targets: op.before.args }];
    if (!goesOn) edges.push({ from: test, to: undefined, sources, targets: op.results });
    if (goesOn === 0n) return edges;
    edges.push({ from: test, to: op.after, sources, targets: op.after.args });
    edges.push({ from: repeat, to: op.before, sources: repeat.uses, targets: op.before.args });
    return edges;
  },
}));

Loop.implement(While, (op) => ({
  bodies: op.regions,
  inductions: NONE,
  carried: op.uses.map((init, i) => ({
    init,
    arg: op.before.args[i],
    yielded: op.after.entry.terminator.uses[i],
    result: undefined,
  })),
  tripCount: undefined,
}));
