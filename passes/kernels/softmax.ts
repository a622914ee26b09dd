import * as arith from '../../dialects/arith/index.ts';
import * as linalg from '../../dialects/linalg/index.ts';
import * as math from '../../dialects/math/index.ts';
import * as memref from '../../dialects/memref/index.ts';
import * as scf from '../../dialects/scf/index.ts';
import {
  AffineMap,
  type Builder,
  dynamicPart,
  FloatType,
  MemRefType,
  type Mixed,
  type Pattern,
  pattern,
  product,
  range,
  staticPart,
  type Type,
  type Value,
} from '../../ir/index.ts';
import { selectIf } from '../analysis/reductions/index.ts';
import { blockSize } from './loops.ts';

/** Short rows are taken together up to this many elements, so that the waits at the ends of their sweeps overlap. */
const ELEMENTS_IN_BLOCK = 4096;
/** The length to plan for if that of the rows is not known. */
const ASSUMED_ROW_LENGTH = 256;
const MOST_ELEMENTS_ON_STACK = 1024;

function rowsInBlock(rows: Mixed, length: Mixed): number {
  const fitting = ELEMENTS_IN_BLOCK / (typeof length === 'number' ? Math.max(1, length) : ASSUMED_ROW_LENGTH);
  const most = Math.min(MOST_ELEMENTS_ON_STACK, typeof rows === 'number' ? rows : Infinity);
  return Math.max(1, Math.min(2 ** Math.floor(Math.log2(fitting)), most));
}

/**
 * softmax(x)  =>  for each few rows: their maxima; the exponentials and their sums in one sweep; the scaling in place.
 * The rows are still in cache for the second and third sweep, and the output is the only large buffer.
 */
export function softmaxByRows(fastMath: boolean): Pattern {
  return pattern('softmax-by-rows', linalg.Softmax, {
    match: ({ input, output }) =>
      input.is(MemRefType) &&
      output.is(MemRefType) &&
      input.type.element instanceof FloatType &&
      input.type.strided &&
      output.type.strided
        ? { element: input.type.element }
        : 'it is not on strided buffers of floats',
    rewrite({ element }, rw, { input, output, dimension }) {
      const sizes = memref.sizesOf(rw, input);
      const rowDim = dimension - 1;
      const rows = dimension > 0 && dimension === sizes.length - 1 ? rowsInBlock(sizes[rowDim], sizes[dimension]) : 1;
      const steps = range(dimension).map((dim) => (dim === rowDim ? rows : 1));
      const dropped = range(rows > 1 ? rowDim : dimension);
      const emit = (at: readonly Value[]): void => {
        const slice = {
          offsets: sizes.map((_, dim): Mixed => at[dim] ?? 0),
          sizes: sizes.map((size, dim) =>
            dropped.includes(dim) ? 1 : dim === rowDim ? blockSize(rw, at[dim], rows, size) : size,
          ),
          strides: sizes.map(() => 1),
        };
        const [from, to] = [input, output].map((buffer) => memref.subView(rw, buffer, slice, dropped));
        const used = rows > 1 ? [slice.sizes[rowDim]] : sizes.slice(dimension + 1);
        withScratch(rw, element, rows > 1 ? [rows] : used, used, (peak, total) =>
          buildSweeps(rw, { from, to, peak, total }, dimension - dropped.length, fastMath),
        );
      };
      if (dimension === 0) emit([]);
      else
        scf.parallelLoop(
          rw,
          steps.map((step, dim) => ({ lower: 0, upper: sizes[dim], step })),
          emit,
        );
      return [];
    },
  });
}

/** Gives `body` two buffers of the sizes `used`, which are at most `capacity`. */
function withScratch(
  builder: Builder,
  element: Type,
  capacity: readonly Mixed[],
  used: readonly Mixed[],
  body: (first: Value, second: Value) => void,
): void {
  const shape = { memref: MemRefType.get(staticPart(capacity), element), dynamicSizes: dynamicPart(capacity) };
  const slice = { offsets: used.map(() => 0), sizes: used, strides: used.map(() => 1) };
  const usedPart = (buffer: Value): Value =>
    used.every((size, dim) => size === capacity[dim]) ? buffer : memref.subView(builder, buffer, slice);
  if (shape.dynamicSizes.length === 0 && product(shape.memref.shape) <= MOST_ELEMENTS_ON_STACK) {
    const bodyRegion = builder.region([], () => {
      body(usedPart(builder.emit(memref.Alloca, shape)), usedPart(builder.emit(memref.Alloca, shape)));
      builder.create(memref.AllocaScopeReturn, {});
    });
    builder.create(memref.AllocaScope, { bodyRegion });
    return;
  }
  const buffers = [builder.emit(memref.Alloc, shape), builder.emit(memref.Alloc, shape)];
  body(buffers[0], buffers[1]);
  for (const buffer of buffers) builder.create(memref.Dealloc, { memref: buffer });
}

function buildSweeps(
  builder: Builder,
  { from, to, peak, total }: Record<'from' | 'to' | 'peak' | 'total', Value>,
  dimension: number,
  fastMath: boolean,
): void {
  const { element, rank } = from.as(MemRefType).type;
  const f = new arith.Arithmetic(builder);
  const [each, perRow] = [AffineMap.identity(rank), AffineMap.projection(rank, range(rank).toSpliced(dimension, 1))];
  const reducing = linalg.allParallel(rank).with(dimension, 'reduction');

  linalg.buildFill(builder, builder.constant(-Infinity, element), peak);
  linalg.buildGeneric(
    builder,
    { inputs: [from], inits: [peak], maps: [each, perRow], iterators: reducing },
    ([x, top]) => [fastMath ? selectIf(builder, x, 'ogt', top) : f.binary(arith.MaxNumF, x, top)],
  );
  linalg.buildFill(builder, builder.constant(0, element), total);
  linalg.buildGeneric(
    builder,
    { inputs: [from, peak], inits: [to, total], maps: [each, perRow, each, perRow], iterators: reducing },
    ([x, top, , sum]) => {
      const power = f.apply(math.Exp, f.sub(x, top));
      return [power, f.add(power, sum)];
    },
  );
  if (fastMath) {
    const maps = [AffineMap.identity(rank - 1)];
    linalg.buildGeneric(
      builder,
      { inputs: [], inits: [total], maps, iterators: linalg.allParallel(rank - 1) },
      ([sum]) => [f.div(1, sum)],
    );
  }
  linalg.buildGeneric(
    builder,
    { inputs: [total], inits: [to], maps: [perRow, each], iterators: linalg.allParallel(rank) },
    ([scale, power]) => [fastMath ? f.mul(power, scale) : f.div(power, scale)],
  );
}
