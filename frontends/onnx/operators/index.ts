import type { Translate } from '../node.ts';
import { ACTIVATIONS } from './activations.ts';
import { ARITHMETIC } from './arithmetic.ts';
import { ATTENTION } from './attention.ts';
import { BLOCKS } from './blocks.ts';
import { CASTS } from './casts.ts';
import { CONSTANTS } from './constants.ts';
import { CONTRIBUTED } from './contributed.ts';
import { CONTROL } from './control.ts';
import { CONVOLUTIONS } from './convolutions.ts';
import { DECODING } from './decoding.ts';
import { DEQUANTIZED } from './dequantized.ts';
import { FUNCTIONS } from './functions.ts';
import { GATHERS } from './gathers.ts';
import { LOGIC } from './logic.ts';
import { LOSSES } from './losses.ts';
import { NORMALIZATIONS } from './normalizations.ts';
import { PADDINGS } from './paddings.ts';
import { POOLS } from './pools.ts';
import { PRODUCTS } from './products.ts';
import { QUANTIZATION } from './quantization.ts';
import { RECURRENCES } from './recurrences.ts';
import { RECURRENT } from './recurrent.ts';
import { REDUCTIONS } from './reductions.ts';
import { RESIZE } from './resize.ts';
import { SAMPLING } from './sampling.ts';
import { SCATTERS } from './scatters.ts';
import { SELECTIONS } from './selections.ts';
import { SHAPES } from './shapes.ts';
import { SIGNALS } from './signals.ts';
import { SLICES } from './slices.ts';
import { SOFTMAX } from './softmax.ts';
import { SUPPRESSION } from './suppression.ts';

/** Every operator that can be translated. */
export const OPERATORS: ReadonlyMap<string, Translate> = new Map(
  [
    ACTIVATIONS,
    ARITHMETIC,
    ATTENTION,
    BLOCKS,
    CASTS,
    CONSTANTS,
    CONTRIBUTED,
    CONTROL,
    CONVOLUTIONS,
    DECODING,
    FUNCTIONS,
    GATHERS,
    LOGIC,
    LOSSES,
    NORMALIZATIONS,
    PADDINGS,
    POOLS,
    PRODUCTS,
    QUANTIZATION,
    RECURRENCES,
    RECURRENT,
    REDUCTIONS,
    RESIZE,
    SAMPLING,
    SCATTERS,
    SELECTIONS,
    SHAPES,
    SIGNALS,
    SLICES,
    SOFTMAX,
    SUPPRESSION,
    // Last, since it stands in for some of the others.
    DEQUANTIZED,
  ].flatMap((table) => Object.entries(table)),
);
