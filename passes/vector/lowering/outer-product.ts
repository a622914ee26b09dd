/** Outer products as multiply-adds of rows. */

import * as arith from '../../../dialects/arith/index.ts';
import * as vector from '../../../dialects/vector/index.ts';
import { type Builder, FloatType, type Value, VectorType } from '../../../ir/index.ts';
import { assemble, zerosOf } from './pieces.ts';

export const multiply = (b: Builder, x: Value, y: Value): Value => vector.combine(b, 'mul', x, y);

/** `acc kind (x * y)` where `mask` is true, and `acc` elsewhere. */
export function multiplyInto(
  b: Builder,
  kind: vector.CombiningKind,
  [x, y]: readonly Value[],
  acc: Value | undefined,
  mask: Value | undefined,
): Value {
  if (!acc) return multiply(b, x, y);
  const fuses = kind === 'add' && acc.is(VectorType) && acc.type.element instanceof FloatType;
  if (!fuses) return vector.combine(b, kind, multiply(b, x, y), acc, mask);
  const fused = b.emit(vector.FMA, { lhs: x, rhs: y, acc });
  return mask ? b.emit(arith.Select, { condition: mask, trueValue: fused, falseValue: acc }) : fused;
}

/** outerproduct(a, b, c)  =>  row i is fma(broadcast(a[i]), b, c[i]) */
export const outerProductToRows = vector.maskablePattern('outer-product-to-rows', vector.OuterProduct, {
  handlesMask: true,
  match: ({ result: { type } }) => (type.rank > 1 && type.dims[0].scalable ? 'its rows cannot be counted' : true),
  rewrite(_, rw, { lhs, rhs, acc, kind, result }, mask) {
    if (!rhs.is(VectorType)) return multiplyInto(rw, kind, [lhs, vector.broadcast(rw, rhs, lhs.type)], acc, mask);
    return assemble(rw, zerosOf(rw, result.type), 1, (row) => {
      const factor = vector.broadcast(rw, vector.extract(rw, lhs, row), rhs.type);
      const [accRow, maskRow] = [acc, mask].map((whole) => whole && vector.extract(rw, whole, row));
      return multiplyInto(rw, kind, [factor, rhs], accRow, maskRow);
    });
  },
});
