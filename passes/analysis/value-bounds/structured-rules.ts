/** The rules of the linalg and vector dialects. The sizes of their tensor results follow from their destinations. */
import * as linalg from '../../../dialects/linalg/index.ts';
import * as vector from '../../../dialects/vector/index.ts';
import { defineBounds, sizeAlong } from './interface.ts';

defineBounds(linalg.Index, {
  integer(op, result, facts) {
    facts.add(result, '>=', 0);
    const [first] = linalg.Structured.of(op.parentOp)?.dimsOfLoop(op.dim) ?? [];
    if (first) facts.add(result, '<', sizeAlong(first.use.value, first.dim));
  },
});

defineBounds(vector.VectorScale, { integer: (_op, _result, facts) => facts.vscale });
