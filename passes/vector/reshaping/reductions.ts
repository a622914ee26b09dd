/** Other shapes for reductions of one row. They change the order of a float sum, and so may change its rounding. */
import * as arith from '../../../dialects/arith/index.ts';
import * as vector from '../../../dialects/vector/index.ts';
import { constantFloat, type Pattern, range } from '../../../ir/index.ts';

/** reduction<add>(b, reduction<add>(a, acc))  =>  reduction<add>(a + b, acc) */
const mergeSums = vector.maskablePattern('merge-sums', vector.Reduction, {
  match(op) {
    const inner = op.acc?.producer(vector.Reduction);
    if (op.kind !== 'add' || inner?.kind !== 'add') return 'it is no sum that goes on from another';
    return inner.vector.type === op.vector.type ? inner : 'the two vectors differ in length';
  },
  rewrite: (inner, rw, op) =>
    rw.emit(vector.Reduction, {
      kind: 'add',
      vector: vector.combine(rw, 'add', inner.vector, op.vector),
      acc: inner.acc,
    }),
});

/** reduction<add>((a + 0) + b)  =>  reduction<add>(a + b). A sum of negative zeros keeps its sign afterwards. */
const dropZeroAddend = vector.maskablePattern('drop-zero-addend', vector.Reduction, {
  match(op) {
    const sum = op.kind === 'add' ? op.vector.producer(arith.AddF) : undefined;
    const inner = sum?.lhs.producer(arith.AddF);
    return sum && inner && constantFloat(inner.rhs) === 0 ? { sum, lhs: inner.lhs } : 'it does not sum up a zero';
  },
  rewrite: ({ sum, lhs }, rw, op) => rw.recreate(op, { vector: rw.recreate(sum, { lhs }).result }),
});

export const chainedReductionPatterns: readonly Pattern[] = [mergeSums, dropZeroAddend];

/** reduction(v)  =>  v[0] + v[1] + ..., for a vector of at most `limit` elements */
export function reductionToScalars(limit: number): Pattern {
  return vector.maskablePattern('reduction-to-scalars', vector.Reduction, {
    match: ({ vector: { type } }) =>
      (type.fixedCount !== undefined && type.fixedCount <= limit) || `it may have more than ${limit} elements`,
    rewrite(_, rw, { vector: source, acc, kind, fastmath }) {
      const elements = range(vector.rowCount(source.type)).map((lane) =>
        vector.extract(
          rw,
          source,
          source.type.dims.map(() => lane),
        ),
      );
      return [...elements, ...(acc ? [acc] : [])].reduce((total, next) =>
        vector.combine(rw, kind, total, next, undefined, fastmath),
      );
    },
  });
}
