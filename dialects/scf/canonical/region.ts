/** Canonical forms that inline a region which is sure to run once. */
import {
  after,
  anyOp,
  before,
  canonical,
  constantInt,
  FunctionLike,
  type Rewriter,
  type Value,
} from '../../../ir/index.ts';
import * as cf from '../../cf/index.ts';
import { ExecuteRegion, type ExecuteRegionOp, yieldsOf } from '../execute-region.ts';
import { IndexSwitch, regionFor } from '../if.ts';
import { Yield } from '../yield.ts';

/** r = execute_region { a; yield x }  =>  a; r = x */
canonical('inline-single-block', ExecuteRegion, {
  match(op) {
    if (op.noInline) return 'it must not be inlined';
    return (op.body.hasOneBlock && op.body.entry.terminator.is(Yield)) || 'it is not one block that yields';
  },
  rewrite: (_, rw, op) => rw.inlineBody(op.body.entry, before(op)),
});

/** Puts the blocks between the ops before and after `op`, with jumps for the yields. Gives what stands for its results. */
export function inlineBlocks(rw: Rewriter, op: ExecuteRegionOp): readonly Value[] {
  const rest = rw.splitBlock(after(op));
  rw.at(after(op), () => rw.create(cf.Br, { dest: op.body.entry }));
  for (const exit of yieldsOf(op)) {
    rw.at(before(exit), () => rw.create(cf.Br, { dest: rest, destOperands: exit.operands }));
    rw.erase(exit);
  }
  rw.inlineRegion(op.body, rest);
  return op.results.map(({ type }) => rest.addArgument(type, op.loc));
}

/** execute_region { ^a ... ^b }  =>  br ^a ... ^b, where the op around it may hold many blocks */
canonical('inline-blocks', ExecuteRegion, {
  match({ noInline, parentOp }) {
    if (noInline) return 'it must not be inlined';
    return parentOp?.is(anyOp(FunctionLike, ExecuteRegion)) || 'the op around it may need a single block';
  },
  rewrite: (_, rw, op) => inlineBlocks(rw, op),
});

/** index_switch 2 case 2 { a } default { b }  =>  a */
canonical('take-constant-region', IndexSwitch, {
  match(op) {
    const value = constantInt(op.arg);
    return value === undefined ? 'the index is not constant' : regionFor(op, value);
  },
  rewrite: (region, rw, op) => rw.inlineBody(region.entry, before(op)),
});
