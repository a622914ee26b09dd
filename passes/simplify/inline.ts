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
import { callGroupsOf, SymbolUses } from '../analysis/symbol-uses.ts';
import { inlineCall } from './inline-call.ts';
import { eraseDeadSymbols } from './symbols.ts';

function countOps(root: Operation): number {
  let count = -1;
  root.walk(() => count++);
  return count;
}

/** Up a chain of calls, a callee of more ops than this is not copied at each link. */
const MOST_OPS_TO_PASS_ON = 128;

/** Inlines the calls in `caller` whose callees pass, and then those that this brings in. Gives the callees that it took in. */
export function inlineCallsIn(
  rewriter: Rewriter,
  caller: Operation,
  wants: (callee: Operation) => boolean,
): Operation[] {
  const taken: Operation[] = [];
  const calls = caller.findAll(Call);
  for (const call of calls) {
    const callee = Call.of(call)?.callee;
    const inlined = callee && wants(callee) ? inlineCall(rewriter, call) : undefined;
    if (!callee || typeof inlined !== 'object') continue;
    for (const op of inlined) if (op.is(Call)) calls.push(op);
    taken.push(callee);
  }
  return taken;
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
    const uses = new SymbolUses(root);
    const simplify = (caller: Operation): void => context.run(byOp.get(caller.name) ?? byDefault, caller);
    // These leave their calls to their only caller, which takes in the whole chain at once.
    const waiting = new Set<Operation>();
    const canWait = (caller: Operation): boolean =>
      inliningThreshold < 0 &&
      inlinable.has(caller) &&
      uses.allCallsOf(caller)?.length === 1 &&
      caller.findAll(Call).some((call) => {
        const callee = Call.of(call)?.callee;
        return callee && (waiting.has(callee) || countOps(callee) > MOST_OPS_TO_PASS_ON);
      });
    const inlineInto = (caller: Operation): void => {
      const wants = (callee: Operation): boolean =>
        inlinable.has(callee) &&
        (inliningThreshold < 0 || countOps(callee) * 100 <= inliningThreshold * countOps(caller));
      // Simplifying can turn an indirect call into a direct one, for the next round.
      for (let round = 0; round < Math.max(maxIterations, 1); round++) {
        const taken = inlineCallsIn(rewriter, caller, wants);
        if (taken.length === 0) break;
        for (const callee of taken) waiting.delete(callee);
        simplify(caller);
      }
    };
    for (const caller of groups.flatMap(({ functions }) => functions)) {
      simplify(caller);
      if (canWait(caller)) waiting.add(caller);
      else inlineInto(caller);
    }
    for (const caller of [...waiting].reverse()) if (waiting.has(caller)) inlineInto(caller);
    eraseDeadSymbols(rewriter, root, (symbol) => FunctionLike.of(symbol)?.body.isEmpty === false);
  },
});
