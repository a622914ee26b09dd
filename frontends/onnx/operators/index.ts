import type { Translate } from '../node.ts';
import { ARITHMETIC } from './arithmetic.ts';
import { CONVOLUTIONS } from './convolutions.ts';
import { PRODUCTS } from './products.ts';
import { SHAPES } from './shapes.ts';

/** Every operator that can be translated. */
export const OPERATORS: ReadonlyMap<string, Translate> = new Map(
  [ARITHMETIC, CONVOLUTIONS, PRODUCTS, SHAPES].flatMap((table) => Object.entries(table)),
);
