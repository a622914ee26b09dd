import * as affine from '../../dialects/affine/index.ts';
import { type Block, definePass, fail, Mapping, type Operation, option, Rewriter, range } from '../../ir/index.ts';
import { Callers } from '../analysis/memory/index.ts';
import {
  type Dependence,
  describeDependence,
  distanceIn,
  firstDependence,
  mayRunBackwards,
} from './analysis/dependences.ts';
import { onlyReduces } from './analysis/sequential.ts';
import {
  commonLoops,
  explainOption,
  explainRefusal,
  hasBoundsOutside,
  outermostLoops,
  promoteIfOneIteration,
} from './nests.ts';
import { mapCounter, splitRemainder, type Unrolled, whyNotDivisible } from './unroll.ts';

/** The target is in an earlier part of the body of `loop`, with a loop between the two or around one of them. */
function isInEarlierPart({ source, target }: Dependence, loop: affine.ForOp): boolean {
  const ops = affine.bodyOf(loop).ops;
  const [from, to] = [source, target].map(({ op }) => ops.findIndex((outer) => outer.contains(op)));
  return to < from && ops.slice(to, from + 1).some((op) => op.is(affine.For));
}

/** Iterations that are jammed together advance through the inner loops side by side. */
function isBrokenByJam(carried: Dependence, loop: affine.ForOp, factor: number): boolean {
  const dependence = { ...carried, from: carried.from.branch() };
  const { system } = dependence.from;
  if (system.add(distanceIn(dependence, loop), '<', factor * loop.step).isEmpty()) return false;
  const common = commonLoops([dependence.source.op, dependence.target.op], loop);
  const inner = common.slice(1);
  if (inner.some((next, i) => mayRunBackwards(dependence, next, inner.slice(0, i)))) return true;
  for (const next of inner) system.add(distanceIn(dependence, next), '==', 0);
  return isInEarlierPart(dependence, common[common.length - 1]) && !system.isEmpty();
}

function whyNotJammable(loop: affine.ForOp, factor: number, callers: Callers): string | undefined {
  const inner = loop.findAll(affine.For).filter((nested) => nested !== loop);
  if (!inner.every((nested) => hasBoundsOutside(nested, loop))) return 'the bounds of an inner loop are not fixed';
  if (!onlyReduces(loop)) return 'the loop carries a value that is no reduction';
  const broken = firstDependence([loop], callers, (dependence) => isBrokenByJam(dependence, loop, factor));
  return whyNotDivisible(loop, factor) ?? (broken && describeDependence(broken));
}

/** The further iterations that are done along with the first. */
interface Copies {
  readonly mappings: readonly Mapping[];
  /** Sets up the mapping of one copy, before it gets a run of ops. */
  prepare(copy: number): void;
}

function jamLoop(rewriter: Rewriter, loop: affine.ForOp, copies: Copies): void {
  const { mappings } = copies;
  const count = loop.inits.length;
  const [args, results] = [affine.carriedArgsOf(loop), loop.results];
  const body = affine.bodyOf(loop);
  if (count === 0) {
    jamBlock(rewriter, body, copies);
    return;
  }
  rewriter.focus(loop);
  for (const copy of mappings.keys()) copies.prepare(copy);
  const inits = mappings.flatMap((mapping) => mapping.getAll(loop.inits));
  const wider = affine.carryMore(rewriter, loop, inits, (added) => {
    for (const [i, mapping] of mappings.entries()) mapping.setAll(args, added.slice(i * count, (i + 1) * count));
    jamBlock(rewriter, body, copies);
    for (const copy of mappings.keys()) copies.prepare(copy);
    return mappings.flatMap((mapping) => mapping.getAll(body.terminator.operands));
  });
  for (const [i, mapping] of mappings.entries())
    mapping.setAll(wider.results.slice(0, results.length), wider.results.slice((i + 1) * count, (i + 2) * count));
}

/** Repeats each run of ops between loops, and goes into the loops. */
function jamBlock(rewriter: Rewriter, block: Block, copies: Copies): void {
  let run: Operation[] = [];
  for (const op of block.ops) {
    if (!op.is(affine.For) && op.next) {
      run.push(op);
      continue;
    }
    rewriter.focus(op);
    for (const [copy, mapping] of run.length > 0 ? copies.mappings.entries() : []) {
      copies.prepare(copy);
      for (const original of run) rewriter.clone(original, mapping);
    }
    run = [];
    if (op.is(affine.For)) jamLoop(rewriter, op, copies);
  }
  rewriter.focus(block.terminator);
}

/** Unrolls a loop, and merges the copies of the loops within it. */
export function unrollAndJam(
  rewriter: Rewriter,
  loop: affine.ForOp,
  factor: number,
  callers = new Callers(loop),
): Unrolled | string {
  const reason = factor === 1 ? undefined : whyNotJammable(loop, factor, callers);
  if (reason) return reason;
  const remainder = splitRemainder(rewriter, loop, factor);
  const { terminator } = affine.bodyOf(loop);
  const mappings = range(factor - 1).map(() => new Mapping());
  jamBlock(rewriter, affine.bodyOf(loop), {
    mappings,
    prepare(copy) {
      mapCounter(rewriter, mappings[copy], affine.variableOf(loop), (copy + 1) * loop.step);
      // Each copy of a reduction goes on from the one before it.
      const previous = mappings[copy - 1]?.getAll(terminator.operands) ?? terminator.operands;
      mappings[copy].setAll(affine.carriedArgsOf(loop), previous);
    },
  });
  rewriter.modify(terminator, () =>
    terminator.setOperands(mappings.at(-1)?.getAll(terminator.operands) ?? terminator.operands),
  );
  rewriter.update(loop, { step: loop.step * factor });
  return { main: promoteIfOneIteration(rewriter, loop) ? undefined : loop, remainder };
}

definePass('affine-loop-unroll-jam', {
  summary: 'Unrolls outermost affine loops and merges the copies of their inner loops, where no dependence forbids it.',
  options: { unrollJamFactor: option.integer('How many iterations to run side by side.', 4), ...explainOption },
  run(root, options) {
    const factor = options.unrollJamFactor;
    if (factor < 1) fail(root, `'unroll-jam-factor' must be positive, not ${factor}`);
    const callers = new Callers(root);
    for (const loop of outermostLoops(root))
      explainRefusal(loop, unrollAndJam(new Rewriter(), loop, factor, callers), 'unrolled and jammed', options);
  },
});
