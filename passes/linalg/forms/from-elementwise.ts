import * as linalg from '../../../dialects/linalg/index.ts';
import * as tensor from '../../../dialects/tensor/index.ts';
import {
  AffineMap,
  definePass,
  Elementwise,
  isDynamic,
  isShapedType,
  pattern,
  rewriteOnce,
  similarOp,
  TensorType,
  type Value,
  withTraits,
} from '../../../ir/index.ts';

/** arith.addf %a, %b : tensor<...>  =>  linalg.generic { arith.addf } */
const elementwiseToGeneric = pattern('elementwise-op-to-generic', withTraits(Elementwise), {
  match(op) {
    const model = op.operands.find((operand) => operand.is(TensorType));
    if (!model) return 'no operand is a ranked tensor';
    const isScalarOrRanked = ({ type }: Value): boolean => type instanceof TensorType || !isShapedType(type);
    return op.operands.every(isScalarOrRanked) && op.results.every((result) => result.is(TensorType))
      ? model
      : 'a shape has no known rank';
  },
  rewrite(model, rw, op) {
    const { rank } = model.type;
    const emptyLike = ({ shape, element }: TensorType): Value =>
      tensor.empty(
        rw,
        shape.map((size, dim) => (isDynamic(size) ? rw.index(tensor.sizeOf(rw, model, dim)) : size)),
        element,
      );
    const inits = op.results.map(
      (result) => op.operands.find(({ type }) => type === result.type) ?? emptyLike(result.as(TensorType).type),
    );
    const maps = [...op.operands, ...inits].map((operand) =>
      AffineMap.minorIdentity(rank, operand.is(TensorType) ? rank : 0),
    );
    const parts = { inputs: op.operands, inits, maps, iterators: linalg.allParallel(rank) };
    return linalg.buildGeneric(
      rw,
      parts,
      (args) => rw.insert(similarOp(op, args.slice(0, op.operands.length), inits.map(linalg.payloadType))).results,
    );
  },
});

definePass('convert-elementwise-to-linalg', {
  summary: 'Turns elementwise ops on ranked tensors into linalg.generic.',
  removes: ['elementwise ops on tensors'],
  standard: {},
  creates: ['linalg', 'tensor'],
  run: (root) => rewriteOnce(root, [elementwiseToGeneric]),
});
