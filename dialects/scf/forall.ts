import {
  AllocationScope,
  type Attribute,
  arrayAttrProp,
  Block,
  Builder,
  before,
  constantIndex,
  counted,
  DestinationStyle,
  DialectAttr,
  type Draft,
  defineOp,
  endOf,
  evaluateOp,
  fault,
  GraphRegions,
  ImplicitTerminator,
  type InsertionPoint,
  index,
  Jump,
  Loop,
  like,
  mixed,
  NoTerminator,
  OpaqueAttr,
  type OpOf,
  type OpParser,
  Pure,
  RecursiveEffects,
  Region,
  RegionFlow,
  type Rewriter,
  type RuntimeValue,
  rankedTensor,
  Terminator,
  typesOf,
  type Value,
  variadic,
} from '../../ir/index.ts';
import * as tensor from '../tensor/index.ts';
import { checkSpace, flowOf, inductionVars, loopViewOf, pointsOf } from './iteration-space.ts';

export const InParallel = defineOp('scf.forall.in_parallel', {
  summary: 'Ends an iteration of a forall loop with the slices that it writes into the shared results.',
  regions: { body: 'block' },
  traits: Terminator | Pure | NoTerminator | GraphRegions,
  parents: ['scf.forall'],
  syntax: {
    parse(p, draft) {
      const body = p.region();
      if (body.isEmpty) body.insert(new Block());
      draft.set({ body }).addAttrs(p.attrDict());
    },
    print(out, op) {
      out.write(' ');
      out.region(op.body);
      out.write(out.attrDict(op));
    },
  },
});

const isDeviceMapping = (attr: Attribute): boolean => attr instanceof OpaqueAttr || attr instanceof DialectAttr;

export const mappingProp = arrayAttrProp
  .where(`a list of a device's attributes`, ({ items }) => items.every(isDeviceMapping))
  .optional();

export const Forall = defineOp('scf.forall', {
  summary: 'A loop of many dimensions whose iterations may run at once, each writing its own slices of shared tensors.',
  operands: {
    lowerBound: mixed('staticLowerBound'),
    upperBound: mixed('staticUpperBound'),
    step: mixed('staticStep'),
    outputs: variadic(rankedTensor),
  },
  results: { results: variadic(like('outputs')) },
  props: {
    mapping: mappingProp,
  },
  regions: { body: 'block' },
  traits: RecursiveEffects | AllocationScope | ImplicitTerminator,
  endsWith: InParallel,
  speculatable: () => false,
  evaluate(inputs, op, machine) {
    let shared: readonly RuntimeValue[] = inputs.outputs;
    for (const point of pointsOf(inputs)) shared = machine.run(op.body, [...point, ...shared]);
    return shared;
  },
});
export type ForallOp = OpOf<typeof Forall>;

/** The body's arguments that stand for the shared tensors. */
export const sharedArgs = (loop: ForallOp): readonly Value[] => loop.body.args.slice(loop.step.length);

/** The block that holds the loop's `tensor.parallel_insert_slice` ops. */
export const insertsBlock = (loop: ForallOp): Block => loop.body.entry.terminator.regions[0].entry;

/** Moves the body to `point` as one iteration, with plain inserts for the parallel ones. Gives the shared tensors after it. */
export function inlineForallBody(
  rw: Rewriter,
  loop: ForallOp,
  point: InsertionPoint,
  counters: readonly Value[],
  shared: readonly Value[],
): Value[] {
  const { terminator } = loop.body.entry;
  const inserts = terminator.findAll(tensor.ParallelInsertSlice);
  const positions = inserts.map(({ dest }) => dest.index - counters.length);
  rw.inlineBlock(loop.body.entry, point, [...counters, ...shared]);
  const updated = [...shared];
  for (const [i, { source, offsets, sizes, strides, loc }] of inserts.entries()) {
    const dest = updated[positions[i]];
    updated[positions[i]] = rw.at(before(terminator), () =>
      rw.emit(tensor.InsertSlice, { source, dest, offsets, sizes, strides, loc }),
    );
  }
  rw.erase(terminator);
  return updated;
}

