import * as linalg from '../../../dialects/linalg/index.ts';
import * as memref from '../../../dialects/memref/index.ts';
import * as tensor from '../../../dialects/tensor/index.ts';
import {
  type AnyOpDef,
  elementTypeOf,
  MemRefType,
  matcher,
  type Operation,
  type Pattern,
  pattern,
  type Rewriter,
  TensorType,
  type Value,
} from '../../../ir/index.ts';
import { checkCanSqueeze } from './loops.ts';
import { groupsWithout } from './rank-change.ts';

/** Each op, one of its loops, and the op that is left without that loop. */
const REDUCTIONS: readonly (readonly [from: AnyOpDef, loop: number, to: AnyOpDef])[] = [
  [linalg.BatchMatmul, 0, linalg.Matmul],
  [linalg.BatchMatvec, 0, linalg.Matvec],
  [linalg.BatchVecmat, 0, linalg.Vecmat],
  [linalg.Matmul, 0, linalg.Vecmat],
  [linalg.Matmul, 1, linalg.Matvec],
  [linalg.BatchMatmul, 1, linalg.BatchVecmat],
  [linalg.BatchMatmul, 2, linalg.BatchMatvec],
  [linalg.Matvec, 0, linalg.Dot],
  [linalg.Vecmat, 0, linalg.Dot],
];

function collapseAt(rw: Rewriter, src: Value, dim: number | undefined): Value {
  if (dim === undefined) return src;
  const reassociation = groupsWithout(linalg.operandShape(src).length, [dim], 'next');
  return src.is(MemRefType)
    ? rw.emit(memref.CollapseShape, { src, reassociation })
    : rw.emit(tensor.CollapseShape, { src, reassociation });
}

/** The simpler ops all convert their inputs as signed numbers. */
function convertsUnsigned(op: Operation): boolean {
  const converts = new Set(op.operands.map(({ type }) => elementTypeOf(type))).size > 1;
  return converts && op.is(linalg.AnyMatmul) && op.cast === 'cast_unsigned';
}

/** matmul ins(tensor<1x8>, tensor<8x4>)  =>  vecmat ins(tensor<8>, tensor<8x4>) */
export const contractionPatterns: readonly Pattern[] = REDUCTIONS.map(([from, loop, to]) =>
  pattern(
    `reduce-rank-to-${to.name}`,
    matcher<Operation>((def) => def === from),
    {
      match(op) {
        if (linalg.hasUserMaps(op)) return 'the op has indexing maps of its own';
        if (convertsUnsigned(op)) return 'the op converts its inputs as unsigned numbers';
        const view = linalg.structured(op);
        const spans = view.dimsOfLoop(loop);
        if (spans.some(({ use, dim }) => linalg.operandShape(use.value)[dim] !== 1))
          return `loop ${loop} is not known to run once`;
        const problem = spans.map(({ use }) => checkCanSqueeze(use.value)).find(Boolean);
        return problem ?? view.maps.map((map) => map.resultOfDim(loop));
      },
      rewrite(dims, rw, op) {
        const [lhs, rhs, init] = op.operands.map((operand, i) => collapseAt(rw, operand, dims[i]));
        const { results } = rw.createNamed(to, { inputs: [lhs, rhs], outputs: [init], attrs: op.attrs });
        return results.map((result) => {
          const { type } = op.results[0].as(TensorType);
          return tensor.expandShape(rw, result, type, groupsWithout(type.rank, [dims[2] ?? 0], 'next'));
        });
      },
    },
  ),
);
