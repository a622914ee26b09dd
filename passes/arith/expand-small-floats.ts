/** Conversions to and from float types that a target may lack, in terms of integer ops and f32. */
import * as arith from '../../dialects/arith/index.ts';
import {
  decodeFloat,
  elementTypeOf,
  FloatType,
  f32,
  IntegerType,
  i8,
  i16,
  i32,
  type OpOf,
  type Pattern,
  range,
  type Type,
  type Value,
  withElementType,
} from '../../ir/index.ts';
import { expansion, needsConstants } from './expansion.ts';

const F32_FRACTION_BITS = 23n;

/** Expands `extf` from one type, given how that becomes the bits of an f32. */
function widening(from: string, bitsAsF32: (bits: Value, f: arith.Arithmetic) => Value): Pattern {
  return expansion(
    `expand-extf-from-${from}`,
    arith.ExtF,
    (op, f) => f.convert(f.cast(arith.Bitcast, bitsAsF32(f.bitsOf(op.in), f), f32), elementTypeOf(op.out.type)),
    (op) => (elementTypeOf(op.in.type) === FloatType.get(from) ? needsConstants(op) : `the operand is not ${from}`),
  );
}

/** Expands `truncf` to one type, given how to compute its bits. */
function narrowing(
  to: string,
  bitsOf: (source: Value, f: arith.Arithmetic, to: FloatType) => Value,
  objection?: (from: Type) => string | undefined,
): Pattern {
  return expansion(
    `expand-truncf-to-${to}`,
    arith.TruncF,
    (op, f) => f.cast(arith.Bitcast, bitsOf(op.in, f, FloatType.get(to)), FloatType.get(to)),
    (op) => {
      if (elementTypeOf(op.out.type) !== FloatType.get(to)) return `the result is not ${to}`;
      return op.roundingmode ? 'a rounding mode is given' : (objection?.(op.in.type) ?? needsConstants(op));
    },
  );
}

/** Adding just under half a unit, and the last kept bit, rounds to even; a carry moves on into the exponent. */
function roundToBf16(source: Value, f: arith.Arithmetic): Value {
  const isUnordered = f.compareFloats(source, 'une', source);
  const [wide, narrow] = [i32, i16].map((element) => withElementType(source.type, element));
  const [almostHalf, quietNaN] = [f.operand(0x7fffn, wide), f.operand(0x7fc0n, narrow)];
  const [dropped, one] = [f.operand(16n, wide), f.operand(1n, wide)];
  const bits = f.bitsOf(source);
  const lastKept = f.and(f.shiftRight(bits, dropped), one);
  const rounded = f.add(bits, f.add(lastKept, almostHalf));
  return f.select(isUnordered, quietNaN, f.cast(arith.TruncI, f.shiftRight(rounded, dropped), i16));
}

export const bf16Expansions: readonly Pattern[] = [
  widening('bf16', (bits, f) => f.shiftLeft(f.cast(arith.ExtUI, bits, i32), 16n)),
  narrowing('bf16', roundToBf16, (from) => (elementTypeOf(from) === f32 ? undefined : 'the operand is not f32')),
];

/** The byte is the exponent field of an f32, except at both ends: 255 is NaN, and 0 is 2^-127, which is subnormal. */
function scaleAsF32(bits: Value, f: arith.Arithmetic): Value {
  const normal = f.shiftLeft(f.cast(arith.ExtUI, bits, i32), F32_FRACTION_BITS);
  return f.select(
    f.compare(bits, 'eq', -1n),
    -1n,
    f.select(f.compare(bits, 'eq', 0n), 1n << (F32_FRACTION_BITS - 1n), normal),
  );
}

export const f8E8M0Expansions: readonly Pattern[] = [
  widening('f8E8M0FNU', scaleAsF32),
  narrowing('f8E8M0FNU', (source, f) =>
    f.cast(arith.TruncI, f.shiftRight(f.bitsOf(f.convert(source, f32)), F32_FRACTION_BITS), i8),
  ),
];

