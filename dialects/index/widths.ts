/** An index has 32 bits on some targets and 64 on others. Constants hold 64, and a fold must be right for both. */
import { type Attribute, IntegerAttr } from '../../ir/index.ts';

export const NARROW = { width: 32 };

export const narrowed = (value: bigint): bigint => BigInt.asIntN(NARROW.width, value);

/** The values of those constants that are integers. */
export const integersIn = (constants: readonly Attribute[]): bigint[] =>
  constants.filter((attr) => attr instanceof IntegerAttr).map((attr) => attr.value);
