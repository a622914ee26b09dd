import * as affine from '../../dialects/affine/index.ts';
import * as arith from '../../dialects/arith/index.ts';
import * as scf from '../../dialects/scf/index.ts';
import {
  anyOp,
  type Builder,
  constantInt,
  definePass,
  dimExpr,
  index,
  type Operation,
  option,
  type Relation,
  Rewriter,
  range,
  rewriteGreedily,
  symbolExpr,
  toMixed,
  type Value,
} from '../../ir/index.ts';
import { provably, ValueBounds } from '../analysis/value-bounds/index.ts';
import { winningOption } from './loop-facts.ts';
import { splitAt } from './split.ts';

/** The two loops, in the order that they run. */
export type Peeled = readonly [scf.ForOp, scf.ForOp];

const isPlainIndexLoop = (loop: scf.ForOp): boolean => loop.step.type === index && !loop.unsignedCmp;

/** Resolves each `affine.min` and `affine.max` in the loop that is decided by how far the counter is from `end`. */
function resolveExtremes(rw: Rewriter, loop: scf.ForOp, end: Value, relationToStep: Relation): void {
  for (const op of loop.findAll(anyOp(affine.Min, affine.Max))) {
    const bounds = new ValueBounds();
    bounds.add(bounds.of(end).sub(bounds.of(scf.inductionVar(loop))), relationToStep, loop.step);
    const winner = winningOption(op, bounds);
    if (winner) rw.replace(op, affine.emitApply(rw.focus(op), winner));
  }
}

/** Where the whole steps end. For an empty loop that must be its lower bound, or the rest would get an iteration. */
function endOfWholeSteps(builder: Builder, loop: scf.ForOp): Value {
  const { lowerBound, upperBound, step, unsignedCmp } = loop;
  const isOrdered = !unsignedCmp && provably(lowerBound, '<=', upperBound);
  const end = isOrdered
    ? upperBound
    : builder.fold(unsignedCmp ? arith.MaxUI : arith.MaxSI, { lhs: upperBound, rhs: lowerBound });
  if (isPlainIndexLoop(loop)) {
    const [from, to] = range(2).map(dimExpr);
    return builder.index(
      affine.applyFolded(builder, to.sub(to.sub(from).mod(symbolExpr(0))), [lowerBound, end, step].map(toMixed)),
    );
  }
  const length = builder.fold(arith.SubI, { lhs: end, rhs: lowerBound });
  return builder.fold(arith.SubI, { lhs: end, rhs: builder.fold(arith.RemUI, { lhs: length, rhs: step }) });
}

/** Moves a last iteration that has less than a whole step left into a loop of its own. */
export function peelLast(rw: Rewriter, loop: scf.ForOp): Peeled | string {
  const { lowerBound, upperBound } = loop;
  const step = constantInt(loop.step);
  if (step !== undefined && step <= 1n) return 'its step is not above 1';
  const bounds = new ValueBounds();
  if (bounds.proves(bounds.of(upperBound).sub(bounds.of(lowerBound)).mod(bounds.of(loop.step)), '==', 0))
    return 'its step divides its range';
  const rest = splitAt(rw, loop, endOfWholeSteps(rw.focus(loop), loop));
  if (isPlainIndexLoop(loop)) {
    resolveExtremes(rw, loop, upperBound, '>=');
    resolveExtremes(rw, rest, upperBound, '<');
  }
  return [loop, rest];
}

/** Moves the first iteration into a loop of its own. */
export function peelFirst(rw: Rewriter, loop: scf.ForOp): Peeled | string {
  const { lowerBound, upperBound, step, unsignedCmp } = loop;
  const count = scf.tripCountOf(loop);
  if (count !== undefined && count <= 1n) return 'it has no more than one iteration';
  const second = rw.focus(loop).fold(arith.AddI, { lhs: lowerBound, rhs: step });
  const runs = count !== undefined || (!unsignedCmp && provably(lowerBound, '<', upperBound));
  const bound = runs ? second : rw.emit(unsignedCmp ? arith.MinUI : arith.MinSI, { lhs: second, rhs: upperBound });
  return [loop, splitAt(rw, loop, bound)];
}

export const peelLoops = definePass('scf-for-loop-peeling', {
  summary: 'Gives the partial last iteration of each scf.for, or its first, a loop of its own.',
  options: {
    peelFront: option.boolean('Peels the first iteration, not the last.'),
    skipPartial: option.boolean('Leaves alone the loops inside a peeled iteration.', true),
  },
  run(root, { peelFront, skipPartial }) {
    const rw = new Rewriter();
    function peelWithin(parent: Operation): void {
      for (const loop of parent.findAll(scf.For).filter((op) => op !== parent && outerLoop(op, root) === parent)) {
        const peeled = peelFront ? peelFirst(rw, loop) : peelLast(rw, loop);
        const parts = typeof peeled === 'string' ? [loop] : skipPartial ? [peeled[peelFront ? 1 : 0]] : peeled;
        for (const part of parts) peelWithin(part);
      }
    }
    peelWithin(root);
    rewriteGreedily(root, []);
  },
});

function outerLoop(op: Operation, root: Operation): Operation {
  const outer = op.enclosing(scf.For);
  return outer && root.contains(outer) ? outer : root;
}
