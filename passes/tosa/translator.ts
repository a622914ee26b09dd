/** What every lowering of a TOSA op shares: operands as plain tensors, their sizes, and the way back to the op's types. */
import * as arith from '../../dialects/arith/index.ts';
import * as cf from '../../dialects/cf/index.ts';
import * as linalg from '../../dialects/linalg/index.ts';
import * as quant from '../../dialects/quant/index.ts';
import * as tensor from '../../dialects/tensor/index.ts';
import * as tosa from '../../dialects/tosa/index.ts';
import {
  type Builder,
  DestinationStyle,
  elementTypeOf,
  fail,
  IntegerType,
  i8,
  isDynamic,
  type Mixed,
  mergeSizes,
  type Operation,
  type OpMatcher,
  type Pattern,
  pattern,
  type Rewriter,
  range,
  replacementValues,
  shapesCompatible,
  TensorType,
  type Type,
  toDense,
  UnrankedTensorType,
  UnrealizedCast,
  type Value,
  withElementType,
} from '../../ir/index.ts';

export type Tensor = Value<TensorType>;
type Typed = { readonly type: Type };

/** The integers that hold a type which is no number to arith. */
export const storageOf = (type: Type): Type | undefined => (type === tosa.mxint8 ? i8 : quant.storageTypeOf(type));

/** What arith computes on in place of a value's elements: signless integers for unsigned and quantized ones. */
export function plainElement({ type }: Typed): Type {
  const element = elementTypeOf(type);
  return element instanceof IntegerType ? IntegerType.get(element.width) : (storageOf(element) ?? element);
}

export function isSigned({ type }: Value): boolean {
  const element = elementTypeOf(type);
  if (element instanceof IntegerType) return element.signedness !== 'unsigned' && element.width > 1;
  return quant.storageOf(element)?.isSigned ?? true;
}

/** A size that a value's type has. */
export function statedSize({ type }: Value, dim: number): number | undefined {
  return type instanceof TensorType && !isDynamic(type.shape[dim]) ? type.shape[dim] : undefined;
}

/** The same bits as other elements. `quant.scast` would check an axis, which TOSA ops leave stale as they move dims. */
export function relabel(b: Builder, source: Value, element: Type): Value {
  const dest = withElementType(source.type, element);
  if (dest === source.type) return source;
  if (element instanceof IntegerType && elementTypeOf(source.type) instanceof IntegerType)
    return b.emit(tensor.Bitcast, { source, dest });
  return b.create(UnrealizedCast, { inputs: [source], outputs: [dest] }).results[0];
}

/** What an earlier lowering made, before it gave that its op's type. It may know more sizes than the type says. */
function unwrapped(value: Value): Value {
  const label = value.producer(tensor.Bitcast) ?? value.producer(UnrealizedCast);
  const isPlain = label?.operands.length === 1 && elementTypeOf(label.operands[0].type) === plainElement(value);
  const plain = isPlain ? label.operands[0] : value;
  return tensor.uncast(plain) ?? plain;
}

/** Builds what stands for one op: scalar formulas, as an `Arithmetic`, and the tensors around them. */
export class Translator extends arith.Arithmetic {
  constructor(override readonly builder: Rewriter) {
    super(builder);
  }

  /** An operand as a ranked tensor of `plainElement`s. */
  plain(operand: Value): Tensor {
    const source = unwrapped(operand);
    return relabel(this.builder, source, plainElement(source)).as(TensorType);
  }

  /** The one element of an operand, such as a zero point. */
  scalar(operand: Value): Value {
    const known = toDense(unwrapped(operand).constant);
    if (known) return this.builder.constant(known.at(0), plainElement(operand));
    const source = this.plain(operand);
    return this.element(
      source,
      source.type.shape.map(() => this.builder.index(0)),
    );
  }

  element(source: Value, indices: readonly Value[]): Value {
    return this.builder.emit(tensor.Extract, { tensor: source, indices });
  }

