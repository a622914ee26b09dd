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
  range,
  staticPart,
  type Value,
} from '../../ir/index.ts';

/**
 * softmax(x)  =>  for each row: its maximum; the exponentials and their sum in one sweep; the scaling in place.
 * The row is still in cache for the second and third sweep, and the output is the only large buffer.
 */
export function softmaxByRows(fastMath: boolean): Pattern {
  return pattern('softmax-by-rows', linalg.Softmax, {
    match: ({ input, output }) =>
      input.is(MemRefType) &&
      output.is(MemRefType) &&
      input.type.element instanceof FloatType &&
      input.type.strided &&
      output.type.strided
        ? true
        : 'it is not on strided buffers of floats',
    rewrite(_, rw, { input, output, dimension }) {
      const sizes = memref.sizesOf(rw, input);
      const outer = range(dimension);
      const emit = (at: readonly Value[]): void => {
        const slice = {
          offsets: sizes.map((_, dim): Mixed => at[dim] ?? 0),
          sizes: sizes.map((size, dim) => (dim < dimension ? 1 : size)),
          strides: sizes.map(() => 1),
        };
        const [from, to] = [input, output].map((buffer) => memref.subView(rw, buffer, slice, outer));
        softmaxAlongFirstDim(rw, from, to, sizes.slice(dimension + 1), fastMath);
      };
      if (dimension === 0) emit([]);
      else
        scf.parallelLoop(
          rw,
          outer.map((dim) => ({ lower: 0, upper: sizes[dim], step: 1 })),
          emit,
        );
      return [];
    },
  });
}

function softmaxAlongFirstDim(
  builder: Builder,
  input: Value<MemRefType>,
  output: Value,
  innerSizes: readonly Mixed[],
  fastMath: boolean,
): void {
  const { element, rank } = input.type;
  const scratch = { memref: MemRefType.get(staticPart(innerSizes), element), dynamicSizes: dynamicPart(innerSizes) };
  const [peak, total] = [0, 1].map(() =>
    rank === 1 ? builder.emit(memref.Alloca, scratch) : builder.emit(memref.Alloc, scratch),
  );
  const [each, inner] = [AffineMap.identity(rank), AffineMap.projection(rank, range(1, rank))];
  const reducing = linalg.allParallel(rank).with(0, 'reduction');

  linalg.buildFill(builder, builder.constant(-Infinity, element), peak);
  linalg.buildGeneric(
    builder,
    { inputs: [input], inits: [peak], maps: [each, inner], iterators: reducing },
    ([lhs, rhs]) => [builder.emit(arith.MaxNumF, { lhs, rhs })],
  );
  linalg.buildFill(builder, builder.constant(0, element), total);
  linalg.buildGeneric(
    builder,
    { inputs: [input, peak], inits: [output, total], maps: [each, inner, each, inner], iterators: reducing },
    ([x, top, , sum]) => {
      const power = builder.emit(math.Exp, { operand: builder.emit(arith.SubF, { lhs: x, rhs: top }) });
      return [power, builder.emit(arith.AddF, { lhs: power, rhs: sum })];
    },
  );
  const one = builder.constant(1, element);
  linalg.buildGeneric(
    builder,
    { inputs: [total], inits: [output], maps: [inner, each], iterators: linalg.allParallel(rank) },
    ([sum, power]) => [
      fastMath
        ? builder.emit(arith.MulF, { lhs: power, rhs: builder.emit(arith.DivF, { lhs: one, rhs: sum }) })
        : builder.emit(arith.DivF, { lhs: power, rhs: sum }),
    ],
  );
  if (rank > 1) for (const buffer of [peak, total]) builder.create(memref.Dealloc, { memref: buffer });
}
