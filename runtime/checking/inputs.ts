/** Makes up the arguments of a function. */
import * as arith from '../../dialects/arith/index.ts';
import { buildValue, membersOf } from '../../dialects/llvm/meaning/layout.ts';
import {
  Aggregate,
  allIndices,
  ComplexType,
  DialectType,
  FloatType,
  fitToType,
  Grid,
  giveUp,
  type IntType,
  index,
  isArrayType,
  isDynamic,
  isIntType,
  isShapedType,
  type Machine,
  MemRef,
  MemRefType,
  product,
  type RuntimeValue,
  range,
  rowMajorStrides,
  type Sampler,
  strideInBytes,
  type Type,
  VectorType,
} from '../../ir/index.ts';
import { Random } from './random.ts';

/** One set of inputs to run a function on. */
export interface Trial {
  readonly seed: number;
  readonly vscale: number;
}

const MOST_ELEMENTS = 2 ** 16;
const EXTREME_FLOATS = [Number.NaN, Number.POSITIVE_INFINITY, Number.NEGATIVE_INFINITY, -0, 0, 0.1, -1 / 3, 1e30];

/**
 * Most trials are tame, so that the function gets to its end: dynamic sizes are all equal, indices are small, and floats
 * are small whole numbers, whose sums are exact in any order. Some have unequal sizes, and some have extreme numbers.
 */
export class Inputs implements Sampler {
  private readonly random: Random;
  private readonly sizes: readonly number[];
  private readonly indices: readonly number[];
  private readonly isExtreme: boolean;

  /** `knownSizes` are those that the function's types state, which dynamic ones may have to match. */
  constructor(
    private readonly trial: Trial,
    knownSizes: readonly number[],
    mayBeExtreme: boolean,
  ) {
    this.random = new Random(trial.seed);
    const { oneOf, below } = this.random;
    const size = (): number =>
      knownSizes.length > 0 && below(2) ? oneOf(knownSizes) : oneOf([1, 2, 3, 4, 5, 7, 8, 9, 16]);
    this.sizes = trial.seed % 4 === 3 ? [size(), size()] : [size()];
    this.indices = oneOf([[0], [0, 1], [1], this.sizes, [0, 1, 2, 3, ...this.sizes]]);
    this.isExtreme = mayBeExtreme && trial.seed % 3 === 2;
  }

  /** A buffer is given as its contents. */
  valueOf(type: Type): RuntimeValue {
    const { vscale } = this.trial;
    const { oneOf, below } = this.random;
    if (isIntType(type)) return type.wrap(this.integer(type));
    if (type instanceof FloatType)
      return fitToType(
        this.isExtreme && below(3) === 0 ? oneOf(EXTREME_FLOATS) : oneOf([-3, -2, -1, 1, 2, 3, 4, 5]),
        type,
      );
    if (type instanceof ComplexType) return new Aggregate([this.valueOf(type.part), this.valueOf(type.part)]);
    if (membersOf(type)) return buildValue(type, vscale, (scalar) => this.valueOf(scalar));
    if (type instanceof DialectType && type.def.spec.sample) return type.def.spec.sample(this, type.params);
    if (type instanceof DialectType) return giveUp(`no value of ${type} can be made up, since it has no 'sample' hook`);
    if (!isShapedType(type)) return giveUp(`no value of ${type} can be made up`);
    const shape =
      type instanceof VectorType
        ? type.shapeAt(vscale)
        : isArrayType(type)
          ? type.shape.map((size) => (isDynamic(size) ? oneOf(this.sizes) : size))
          : range(1 + below(2)).map(() => oneOf(this.sizes));
    if (product(shape) > MOST_ELEMENTS) giveUp(`${type} is too large to make up`);
    return Grid.generate(shape, () => this.valueOf(type.element));
  }

  below(limit: number): number {
    return this.random.below(limit);
  }

  private integer(type: IntType): bigint {
    const { oneOf, below } = this.random;
    if (type === index) return BigInt(this.isExtreme && below(4) === 0 ? -1 - below(9) : oneOf(this.indices));
    if (this.isExtreme) return oneOf([0n, 1n, -1n, -7n, 100n, arith.signedMin(type), arith.signedMax(type)]);
    return BigInt(below(8));
  }
}

/** Where the type leaves the layout open, the buffer gets an offset and gaps. */
function layoutFor(type: Type, shape: readonly number[], gap: number): { offset: number; strides: readonly number[] } {
  if (!(type instanceof MemRefType && type.layout)) return { offset: 0, strides: rowMajorStrides(shape) };
  const stated = type.strided ?? giveUp(`no buffer of ${type} can be made up`);
  const strides = [...stated.strides];
  let span = Math.max(1, ...strides.map((stride, dim) => (isDynamic(stride) ? 1 : Math.abs(stride) * shape[dim])));
  for (const dim of range(shape.length).reverse()) {
    if (!isDynamic(strides[dim])) continue;
    strides[dim] = span + gap;
    span = strides[dim] * shape[dim];
  }
  return { offset: isDynamic(stated.offset) ? gap : stated.offset, strides };
}

/** A buffer of `type` with these contents, or undefined if the layout would put two of them in one place. */
export function bufferHolding(
  contents: Grid,
  type: Type,
  element: Type,
  gap: number,
  machine: Machine,
): MemRef | undefined {
  const { offset, strides } = layoutFor(type, contents.shape, gap);
  const positions = [...allIndices(contents.shape)].map((at) =>
    at.reduce((sum, i, dim) => sum + i * strides[dim], offset),
  );
  if (new Set(positions).size < positions.length || positions.some((position) => position < 0)) return undefined;
  const length = positions.reduce((most, position) => Math.max(most, position + 1), 0);
  const allocation = machine.allocate(length * strideInBytes(element, machine.vscale), 'heap');
  const buffer = new MemRef(allocation, element, contents.shape, strides, offset);
  buffer.assign(contents);
  return buffer;
}
