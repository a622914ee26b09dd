import {
  type Attribute,
  anyOp,
  DenseAttr,
  FloatAttr,
  FloatType,
  type Folded,
  IntegerAttr,
  isIntType,
  numbersIn,
  numberToBits,
  TensorType,
  type Type,
  update,
  type Value,
  VectorType,
} from '../../../ir/index.ts';
import { formatOf, widthOf } from '../bits.ts';
import { Bitcast, ExtF, ExtSI, ExtUI, TruncF, TruncI } from '../casts.ts';
import { commonFlags } from '../fields.ts';

export const Extension = anyOp(ExtSI, ExtUI);

// ext(ext(x))  =>  ext(x)
for (const def of [ExtSI, ExtUI]) {
  def.extend({
    fold(op) {
      const inner = op.in.producer(def);
      return inner && update(op, { in: inner.in });
    },
  });
}

TruncI.extend({
  fold(op): Folded {
    // trunci(ext(x))  =>  x or trunci(x)
    const source = op.in.producer(Extension)?.in;
    if (source?.type === op.out.type) return source;
    if (source && widthOf(source.type) > widthOf(op.out.type)) return update(op, { in: source });
    // trunci(trunci(x))  =>  trunci(x)
    const inner = op.in.producer(TruncI);
    return inner && update(op, { in: inner.in, overflowFlags: commonFlags(op.overflowFlags, inner.overflowFlags) });
  },
});

/** Every value of the elements of `narrow` is one of `wide` too. */
function holdsAllOf(wide: Type, narrow: Type): boolean {
  const [outer, inner] = [formatOf(wide), formatOf(narrow)];
  return (
    outer.precision >= inner.precision &&
    outer.maxValue >= inner.maxValue &&
    outer.minExponent - outer.precision <= inner.minExponent - inner.precision &&
    (outer.nonFinite === 'ieee' || outer.nonFinite === inner.nonFinite)
  );
}

/** A conversion that rounds is left to the target, whose rounding mode is not known yet. */
function isLossless(_: unknown, [operand]: readonly Attribute[], [result]: readonly Attribute[]): boolean {
  const [before, after] = [numbersIn(operand), numbersIn(result)];
  return before.length === after.length && before.every((number, i) => Object.is(number, after[i]));
}

/** Widening to f80 or f128 is exact, though arithmetic on them is beyond the run-time rules. */
function widenConstant({ constant, type: from }: Value, to: Type): Attribute | undefined {
  if (constant instanceof DenseAttr && constant.isLarge) return undefined;
  if (widthOf(from) > 64 || widthOf(to) <= 64 || numbersIn(constant).some(Number.isNaN)) return undefined;
  if (constant instanceof FloatAttr && to instanceof FloatType) return FloatAttr.get(constant.value, to);
  const isShaped = to instanceof VectorType || to instanceof TensorType;
  return constant instanceof DenseAttr && isShaped ? DenseAttr.get(to, numbersIn(constant)) : undefined;
}

ExtF.extend({
  mayFold: isLossless,
  fold(op) {
    // extf(truncf(x))  =>  x, if both allow contraction
    const inner = op.in.producer(TruncF);
    const mayContract = op.fastmath?.includes('contract') && inner?.fastmath?.includes('contract');
    return mayContract && inner?.in.type === op.out.type ? inner.in : widenConstant(op.in, op.out.type);
  },
});

TruncF.extend({
  mayFold: isLossless,
  fold(op): Folded {
    // truncf(extf(x))  =>  x or truncf(x)
    const source = op.in.producer(ExtF)?.in;
    if (!source || !holdsAllOf(op.in.type, source.type)) return undefined;
    if (source.type === op.out.type) return source;
    return widthOf(source.type) > widthOf(op.out.type) ? update(op, { in: source }) : undefined;
  },
});

/** Works on the stored bits, so that it takes f80, f128 and constants of any size. */
function reinterpret(attr: Attribute | undefined, to: Type): Attribute | undefined {
  if (attr instanceof DenseAttr && (to instanceof VectorType || to instanceof TensorType)) {
    return attr.withType(to);
  }
  const bits =
    attr instanceof FloatAttr
      ? attr.bits
      : attr instanceof IntegerAttr
        ? numberToBits(attr.type, attr.value)
        : undefined;
  if (bits === undefined) return undefined;
  return to instanceof FloatType ? FloatAttr.fromBits(bits, to) : isIntType(to) ? IntegerAttr.get(bits, to) : undefined;
}

Bitcast.extend({ fold: (op) => (op.in.type === op.out.type ? op.in : reinterpret(op.in.constant, op.out.type)) });
