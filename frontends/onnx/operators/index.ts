import type { Translate } from '../node.ts';
import { ACTIVATIONS } from './activations.ts';
import { ARITHMETIC } from './arithmetic.ts';
import { ATTENTION } from './attention.ts';
import { BLOCKS } from './blocks.ts';
import { CASTS } from './casts.ts';
import { CONSTANTS } from './constants.ts';
import { CONVOLUTIONS } from './convolutions.ts';
import { DECODING } from './decoding.ts';
import { FUNCTIONS } from './functions.ts';
import { GATHERS } from './gathers.ts';
import { LOSSES } from './losses.ts';
import { NORMALIZATIONS } from './normalizations.ts';
import { POOLS } from './pools.ts';
import { PRODUCTS } from './products.ts';
import { QUANTIZATION } from './quantization.ts';
import { RECURRENT } from './recurrent.ts';
import { REDUCTIONS } from './reductions.ts';
import { RESIZE } from './resize.ts';
import { SAMPLING } from './sampling.ts';
import { SHAPES } from './shapes.ts';
import { SLICES } from './slices.ts';
import { SOFTMAX } from './softmax.ts';

/** Every operator that can be translated. */
export const OPERATORS: ReadonlyMap<string, Translate> = new Map(
  [
    ACTIVATIONS,
    ARITHMETIC,
    ATTENTION,
    BLOCKS,
    CASTS,
    CONSTANTS,
    CONVOLUTIONS,
    DECODING,
    FUNCTIONS,
    GATHERS,
    LOSSES,
    NORMALIZATIONS,
    POOLS,
    PRODUCTS,
    QUANTIZATION,
    RECURRENT,
    REDUCTIONS,
    RESIZE,
    SAMPLING,
    SHAPES,
    SLICES,
    SOFTMAX,
  ].flatMap((table) => Object.entries(table)),
);