/** Each dimension counts from 0 in steps of 1. */
export function isNormalized({ lowerBound, step }: ForallOp): boolean {
  return lowerBound.every((bound) => constantIndex(bound) === 0) && step.every((size) => constantIndex(size) === 1);
}

InParallel.extend({
  verify(op) {
    const loop = op.enclosing(Forall);
    for (const insert of op.body.entry.ops) {
      if (!insert.is(tensor.ParallelInsertSlice))
        return { message: `can hold only 'tensor.parallel_insert_slice'`, at: insert };
      if (loop && !sharedArgs(loop).includes(insert.dest))
        return { message: `can insert only into the loop's 'shared_outs'`, at: insert };
    }
    return undefined;
  },
  /** Gives the shared tensors with this iteration's slices in them. */
  evaluate(_, op, machine) {
    const args = sharedArgs(op.enclosing(Forall) ?? fault('there is no loop around this op'));
    const shared = new Map(args.map((arg) => [arg, machine.valueOf(arg)]));
    for (const insert of op.body.entry.ops) {
      const operands = insert.operands.map((value, i) => (i === 1 && shared.get(value)) || machine.valueOf(value));
      const updated = evaluateOp(insert, operands, machine);
      if (!(updated instanceof Jump)) shared.set(insert.operands[1], updated[0]);
    }
    return [...shared.values()];
  },
});

function parseBounds(p: OpParser, draft: Draft, rank: number): void {
  function bounds(field: string): void {
    const items = p.mixedList('(');
    if (items.length !== rank) draft.fail(`has ${counted(rank, 'counter')}, but ${items.length} in '${field}'`);
    draft.refer(field, items);
  }
  if (p.accept('in')) {
    draft.set({ lowerBound: new Array(rank).fill(0), step: new Array(rank).fill(1) });
    bounds('upperBound');
    return;
  }
  for (const [word, field] of [
    ['=', 'lowerBound'],
    ['to', 'upperBound'],
    ['step', 'step'],
  ]) {
    p.expect(word);
    bounds(field);
  }
}

Forall.extend({
  syntax: {
    parse(p, draft) {
      const counters = p.list('(', () => p.argument({ type: index }));
      parseBounds(p, draft, counters.length);
      const shares = p.accept('shared_outs');
      const { args, inits } = shares ? p.assignments() : { args: [], inits: [] };
      const results = shares ? p.arrowTypes() : [];
      if (results.length !== args.length)
        draft.fail(`shares ${counted(args.length, 'tensor')}, but has ${counted(results.length, 'result type')}`);
      draft.set({ outputs: p.resolveAll(inits, results), results });
      const body = p.region([...counters, ...p.declare(args, results)]);
      const block = body.last ?? body.insert(new Block());
      if (!block.last?.has(Terminator))
        new Builder(endOf(block), draft.loc).create(InParallel, { body: new Region(new Block()) });
      draft.set({ body }).addAttrs(p.attrDict());
    },
    print(out, op) {
      const [lower, upper, step] = [op.lowerBound, op.upperBound, op.step].map((items) => `(${out.mixed(items)})`);
      out.write(
        ` (${out.values(inductionVars(op))}) ${isNormalized(op) ? `in ${upper}` : `= ${lower} to ${upper} step ${step}`} `,
      );
      const terminator = op.outputs.length > 0;
      if (terminator)
        out.write(
          `shared_outs(${out.assignments(sharedArgs(op), op.outputs)}) -> (${out.types(typesOf(op.results))}) `,
        );
      out.region(op.body, { args: false, terminator });
      out.write(out.attrDict(op, ['staticLowerBound', 'staticUpperBound', 'staticStep']));
    },
  },
  verify(op) {
    const mapped = op.mapping?.items.length;
    if (mapped && mapped !== op.step.length) return `has ${counted(op.step.length, 'dimension')}, but maps ${mapped}`;
    return checkSpace(op, typesOf(op.outputs));
  },
});

RegionFlow.implement(Forall, flowOf);
DestinationStyle.implement(Forall, (op) => ({ inits: op.usesOf('outputs') }));
Loop.implement(Forall, (op) => {
  const args = sharedArgs(op);
  return loopViewOf(
    op,
    op.usesOf('outputs').map((init, i) => ({ init, arg: args[i], yielded: undefined, result: op.results[i] })),
  );
});