  /** A size, from the `tensor.empty` that the tensor was computed into if there is one, so that equal sizes look equal. */
  size(source: Value, dim: number): Mixed {
    const init = DestinationStyle.of(source.op)?.inits[source.index];
    if (init) return this.size(init.value, dim);
    const empty = source.producer(tensor.Empty);
    if (empty) return mergeSizes(empty.result.type.shape, empty.dynamicSizes)[dim];
    return tensor.sizeOf(this.builder, source, dim);
  }

  sizes(source: Tensor): Mixed[] {
    return range(source.type.rank).map((dim) => this.size(source, dim));
  }

  /** The sizes of a result: what `compute` gives. Where its type has a size, the two must agree, and that one is taken. */
  resultSizes(result: Value, rank: number, compute: (dim: number) => Mixed): Mixed[] {
    return range(rank).map((dim) => {
      const [stated, computed] = [statedSize(result, dim), compute(dim)];
      if (stated !== undefined && typeof computed !== 'number')
        this.assert(
          this.compare(computed, 'eq', stated),
          `the operands do not give size ${stated} in dimension ${dim}`,
        );
      return stated ?? computed;
    });
  }

  assert(arg: Value, msg: string): void {
    this.builder.create(cf.Assert, { arg, msg });
  }

  filled(sizes: readonly Mixed[], value: number | bigint, element: Type): Tensor {
    return linalg.buildFilled(this.builder, sizes, this.builder.constant(value, element));
  }

  /** A tensor computed from each element of `source`, and from the elements of `others` that broadcast to it. */
  map(
    source: Tensor,
    element: Type,
    body: (elements: readonly Value[]) => Value,
    others: readonly Value[] = [],
  ): Tensor {
    return linalg.buildMapped(this.builder, { sizes: this.sizes(source), element, inputs: [source, ...others] }, body);
  }

  /** The same numbers in another element type, which is wider or a float. */
  converted(source: Tensor, element: Type, signed = true): Tensor {
    return source.type.element === element
      ? source
      : this.map(source, element, ([x]) => this.convert(x, element, signed));
  }

  /** A plain tensor under a type that the TOSA program has. */
  labelled(plain: Value, type: Type): Value {
    if (plain.type === type) return plain;
    if (plain.is(TensorType) && type instanceof TensorType && !shapesCompatible(plain.type.shape, type.shape))
      fail(this.builder.loc, `the result has the type ${type}, but its operands make it a ${plain.type}`);
    const element = elementTypeOf(type);
    const shaped = tensor.castTo(this.builder, plain, withElementType(type, elementTypeOf(plain.type)));
    return relabel(this.builder, shaped, element);
  }
}

function whyNotLowered(op: Operation): string | undefined {
  const unranked = op.operands.findIndex((operand) => unwrapped(operand).type instanceof UnrankedTensorType);
  return unranked >= 0 ? `the rank of operand ${unranked} is not known` : undefined;
}

/** The lowering of an op. `build` gives a plain tensor for each result. */
export function translation<O>(
  root: OpMatcher<O> & { readonly name: string },
  build: (op: O & Operation, t: Translator) => Value | readonly Value[],
  objection?: (op: O & Operation) => string | undefined,
): Pattern {
  return pattern(`lower-${root.name.replace(/[._]/g, '-')}`, root, {
    match: (op) => whyNotLowered(op) ?? objection?.(op) ?? true,
    rewrite(_, rw, op) {
      const t = new Translator(rw);
      return replacementValues(build(op, t)).map((plain, i) => t.labelled(plain, op.results[i].type));
    },
  });
}

/** Objections to elements that the specification does not have for an op. */
export const needsIntegers = (...values: Typed[]): string | undefined =>
  values.every((value) => plainElement(value) instanceof IntegerType) ? undefined : 'it is defined only on integers';
export const needsFloats = (...values: Typed[]): string | undefined =>
  values.some((value) => plainElement(value) instanceof IntegerType) ? 'it is defined only on floats' : undefined;
export const needsOneKind = (...values: Typed[]): string | undefined =>
  needsIntegers(...values) && needsFloats(...values) && 'it mixes integers and floats';
export const needsOneType = (...values: Typed[]): string | undefined =>
  new Set(values.map(plainElement)).size === 1 ? undefined : 'its element types differ';