/** Two exponent bits and one fraction bit line up with those of an f32 once rebiased. Only 0 and 0.5 are subnormal. */
function nibbleAsF32(nibble: Value, f: arith.Arithmetic): Value {
  const bits = f.cast(arith.ExtUI, nibble, i32);
  const magnitude = f.and(bits, 7n);
  const half = 126n << F32_FRACTION_BITS;
  const normal = f.add(f.shiftLeft(magnitude, F32_FRACTION_BITS - 1n), half);
  const unsigned = f.select(f.compare(magnitude, 'ult', 2n), f.mul(magnitude, half), normal);
  return f.or(unsigned, f.shiftLeft(f.and(bits, 8n), 28n));
}

/** The code of a magnitude is the number of midpoints that it lies above. A tie goes to the even code. */
function roundToNibble(source: Value, f: arith.Arithmetic, to: FloatType): Value {
  const i4 = IntegerType.get(4);
  const value = arith.widthOf(source.type) < 16 ? f.convert(source, f32) : source;
  const isNegative = f.and(f.compare(f.bitsOf(value), 'slt', 0n), f.compareFloats(value, 'ord', value));
  const magnitude = f.select(isNegative, f.apply(arith.NegF, value), value);
  const decode = (code: number): number => decodeFloat(to.format, BigInt(code));
  let bits = f.shiftLeft(f.cast(arith.ExtUI, isNegative, i4), 3n);
  for (const code of range(1, 8)) {
    const isPast = f.compareFloats(magnitude, code % 2 === 0 ? 'oge' : 'ogt', (decode(code - 1) + decode(code)) / 2);
    bits = f.add(bits, f.cast(arith.ExtUI, isPast, i4));
  }
  return bits;
}

export const f4E2M1Expansions: readonly Pattern[] = [
  widening('f4E2M1FN', nibbleAsF32),
  narrowing('f4E2M1FN', roundToNibble),
];

type ScalingOp = OpOf<typeof arith.ScalingExtF> | OpOf<typeof arith.ScalingTruncF>;

/** The power of two in the op's scale, as a value of `type`. */
function factorOf({ scale, fastmath }: ScalingOp, type: Type, f: arith.Arithmetic): Value {
  let power: Value = scale;
  if (elementTypeOf(scale.type) !== arith.scaleType()) {
    const wide = arith.widthOf(scale.type) <= 8 ? f.convert(scale, f32) : scale;
    power = f.builder.emit(arith.TruncF, { in: wide, out: withElementType(scale.type, arith.scaleType()), fastmath });
  }
  if (arith.widthOf(type) > 8) return f.builder.emit(arith.ExtF, { in: power, out: type, fastmath });
  return f.builder.emit(arith.TruncF, { in: f.convert(power, f32), out: type, fastmath });
}

function scaleObjection({ in: source, scale }: ScalingOp): string | undefined {
  if (withElementType(scale.type, f32) !== withElementType(source.type, f32)) return 'the scale has another shape';
  return undefined;
}

export const scalingExpansions: readonly Pattern[] = [
  // scaling_extf(x, s)  =>  extf(x) * extf(s)
  expansion(
    'expand-scaling-extf',
    arith.ScalingExtF,
    (op, f) => {
      const factor = factorOf(op, op.out.type, f);
      return f.mul(f.builder.emit(arith.ExtF, { in: op.in, out: op.out.type, fastmath: op.fastmath }), factor);
    },
    scaleObjection,
  ),
  // scaling_truncf(x, s)  =>  truncf(x / extf(s))
  expansion(
    'expand-scaling-truncf',
    arith.ScalingTruncF,
    (op, f) => {
      const { out, roundingmode, fastmath } = op;
      return f.builder.emit(arith.TruncF, {
        in: f.div(op.in, factorOf(op, op.in.type, f)),
        out: out.type,
        roundingmode,
        fastmath,
      });
    },
    scaleObjection,
  ),
];
