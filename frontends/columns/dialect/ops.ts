/** The `col` dialect: loops over rows, access to columns and bitmaps, and the checks that end a call with an error. */
import {
  anyType,
  canonical,
  constantInt,
  defineOp,
  elementOf,
  flagProp,
  fromBool,
  IntegerAttr,
  i1,
  index,
  intProp,
  like,
  type OpOf,
  oneOf,
  Pure,
  rankedMemRef,
  reads,
  signlessInteger,
  Terminator,
  variadic,
  writes,
} from '../../../api/index.ts';

/** The words at the start of the arena, through which a call and its host talk. */
export const HEADER = {
  site: 0,
  row: 1,
  top: 2,
  end: 3,
  steps: 4,
  depth: 5,
  count: 6,
  listLimit: 7,
  record: 8,
  size: 9,
} as const;

export const Yield = defineOp('col.yield', {
  summary: 'Hands values on to the next row.',
  operands: { values: variadic(anyType) },
  traits: Pure | Terminator,
  format: 'attr-dict ($values^ `:` type($values))?',
});

export const Rows = defineOp('col.rows', {
  summary: 'Runs its body for each row. The body takes the row, then the values carried from the row before.',
  operands: { arena: rankedMemRef, count: index, inits: variadic(anyType) },
  results: { results: variadic(like('inits')) },
  regions: { body: 'block' },
  endsWith: Yield,
  format: '$count `in` $arena `:` type($arena) (`carrying` $inits^ `:` type($inits))? $body attr-dict',
});
export type RowsOp = OpOf<typeof Rows>;

export const Read = defineOp('col.read', {
  summary: "A column's value in one row.",
  operands: { column: rankedMemRef, row: index },
  results: { value: elementOf('column') },
  format: '$column `[` $row `]` attr-dict `:` type($column)',
  effects: (op) => [reads(op.column)],
});

export const Write = defineOp('col.write', {
  summary: "Sets a column's value in one row.",
  operands: { value: elementOf('column'), column: rankedMemRef, row: index },
  format: '$value `,` $column `[` $row `]` attr-dict `:` type($column)',
  effects: (op) => [writes(op.column)],
});

export const ReadBit = defineOp('col.read_bit', {
  summary: "One row's bit in an Arrow bitmap, which starts at the lowest bit of its first byte.",
  operands: { column: rankedMemRef, row: index },
  results: { value: i1 },
  format: '$column `[` $row `]` attr-dict `:` type($column)',
  effects: (op) => [reads(op.column)],
});

export const WriteBit = defineOp('col.write_bit', {
  summary: "Sets one row's bit in an Arrow bitmap that started as zeros.",
  operands: { value: i1, column: rankedMemRef, row: index },
  format: '$value `,` $column `[` $row `]` attr-dict `:` type($column)',
  effects: (op) => [reads(op.column), writes(op.column)],
});

export const Overflows = defineOp('col.overflows', {
  summary: 'Whether the exact sum, difference or product lies outside the type.',
  operands: { lhs: signlessInteger, rhs: like('lhs') },
  results: { result: i1 },
  props: { operation: oneOf(['add', 'sub', 'mul']), unsigned: flagProp },
  traits: Pure,
  format: '$operation (`unsigned` $unsigned^)? $lhs `,` $rhs attr-dict `:` type($lhs)',
  fold({ operation, lhs, rhs }) {
    const neutral = (constant: bigint | undefined): boolean =>
      constant === 0n || (operation === 'mul' && constant === 1n);
    const isSafe = neutral(constantInt(rhs)) || (operation !== 'sub' && neutral(constantInt(lhs)));
    return isSafe ? IntegerAttr.bool(false) : undefined;
  },
  scalar({ lhs, rhs }, _, op) {
    const wrap = (value: bigint): bigint => (op.unsigned ? BigInt.asUintN : BigInt.asIntN)(op.lhs.type.width, value);
    const [a, b] = [wrap(lhs), wrap(rhs)];
    const exact = { add: a + b, sub: a - b, mul: a * b }[op.operation];
    return fromBool(wrap(exact) !== exact);
  },
});
export type OverflowsOp = OpOf<typeof Overflows>;

export const Check = defineOp('col.check', {
  summary: 'Ends the call if its operand is true, leaving the number of the check and the row in the arena.',
  operands: { fails: i1, arena: rankedMemRef },
  props: { site: intProp() },
  format: '$site `fails` `if` $fails `in` $arena attr-dict `:` type($arena)',
});

/** col.check fails if false  =>  nothing */
canonical('erase-passing-check', Check, {
  match: (op) => constantInt(op.fails) === 0n || 'it may fail',
  rewrite: () => [],
});
