import * as arith from '../../../dialects/arith/index.ts';
import * as llvm from '../../../dialects/llvm/index.ts';
import * as math from '../../../dialects/math/index.ts';
import {
  type AnyOpDef,
  anyOp,
  type ConversionPattern,
  elementTypeOf,
  i1,
  i32,
  type Operation,
  type OpMatcher,
  type Rewriter,
  type Value,
  withElementType,
} from '../../../ir/index.ts';
import { direct, flagsOf } from './arith.ts';
import { fusedInDouble } from './floats/rounding.ts';
import { callLibm } from './libm.ts';
import { computing, type RowRule, rowDim, rowwise } from './rows.ts';
import { smallFormatOf, whyNotEncodable } from './small-floats.ts';
import { callHelper, countedLoop } from './support.ts';
import { whyNoArithmetic } from './types.ts';
import { apply, callIntrinsic, compare, number, resize, select } from './values.ts';

/** The functions that every supported LLVM has as intrinsics. The second group become calls, one for each lane. */
const INSTRUCTIONS: readonly (readonly [OpMatcher<unknown>, string])[] = [
  [math.AbsF, 'fabs'],
  [math.CopySign, 'copysign'],
  [math.Ceil, 'ceil'],
  [math.Floor, 'floor'],
  [math.Trunc, 'trunc'],
  [math.Round, 'round'],
  [math.RoundEven, 'roundeven'],
  [math.Sqrt, 'sqrt'],
  [math.CtPop, 'ctpop'],
];
const LIBRARY_INTRINSICS = anyOp(math.Exp, math.Exp2, math.Log, math.Log2, math.Log10, math.Sin, math.Cos, math.PowF);
const ONLY_IN_LIBM = anyOp(
  math.Cbrt,
  math.ExpM1,
  math.Log1p,
  math.Tan,
  math.Asin,
  math.Acos,
  math.Atan,
  math.Atan2,
  math.Sinh,
  math.Cosh,
  math.Tanh,
  math.Asinh,
  math.Acosh,
  math.Atanh,
  math.Erf,
  math.Erfc,
);

const LIBM_NAMES = new Map([
  ['powf', 'pow'],
  ['absf', 'fabs'],
]);

function libmName(op: Operation): string {
  const name = op.name.slice('math.'.length);
  return LIBM_NAMES.get(name) ?? name;
}

function whyNoLibm(op: Operation): string | undefined {
  const element = elementTypeOf(op.results[0].type);
  return (
    whyNotEncodable(op) ?? (arith.widthOf(element) > 64 ? `libm has no portable function on ${element}` : undefined)
  );
}

/** LLVM cannot split a call on a scalable vector into lanes. */
function callLibrary(rw: Rewriter, name: string, args: readonly Value[], op: Operation): Value {
  return rowDim(args[0].type).scalable
    ? callLibm(rw, name, args)
    : callIntrinsic(rw, name, args, undefined, flagsOf(op));
}

/** Square and multiply over the bits of an unsigned exponent. */
function power(rw: Rewriter, [base, exponent]: readonly Value[], multiply: AnyOpDef): Value {
  const inits = [number(rw, 1, base.type), base, exponent];
  return countedLoop(rw, arith.widthOf(exponent.type), inits, (_, [result, square, bits]) => {
    const isOdd = resize(rw, bits, withElementType(bits.type, i1), llvm.ZExt);
    const shifted = apply(rw, llvm.LShr, [bits, number(rw, 1, bits.type)]);
    return [
      select(rw, isOdd, apply(rw, multiply, [result, square]), result),
      apply(rw, multiply, [square, square]),
      shifted,
    ];
  })[0];
}

