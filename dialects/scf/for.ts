import {
  AllocationScope,
  anyType,
  before,
  type Carried,
  constantInt,
  counted,
  defineOp,
  type FlowEdge,
  fault,
  flagProp,
  ImplicitTerminator,
  index,
  Loop,
  like,
  type OpOf,
  RecursiveEffects,
  RegionFlow,
  type Rewriter,
  signlessIntegerOrIndex,
  typesOf,
  type Use,
  type Value,
  variadic,
} from '../../ir/index.ts';
import { tripCountOf } from './trip-count.ts';
import { exitEdge, Yield } from './yield.ts';

export const For = defineOp('scf.for', {
  summary: 'Counts from a lower bound up to an upper bound, carrying values from each iteration to the next.',
  operands: {
    lowerBound: signlessIntegerOrIndex,
    upperBound: like('lowerBound'),
    step: like('lowerBound'),
    initArgs: variadic(anyType),
  },
  results: { results: variadic(like('initArgs')) },
  props: { unsignedCmp: flagProp },
  regions: { body: 'block' },
  traits: RecursiveEffects | AllocationScope | ImplicitTerminator,
  endsWith: Yield,
  // With another step, the counter may wrap around and the loop never end.
  speculatable: (op) => constantInt(op.step) === 1n,
  verify({ body: { args }, lowerBound }) {
    if (args[0]?.type === lowerBound.type) return undefined;
    return `needs a counter of type ${lowerBound.type} as the first argument of its body, not ${args[0]?.type ?? 'none'}`;
  },
  evaluate({ lowerBound, upperBound, step, initArgs }, op, machine) {
    const { type } = op.lowerBound;
    const read = (bound: bigint): bigint => (op.unsignedCmp ? BigInt.asUintN(type.width, bound) : bound);
    const [end, stride] = [read(upperBound), read(step)];
    const { body } = op;
    let carried = initArgs;
    for (let counter = read(lowerBound); counter < end; counter += stride) {
      if (stride <= 0n) fault(`the step is ${stride}, but must be positive`);
      carried = machine.run(body, [type.wrap(counter), ...carried]);
    }
    return carried;
  },
});
export type ForOp = OpOf<typeof For>;

export const inductionVar = (loop: ForOp): Value => loop.body.args[0];
export const iterArgs = (loop: ForOp): readonly Value[] => loop.body.args.slice(1);

/** The loop whose counter is `value`. */
export function loopOfInductionVar(value: Value): ForOp | undefined {
  const owner = value.argumentOf?.parentOp;
  return value.index === 0 && owner?.is(For) ? owner : undefined;
}

export function carriedBy(loop: ForOp): (Carried & { readonly yielded: Use; readonly result: Value })[] {
  const { args, terminator } = loop.body.entry;
  return loop
    .usesOf('initArgs')
    .map((init, i) => ({ init, arg: args[i + 1], yielded: terminator.uses[i], result: loop.results[i] }));
}

/** See `LoopView.carryMore`. */
export function carryMore(
  rw: Rewriter,
  loop: ForOp,
  inits: readonly Value[],
  next: (args: readonly Value[]) => readonly Value[],
): ForOp {
  const initArgs = [...loop.initArgs, ...inits];
  const wider = rw.at(before(loop), () => rw.recreate(loop, { initArgs, results: typesOf(initArgs) }));
  const block = wider.body.entry;
  const args = inits.map((init) => block.addArgument(init.type, init.loc));
  const { terminator } = block;
  const yielded = rw.at(before(terminator), () => next(args));
  rw.modify(terminator, () => terminator.setOperands([...terminator.operands, ...yielded]));
  rw.replace(loop, wider.results.slice(0, loop.results.length));
  return wider;
}

For.extend({
  syntax: {
    parse(p, draft) {
      const unsignedCmp = p.accept('unsigned');
      const counter = p.operand();
      const bounds = ['=', 'to', 'step'].map((word) => {
        p.expect(word);
        return p.operand();
      });
      const carries = p.accept('iter_args');
      const { args, inits } = carries ? p.assignments() : { args: [], inits: [] };
      if (carries) p.expect('->');
      const results = carries ? p.resultTypes() : [];
      if (results.length !== args.length)
        draft.fail(`carries ${counted(args.length, 'value')}, but has ${counted(results.length, 'result type')}`);
      const type = p.accept(':') ? p.type() : index;
      const [lowerBound, upperBound, step] = p.resolveAll(bounds, type);
      const initArgs = p.resolveAll(inits, results);
      const body = p.region(p.declare([counter, ...args], [type, ...results]));
      draft.set({ lowerBound, upperBound, step, initArgs, results, unsignedCmp, body }).addAttrs(p.attrDict());
    },
    print(out, op) {
      const { lowerBound, initArgs } = op;
      out.write(`${op.unsignedCmp ? ' unsigned' : ''} ${out.value(inductionVar(op))} = ${out.value(lowerBound)}`);
      out.write(` to ${out.value(op.upperBound)} step ${out.value(op.step)}`);
      if (initArgs.length > 0)
        out.write(` iter_args(${out.assignments(iterArgs(op), initArgs)}) -> (${out.types(typesOf(initArgs))})`);
      out.write(lowerBound.type === index ? ' ' : `  : ${out.spell(lowerBound.type)} `);
      out.region(op.body, { args: false, terminator: initArgs.length > 0 });
      out.write(out.attrDict(op, ['unsignedCmp']));
    },
  },
});

RegionFlow.implement(For, (op) => ({
  edges(constantOf) {
    const { body } = op;
    const { terminator } = body.entry;
    const [sources, targets] = [op.usesOf('initArgs'), iterArgs(op)];
    const enter: FlowEdge = { from: op, to: body, sources, targets };
    const skip: FlowEdge = { from: op, to: undefined, sources, targets: op.results };
    const repeat: FlowEdge = { from: terminator, to: body, sources: terminator.uses, targets };
    const exit = exitEdge(terminator, op);
    const count = constantOf && tripCountOf(op, constantOf);
    if (count === undefined) return [enter, skip, repeat, exit];
    return count === 0n ? [skip] : count === 1n ? [enter, exit] : [enter, repeat, exit];
  },
}));

Loop.implement(For, (op) => ({
  bodies: op.regions,
  inductions: [{ variable: inductionVar(op), lower: op.lowerBound, upper: op.upperBound, step: op.step }],
  carried: carriedBy(op),
  tripCount: tripCountOf(op),
  carryMore: (rw, inits, next) => carryMore(rw, op, inits, next),
}));
