import * as linalg from '../../../dialects/linalg/index.ts';
import { definePatternPass, pattern, type Rewriter, takeRegion } from '../../../ir/index.ts';

/** Replaces a named op with the `linalg.generic` that it stands for. A generic is given back as it is. */
export function generalize(
  rw: Rewriter,
  { op, inputs, inits, maps, iterators }: linalg.StructuredOp,
): linalg.GenericOp {
  if (op.is(linalg.Generic)) return op;
  const generic = linalg.buildGeneric(rw.focus(op), { inputs, inits, maps, iterators }, takeRegion(op.regions[0]));
  rw.replace(op, generic);
  return generic;
}

/** linalg.matmul  =>  linalg.generic { arith.mulf, arith.addf } */
export const generalizeNamedOp = pattern('generalize-named-op', linalg.Structured, {
  match: (op) => (op.is(linalg.Generic) ? 'the op is generic already' : linalg.structured(op)),
  rewrite(view, rw) {
    generalize(rw, view);
  },
});

definePatternPass('linalg-generalize-named-ops', {
  summary: 'Turns every named structured op into linalg.generic.',
  patterns: () => [generalizeNamedOp],
});
