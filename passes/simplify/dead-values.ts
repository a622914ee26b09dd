import * as func from '../../dialects/func/index.ts';
import * as ub from '../../dialects/ub/index.ts';
import {
  Branch,
  canonicalPatternsOf,
  type DictionaryAttr,
  definePass,
  eraseBlockArguments,
  FunctionType,
  type Operation,
  option,
  RegionFlow,
  Rewriter,
  rewriteOps,
  typesOf,
  type Value,
  withTraits,
} from '../../ir/index.ts';
import { type ClosedFunction, type Liveness, liveness } from '../analysis/dataflow/index.ts';
import { blocksWithin } from './placement.ts';

/** Drops the arguments and results of a function that no call needs. */
function shrinkSignature(
  rewriter: Rewriter,
  closed: ClosedFunction,
  keepsArg: boolean[],
  keepsResult: boolean[],
): void {
  const { callee, calls, returns } = closed;
  if (!callee.is(func.Func) || [...keepsArg, ...keepsResult].every(Boolean)) return;
  const keptArgs = <Item>(items: readonly Item[]): Item[] => items.filter((_, i) => keepsArg[i]);
  const keptResults = <Item>(items: readonly Item[]): Item[] => items.filter((_, i) => keepsResult[i]);
  const keptAttrs = ({
    argAttrs,
    resAttrs,
  }: func.FuncOp | func.CallOp): Record<string, DictionaryAttr[] | undefined> => ({
    argAttrs: argAttrs && keptArgs(argAttrs),
    resAttrs: resAttrs && keptResults(resAttrs),
  });
  for (const exit of returns) rewriter.modify(exit, () => exit.setOperands(keptResults(exit.operands)));
  for (const call of calls.filter((op) => op.is(func.Call))) {
    const results = keptResults(call.results);
    const changes = { operands: keptArgs(call.operands), results: typesOf(results), ...keptAttrs(call) };
    const slimmer = rewriter.focus(call).recreate(call, changes);
    for (const [i, result] of results.entries()) rewriter.replaceUses(result, slimmer.results[i]);
    rewriter.erase(call);
  }
  const { inputs, results } = callee.functionType;
  rewriter.update(callee, {
    functionType: FunctionType.get(keptArgs(inputs), keptResults(results)),
    ...keptAttrs(callee),
  });
  callee.body.entry.eraseArguments((arg) => !keepsArg[arg.index]);
}

/** Erases what is not live. Where structured control flow passes a dead value on, it passes poison instead. */
export function removeDeadValues(rewriter: Rewriter, root: Operation, live: Liveness): void {
  const ops = root.findAll(withTraits());
  const isLive = (value: Value): boolean => live.isLive(value);
  const fillers: Operation[] = [];
  for (const use of ops.flatMap((op) => (live.isLive(op) ? op.uses : []))) {
    if (isLive(use.value)) continue;
    const filler = rewriter.focus(use.op).create(ub.Poison, { result: use.value.type });
    rewriter.setOperand(use, filler.result);
    fillers.push(filler);
  }
  for (const op of ops.toReversed()) if (!op.isErased && !live.isLive(op)) rewriter.erase(op);
  for (const block of blocksWithin(root)) {
    if (!block.isEntry && block.branches.every((op) => op.is(Branch)) && !block.args.every(isLive))
      eraseBlockArguments(block, (arg) => !isLive(arg), rewriter);
  }
  for (const closed of live.closedFunctions) {
    const { callee, args, calls } = closed;
    const results = callee.is(func.Func) ? callee.functionType.results : [];
    const keepsResult = results.map((_, i) => calls.some((call) => isLive(call.results[i])));
    shrinkSignature(rewriter, closed, args.map(isLive), keepsResult);
  }
  for (const filler of fillers) if (filler.isUnused) rewriter.erase(filler);
}

definePass('remove-dead-values', {
  summary: 'Erases the ops, arguments and results that no effect depends on, across loops and private functions.',
  options: { canonicalize: option.boolean('Also drop dead values from structured control flow', true) },
  run(root, { canonicalize }, context) {
    const rewriter = new Rewriter();
    removeDeadValues(rewriter, root, context.analysis(liveness, root));
    if (!canonicalize) return;
    const holders = root.findAll(RegionFlow).filter((op) => op !== root);
    rewriteOps(holders, canonicalPatternsOf(...new Set(holders.map((op) => op.def))));
    for (const filler of root.findAll(ub.Poison)) if (filler.isUnused) rewriter.erase(filler);
  },
});
