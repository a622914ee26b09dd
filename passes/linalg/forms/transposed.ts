/** Matmuls and convolutions that read a transposed copy of one operand. */
import * as linalg from '../../../dialects/linalg/index.ts';
import * as memref from '../../../dialects/memref/index.ts';
import { anyOp, type Builder, MemRefType, type Operation, type Rewriter, type Value } from '../../../ir/index.ts';
import { copyWindowAttrs } from './convolutions.ts';

function transposedCopy(builder: Builder, input: Value, permutation: readonly number[]): Value {
  const sizes = permutation.map((dim) => linalg.buildSize(builder, input, dim));
  const init = linalg.buildScratch(builder, input, sizes);
  return builder.create(linalg.Transpose, { input, init, permutation }).results[0] ?? init;
}

/** matmul(a, b)  =>  matmul(transpose a, b), with the map of that operand transposed too */
export function transposeMatmul(rw: Rewriter, op: Operation, side: 'lhs' | 'rhs'): Operation | string {
  if (!op.is(anyOp(linalg.Matmul, linalg.BatchMatmul))) return 'the op is not a matmul or a batch_matmul';
  if (linalg.hasUserMaps(op)) return 'the op has indexing maps of its own';
  if (op.results.length === 0) return 'the op works on buffers';
  const position = side === 'lhs' ? 0 : 1;
  const map = op.indexingMaps[position];
  const permutation = map.numResults === 2 ? [1, 0] : [0, 2, 1];
  const inputs = op.inputs.with(position, transposedCopy(rw.focus(op), op.inputs[position], permutation));
  const transposed = rw.recreate(op, { inputs, indexingMaps: op.indexingMaps.with(position, map.subMap(permutation)) });
  rw.replace(op, transposed);
  return transposed;
}

/** conv_2d_nhwc_fhwc(x, f)  =>  conv_2d_nhwc_hwcf(x, transpose f), and the same for the quantized one */
export function transposeConv2D(rw: Rewriter, op: Operation): Operation | string {
  if (!op.is(anyOp(linalg.Conv2DNhwcFhwc, linalg.Conv2DNhwcFhwcQ)))
    return 'the op is not a convolution with an FHWC filter';
  const filter = transposedCopy(rw.focus(op), op.inputs[1], [1, 2, 3, 0]);
  const def = op.def === linalg.Conv2DNhwcFhwc ? linalg.Conv2DNhwcHwcf : linalg.Conv2DNhwcHwcfQ;
  const transposed = rw.create(def, { inputs: op.inputs.with(1, filter), outputs: op.outputs });
  copyWindowAttrs(op, transposed);
  if (filter.is(MemRefType)) rw.create(memref.Dealloc, { memref: filter });
  rw.replace(op, transposed);
  return transposed;
}
