/** Computes at compile time what depends on small constants alone, such as the factors of a batch normalization. */
import * as linalg from '../../dialects/linalg/index.ts';
import * as tensor from '../../dialects/tensor/index.ts';
import {
  DenseAttr,
  evaluateOnConstants,
  FloatAttr,
  IntegerAttr,
  isEffectFree,
  isLargeConstant,
  type Operation,
  pattern,
  product,
  TensorType,
  type Value,
} from '../../ir/index.ts';

/** The interpreter takes about a microsecond for each. */
const MOST_ITERATIONS = 1 << 14;

/** The elements that a constant operand stores. */
const storedCount = ({ constant }: Value): number =>
  constant instanceof DenseAttr && !constant.isSplat ? constant.count : 1;

/** What an operand holds, where the contents of an empty tensor are as good as any. */
function contentsOf(operand: Value): Value['constant'] {
  const { type } = operand;
  const isUnset = operand.producer(tensor.Empty) && type instanceof TensorType && type.isStatic;
  const filler = isUnset ? undefined : linalg.fillValueOf(operand);
  if (isUnset) return DenseAttr.fromBits(type, [0n]);
  const scalar = filler?.constant;
  const isSplat = scalar instanceof IntegerAttr || scalar instanceof FloatAttr;
  return isSplat && type instanceof TensorType && type.element === scalar.type
    ? DenseAttr.splat(type, scalar)
    : operand.constant;
}

function checkSmall(view: linalg.StructuredOp, op: Operation): string | undefined {
  if (!view.isStatic || product(view.staticLoopRanges) > MOST_ITERATIONS) return 'it has too many iterations';
  const read = Math.max(0, ...view.inputs.map(storedCount));
  const grows = op.results.some((result) => result.as(TensorType).type.count > read);
  return grows ? 'the result would take more memory than the inputs' : undefined;
}

/** sqrt ins(dense<[4.0, 9.0]>)  =>  dense<[2.0, 3.0]> */
export const foldStructured = pattern('fold-structured-op', linalg.Structured, {
  match(op) {
    const view = linalg.structured(op);
    if (op.results.length === 0 || !view.inputs.some(({ constant }) => constant)) return 'it reads no constant';
    if (op.is(linalg.Fill) || !isEffectFree(op)) return 'it is a fill, or has effects';
    const problem = checkSmall(view, op);
    if (problem) return problem;
    const operands = op.operands.map(contentsOf);
    if (!operands.every((attr) => attr !== undefined) || operands.some(isLargeConstant))
      return 'an operand is no small constant';
    return evaluateOnConstants(op, operands) ?? 'it would fault, or its body needs more than constants';
  },
  rewrite: (constants, rw, { results }) => constants.map((attr, i) => rw.constant(attr, results[i].type)),
});
