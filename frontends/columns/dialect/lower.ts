import * as arith from '../../../api/dialects/arith.ts';
import * as cf from '../../../api/dialects/cf.ts';
import * as memref from '../../../api/dialects/memref.ts';
import * as scf from '../../../api/dialects/scf.ts';
import { definePass, FloatType, lowering, option, pattern, rewriteOnce, type Value } from '../../../api/index.ts';
import { Code } from './code.ts';
import { Accumulate, Check, HEADER, Lookup, Overflows, Read, ReadBit, Rows, Write, WriteBit } from './ops.ts';
import { withRowRunner } from './scalar-rows.ts';
import { lanesFor, whyNotWiden, widen } from './widen.ts';

/** col.rows  =>  scf.for */
const rowsToLoop = lowering('rows-to-loop', Rows, (op, rw) =>
  withRowRunner(
    rw,
    op,
    (runRow) => scf.forLoop(rw, { lower: 0, upper: op.count, step: 1, inits: op.inits }, runRow).results,
  ),
);

function abortIf(code: Code, fails: Value, arena: Value, site: number): void {
  scf.ifThenElse(code.b, fails, () => {
    code.store(arena, HEADER.site, site);
    code.b.create(cf.Assert, { arg: code.bool(false), msg: 'check failed' });
  });
}

const EXTREMES = {
  ...{ minsi: arith.MinSI, minui: arith.MinUI, minimumf: arith.MinimumF },
  ...{ maxsi: arith.MaxSI, maxui: arith.MaxUI, maximumf: arith.MaximumF },
};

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
  lowering('lookup-to-load', Lookup, ({ dictionary, code: given, value }, rw) => {
    const code = new Code(rw);
    const position = code.index(code.resize(given, 64));
    const isFound = code.compare(position, 'ult', rw.emit(memref.Dim, { source: dictionary, index: rw.index(0) }));
    const entry = scf.ifThenElse(
      rw,
      isFound,
      () => [code.load(dictionary, position)],
      () => [code.like(0, value.type)],
    );
    return [entry.results[0], isFound];
  }),
  lowering('accumulate-to-arith', Accumulate, ({ kind, unsigned, site, total, value, condition, arena }, rw) => {
    const code = new Code(rw);
    if (site !== undefined)
      abortIf(code, code.and(condition, code.overflows({ operation: 'add', unsigned }, total, value)), arena, site);
    const add = total.type instanceof FloatType ? arith.AddF : arith.AddI;
    return code.select(condition, code.binary(kind === 'add' ? add : EXTREMES[kind], total, value), total);
  }),
  lowering('overflows-to-arith', Overflows, (op, rw) => new Code(rw).overflows(op, op.lhs, op.rhs)),
  lowering('check-to-assert', Check, (op, rw) => {
    abortIf(new Code(rw), op.fails, op.arena, op.site);
    return [];
  }),
];

export const lowerColumns = definePass('lower-columns', {
  summary: 'Turns loops over rows into loops over vectors of rows where it can, and into scalar loops elsewhere.',
  options: {
    stepBits: option.integer('The bits of the widest number that one step takes, or 0 for scalar loops only', 256),
    registerBits: option.integer("The bits of one of the machine's vectors", 256),
    inlineMath: option.boolean('Use fused multiply-adds for exp, log, sin and their kin, and for shared reciprocals'),
    reassociate: option.boolean('Allow sums of floats in any order'),
  },
  removes: ['col'],
  creates: ['scf', 'vector', 'memref', 'arith', 'math', 'cf'],
  run(root, { stepBits, ...options }) {
    /** col.rows of lane-wise ops  =>  scf.for over vectors */
    const rowsToVectors = pattern('rows-to-vectors', Rows, {
      match: (op) => (stepBits === 0 ? 'vectors are turned off' : (whyNotWiden(op) ?? true)),
      rewrite: (_, rw, op) => widen(rw, op, { ...lanesFor(op, stepBits), ...options }),
    });
    rewriteOnce(root, [rowsToVectors, rowsToLoop]);
    rewriteOnce(root, scalarLowerings);
  },
});
