/** The loops of an op as the dims of one vector, and the transfers and masks that follow from that. */
import * as linalg from '../../../dialects/linalg/index.ts';
import * as ub from '../../../dialects/ub/index.ts';
import * as vector from '../../../dialects/vector/index.ts';
import {
  AffineMap,
  type Builder,
  constantExpr,
  counted,
  Dim,
  dimExpr,
  elementTypeOf,
  isDynamic,
  type Mixed,
  memo,
  type Operation,
  range,
  type Type,
  type Value,
  VectorType,
} from '../../../ir/index.ts';

export interface VectorizeOptions {
  /** The vector's size along each loop, which must be no less than the loop's. By default, the static sizes. */
  readonly sizes?: readonly Dim[];
  /** A promise that each dynamic size equals the vector's, so that it needs no mask. */
  readonly assumesDynamicSizesMatch?: boolean;
  /** Takes a `tensor.extract` of any rank in a body, and not only of rank 1. */
  readonly gathersAnyRank?: boolean;
  /** Gives a contraction as one `vector.contract`. */
  readonly namesContraction?: boolean;
  /** Merges the width and the channels of a depthwise convolution into one dim. */
  readonly flattensDepthwise?: boolean;
}

/** The dims of a vector that holds all of `shape`. */
export function coveringDims(shape: readonly number[], sizes: readonly Dim[] = []): readonly Dim[] | string {
  if (shape.includes(0)) return 'a size is 0';
  if (sizes.length === 0)
    return shape.some(isDynamic) ? 'dynamic sizes need vector sizes' : shape.map((size) => Dim.get(size));
  if (sizes.length !== shape.length) return `it needs ${counted(shape.length, 'vector size')}, not ${sizes.length}`;
  const short = range(shape.length).find((dim) => !isDynamic(shape[dim]) && sizes[dim].min < shape[dim]);
  return short === undefined ? sizes : `the vector size ${sizes[short]} is less than the size ${shape[short]}`;
}

/** The loops that index an operand, in the order of its dimensions. */
export const loopsOf = (map: AffineMap): number[] => map.results.flatMap((result) => result.asDim() ?? []);

export class VectorSpace {
  readonly allLoops: readonly number[];
  private readonly sizes: readonly Mixed[];
  private readonly zero: Value;
  private readonly masks = new Map<string, Value>();

  /** `ranges` is the static trip count of each loop, and `buildSize` gives the others. */
  constructor(
    readonly builder: Builder,
    readonly dims: readonly Dim[],
    private readonly ranges: readonly number[],
    buildSize: (loop: number) => Mixed,
    private readonly options: VectorizeOptions,
  ) {
    this.allLoops = range(dims.length);
    const mayMask = this.needsMask(this.allLoops);
    this.sizes = ranges.map((size, loop) => (mayMask ? builder.index(isDynamic(size) ? buildSize(loop) : size) : size));
    this.zero = builder.index(0);
  }

  /** One loop for each dimension of a tensor or buffer. */
  static over(builder: Builder, array: Value, dims: readonly Dim[], options: VectorizeOptions = {}): VectorSpace {
    const buildSize = (dim: number): Mixed => linalg.buildSize(builder, array, dim);
    return new VectorSpace(builder, dims, linalg.operandShape(array), buildSize, options);
  }

  typeOver(loops: readonly number[], element: Type): VectorType {
    return VectorType.get(
      loops.map((loop) => this.dims[loop]),
      element,
    );
  }

  needsMask(loops: readonly number[]): boolean {
    return loops.some((loop) =>
      isDynamic(this.ranges[loop])
        ? !this.options.assumesDynamicSizesMatch
        : this.ranges[loop] !== this.dims[loop].fixed,
    );
  }

  /** True in the lanes that stand for an iteration of these loops; undefined if all do. */
  mask(loops: readonly number[] = this.allLoops): Value | undefined {
    if (!this.needsMask(loops)) return undefined;
    const pick = <Item>(items: readonly Item[]): Item[] => loops.map((loop) => items[loop]);
    return memo(this.masks, loops.join(), () => vector.createMask(this.builder, pick(this.sizes), pick(this.dims)));
  }

  /** Builds an op that works on the whole space, under its mask. */
  masked(build: () => Operation): Value {
    const mask = this.mask();
    return vector.maskOp(this.builder, build(), mask).results[0];
  }

  /** The elements that `map` picks from `base`, as a vector along `loops`. It repeats along those that the map lacks. */
  read(base: Value, map: AffineMap, loops: readonly number[], { padding, indices }: Access = {}): Value<VectorType> {
    const element = elementTypeOf(base.type);
    return vector.readVector(this.builder, {
      padding: padding ?? this.builder.emit(ub.Poison, { result: element }),
      type: this.typeOver(loops, element),
      ...this.place(base, map, loops, indices),
    });
  }

  /** The reverse of `read`. Gives the new tensor, or nothing for a buffer. */
  write(
    value: Value,
    base: Value,
    map: AffineMap,
    loops: readonly number[],
    { indices }: Access = {},
  ): readonly Value[] {
    const lanes = vector.broadcast(this.builder, value, this.typeOver(loops, elementTypeOf(base.type)));
    return vector.writeVector(this.builder, { value: lanes, ...this.place(base, map, loops, indices) }).results;
  }

  /** For a space that `over` made. */
  readWhole(base: Value, padding?: Value): Value<VectorType> {
    return this.read(base, AffineMap.identity(this.dims.length), this.allLoops, { padding });
  }

  writeWhole(value: Value, base: Value): readonly Value[] {
    return this.write(value, base, AffineMap.identity(this.dims.length), this.allLoops);
  }

  private place(
    base: Value,
    map: AffineMap,
    loops: readonly number[],
    indices?: readonly Mixed[],
  ): vector.TransferPlace {
    const along = loops
      .map((loop) => map.resultOfDim(loop))
      .map((dim) => (dim === undefined ? constantExpr(0) : dimExpr(dim)));
    return {
      base,
      indices: indices ?? map.results.map(() => this.zero),
      map: AffineMap.get(map.numResults, 0, along),
      inBounds: true,
      mask: this.mask(loopsOf(map)),
      maskEncloses: true,
    };
  }
}

interface Access {
  /** What the lanes that are masked off hold. By default, poison. */
  readonly padding?: Value;
  /** Where the first lane lies. By default, at the origin. */
  readonly indices?: readonly Mixed[];
}
