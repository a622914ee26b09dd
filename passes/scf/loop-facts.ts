/** Simplifications that rest on what a loop says of its counter and of the tensors that it carries. */

import * as affine from '../../dialects/affine/index.ts';
import * as scf from '../../dialects/scf/index.ts';
import * as tensor from '../../dialects/tensor/index.ts';
import { anyOp, definePatternPass, type Operation, type Pattern, pattern } from '../../ir/index.ts';
import { ValueBounds } from '../analysis/value-bounds/index.ts';

/** The result of an `affine.min` or `affine.max` that always wins, if `bounds` prove that one does. */
export function winningOption(op: affine.MinOp, bounds = new ValueBounds()): affine.AppliedMap | undefined {
  const options = op.map.results.map((result) => affine.withResults(op, [result]));
  const beats = op.def === affine.Min ? '<=' : '>=';
  const winner = options.find((option) => options.every((other) => bounds.proves(option, beats, other)));
  return winner && affine.canonicalizeMap(winner);
}

/** for i = 0 to 8 step 4 { min(4, 8 - i) }  =>  4 */
const resolveExtreme = pattern('resolve-extreme-in-loop', anyOp(affine.Min, affine.Max), {
  match: (op) => winningOption(op) ?? 'no result is proved to win always',
  rewrite: (winner, rw) => affine.emitApply(rw, winner),
});

/** dim of a carried tensor, inside or after the loop  =>  dim of its init, if each iteration keeps its sizes */
const dimOfCarried = pattern('dim-of-carried-tensor', tensor.Dim, {
  match({ source }) {
    const loop = source.op ?? source.argumentOf?.parentOp;
    const item = loop?.is(scf.For)
      ? scf.carriedBy(loop).find(({ arg, result }) => arg === source || result === source)
      : undefined;
    if (!item) return `the source is not carried by an 'scf.for'`;
    return scf.keepsShape(item.yielded.value, item.arg) ? item.init.value : 'an iteration may change its sizes';
  },
  rewrite: (source, rw, op) => rw.update(op, { source }),
});

export const loopFactPatterns: readonly Pattern[] = [resolveExtreme, dimOfCarried];

export const applyLoopFacts = definePatternPass('scf-for-loop-canonicalization', {
  summary: 'Resolves affine.min, affine.max and tensor.dim from what the loops around them guarantee.',
  patterns: () => loopFactPatterns,
});

/** The `scf.for` that is `depth` loops out from `op`, or why there is none. At depth 0, `op` itself. */
export function enclosingFor(op: Operation, depth: number): Operation | string {
  let loop: Operation | undefined = op;
  for (let level = 0; loop && level < depth; level++) loop = loop.enclosing(scf.For);
  return loop ?? `it is within fewer than ${depth} 'scf.for' loops`;
}
