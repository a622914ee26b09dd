/** Canonical forms of the ops that apply one map. */
import { type AffineExpr, anyOp, canonical, sameElements, simplifyExpr, summands } from '../../../ir/index.ts';
import { AnyAccess, Prefetch, subscriptsOf } from '../access.ts';
import { type AppliedMap, canonicalizeMap, MapInputs, operandFor, sameApplied, withResults } from '../applied-map.ts';
import { Apply, MinOrMax } from '../apply.ts';
import { composeMap, emitApply } from '../compose.ts';
import { tightenMap } from '../tighten.ts';

function simplified(applied: AppliedMap): AppliedMap | string {
  const result = tightenMap(canonicalizeMap(composeMap(applied)));
  return sameApplied(result, applied) ? 'the map is as simple as it gets' : result;
}

/** apply f(apply g(x))  =>  apply (f . g)(x) */
canonical('compose-applied-map', Apply, {
  match: simplified,
  rewrite: ({ map, operands }, rw, op) => rw.update(op, { map, mapOperands: operands }),
});

/** load m[apply g(x)]  =>  load m[g(x)] */
canonical('compose-subscripts', anyOp(AnyAccess, Prefetch), {
  match: (op) => simplified(subscriptsOf(op)),
  rewrite: ({ map, operands }, rw, op) => rw.update(op, { map, indices: operands }),
});

/** min (a)  =>  apply (a) */
canonical('extreme-of-one', MinOrMax, {
  match: (op) => op.map.numResults === 1 || 'the map has several results',
  rewrite: (_, rw, op) => emitApply(rw, op),
});

/** min (a, b, a)  =>  min (a, b) */
canonical('extreme-without-repeats', MinOrMax, {
  match({ map }) {
    const distinct = new Set(map.results);
    return distinct.size < map.numResults ? map.withResults([...distinct]) : 'no result is repeated';
  },
  rewrite: (map, rw, op) => rw.update(op, { map }),
});

/** min (a, min (b, c))  =>  min (a, b, c) */
canonical('merge-nested-extremes', MinOrMax, {
  match(op) {
    const inner = op.map.results.map((result) => {
      const producer = operandFor(op, result)?.producer(MinOrMax);
      return producer?.def === op.def && producer !== op ? producer : undefined;
    });
    if (!inner.some(Boolean)) return 'no result comes from an op of the same kind';
    const inputs = new MapInputs();
    const own = inputs.append(op).filter((_, i) => !inner[i]);
    return inputs.apply([...own, ...inner.flatMap((producer) => (producer ? inputs.append(producer) : []))]);
  },
  rewrite: ({ map, operands }, rw, op) => rw.update(op, { map, operands }),
});

/** min (apply g(x), b)  =>  min (g(x), b) */
canonical('compose-extreme', MinOrMax, {
  match: simplified,
  rewrite: ({ map, operands }, rw, op) => rw.update(op, { map, operands }),
});

/** The factor of each input, then the constant; undefined unless `expr` is linear. */
export function coefficientsOf(expr: AffineExpr, numDims: number, numSymbols: number): bigint[] | undefined {
  const row = new Array<bigint>(numDims + numSymbols + 1).fill(0n);
  for (const term of summands(simplifyExpr(expr))) {
    const [input, factor] =
      term.kind === 'mul' && term.rhs.kind === 'constant' ? [term.lhs, term.rhs.value] : [term, 1n];
    if (input.isBinary) return undefined;
    if (input.kind === 'constant') row[numDims + numSymbols] += input.value * factor;
    else row[input.kind === 'dim' ? input.position : numDims + input.position] += factor;
  }
  return row;
}

/** min (d0 + 1, 4)  =>  min (4, d0 + 1), so that equal ops look the same. */
canonical('sort-extreme-results', MinOrMax, {
  match(op) {
    const { results, numDims, numSymbols } = op.map;
    const rows = results.flatMap((expr) => {
      const row = coefficientsOf(expr, numDims, numSymbols);
      return row ? [{ expr, row }] : [];
    });
    if (rows.length < results.length) return 'a result is not linear';
    rows.sort((a, b) => Number(a.row.map((factor, i) => factor - b.row[i]).find(Boolean) ?? 0));
    const sorted = rows.map(({ expr }) => expr);
    return sameElements(sorted, results) ? 'the results are in order' : withResults(op, sorted);
  },
  rewrite: ({ map }, rw, op) => rw.update(op, { map }),
});
