import * as linalg from '../../../dialects/linalg/index.ts';
import * as tensor from '../../../dialects/tensor/index.ts';
import { definePatternsOp } from '../../../dialects/transform/index.ts';
import {
  canonicalPatternsOf,
  definePass,
  definePatternPass,
  type Operation,
  option,
  type Pattern,
  rewriteGreedily,
  rewriteOnce,
} from '../../../ir/index.ts';
import { resolveDimPatterns } from '../../memref/result-dims.ts';
import { emptyPatterns } from '../../tensor/empties.ts';
import { readInitsAsInputs } from '../fusion/operands.ts';
import { contractionPatterns } from './contractions.ts';
import { type UnitDimOptions, unitLoopPattern } from './loops.ts';
import type { RankChange } from './rank-change.ts';
import { unitPadPattern, unitSlicePatterns } from './tensors.ts';

const droppingPatterns = (options: UnitDimOptions): Pattern[] => [unitLoopPattern(options), unitPadPattern(options)];

function cleanUpPatterns(how: RankChange): Pattern[] {
  const reshapes = [
    ...unitSlicePatterns,
    ...canonicalPatternsOf(tensor.CollapseShape, tensor.ExpandShape).filter((form) => !linalg.fillForms.includes(form)),
  ];
  return [
    ...(how === 'reshapes' ? reshapes : []),
    ...linalg.fillForms,
    ...canonicalPatternsOf(tensor.Empty),
    ...emptyPatterns(),
    ...resolveDimPatterns,
  ];
}

export function foldUnitExtentDims(root: Operation, how: RankChange): void {
  rewriteOnce(root, droppingPatterns({ how }));
  rewriteGreedily(root, [readInitsAsInputs, ...cleanUpPatterns(how)]);
}

const creates = ['tensor', 'memref', 'arith', 'affine'];

definePass('linalg-fold-unit-extent-dims', {
  summary: 'Removes loops that run once and dimensions of size 1 from generic ops and pads.',
  options: { useRankReducingSlices: option.boolean('Change ranks with slices, not with reshapes') },
  creates,
  run: (root, { useRankReducingSlices }) => foldUnitExtentDims(root, useRankReducingSlices ? 'slices' : 'reshapes'),
});

definePass('linalg-drop-unit-loops', {
  summary: 'Removes chosen loops of generic ops if they run once, and leaves the reshapes as they come.',
  options: {
    loops: option.integers('The loops that may go', [0]),
    collapseEncoded: option.boolean('Reshape tensors that have an encoding too'),
  },
  creates,
  run: (root, { loops, collapseEncoded }) =>
    rewriteOnce(root, [unitLoopPattern({ how: 'reshapes', loops, throughEncodings: collapseEncoded })]),
});

definePatternPass('linalg-rank-reduce-contractions', {
  summary: 'Turns a named contraction with one batch, row or column into a simpler one, such as matmul into matvec.',
  creates,
  patterns: () => contractionPatterns,
});

for (const how of ['reshapes', 'slices'] as const) {
  definePatternsOp(`linalg.fold_unit_extent_dims_via_${how}`, {
    summary: `Removes dimensions of size 1 from generic ops and pads, with ${how}.`,
    patterns: () => [...droppingPatterns({ how }), ...cleanUpPatterns(how)],
  });
}
