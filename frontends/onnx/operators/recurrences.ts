/** Operators that take one step after another along an axis. */

import * as scf from '../../../api/dialects/scf.ts';
import type { Mixed } from '../../../api/index.ts';
import { aroundAxis, reshape, reverse, slice } from '../arrays/layout.ts';
import { type Body, cast, nest } from '../arrays/loops.ts';
import { filled, type Operand } from '../arrays/operand.ts';
import { Scalars } from '../arrays/scalars.ts';
import { walk } from '../arrays/steps.ts';
import { FLOAT64, workingType } from '../file/data-types.ts';
import { FLOATS, type Node, NUMBERS, type Operators, type Translate } from '../node.ts';

const cumulative =
  (neutral: number, combine: Body): Translate =>
  (node) => {
    const [{ code }, [x]] = [node, node.alike(1, NUMBERS)];
    const axis = node.axis(node.numberIn(node.input(1)), x.rank);
    const turned = node.flag('reverse') ? [1] : [];
    const terms = reverse(aroundAxis(cast(x, workingType(x.type)), axis), turned);
    const [outer, length, inner] = terms.sizes;
    const f = new Scalars(code.builder, terms.type);
    // The neutral element stands before the first total, so the exclusive totals are the others, one place earlier.
    const start = filled(code, terms.type, [outer, code.add(length, 1), inner], neutral);
    const totals = walk(terms.sizes, start, (sofar, at) =>
      sofar.set([at[0], code.add(at[1], 1), at[2]], combine(f, sofar.at(at), terms.at(at))),
    );
    const wanted = slice(totals, { 1: { offset: node.flag('exclusive') ? 0 : 1, size: length } });
    return cast(reshape(reverse(wanted, turned), x.sizes), x.type);
  };

/**
 * One step of Gaussian elimination, which leaves the pivot on the diagonal. The row with the greatest pivot changes
 * places with row `k`, which is negated to keep the determinant.
 */
function eliminate(start: Operand, matrix: Mixed, k: Mixed): Operand {
  const { code, sizes } = start;
  const { builder } = code;
  const f = new Scalars(builder, start.type);
  const [next, rest] = [code.add(k, 1), code.sub(sizes[1], k)];
  const search = { lower: next, upper: sizes[1], step: 1, inits: [builder.index(k)] };
  const [best] = scf.forLoop(builder, search, (row, [sofar]) => {
    const [a, b] = [row, sofar].map((i) => f.abs(start.at([matrix, i, k])));
    return [f.select(f.exceeds(a, b), row, sofar)];
  }).results;
  const swapped = walk([rest], start, (x, [j]) => {
    const [upper, lower] = [k, best].map((row) => [matrix, row, code.add(k, j)]);
    const [a, b] = [x.at(upper), x.at(lower)];
    return x.set(lower, f.negate(a)).set(upper, b);
  });
  const [pivot, others] = [swapped.at([matrix, k, k]), code.sub(rest, 1)];
  return walk([others], swapped, (outer, [i]) => {
    const row = code.add(next, i);
    const factor = f.select(f.is(pivot, '==', 0), 0, f.div(outer.at([matrix, row, k]), pivot));
    return walk([others], outer, (x, [j]) => {
      const [above, place] = [k, row].map((which) => [matrix, which, code.add(next, j)]);
      return x.set(place, f.sub(x.at(place), f.mul(factor, x.at(above))));
    });
  });
}

function determinant(node: Node): Operand {
  const [{ code }, [x]] = [node, node.alike(1, FLOATS)];
  if (x.rank < 2) node.fail(`it needs matrices, not ${x}`);
  const batch = x.sizes.slice(0, -2);
  const [count, n] = [
    code.mul(...batch),
    code.agree(x.sizes[x.rank - 2], x.sizes[x.rank - 1], `the rows and columns of ${x}`),
  ];
  const matrices = reshape(cast(x, FLOAT64), [count, n, n]);
  const triangles = walk([count, n], matrices, (sofar, [matrix, k]) => eliminate(sofar, matrix, k));
  const [products] = nest([[triangles, [0, 1, 1]]], [[filled(code, FLOAT64, [count], 1), [0]]], (f, a, total) =>
    f.mul(total, a),
  );
  return cast(reshape(products, batch), x.type);
}

export const RECURRENCES: Operators = {
  CumProd: cumulative(1, (f, total, a) => f.mul(total, a)),
  CumSum: cumulative(0, (f, total, a) => f.add(total, a)),
  Det: determinant,
};
