/** The steps that take both `scf.for` and `affine.for`. */
import * as affine from '../../dialects/affine/index.ts';
import * as scf from '../../dialects/scf/index.ts';
import { defineTransformOp, FUNCTIONAL_FORMAT, opHandle } from '../../dialects/transform/index.ts';
import { anyOp, i64, intProp, Loop, type Operation } from '../../ir/index.ts';
import { coalesceLoops as coalesceAffine } from '../affine/coalesce.ts';
import { promoteIfOneIteration as promoteAffine } from '../affine/nests.ts';
import { unrollLoop as unrollAffine } from '../affine/unroll.ts';
import { unrollAndJam as jamAffine } from '../affine/unroll-jam.ts';
import { coalesceLoops, promoteIfOneIteration, unrollAndJam, unrollByFactor } from '../scf/index.ts';

const TARGET_FORMAT = '$target attr-dict `:` type($target)';

const notALoop = (target: Operation): string => `it takes 'scf.for' or 'affine.for', not '${target.name}'`;

defineTransformOp('transform.loop.promote_if_one_iteration', {
  summary: 'Replaces each loop that runs exactly once with its body.',
  operands: { target: opHandle },
  format: TARGET_FORMAT,
  consumes: ['target'],
  applyToEach(target, _, { rewriter }) {
    if (!Loop.of(target)) return `it takes a loop, not '${target.name}'`;
    if (target.is(affine.For)) promoteAffine(rewriter, target);
    else if (target.is(anyOp(scf.For, scf.Forall))) promoteIfOneIteration(rewriter, target);
    return [];
  },
});

function defineUnrolling(
  name: string,
  summary: string,
  unroll: typeof unrollByFactor,
  unrollAffineLoop: typeof unrollAffine,
): void {
  defineTransformOp(name, {
    summary,
    operands: { target: opHandle },
    props: { factor: intProp(i64).where('a positive 64-bit integer', (factor) => factor > 0) },
    format: TARGET_FORMAT,
    consumes: ['target'],
    applyToEach(target, { factor }, { rewriter }) {
      if (target.is(scf.For)) return unroll(rewriter, target, factor) ?? [];
      const outcome = target.is(affine.For) ? unrollAffineLoop(rewriter, target, factor) : notALoop(target);
      return typeof outcome === 'string' ? outcome : [];
    },
  });
}

defineUnrolling(
  'transform.loop.unroll',
  'Repeats the body of each loop several times in one iteration.',
  unrollByFactor,
  unrollAffine,
);
defineUnrolling(
  'transform.loop.unroll_and_jam',
  'Unrolls each loop and fuses the copies of its inner loops, unless that would break a dependence.',
  unrollAndJam,
  jamAffine,
);

defineTransformOp('transform.loop.coalesce', {
  summary: 'Makes one loop of each perfect nest whose bounds are independent.',
  operands: { target: opHandle },
  results: { transformed: opHandle },
  format: FUNCTIONAL_FORMAT,
  consumes: ['target'],
  applyToEach(target, _, { rewriter }) {
    if (!target.is(anyOp(scf.For, affine.For))) return notALoop(target);
    const loop = target.is(scf.For) ? coalesceLoops(rewriter, target) : coalesceAffine(rewriter, target);
    return typeof loop === 'string' ? loop : [loop];
  },
});
