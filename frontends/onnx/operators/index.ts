import type { Translate } from '../node.ts';
import { ACTIVATIONS } from './activations.ts';
import { ARITHMETIC } from './arithmetic.ts';
import { CASTS } from './casts.ts';
import { CONSTANTS } from './constants.ts';
import { CONVOLUTIONS } from './convolutions.ts';
import { FUNCTIONS } from './functions.ts';
import { GATHERS } from './gathers.ts';
import { NORMALIZATIONS } from './normalizations.ts';
import { POOLS } from './pools.ts';
import { PRODUCTS } from './products.ts';
import { REDUCTIONS } from './reductions.ts';
import { RESIZE } from './resize.ts';
import { SHAPES } from './shapes.ts';
import { SLICES } from './slices.ts';
import { SOFTMAX } from './softmax.ts';

/** Every operator that can be translated. */
export const OPERATORS: ReadonlyMap<string, Translate> = new Map(
  [
    ACTIVATIONS,
    ARITHMETIC,
    CASTS,
    CONSTANTS,
    CONVOLUTIONS,
    FUNCTIONS,
    GATHERS,
    NORMALIZATIONS,
    POOLS,
    PRODUCTS,
    REDUCTIONS,
    RESIZE,
    SHAPES,
    SLICES,
    SOFTMAX,
  ].flatMap((table) => Object.entries(table)),
);
