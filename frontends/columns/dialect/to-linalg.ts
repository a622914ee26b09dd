import * as arith from '../../../api/dialects/arith.ts';
import * as linalg from '../../../api/dialects/linalg.ts';
import * as memref from '../../../api/dialects/memref.ts';
import {
  AffineMap,
  anyOp,
  definePass,
  Elementwise,
  Mapping,
  pattern,
  rewriteOnce,
  type Value,
} from '../../../api/index.ts';
import { Overflows, Read, Rows, Write } from './ops.ts';
import { whyNotWiden } from './widen.ts';

const Plain = anyOp(Read, Write, arith.Constant);

/** col.rows with no bitmap, branch or check  =>  linalg.generic */
const rowsToGeneric = pattern('rows-to-generic', Rows, {
  match(op) {
    if (op.inits.length > 0) return 'it carries values from row to row';
    if (op.findAll(Write).length === 0) return 'it writes no column';
    const other = op.body.entry.bodyOps.find(
      (inner) => inner.is(Overflows) || !(inner.is(Plain) || inner.has(Elementwise)),
    );
    return (
      whyNotWiden(op) ?? (other ? `it holds ${other.name}` : { reads: op.findAll(Read), writes: op.findAll(Write) })
    );
  },
  rewrite({ reads, writes }, rw, op) {
    const rowsOf = ({ column }: { column: Value }): Value =>
      rw.emit(memref.SubView, { source: column, offsets: [0], sizes: [op.count], strides: [1] });
    const [inputs, inits] = [reads.map(rowsOf), writes.map(rowsOf)];
    const maps = [...inputs, ...inits].map(() => AffineMap.identity(1));
    linalg.buildGeneric(rw, { inputs, inits, maps, iterators: ['parallel'] }, (args) => {
      const mapping = new Mapping(
        reads.map(({ value }) => value),
        args.slice(0, reads.length),
      );
      for (const inner of op.body.entry.bodyOps) if (!inner.is(anyOp(Read, Write))) rw.clone(inner, mapping);
      return writes.map(({ value }) => mapping.get(value));
    });
    return [];
  },
});

export const columnsToLinalg = definePass('convert-columns-to-linalg', {
  summary: 'Turns loops over rows that have no NULLs, branches or checks into linalg ops, which threads can share.',
  creates: ['linalg', 'memref'],
  run: (root) => rewriteOnce(root, [rowsToGeneric]),
});
