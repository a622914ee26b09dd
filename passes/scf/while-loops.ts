/** Between scf.for and scf.while, and from a test before the body to one after it. */
import * as arith from '../../dialects/arith/index.ts';
import * as scf from '../../dialects/scf/index.ts';
import {
  type Block,
  type Builder,
  definePass,
  definePatternPass,
  lowering,
  Mapping,
  type OpOf,
  option,
  pattern,
  Rewriter,
  rewriteGreedily,
  sameElements,
  type Value,
} from '../../ir/index.ts';
import { constantBound, provably } from '../analysis/value-bounds/index.ts';

/** Copies a block's ops, and gives what its terminator would take. */
function cloneBody(builder: Builder, block: Block, args: readonly Value[]): Value[] {
  const mapping = new Mapping(block.args, args);
  for (const op of block.bodyOps) builder.clone(op, mapping);
  return mapping.getAll(block.terminator.operands);
}

/** `for i = a to b step s`  =>  `while (i = a) i < b do i + s` */
const forToWhile = lowering('for-to-while', scf.For, (loop, rw) => {
  const predicate = loop.unsignedCmp ? 'ult' : 'slt';
  return scf
    .whileLoop(
      rw,
      [loop.lowerBound, ...loop.initArgs],
      (args) => ({ condition: rw.emit(arith.CmpI, { predicate, lhs: args[0], rhs: loop.upperBound }), args }),
      (args) => [rw.emit(arith.AddI, { lhs: args[0], rhs: loop.step }), ...cloneBody(rw, loop.body.entry, args)],
    )
    .results.slice(1);
});

/** The step from the last value below `upper` may go past the greatest integer of the type. */
function mayWrap(increment: OpOf<typeof arith.AddI>, upper: Value, step: Value): boolean {
  const [end, stride] = [upper, step].map((value) => constantBound(value, 'upper') ?? Number.POSITIVE_INFINITY);
  if (stride === 1 || increment.overflowFlags.includes('nsw')) return false;
  return end + stride > 2 ** (arith.widthOf(step.type) - 1) || !Number.isSafeInteger(end + stride);
}

/** `while (i = a) i < b do i + s`  =>  `for i = a to b step s` */
const whileToFor = pattern('uplift-while-to-for', scf.While, {
  match(loop) {
    const [test, body] = [loop.before.entry, loop.after.entry];
    const [condition, ...passed] = test.terminator.operands;
    const compare = condition.producer(arith.CmpI);
    if (!compare || !sameElements(test.bodyOps, [compare])) return 'its test is more than a comparison';
    if (passed.length !== test.args.length || !test.args.every((arg) => passed.includes(arg)))
      return 'its test does not pass on each value once';
    if (compare.predicate !== 'slt' && compare.predicate !== 'sgt') return 'its test is no signed, strict comparison';
    const [counter, upper] = compare.predicate === 'slt' ? compare.operands : compare.operands.toReversed();
    if (counter.argumentOf !== test || loop.encloses(upper)) return 'it compares no counter with a fixed bound';
    const inBody = body.args[passed.indexOf(counter)];
    const increment = body.terminator.operands[counter.index].producer(arith.AddI);
    const step = increment?.operands.includes(inBody) && increment.operands.find((value) => !loop.encloses(value));
    if (!increment || !step) return 'its counter does not advance by a fixed step';
    if (!provably(step, '>', 0)) return 'its step is not known to be positive';
    if (mayWrap(increment, upper, step)) return 'its counter may wrap around, and so pass the test again';
    return { position: counter.index, order: passed.map((arg) => arg.index), upper, step };
  },
  rewrite({ position, order, upper, step }, rw, loop) {
    const lower = loop.inits[position];
    const arranged = (counter: Value, others: readonly Value[]): Value[] =>
      order.map((from) => others.toSpliced(position, 0, counter)[from]);
    const { results } = scf.forLoop(
      rw,
      { lower, upper, step, inits: loop.inits.toSpliced(position, 1) },
      (i, carried) => cloneBody(rw, loop.after.entry, arranged(i, carried)).toSpliced(position, 1),
    );
    // The counter leaves the loop with the first value that fails the test.
    const length = rw.fold(arith.SubI, { lhs: rw.fold(arith.MaxSI, { lhs: upper, rhs: lower }), rhs: lower });
    const advance = rw.fold(arith.MulI, { lhs: rw.fold(arith.CeilDivUI, { lhs: length, rhs: step }), rhs: step });
    return arranged(rw.fold(arith.AddI, { lhs: lower, rhs: advance }), results);
  },
});

/** `while (test) body`  =>  `if (test) do body while (test)`. A loop that tests last already is left, unless `force`. */
export function rotateWhile(rw: Rewriter, loop: scf.WhileOp, force = false): scf.IfOp | string {
  const [test, body] = [loop.before.entry, loop.after.entry];
  if (!force && body.bodyOps.length === 0) return 'its test comes last already';
  const [enters, ...first] = cloneBody(rw.focus(loop), test, loop.inits);
  function iterate(carried: readonly Value[]): { condition: Value; args: Value[] } {
    const [condition, ...args] = cloneBody(rw, test, cloneBody(rw, body, carried));
    return { condition, args };
  }
  const guard = scf.ifThenElse(
    rw,
    enters,
    () => scf.whileLoop(rw, first, iterate, (args) => args).results,
    () => first,
  );
  rw.replace(loop, guard);
  return guard;
}

export const convertForToWhile = definePatternPass('scf-for-to-while', {
  summary: 'Turns each scf.for into an scf.while.',
  removes: ['scf.for'],
  creates: ['scf.while', 'arith'],
  patterns: () => [forToWhile],
});

export const upliftWhileToFor = definePatternPass('scf-uplift-while-to-for', {
  summary: 'Turns each scf.while that counts up to a fixed bound into an scf.for.',
  creates: ['scf.for', 'arith'],
  patterns: () => [whileToFor],
});

export const rotateWhileLoops = definePass('scf-rotate-while', {
  summary: 'Moves the test of each scf.while after its body, and guards the first iteration with an scf.if.',
  options: { forceCreateCheck: option.boolean('Also rotates loops that test last already, and folds nothing after.') },
  creates: ['scf.if'],
  run(root, { forceCreateCheck }) {
    for (const loop of root.findAll(scf.While)) rotateWhile(new Rewriter(), loop, forceCreateCheck);
    if (!forceCreateCheck) rewriteGreedily(root, []);
  },
});
