/** Simplifies reductions and contractions. */
import {
  anyOp,
  type Builder,
  canonical,
  canonicalPatterns,
  numberIn,
  type Value,
  VectorType,
} from '../../../ir/index.ts';
import * as arith from '../../arith/index.ts';
import { extract, shapeCast } from '../builders.ts';
import { arithKindOf, combine, identityOf } from '../kinds.ts';
import { maskablePattern } from '../patterns.ts';
import { Contraction } from '../products.ts';
import { MultiDimReduction, Reduction } from '../reductions.ts';
import { dimsOf } from '../types.ts';

/** The same elements in the dims of `model`, which may be a scalar. */
function reshapeLike(builder: Builder, vector: Value, model: Value): Value {
  if (model.is(VectorType)) return shapeCast(builder, vector, model.type.dims);
  return extract(
    builder,
    vector,
    dimsOf(vector.type).map(() => 0),
  );
}

canonicalPatterns.push(
  /** reduction <add> x, acc : vector<1>  =>  x[0] + acc */
  maskablePattern('reduce-one-element', Reduction, {
    handlesMask: true,
    match: (op) => op.vector.type.fixedCount === 1 || 'the vector may have more than one element',
    rewrite(_, rw, { vector, acc, dest, kind, fastmath }, mask) {
      const condition = mask && reshapeLike(rw, mask, dest);
      const element = reshapeLike(rw, vector, dest);
      if (acc) return combine(rw, kind, element, acc, condition, fastmath);
      if (!condition) return element;
      return rw.create(arith.Select, {
        condition,
        trueValue: element,
        falseValue: rw.constant(identityOf(kind, dest.type), dest.type),
      });
    },
  }),
  /** multi_reduction <add> x, acc [1] : vector<4x1>  =>  acc + shape_cast x */
  maskablePattern('reduce-unit-dims', MultiDimReduction, {
    handlesMask: true,
    match({ source, reductionDims, kind }) {
      if (!arithKindOf(kind, source.type)) return 'the kind does not apply to the elements';
      return (
        reductionDims.every((dim) => source.type.dims[dim]?.isUnit) || 'a reduced dim may have more than one element'
      );
    },
    rewrite(_, rw, { source, acc, kind }, mask) {
      const condition = mask && reshapeLike(rw, mask, acc);
      const total = combine(rw, kind, acc, reshapeLike(rw, source, acc));
      return condition ? rw.create(arith.Select, { condition, trueValue: total, falseValue: acc }) : total;
    },
  }),
);

/** (contract a, b, 0) + c  =>  contract a, b, c */
canonical('accumulate-in-contraction', anyOp(arith.AddI, arith.AddF), {
  match({ lhs, rhs }) {
    for (const [term, acc] of [
      [lhs, rhs],
      [rhs, lhs],
    ]) {
      const contraction = term.producer(Contraction);
      if (contraction?.kind === 'add' && Number(numberIn(contraction.acc.constant)) === 0) return { contraction, acc };
    }
    return 'neither side is a contraction that sums from zero';
  },
  rewrite: ({ contraction, acc }, rw) => rw.recreate(contraction, { acc }),
});
