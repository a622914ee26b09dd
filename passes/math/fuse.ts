import * as arith from '../../dialects/arith/index.ts';
import * as math from '../../dialects/math/index.ts';
import { before, definePatternPass, pattern, sameElements } from '../../ir/index.ts';

/** a * b + c  =>  fma(a, b, c), if both ops allow contraction */
export const upliftToFma = pattern('uplift-to-fma', arith.AddF, {
  match({ lhs, rhs, fastmath }) {
    if (!fastmath.includes('contract')) return 'the sum does not allow contraction';
    for (const [term, c] of [
      [lhs, rhs],
      [rhs, lhs],
    ]) {
      const product = term.producer(arith.MulF);
      if (product?.fastmath.includes('contract')) {
        return { a: product.lhs, b: product.rhs, c, fastmath: arith.commonFlags(fastmath, product.fastmath) };
      }
    }
    return 'neither addend is a product that allows contraction';
  },
  rewrite: (fields, rw) => rw.create(math.Fma, fields),
});

export const mathUpliftToFma = definePatternPass('math-uplift-to-fma', {
  summary: 'Fuses products into the sums that use them, where both allow contraction.',
  creates: ['math'],
  patterns: () => [upliftToFma],
});

/** sin(x), cos(x)  =>  sincos(x) */
const fuseSinAndCos = pattern('fuse-sin-and-cos', math.Sin, {
  match: (sin) =>
    sin.operand.users.find(
      (user) => user.def === math.Cos && user.block === sin.block && sameElements(arith.fastMathOf(user), sin.fastmath),
    ) ?? 'the block has no cosine of the same angle with the same flags',
  rewrite(cos, rw, sin) {
    const both = rw.at(before(sin.isBefore(cos) ? sin : cos), () =>
      rw.create(math.Sincos, { operand: sin.operand, fastmath: sin.fastmath }),
    );
    rw.replace(cos, both.cos);
    return both.sin;
  },
});

export const mathSincosFusion = definePatternPass('math-sincos-fusion', {
  summary: 'Computes the sine and the cosine of one angle with one op.',
  creates: ['math'],
  patterns: () => [fuseSinAndCos],
});
