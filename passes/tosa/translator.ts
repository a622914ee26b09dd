/** What every lowering of a TOSA op shares: operands as plain tensors, their sizes, and the way back to the op's types. */
import * as arith from '../../dialects/arith/index.ts';
import * as cf from '../../dialects/cf/index.ts';
import * as linalg from '../../dialects/linalg/index.ts';
import * as quant from '../../dialects/quant/index.ts';
import * as tensor from '../../dialects/tensor/index.ts';
import * as tosa from '../../dialects/tosa/index.ts';
import {
  anyOp,
  type Builder,
  elementTypeOf,
  fail,
  IntegerType,
  isDynamic,
  isTensorType,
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
import { failureMessage, originOf } from '../lowering/verification/origins.ts';

export type Tensor = Value<TensorType>;
type Typed = { readonly type: Type };

/** What arith computes on in place of a value's elements: signless integers for unsigned and quantized ones. */
export function plainElement({ type }: Typed): Type {
  const element = elementTypeOf(type);
  if (element instanceof IntegerType) return IntegerType.get(element.width);
  return isTensorType(type) ? tosa.storedType({ type }) : type;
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

/** `quant.scast` checks the axis of a type, which TOSA ops leave stale as they move dims. */
function isCastable(type: Type): boolean {
  const element = elementTypeOf(type);
  return quant.UniformType.test(element) ? !quant.checkCoverage(element.params, type) : element !== tosa.mxint8;
}

/** The same bits as other elements. */
function relabel(b: Builder, source: Value, element: Type): Value {
  const dest = withElementType(source.type, element);
  if (dest === source.type) return source;
  if (element instanceof IntegerType && elementTypeOf(source.type) instanceof IntegerType)
    return b.emit(tensor.Bitcast, { source, dest });
  if ([source.type, dest].every(isCastable)) return b.emit(quant.SCast, { input: source, result: dest });
  return b.create(UnrealizedCast, { inputs: [source], outputs: [dest] }).results[0];
}

/** The ops that `relabel` builds. */
export const Label = anyOp(tensor.Bitcast, quant.SCast, UnrealizedCast);

/** What an earlier lowering made, before it gave that its op's type. It may know more sizes than the type says. */
function unwrapped(value: Value): Value {
  const label = value.producer(Label);
  const isPlain = label?.operands.length === 1 && elementTypeOf(label.operands[0].type) === plainElement(value);
  const plain = isPlain ? label.operands[0] : value;
  return tensor.uncast(plain) ?? plain;
}

/** Builds what stands for one op: scalar formulas, as an `Arithmetic`, and the tensors around them. */
export class Translator extends arith.Arithmetic {
  constructor(
    override readonly builder: Rewriter,
    private readonly op: Operation,
  ) {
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
    const init = linalg.Structured.of(source.op)?.inits[source.index] ?? source;
    const empty = init.producer(tensor.Empty) ?? init.producer(linalg.Fill)?.outputs[0].producer(tensor.Empty);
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

  assert(arg: Value, problem: string): void {
    const { op } = this;
    // A program that is compiled with checks has its origins recorded, and its messages show the place.
    const msg = originOf(op).loc === op.loc ? `${op.name}: ${problem}` : failureMessage(op, problem);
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

  /** The same numbers in another element type. */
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
      const t = new Translator(rw, op);
      return replacementValues(build(op, t)).map((plain, i) => t.labelled(plain, op.results[i].type));
    },
  });
}

/** MLIR's verifier lets some ops have elements that the specification does not define them on. */
export const needsIntegers = ({ results }: Operation): string | undefined =>
  plainElement(results[0]) instanceof IntegerType ? undefined : 'it is defined only on integers';
export const needsFloats = (op: Operation): string | undefined =>
  needsIntegers(op) ? undefined : 'it is defined only on floats';
