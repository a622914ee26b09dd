/** Replaces one call by the body of its callee. */
import * as affine from '../../dialects/affine/index.ts';
import * as cf from '../../dialects/cf/index.ts';
import * as memref from '../../dialects/memref/index.ts';
import * as scf from '../../dialects/scf/index.ts';
import {
  AffineScope,
  AllocationScope,
  anyOp,
  type Block,
  before,
  Call,
  CallSiteLocation,
  cloneRegion,
  defineInterface,
  dialectNameOf,
  dialects,
  endOf,
  FunctionLike,
  Loop,
  Mapping,
  matcher,
  type Operation,
  ownEffectsOf,
  QualifiesBody,
  type Region,
  ReturnLike,
  type Rewriter,
  symbolTableOf,
  Terminator,
  typesOf,
  type Value,
} from '../../ir/index.ts';
import { isOnCycle } from './placement.ts';

export interface CallSite {
  readonly call: Operation;
  /** From the callee's arguments to what the call passes. */
  readonly args: Mapping;
  /** The callee's ops would stand directly in a function, or another `AffineScope`. */
  readonly isTopLevel: boolean;
}

/** Lets a call, a function or an op within it object to being inlined. Other declared ops never do. */
export const InliningRule = defineInterface<{ whyNot(site: CallSite): string | undefined }>('InliningRule');

InliningRule.implement(
  matcher((def) => def.dialect?.name === 'transform'),
  () => ({ whyNot: () => 'the calls of a transform script decide how failures spread' }),
);

InliningRule.implement(anyOp(affine.For, affine.If, affine.Parallel), () => ({
  whyNot: ({ isTopLevel }) => (isTopLevel ? undefined : 'affine control flow would lose the scope of its symbols'),
}));

function affineInputsRule({ map, operands }: affine.AppliedMap): { whyNot(site: CallSite): string | undefined } {
  const staysValid = (value: Value, asDim: boolean, site: CallSite): boolean => {
    if (site.args.has(value))
      return (asDim ? affine.isValidDim : affine.isValidSymbol)(site.args.get(value), affine.scopeOf(site.call));
    const inputs = value.constant ? [] : value.producer(affine.Apply)?.operands;
    return inputs?.every((input) => staysValid(input, asDim, site)) ?? false;
  };
  return {
    whyNot: (site) =>
      site.isTopLevel || operands.every((operand, i) => staysValid(operand, i < map.numDims, site))
        ? undefined
        : 'an affine op would get an operand that is no valid dim or symbol',
  };
}

InliningRule.implement(anyOp(affine.Apply, affine.Min, affine.Max), affineInputsRule);
InliningRule.implement(anyOp(affine.AnyLoad, affine.AnyStore, affine.Prefetch), (op) =>
  affineInputsRule(affine.subscriptsOf(op)),
);

/** Some op allocates stack memory that lasts until the region's function returns. */
function allocatesOnStack(body: Region): boolean {
  return !body.walkTopDown((op) => {
    if (op.is(memref.AllocaScope)) return 'skip';
    return ownEffectsOf(op)?.some(({ onStack }) => onStack) ? 'stop' : undefined;
  });
}

/** The op can run many times before the stack is next unwound. */
function isRepeated(op: Operation): boolean {
  const { block, parentOp } = op;
  if (!block || !parentOp) return false;
  return isOnCycle(block) || parentOp.is(Loop) || (!parentOp.has(AllocationScope) && isRepeated(parentOp));
}

function whyNotOp(op: Operation, site: CallSite): string | undefined {
  if (op.getAttr('no_inline') && (op === site.call || op.is(FunctionLike))) return `'${op.name}' is marked no_inline`;
  const isKnown = op.def.isRegistered || dialects.get(dialectNameOf(op.name))?.spec.allowsUnknownOps;
  return isKnown ? InliningRule.of(op)?.whyNot(site) : `nothing is known about '${op.name}'`;
}

function whyNotBody(body: Region, host: Operation, needsScope: boolean): string | undefined {
  const isUnderstood = ({ terminator }: Block): boolean => terminator.has(Terminator);
  if (!body.blocks.every(isUnderstood)) return 'the callee ends in an op that is not declared';
  if (!host.def.isRegistered || host.has(QualifiesBody)) return `'${host.name}' cannot take other ops`;
  if (isStraight(body)) return undefined;
  if (needsScope) return 'the stack would grow on each iteration, and a stack scope cannot hold branches';
  return host.is(anyOp(FunctionLike, scf.ExecuteRegion)) ? undefined : `'${host.name}' cannot hold branches`;
}

const isStraight = (body: Region): boolean => body.hasOneBlock && body.entry.terminator.has(ReturnLike);

/** Gives the ops that now stand for the call, or why it stays. Recursion is for the caller to rule out. */
export function inlineCall(rewriter: Rewriter, call: Operation): Operation[] | string {
  const view = Call.of(call);
  const [callee, host] = [view?.callee, call.parentOp];
  const body = FunctionLike.of(callee)?.body;
  if (!view || !callee || !host || !body || body.isEmpty) return 'the body of the callee is not known';
  if (call.has(Terminator) || callee.contains(call)) return 'the call ends a block, or is within its callee';
  if (symbolTableOf(callee) !== symbolTableOf(call)) return 'the callee names symbols of another table';
  const passed = view.args.map((use) => use.value);
  const needsScope = allocatesOnStack(body) && isRepeated(call);
  const site = { call, args: new Mapping(body.args, passed), isTopLevel: host.has(AffineScope) && !needsScope };
  let objection = whyNotBody(body, host, needsScope) ?? whyNotOp(call, site);
  callee.walk((op) => {
    objection ??= whyNotOp(op, site);
  });
  if (objection) return objection;

  const copy = cloneRegion(body);
  const ops: Operation[] = [];
  copy.walk((op) => {
    op.loc = new CallSiteLocation(op.loc, call.loc);
    ops.push(op);
  });
  rewriter.focus(call);
  if (needsScope) spliceInScope(rewriter, call, copy.entry, passed);
  else if (isStraight(copy)) rewriter.replace(call, rewriter.inlineBody(copy.entry, before(call), passed));
  else spliceBlocks(rewriter, call, copy, passed);
  return ops.filter((op) => !op.isErased);
}

/** The callee's stack memory ends where the call did. */
function spliceInScope(rewriter: Rewriter, call: Operation, body: Block, args: readonly Value[]): void {
  const bodyRegion = rewriter.region([], (_, block) => {
    rewriter.create(memref.AllocaScopeReturn, { values: rewriter.inlineBody(body, endOf(block), args) });
  });
  rewriter.replace(call, rewriter.create(memref.AllocaScope, { results: typesOf(call.results), bodyRegion }));
}

/** Splits the caller's block at the call. Each return becomes a branch to the second half. */
function spliceBlocks(rewriter: Rewriter, call: Operation, body: Region, args: readonly Value[]): void {
  const point = before(call);
  const rest = rewriter.splitBlock(point);
  const { entry, blocks } = body;
  rewriter.inlineRegion(body, rest);
  const results = call.results.map(({ type }) => rest.addArgument(type, call.loc));
  for (const { terminator } of blocks.filter((block) => block.terminator.has(ReturnLike))) {
    rewriter.focus(terminator).create(cf.Br, { dest: rest, destOperands: terminator.operands });
    rewriter.erase(terminator);
  }
  rewriter.inlineBlock(entry, endOf(point.block), args);
  rewriter.replace(call, results);
}
