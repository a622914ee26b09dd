/** Index arithmetic on the base of a transfer, be it a tensor or a buffer. It uses only arith, and folds as it goes. */

import * as arith from '../../../dialects/arith/index.ts';
import * as linalg from '../../../dialects/linalg/index.ts';
import type { Builder, Mixed, Value } from '../../../ir/index.ts';

export function sizeOfBase(builder: Builder, base: Value, dim: number): Value {
  return builder.index(linalg.buildSize(builder, base, dim));
}

export function addOffset(builder: Builder, index: Value, offset: Mixed): Value {
  return offset === 0 ? index : builder.fold(arith.AddI, { lhs: index, rhs: builder.index(offset) });
}

/** Whether `index` lies before the end of a dim. */
export function isBeforeEnd(builder: Builder, base: Value, dim: number, index: Value): Value {
  return builder.fold(arith.CmpI, { predicate: 'slt', lhs: index, rhs: sizeOfBase(builder, base, dim) });
}

/** The conjunction of some conditions; undefined for none. */
export function allOf(builder: Builder, conditions: readonly Value[]): Value | undefined {
  return conditions.length === 0 ? undefined : conditions.reduce((lhs, rhs) => builder.fold(arith.AndI, { lhs, rhs }));
}
