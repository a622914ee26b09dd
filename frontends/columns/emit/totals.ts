/** Counts, sums and extremes: the aggregates that keep a number from row to row, so that many can share a loop. */
import type { Value } from '../../../api/index.ts';
import { INPUT_ROWS, type RowSet, type Term, type Total } from '../check/terms.ts';
import { identityOf } from '../dialect/ops.ts';
import { type DataType, I64 } from '../types.ts';
import { irType, type Val } from './arena.ts';
import type { Emitter } from './emitter.ts';

export interface Staged {
  readonly term: Term;
  readonly total: Total;
}

/** Each total keeps two numbers: how many values it has taken, and what they come to. */
export const typesKept = ({ value, kind }: Total): DataType[] => [I64, kind ? value.type : I64];

export function startOf(e: Emitter, total: Total): Value[] {
  const type = irType(typesKept(total)[1]);
  return [e.like(0), e.like(total.kind ? identityOf(total.kind, type) : 0, type)];
}

/** One loop, which takes the totals on from `starts`. If `runs` is false, it has no rows. */
export function runTotals(
  e: Emitter,
  rows: RowSet,
  totals: readonly Staged[],
  starts: readonly Value[],
  runs?: Value,
): Value[] {
  const step = ({ term: { place }, total: { value, test, kind, checked } }: Staged, count: Val, before: Val): Val[] => {
    const item = e.when(e.isTrue(e.value(test)), value.type, () => e.value(value));
    const counted = e.accumulate('add', count.data, { data: e.like(1), valid: item.valid });
    return [counted, kind ? e.accumulate(kind, before.data, item, checked && { type: checked, place }) : before];
  };
  const results = e.forRows(
    rows,
    totals.flatMap(({ total }) => [total.value, total.test]),
    () => starts.map((data) => e.present(data)),
    (carried) => e.temporarily(() => totals.flatMap((total, i) => step(total, carried[2 * i], carried[2 * i + 1]))),
    runs,
  );
  return results.map(({ data }) => data);
}

/** The totals over the input's rows that these terms need. Those of one stage depend only on earlier stages. */
export function stagesOf(terms: readonly Term[]): Staged[][] {
  const stages: Staged[][] = [];
  const depths = new Map<Term, number>();
  const depthOf = (term: Term): number => {
    let depth = depths.get(term);
    if (depth !== undefined) return depth;
    const needed = term.rows?.list ? [term.rows.list, ...term.args] : term.args;
    depth = needed.reduce((deepest, arg) => Math.max(deepest, depthOf(arg)), 0);
    const { total } = term;
    if (total?.rows === INPUT_ROWS && term.free.size === 0) {
      stages[depth] ??= [];
      stages[depth++].push({ term, total });
    }
    depths.set(term, depth);
    return depth;
  };
  for (const term of terms) depthOf(term);
  return stages;
}
