/** Works out the sizes of results from the operands of the ops that make them. */
import * as memref from '../../dialects/memref/index.ts';
import * as scf from '../../dialects/scf/index.ts';
import * as tensor from '../../dialects/tensor/index.ts';
import {
  anyOp,
  constantIndex,
  definePass,
  definePatternPass,
  isArrayType,
  isDynamic,
  Loop,
  type Operation,
  option,
  type Pattern,
  pattern,
  ResultShapes,
  Rewriter,
  sameElements,
  type TensorType,
} from '../../ir/index.ts';

/** dim (op(xs)), 1  =>  that size in terms of xs */
const dimOfResult = pattern('dim-of-result', anyOp(memref.Dim, tensor.Dim), {
  match({ source, index }) {
    const [shapes, dim] = [ResultShapes.of(source.op), constantIndex(index)];
    if (!shapes) return 'the op that makes the source cannot tell its sizes';
    const isInRange = dim !== undefined && isArrayType(source.type) && dim >= 0 && dim < source.type.rank;
    return isInRange ? { shapes, dim } : 'the dimension is not known to be one of the source';
  },
  rewrite: ({ shapes, dim }, rw, op) => rw.index(shapes.sizesOf(rw, op.source)[dim]),
});

/** forall shared_outs(%out = %init) { dim %out }  =>  dim %init. Other loops may change the shape of what they carry. */
const dimOfSharedOutput = pattern('dim-of-shared-output', tensor.Dim, {
  match({ source }) {
    const loop = source.argumentOf?.parentOp;
    const carried = loop?.is(scf.Forall) ? Loop.of(loop)?.carried.find(({ arg }) => arg === source) : undefined;
    return carried?.init.value ?? "the source is not a shared output of an 'scf.forall'";
  },
  rewrite: (source, rw, op) => rw.update(op, { source }),
});

export const resolveDimPatterns: readonly Pattern[] = [dimOfResult, dimOfSharedOutput];

for (const name of ['resolve-ranked-shaped-type-result-dims', 'resolve-shaped-type-result-dims']) {
  definePatternPass(name, {
    summary: "Rewrites each 'dim' of a result in terms of the operands of the op that makes it.",
    options: {
      errorOnPatternIterationLimit: option.boolean('Has no effect: the rewrites always come to an end.', true),
    },
    creates: ['affine', 'arith', 'memref', 'tensor'],
    patterns: () => resolveDimPatterns,
  });
}

/** The shape of the op's result, with each size that its operands make a constant. Leaves no op behind. */
function provableShape(rw: Rewriter, op: Operation, type: TensorType): number[] {
  const { previous } = op;
  const sizes = ResultShapes.of(op)?.sizesOf(rw.focus(op), op.results[0]) ?? type.shape;
  const shape = sizes.map((size, dim) => {
    const known = constantIndex(size);
    return isDynamic(type.shape[dim]) && known !== undefined && known >= 0 ? known : type.shape[dim];
  });
  while (op.previous && op.previous !== previous) rw.erase(op.previous);
  return shape;
}

/** pad x : tensor<?xf32>  =>  cast (pad x : tensor<256xf32>). Only these ops may state more than their operands' types imply. */
export function reifyResultShapes(rw: Rewriter, root: Operation): void {
  for (const op of root.findAll(anyOp(tensor.Pad, tensor.Concat))) {
    const { type } = op.result;
    const shape = provableShape(rw, op, type);
    if (sameElements(shape, type.shape)) continue;
    rw.replace(op, tensor.castTo(rw, rw.recreate(op, { result: type.withShape(shape) }).result, type));
  }
}

definePass('reify-result-shapes', {
  summary: 'Writes the sizes that can be shown to be constant into the result types of pads and concatenations.',
  creates: ['tensor'],
  run: (op) => reifyResultShapes(new Rewriter(), op),
});