/** With a negative exponent only 1 and -1 give anything but zero, and for them the lowest bit decides. */
const integerPower: RowRule = (rw, args, type) =>
  callHelper(rw, 'ipowi', args, type, ([base, exponent]) => {
    const [nought, one] = [number(rw, 0, type), number(rw, 1, type)];
    const isLarge = compare(rw, 'ugt', callIntrinsic(rw, 'abs', [base], type, { isIntMinPoison: false }), one);
    const vanishes = apply(rw, llvm.And, [isLarge, compare(rw, 'slt', exponent, nought)]);
    return select(rw, vanishes, nought, power(rw, [base, exponent], llvm.Mul));
  });

/** LLVM's own `powi` takes only one i32 for all lanes. */
const floatPower: RowRule = (rw, args, type) => {
  if (args[1].type === i32) return callIntrinsic(rw, 'powi', args);
  return callHelper(rw, 'fpowi', args, type, ([base, exponent]) => {
    const result = power(
      rw,
      [base, callIntrinsic(rw, 'abs', [exponent], undefined, { isIntMinPoison: false })],
      llvm.FMul,
    );
    const isNegative = compare(rw, 'slt', exponent, number(rw, 0, exponent.type));
    return select(rw, isNegative, apply(rw, llvm.FDiv, [number(rw, 1, type), result]), result);
  });
};

function classTest(kind: OpMatcher<unknown>, bit: number): ConversionPattern {
  return rowwise(kind, (b, args, type) => callIntrinsic(b, 'is.fpclass', args, type, { bit }), whyNoArithmetic);
}

/** The bits of `llvm.is.fpclass`, for both signs. */
const CLASSES = { nan: 0x3, infinite: 0x204, normal: 0x108, finite: 0x1f8 };

const viaLibm = (kind: OpMatcher<unknown>): ConversionPattern =>
  computing(kind, (rw, args, _, op) => callLibm(rw, libmName(op), args), whyNoLibm);

export const libmPatterns: readonly ConversionPattern[] = [
  viaLibm(
    anyOp(
      ONLY_IN_LIBM,
      LIBRARY_INTRINSICS,
      math.AbsF,
      math.Ceil,
      math.Floor,
      math.Trunc,
      math.Round,
      math.RoundEven,
      math.Sqrt,
      math.Fma,
    ),
  ),
];

export const mathPatterns: readonly ConversionPattern[] = [
  ...INSTRUCTIONS.map(([from, name]) => direct(from, llvm.intrinsic(name))),
  computing(LIBRARY_INTRINSICS, (rw, args, _, op) => callLibrary(rw, libmName(op), args, op)),
  viaLibm(ONLY_IN_LIBM),
  computing(math.Fma, (b, args, type, op) =>
    smallFormatOf(op.results[0].type) ? fusedInDouble(b, args) : callIntrinsic(b, 'fma', args, type, flagsOf(op)),
  ),
  computing(math.Sincos, (rw, args, _, op) => ['sin', 'cos'].map((name) => callLibrary(rw, name, args, op))),
  computing(math.Rsqrt, (b, args, type, op) =>
    apply(b, llvm.FDiv, [number(b, 1, type), callIntrinsic(b, 'sqrt', args, type, flagsOf(op))], type, flagsOf(op)),
  ),
  computing(math.ClampF, (b, [value, low, high]) =>
    callIntrinsic(b, 'maximum', [callIntrinsic(b, 'minimum', [value, high]), low]),
  ),
  computing(math.AbsI, (b, args, type) => callIntrinsic(b, 'abs', args, type, { isIntMinPoison: false })),
  computing(math.CountLeadingZeros, (b, args, type) => callIntrinsic(b, 'ctlz', args, type, { isZeroPoison: false })),
  computing(math.CountTrailingZeros, (b, args, type) => callIntrinsic(b, 'cttz', args, type, { isZeroPoison: false })),
  computing(math.IPowI, integerPower),
  computing(math.FPowI, floatPower),
  classTest(math.IsNaN, CLASSES.nan),
  classTest(math.IsInf, CLASSES.infinite),
  classTest(math.IsNormal, CLASSES.normal),
  classTest(math.IsFinite, CLASSES.finite),
];
