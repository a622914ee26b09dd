/** Bounds as ops. */

import * as affine from '../../../dialects/affine/index.ts';
import * as arith from '../../../dialects/arith/index.ts';
import * as memref from '../../../dialects/memref/index.ts';
import * as tensor from '../../../dialects/tensor/index.ts';
import { type Builder, index, isTensorType, type Mixed, Value } from '../../../ir/index.ts';
import type { Quantity, Term } from './interface.ts';
import { type BoundKind, type SymbolicBound, symbolicBound } from './queries.ts';

function indexFor(builder: Builder, quantity: Quantity): Value {
  if (quantity instanceof Value)
    return quantity.type === index ? quantity : builder.emit(arith.IndexCast, { in: quantity, out: index });
  const { value: source, dim } = quantity;
  const fields = { source, index: builder.index(dim) };
  return isTensorType(source.type) ? builder.emit(tensor.Dim, fields) : builder.emit(memref.Dim, fields);
}

/** The bound's map on index values, with a `dim` op for each size. */
export function appliedBound(builder: Builder, { map, operands }: SymbolicBound): affine.AppliedMap {
  return affine.canonicalizeMap({ map, operands: operands.map((quantity) => indexFor(builder, quantity)) });
}

/** A number or an existing value where the bound comes to that, else an `affine.apply`. */
export function buildBound(builder: Builder, bound: SymbolicBound): Mixed {
  const applied = appliedBound(builder, bound);
  const [expr] = applied.map.results;
  if (expr.kind === 'constant')
    return Number.isSafeInteger(Number(expr.value)) ? Number(expr.value) : builder.index(expr.value);
  return affine.operandFor(applied, expr) ?? affine.emitApply(builder, applied);
}

/** Builds an inclusive bound from quantities that `mayUse` accepts, which must be in sight of the builder. */
export function reifyBound(
  builder: Builder,
  term: Term,
  kind: BoundKind,
  mayUse: (quantity: Quantity) => boolean,
): Mixed | undefined {
  const bound = symbolicBound(term, kind, mayUse);
  return bound && buildBound(builder, bound);
}
