/** What callers need to know about a function that has been analysed. */

import * as func from '../../../dialects/func/index.ts';
import { isTensorType, type Operation, range, type Value } from '../../../ir/index.ts';
import { type FunctionSummary, isTensor } from '../interface.ts';
import type { InPlaceAnalysis } from './in-place.ts';

export function returnsOf(callee: func.FuncOp): Operation[] {
  return callee.body.blocks.map((block) => block.terminator).filter((op) => op.is(func.Return));
}

export function summarize(callee: func.FuncOp, analysis: InPlaceAnalysis): FunctionSummary {
  const returns = returnsOf(callee);
  const { args } = callee.body;
  const returned = (position: number): Value[] => returns.map((op) => op.operands[position]);
  const results = range(callee.functionType.results.length).filter((i) => isTensorType(callee.functionType.results[i]));
  const isArg = (position: number, arg: Value): boolean =>
    returned(position).every((value) => analysis.areSame(value, arg));
  const mayBe = (position: number, other: Value): boolean =>
    returned(position).some((value) => analysis.mayOverlap(value, other));
  const isConstant = (value: Value): boolean => !args.includes(value) && !analysis.facts.isWritable(value);
  const others = results.filter((position) => !args.some((arg) => isArg(position, arg)));
  return {
    args: args.map((arg) => ({
      reads: isTensor(arg) && analysis.facts.isRead(arg),
      writes: isTensor(arg) && analysis.isWritten(arg),
      becomes: results.filter((position) => isArg(position, arg)),
      overlaps: others.filter((position) => mayBe(position, arg)),
    })),
    readOnlyResults: others.filter((position) =>
      returned(position).some((value) => analysis.aliasesOf(value).some(isConstant)),
    ),
    sharedResults: results.map((position) =>
      results.filter((other) => returned(other).some((value) => mayBe(position, value))),
    ),
  };
}
