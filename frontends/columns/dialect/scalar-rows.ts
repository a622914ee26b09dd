import * as func from '../../../api/dialects/func.ts';
import { anyOp, type Builder, Mapping, type Value } from '../../../api/index.ts';
import { Code } from './code.ts';
import { Accumulate, Check, HEADER, type RowsOp } from './ops.ts';

/** Builds a copy of the loop's body for one row, and gives the values to carry on. */
export type RowRunner = (row: Value, carried: readonly Value[]) => readonly Value[];

/** If anything in the body can fail, the arena holds the row while it runs, and afterwards what it held before. */
export function withRowRunner<Result>(b: Builder, loop: RowsOp, build: (runRow: RowRunner) => Result): Result {
  const code = new Code(b);
  const { args, bodyOps, terminator } = loop.body.entry;
  const canFail =
    loop.findAll(anyOp(Check, func.Call)).length > 0 || loop.findAll(Accumulate).some(({ site }) => site !== undefined);
  const outerRow = canFail && code.load(loop.arena, HEADER.row);
  const result = build((row, carried) => {
    if (canFail) code.store(loop.arena, HEADER.row, code.resize(row, 64));
    const mapping = new Mapping(args, [row, ...carried]);
    for (const op of bodyOps) b.clone(op, mapping);
    return terminator.operands.map((value) => mapping.get(value));
  });
  if (outerRow) code.store(loop.arena, HEADER.row, outerRow);
  return result;
}
