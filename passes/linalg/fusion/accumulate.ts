import * as arith from '../../../dialects/arith/index.ts';
import * as linalg from '../../../dialects/linalg/index.ts';
import { anyOp, Dominance, numberIn, pattern, type Value } from '../../../ir/index.ts';

function isAllZeros(value: Value): boolean {
  const number = numberIn((linalg.fillValueOf(value) ?? value).constant);
  return number !== undefined && Number(number) === 0;
}

/** The contraction that makes `result`, if it sums onto zeros and can start from `addend` instead. */
function contractionOntoZeros(result: Value, addend: Value): linalg.StructuredOp | undefined {
  const view = linalg.Structured.of(result.op);
  if (!view || !result.hasOneUse || result.type !== addend.type || !linalg.isContraction(view)) return undefined;
  const order = view.initMaps[0].asDims();
  const isInLoopOrder = order?.every((loop, i) => i === 0 || loop > order[i - 1]);
  const sums = view.yielded[0].producer(anyOp(arith.AddF, arith.AddI)) !== undefined;
  return isInLoopOrder && sums && isAllZeros(view.inits[0]) && new Dominance().valueDominates(addend, view.op)
    ? view
    : undefined;
}

/** add (matmul outs(zeros)), x  =>  matmul outs(x). A sum of floats is then rounded in another order. */
export const foldAddIntoInit = pattern('fold-add-into-init', linalg.Add, {
  match(op) {
    if (op.results.length === 0) return 'the op is on buffers';
    for (const [result, addend] of [op.inputs, op.inputs.toReversed()]) {
      const view = result.type === op.results[0].type && contractionOntoZeros(result, addend);
      if (view) return { view, result, addend };
    }
    return 'neither input is a contraction onto zeros that comes after the other input and has no other use';
  },
  rewrite({ view, result, addend }, rw) {
    rw.setOperand(view.initUses[0], addend);
    return result;
  },
});
