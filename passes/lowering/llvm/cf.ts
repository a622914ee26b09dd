import * as cf from '../../../dialects/cf/index.ts';
import * as llvm from '../../../dialects/llvm/index.ts';
import {
  after,
  Branch,
  type ConversionPattern,
  type ConversionRewriter,
  DenseAttr,
  endOf,
  NONE,
  type Operation,
  type OpOf,
  type Replacement,
  type Value,
  VectorType,
} from '../../../ir/index.ts';
import { assertionMessage } from '../verification/checks.ts';
import { callExternal, stringAddress, whyNoBlocks } from './support.ts';
import { toLlvm } from './types.ts';

/** What a branch passes to each successor, whose arguments are converted here. */
function convertEdges(op: Operation, rw: ConversionRewriter): Value[][] {
  const branch = Branch.of(op);
  return op.successors.map((block, i) => {
    if (block.args.length === 0) return [];
    rw.convertBlock(block);
    return rw.convertedAll(branch?.forwarded(i).map((use) => use.value) ?? NONE);
  });
}

/**
 * assert c, "text"  =>  cond_br c, ^next, ^failed, where ^failed prints the text and aborts
 * The later assertions of the block go with it. It is cut from its end, so that no op is cut off twice.
 */
function lowerAssert(first: OpOf<typeof cf.Assert>, rw: ConversionRewriter): Replacement {
  const checks = first.block?.ops.filter((op) => op.is(cf.Assert)) ?? [];
  const tails = checks
    .toReversed()
    .map((op) => rw.splitBlock(after(op)))
    .reverse();
  for (const [i, op] of checks.entries()) {
    const tail = tails[i];
    const failed = rw.focus(op).addBlock(op.parentRegion?.last ?? tail);
    rw.create(llvm.CondBr, { condition: op.arg, trueDest: tail, falseDest: failed });
    rw.point = endOf(failed);
    callExternal(rw, 'puts', [stringAddress(rw, assertionMessage(op))]);
    callExternal(rw, 'abort', NONE);
    rw.create(llvm.Unreachable, {});
    if (op !== first) rw.erase(op);
  }
  return [];
}

export const cfPatterns: readonly ConversionPattern[] = [
  toLlvm(cf.Br, (op, rw) => {
    const jump = rw.create(llvm.Br, { dest: op.dest, destOperands: convertEdges(op, rw)[0] });
    if (llvm.forbidsUnrolling(op)) llvm.forbidUnrolling(jump);
    return jump;
  }),
  toLlvm(cf.CondBranch, (op, rw) => {
    const [trueDestOperands, falseDestOperands] = convertEdges(op, rw);
    const { condition, trueDest, falseDest } = op;
    const branchWeights = op.branchWeights?.length === 2 ? op.branchWeights : undefined;
    return rw.create(llvm.CondBr, {
      condition,
      trueDest,
      falseDest,
      trueDestOperands,
      falseDestOperands,
      branchWeights,
    });
  }),
  toLlvm(cf.Switch, (op, rw) => {
    const { defaultDestination, caseDestinations } = op;
    const value = rw.converted(op.flag);
    const labels = cf.casesOf(op).map((known) => known.value);
    const caseValues =
      labels.length > 0 ? DenseAttr.get(VectorType.get([labels.length], value.type), labels) : undefined;
    return rw.create(llvm.Switch, {
      value,
      defaultDestination,
      caseDestinations,
      caseValues,
      ...llvm.switchOperands(convertEdges(op, rw)),
    });
  }),
  toLlvm(cf.Assert, lowerAssert, whyNoBlocks),
];
