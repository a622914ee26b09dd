import * as func from '../../../api/dialects/func.ts';
import * as scf from '../../../api/dialects/scf.ts';
import { anyOp, definePass, lowering, option, pattern, rewriteOnce, type Value } from '../../../api/index.ts';
import { Code } from './code.ts';
import { Check, HEADER, Overflows, Read, ReadBit, Rows, Write, WriteBit } from './ops.ts';
import { whyNotWiden, widen } from './widen.ts';

/** col.rows  =>  scf.for, which keeps the row in the arena if anything in it can fail */
const rowsToLoop = lowering('rows-to-loop', Rows, (op, rw) => {
  const code = new Code(rw);
  const outerRow = op.findAll(anyOp(Check, func.Call)).length > 0 && code.load(op.arena, HEADER.row);
  const loop = scf.forLoop(rw, { lower: 0, upper: op.count, step: 1, inits: op.inits }, (row, carried) => {
    if (outerRow) code.store(op.arena, HEADER.row, code.resize(row, 64));
    return rw.point && rw.inlineBody(op.body.entry, rw.point, [row, ...carried]);
  });
  if (outerRow) code.store(op.arena, HEADER.row, outerRow);
  return loop.results;
});

const bitInByte = (code: Code, row: Value): Value => code.and(code.resize(row, 8), 7);

const scalarLowerings = [
  lowering('read-to-load', Read, (op, rw) => new Code(rw).load(op.column, op.row)),
  lowering('write-to-store', Write, (op, rw) => {
    new Code(rw).store(op.column, op.row, op.value);
    return [];
  }),
  lowering('read-bit-to-load', ReadBit, ({ column, row }, rw) => {
    const code = new Code(rw);
    return code.resize(code.shiftRight(code.load(column, code.shiftRight(row, 3)), bitInByte(code, row)), 1);
  }),
  lowering('write-bit-to-store', WriteBit, ({ value, column, row }, rw) => {
    const code = new Code(rw);
    const [byte, bit] = [code.shiftRight(row, 3), code.shiftLeft(code.resize(value, 8), bitInByte(code, row))];
    code.store(column, byte, code.or(code.load(column, byte), bit));
    return [];
  }),
  lowering('overflows-to-arith', Overflows, (op, rw) => new Code(rw).overflows(op, op.lhs, op.rhs)),
  lowering('check-to-assert', Check, (op, rw) => {
    new Code(rw).abortIf(op.fails, op.arena, () => op.site);
    return [];
  }),
];

export const lowerColumns = definePass('lower-columns', {
  summary: 'Turns loops over rows into loops over vectors of rows where it can, and into scalar loops elsewhere.',
  options: { lanes: option.integer('The rows in a vector: 8, 16, 32 or 64, or 1 for scalar loops only', 8) },
  removes: ['col'],
  creates: ['scf', 'vector', 'memref', 'arith', 'cf'],
  run(root, { lanes }) {
    /** col.rows of lane-wise ops  =>  scf.for over vectors */
    const rowsToVectors = pattern('rows-to-vectors', Rows, {
      match: (op) => (lanes === 1 ? 'vectors are turned off' : (whyNotWiden(op) ?? true)),
      rewrite(_, rw, op) {
        widen(rw, op, lanes);
        return [];
      },
    });
    rewriteOnce(root, [rowsToVectors, rowsToLoop]);
    rewriteOnce(root, scalarLowerings);
  },
});
