import {
  Call,
  definePass,
  FunctionLike,
  type Operation,
  option,
  PipelineError,
  parsePipeline,
  Rewriter,
  type Step,
} from '../../ir/index.ts';
import { callGroupsOf } from '../analysis/symbol-uses.ts';
import { inlineCall } from './inline-call.ts';
import { eraseDeadSymbols } from './symbols.ts';

function countOps(root: Operation): number {
  let count = -1;
  root.walk(() => count++);
  return count;
}

/** Inlines the calls in `caller` whose callees pass, and then those that this brings in. Returns whether there were any. */
export function inlineCallsIn(rewriter: Rewriter, caller: Operation, wants: (callee: Operation) => boolean): boolean {
  let changed = false;
  const calls = caller.findAll(Call);
  for (const call of calls) {
    const callee = Call.of(call)?.callee;
    const inlined = callee && wants(callee) ? inlineCall(rewriter, call) : undefined;
    if (typeof inlined !== 'object') continue;
    for (const op of inlined) if (op.is(Call)) calls.push(op);
    changed = true;
  }
  return changed;
}

/** `func.func(cse)` and the like, by the name of the op. */
function pipelinesByOp(texts: readonly string[]): Map<string, readonly Step[]> {
  return new Map(
    texts.flatMap(parsePipeline).map((step) => {
      if ('anchor' in step) return [step.anchor, step.steps];
      throw new PipelineError(`op-pipelines takes pipelines such as func.func(cse), not '${step.text}'`);
    }),
  );
}

export const inline = definePass('inline', {
  summary: 'Replaces calls by the bodies of their callees, and erases the private functions that are left unused.',
  options: {
    defaultPipeline: option.string('The passes that simplify each function before it is inlined', 'canonicalize'),
    opPipelines: option.strings('Other passes for some kinds of function, such as func.func(cse)'),
    maxIterations: option.integer('The most rounds of simplifying and inlining in one function', 4),
    inliningThreshold: option.integer("The largest callee, in percent of its caller's ops; -1 for no limit", -1),
  },
  run(root, { defaultPipeline, opPipelines, maxIterations, inliningThreshold }, context) {
    const [byDefault, byOp] = [parsePipeline(defaultPipeline), pipelinesByOp(opPipelines)];
    const rewriter = new Rewriter();
    const groups = callGroupsOf(root);
    const inlinable = new Set(groups.flatMap(({ functions, isRecursive }) => (isRecursive ? [] : functions)));
    for (const caller of groups.flatMap(({ functions }) => functions)) {
      const wants = (callee: Operation): boolean =>
        inlinable.has(callee) &&
        (inliningThreshold < 0 || countOps(callee) * 100 <= inliningThreshold * countOps(caller));
      // Simplifying can turn an indirect call into a direct one, for the next round.
      for (let round = 0; ; round++) {
        context.run(byOp.get(caller.name) ?? byDefault, caller);
        if (round >= Math.max(maxIterations, 1) || !inlineCallsIn(rewriter, caller, wants)) break;
      }
    }
    eraseDeadSymbols(rewriter, root, (symbol) => FunctionLike.of(symbol)?.body.isEmpty === false);
  },
});
