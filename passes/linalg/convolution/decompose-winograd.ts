/** The Winograd transforms as loops over small matmuls with constant matrices. */
import * as affine from '../../../dialects/affine/index.ts';
import * as arith from '../../../dialects/arith/index.ts';
import { leadingSlice, type Slice, withDims } from '../../../dialects/common/slices.ts';
import * as linalg from '../../../dialects/linalg/index.ts';
import * as scf from '../../../dialects/scf/index.ts';
import * as tensor from '../../../dialects/tensor/index.ts';
import {
  AffineMap,
  type Builder,
  DenseAttr,
  dimExpr,
  FloatType,
  type Mixed,
  type Operation,
  type OpOf,
  type Rewriter,
  range,
  TensorType,
  type Value,
} from '../../../ir/index.ts';
import { buildZeros } from './winograd.ts';

type WinogradOp = OpOf<typeof linalg.WinogradTransform>;

/** A matrix within a tensor: it starts at `offsets`, and extends along two neighbouring dimensions from `first`. */
interface Window {
  readonly offsets: readonly Mixed[];
  readonly first: number;
  readonly shape: readonly number[];
}

const dimsAcross = ({ offsets, first }: Window): number[] =>
  range(offsets.length).filter((dim) => dim !== first && dim !== first + 1);

const sliceFor = (window: Window): Slice => ({
  ...leadingSlice(withDims(window.shape, dimsAcross(window), 1)),
  offsets: window.offsets,
});

const readWindow = (builder: Builder, source: Value, window: Window): Value =>
  tensor.extractSlice(builder, source, sliceFor(window), dimsAcross(window));

const writeWindow = (builder: Builder, source: Value, dest: Value, window: Window): Value =>
  builder.emit(tensor.InsertSlice, { source, dest, ...sliceFor(window) });

/** `left * tile * transpose(right)`. A matrix of one element is that of an axis which is left as it is. */
function sandwich(builder: Builder, tile: Value, [left, right]: readonly linalg.Matrix[]): Value {
  const { shape, element } = tile.as(TensorType).type;
  const constant = (rows: linalg.Matrix): Value => {
    const type = TensorType.get([rows.length, rows[0].length], element);
    return builder.constant(DenseAttr.get(type, rows.flat()), type);
  };
  let product = tile;
  const multiply = (columns: number, inputs: () => Value[]): void => {
    const outputs = [buildZeros(builder, [left.length, columns], element)];
    product = builder.create(linalg.Matmul, { inputs: inputs(), outputs }).results[0];
  };
  if (left.length > 1) multiply(shape[1], () => [constant(left), product]);
  const transposed = right[0].map((_, column) => right.map((row) => row[column]));
  if (right.length > 1) multiply(right.length, () => [product, constant(transposed)]);
  return product;
}

/** Updates `op.output` once for each index of some dimensions of `spanned`. */
function overDims(
  builder: Builder,
  op: WinogradOp,
  spanned: Value,
  dims: readonly number[],
  step: (counters: readonly Value[], output: Value) => Value,
): Operation {
  const lower = builder.index(0);
  const uppers = dims.map((dim) => builder.index(tensor.sizeOf(builder, spanned, dim)));
  const one = builder.index(1);
  const bounds = uppers.map((upper) => ({ lower, upper, step: one }));
  return scf.loopNest(builder, bounds, [op.output], (counters, [output]) => [step(counters, output)]).loops[0];
}

/** Where tile `(y, x)` starts in an image. */
function tileOrigin(builder: Builder, axes: readonly linalg.WinogradScheme[], tile: readonly Value[]): Value[] {
  return axes.map(({ m }, i) =>
    m === 1
      ? tile[i]
      : affine.emitApply(builder, { map: AffineMap.get(1, 0, [dimExpr(0).mul(m)]), operands: [tile[i]] }),
  );
}

function transformFilter(builder: Builder, op: linalg.WinogradFilterTransformOp): Operation {
  const shape = op.filter.type.shape.slice(1, 3);
  const matrices = linalg.winogradAxes(op.fmr, shape).map(({ G }) => G);
  return overDims(builder, op, op.filter, [0, 3], ([f, c], output) => {
    const zero = builder.index(0);
    const taps = readWindow(builder, op.filter, { offsets: [f, zero, zero, c], first: 1, shape });
    const window = { offsets: [zero, zero, c, f], first: 0, shape: matrices.map(({ length }) => length) };
    return writeWindow(builder, sandwich(builder, taps, matrices), output, window);
  });
}

function transformInput(builder: Builder, op: linalg.WinogradInputTransformOp): Operation {
  const axes = linalg.winogradAxes(op.fmr, op.output.type.shape.slice(0, 2));
  const matrices = axes.map(({ BT }) => BT);
  const shape = matrices.map(({ length }) => length);
  return overDims(builder, op, op.output, [2, 3, 4, 5], ([y, x, n, c], output) => {
    const tile = readWindow(builder, op.input, {
      offsets: [n, ...tileOrigin(builder, axes, [y, x]), c],
      first: 1,
      shape,
    });
    return writeWindow(builder, sandwich(builder, tile, matrices), output, {
      offsets: [0, 0, y, x, n, c],
      first: 0,
      shape,
    });
  });
}

/** `factor * term + sum` on matrices. */
function addScaled(builder: Builder, factor: number, term: Value, sum: Value): Value {
  const identity = AffineMap.identity(2);
  const parts = {
    inputs: [builder.constant(factor, term.as(TensorType).type.element), term],
    inits: [sum],
    maps: [AffineMap.get(2, 0, []), identity, identity],
    iterators: linalg.allParallel(2),
  };
  return linalg.buildGeneric(builder, parts, ([scale, element, old]) => [
    builder.emit(arith.AddF, { lhs: builder.emit(arith.MulF, { lhs: scale, rhs: element }), rhs: old }),
  ]).results[0];
}

function transformOutput(builder: Builder, op: linalg.WinogradOutputTransformOp): Operation {
  const axes = linalg.winogradAxes(op.fmr, op.value.type.shape.slice(0, 2));
  const matrices = axes.map(({ AT }) => AT);
  const shape = matrices.map(([row]) => row.length);
  return overDims(builder, op, op.value, [2, 3, 4, 5], ([y, x, n, f], output) => {
    const tile = readWindow(builder, op.value, { offsets: [0, 0, y, x, n, f], first: 0, shape });
    const window = { offsets: [n, ...tileOrigin(builder, axes, [y, x]), f], first: 1, shape: axes.map(({ m }) => m) };
    const old = readWindow(builder, output, window);
    const sum = addScaled(builder, axes[0].scale * axes[1].scale, sandwich(builder, tile, matrices), old);
    return writeWindow(builder, sum, output, window);
  });
}

export function checkDecomposable({ output }: WinogradOp): string | undefined {
  return output.type.element instanceof FloatType ? undefined : 'the elements must be floats';
}

/** Replaces one of the three transforms with a nest of loops, and gives the outermost. */
export function decomposeWinograd(rw: Rewriter, op: WinogradOp): Operation | string {
  const problem = checkDecomposable(op);
  if (problem) return problem;
  rw.focus(op);
  let loop: Operation;
  if (op.is(linalg.WinogradFilterTransform)) loop = transformFilter(rw, op);
  else loop = op.is(linalg.WinogradInputTransform) ? transformInput(rw, op) : transformOutput(rw, op);
  rw.replace(op, loop);
  return loop;
}
