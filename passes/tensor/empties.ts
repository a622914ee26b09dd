/** An empty tensor has nothing but a shape, so whatever only rearranges one is empty too. */
import * as tensor from '../../dialects/tensor/index.ts';
import {
  anyOp,
  type Operation,
  type Pattern,
  pattern,
  ResultShapes,
  type Rewriter,
  TensorType,
  type Value,
} from '../../ir/index.ts';

/** An empty tensor of the type and sizes of the op's result. */
function emptyInsteadOf(rw: Rewriter, op: Operation): Value {
  const [result] = op.results;
  const { type } = result.as(TensorType);
  const sizes = ResultShapes.of(op)?.sizesOf(rw, result) ?? type.shape;
  return rw.emit(tensor.Empty, { dynamicSizes: type.dynamicDims.map((dim) => rw.index(sizes[dim])), result: type });
}

/** With `singleUseOnly`, an empty tensor that has other users stays, so that they may still share one buffer. */
export function emptyPatterns(singleUseOnly = false): Pattern[] {
  return [
    /** extract_slice (empty), reshape (empty)  =>  empty */
    pattern('rearrange-empty', anyOp(tensor.ExtractSlice, tensor.ExpandShape, tensor.CollapseShape), {
      match({ operands: [source] }) {
        if (!source.producer(tensor.Empty)) return 'the source is not an empty tensor';
        return !singleUseOnly || source.hasOneUse || 'the empty tensor has other users';
      },
      rewrite: (_, rw, op) => emptyInsteadOf(rw, op),
    }),
    /** concat (empty), (empty)  =>  empty */
    pattern('concat-of-empties', tensor.Concat, {
      match: (op) => op.inputs.every((input) => input.producer(tensor.Empty)) || 'an input is not an empty tensor',
      rewrite: (_, rw, op) => emptyInsteadOf(rw, op),
    }),
  ];
}
