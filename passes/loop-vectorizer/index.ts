import * as affine from '../../dialects/affine/index.ts';
import * as scf from '../../dialects/scf/index.ts';
import {
  anyOp,
  before,
  Dim,
  definePass,
  isMemRefType,
  Loop,
  type OpOf,
  option,
  type PassOption,
  Rewriter,
  report,
} from '../../ir/index.ts';
import { FALLBACK_ATTR } from '../analysis/memory/index.ts';
import { targetOption } from '../target/option.ts';
import { analyzeLoop } from './analysis.ts';
import { choose, type VectorizeOptions } from './choice.ts';
import { emitVectorLoops } from './emit-loops.ts';
import { makeWorkingCopy, tidy } from './prepare.ts';
import { isLaneType } from './steps.ts';

const AnyFor = anyOp(scf.For, affine.For);

/** Turns an innermost loop into vector code if that is safe and pays. Says what it chose, or why the loop stays as it is. */
export function vectorizeLoop(
  rw: Rewriter,
  original: OpOf<typeof AnyFor>,
  options: VectorizeOptions,
): { summary: string } | string {
  if (options.factor?.isUnit) return 'the factor is 1';
  // Most of the loops that come by are vector code already, and are not worth a copy.
  const odd = original.regions[0].entry.ops
    .flatMap(({ results }) => results)
    .find(({ type }) => !isLaneType(type) && !isMemRefType(type));
  if (odd) return `it works on ${odd.type}, which is no lane of a vector`;
  const { scope, loop } = makeWorkingCopy(rw, original);
  function decline(reason: string): string {
    rw.erase(scope);
    return reason;
  }
  if (loop.isErased) return decline('it does nothing');
  const analysis = analyzeLoop(loop, options);
  if (typeof analysis === 'string') return decline(analysis);
  if (analysis.tripCount !== undefined && analysis.tripCount < 2) return decline('it has fewer than two iterations');
  const choice = choose(analysis, options);
  if (typeof choice === 'string') return decline(choice);
  emitVectorLoops(rw, analysis, choice);
  tidy(rw, scope);
  rw.replace(original, rw.inlineBody(scope.regions[0].entry, before(scope)));
  rw.erase(scope);
  return choice;
}

export const factorOption: PassOption<Dim | undefined> = {
  help: 'Forces the number of lanes: 8, or [4] for a scalable vector. 1 leaves loops scalar',
  initial: undefined,
  summary: 'a number from 1 to 256, in brackets if it is scalable',
  read(text) {
    const size = Number(/^(?:(\d+)|\[(\d+)\])$/.exec(text)?.slice(1).join(''));
    return size >= 1 && size <= 256 ? Dim.get(size, text.startsWith('[')) : undefined;
  },
};

export const vectorizeLoops = definePass('vectorize-loops', {
  summary: 'Turns innermost scf.for and affine.for loops into vector code, at the factor that a cost model picks.',
  options: {
    target: targetOption,
    fastMath: option.boolean('Reorders reductions of floats whatever their fast-math flags say'),
    inlineMath: option.boolean('Counts on --approximate-vector-math to follow, for the cost of exp, sin and their kin'),
    factor: factorOption,
    interleave: option.choice('Forces the number of vectors in each iteration', ['auto', '1', '2', '4', '8']),
    tail: option.choice('How to do the iterations that fill no vector', ['auto', 'masked', 'scalar']),
    explain: option.boolean('Remarks on each loop: the costs by factor, or why it stays scalar'),
  },
  creates: ['vector', 'scf', 'arith', 'memref'],
  run(root, { explain, interleave, ...options }) {
    const rw = new Rewriter();
    const forced = interleave === 'auto' ? undefined : Number(interleave);
    for (const loop of root.findAll(AnyFor).filter((op) => op !== root && op.findAll(Loop).length === 1)) {
      if (loop.attrs.has(FALLBACK_ATTR)) continue;
      const { loc } = loop;
      const outcome = vectorizeLoop(rw, loop, { ...options, interleave: forced });
      if (explain)
        report(
          'remark',
          loc,
          typeof outcome === 'string' ? `stays scalar: ${outcome}` : `vectorized: ${outcome.summary}`,
        );
    }
  },
});
