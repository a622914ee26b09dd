import type { Pattern } from '../../../ir/index.ts';
import { unevenCastToShifts } from '../narrow/casts.ts';
import { type ContractionStrategy, contractionPatterns } from './contraction.ts';
import { outerProductToRows } from './outer-product.ts';
import { multiReductionPatterns, scanToSlices } from './reductions.ts';
import { flattenPackedAccess } from './rows.ts';
import { regroupRows } from './shapes.ts';
import { slicePatterns } from './slices.ts';
import { type TransposeStrategy, transposePatterns, transposeToRowShuffles } from './transpose.ts';

export interface NativeStrategies {
  readonly contraction: ContractionStrategy;
  readonly transpose: TransposeStrategy;
}

/** Outer products keep every lane busy, and add in the order that the interpreter does. */
const FASTEST: NativeStrategies = { contraction: 'outerproduct', transpose: 'eltwise' };

/** Rewrites the ops on vector values that have no counterpart in LLVM. */
export function nativeValuePatterns({ contraction, transpose }: NativeStrategies = FASTEST): Pattern[] {
  return [
    ...contractionPatterns(contraction),
    outerProductToRows,
    ...multiReductionPatterns('inner-parallel'),
    scanToSlices,
    transposeToRowShuffles,
    ...transposePatterns(transpose),
    regroupRows,
    ...slicePatterns,
    flattenPackedAccess,
    unevenCastToShifts,
  ];
}
