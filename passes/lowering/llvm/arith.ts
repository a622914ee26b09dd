/** arith, index and ub. */
import * as arith from '../../../dialects/arith/index.ts';
import * as indexOps from '../../../dialects/index/index.ts';
import * as llvm from '../../../dialects/llvm/index.ts';
import * as ub from '../../../dialects/ub/index.ts';
import {
  type AnyOpDef,
  anyOp,
  type Builder,
  type ConversionPattern,
  constantInt,
  f64,
  IntegerType,
  i64,
  index,
  isMemRefType,
  type NamedArgs,
  type Operation,
  type OpMatcher,
  type OpOf,
  type Type,
  type Value,
  withElementType,
} from '../../../ir/index.ts';
import { lowerConstant } from './constants.ts';
import { floatToOdd, integerToFloat } from './floats/rounding.ts';
import { callLibm } from './libm.ts';
import { computing, type RowRule, rowDim, rowwise } from './rows.ts';
import { smallFormatOf, whyNotEncodable } from './small-floats.ts';
import { llvmTypes, packedType, toLlvm } from './types.ts';
import { apply, bitcast, callIntrinsic, compare, compareFloats, number, poison, resize, select } from './values.ts';

/** The flags that the two dialects share, under the llvm dialect's names. */
export function flagsOf(op: Operation): NamedArgs | undefined {
  if (op.props.length === 0) return undefined;
  const [overflow, fastmath] = [op.getAttr('overflowFlags'), op.getAttr('fastmath')];
  if (arith.OverflowAttr.test(overflow) && overflow.params.length > 0) return { overflowFlags: overflow.params };
  if (arith.FastMathAttr.test(fastmath) && fastmath.params.length > 0) return { fastmathFlags: fastmath.params };
  return op.getAttr('isExact') ? { isExact: true } : undefined;
}

/** One op for another, with the same operands and flags. */
export function direct(from: OpMatcher<unknown>, to: AnyOpDef): ConversionPattern {
  return computing(from, (b, args, type, op) =>
    apply(b, to, args, type, to.layout.props.length > 0 ? flagsOf(op) : undefined),
  );
}

const COUNTERPARTS: readonly (readonly [OpMatcher<unknown>, AnyOpDef])[] = [
  [arith.AddI, llvm.Add],
  [arith.SubI, llvm.Sub],
  [arith.MulI, llvm.Mul],
  [arith.DivSI, llvm.SDiv],
  [arith.DivUI, llvm.UDiv],
  [arith.RemSI, llvm.SRem],
  [arith.RemUI, llvm.URem],
  [arith.AndI, llvm.And],
  [arith.OrI, llvm.Or],
  [arith.XOrI, llvm.XOr],
  [arith.ShLI, llvm.Shl],
  [arith.ShRSI, llvm.AShr],
  [arith.ShRUI, llvm.LShr],
  [arith.MaxSI, llvm.intrinsic('smax')],
  [arith.MaxUI, llvm.intrinsic('umax')],
  [arith.MinSI, llvm.intrinsic('smin')],
  [arith.MinUI, llvm.intrinsic('umin')],
  [arith.NegF, llvm.FNeg],
  [arith.AddF, llvm.FAdd],
  [arith.SubF, llvm.FSub],
  [arith.MulF, llvm.FMul],
  [arith.DivF, llvm.FDiv],
  [arith.MaximumF, llvm.intrinsic('maximum')],
  [arith.MinimumF, llvm.intrinsic('minimum')],
  [arith.MaxNumF, llvm.intrinsic('maxnum')],
  [arith.MinNumF, llvm.intrinsic('minnum')],
  [arith.ExtSI, llvm.SExt],
  [arith.ExtUI, llvm.ZExt],
  [arith.TruncI, llvm.Trunc],
  [arith.FPToSI, llvm.FPToSI],
  [arith.FPToUI, llvm.FPToUI],
];

/** Combines two scalars or rows. */
export function combine(b: Builder, kind: arith.AtomicKind, lhs: Value, rhs: Value): Value {
  const performed = arith.opOfKind(kind);
  const def = performed && COUNTERPARTS.find(([from]) => from.covers(performed))?.[1];
  return def ? apply(b, def, [lhs, rhs]) : rhs;
}

/** Truncating division, moved by one where it was inexact and went the wrong way. */
function roundedDivision(direction: 'up' | 'down'): RowRule {
  return (b, [lhs, rhs], type) => {
    const nought = number(b, 0, type);
    const isInexact = compare(b, 'ne', apply(b, llvm.SRem, [lhs, rhs]), nought);
    const wentOtherWay = compare(b, direction === 'up' ? 'sge' : 'slt', apply(b, llvm.XOr, [lhs, rhs]), nought);
    const correction = resize(b, apply(b, llvm.And, [isInexact, wentOtherWay]), type, llvm.ZExt);
    return apply(b, direction === 'up' ? llvm.Add : llvm.Sub, [apply(b, llvm.SDiv, [lhs, rhs]), correction]);
  };
}

const unsignedCeiling: RowRule = (b, args, type) => {
  const isInexact = compare(b, 'ne', apply(b, llvm.URem, args), number(b, 0, type));
  return apply(b, llvm.Add, [apply(b, llvm.UDiv, args), resize(b, isInexact, type, llvm.ZExt)]);
};

function wideProduct(widen: AnyOpDef): RowRule {
  return (b, args, type) => {
    const width = arith.widthOf(type);
    const wide = withElementType(type, IntegerType.get(2 * width));
    const whole = apply(
      b,
      llvm.Mul,
      args.map((arg) => apply(b, widen, [arg], wide)),
    );
    return [whole, apply(b, llvm.LShr, [whole, number(b, width, wide)])].map((half) =>
      apply(b, llvm.Trunc, [half], type),
    );
  };
}

function resizing(widen: AnyOpDef): RowRule {
  return (b, [value], type) => resize(b, value, type, widen);
}

function resizeFloat(b: Builder, value: Value, type: Type): Value {
  if (value.type === type) return value;
  return apply(b, arith.widthOf(value.type) < arith.widthOf(type) ? llvm.FPExt : llvm.FPTrunc, [value], type);
}

function whyNotTruncated(op: OpOf<typeof arith.TruncF>): string | undefined {
  const isDirected = op.roundingmode !== undefined && op.roundingmode !== 'to_nearest_even';
  return isDirected && smallFormatOf(op.out.type)
    ? `${op.out.type} can only be rounded to nearest, ties to even`
    : whyNotEncodable(op);
}

/** LLVM only rounds to nearest. The other modes move that result to its neighbour, whose bits differ by one. */
const truncateFloat: RowRule<OpOf<typeof arith.TruncF>> = (b, [value], type, { roundingmode: mode, out }) => {
  if (smallFormatOf(out.type)) return resizeFloat(b, floatToOdd(b, value, f64), type);
  const nearest = resizeFloat(b, value, type);
  if (!mode || mode === 'to_nearest_even') return nearest;
  const bits = bitcast(b, nearest, withElementType(type, IntegerType.get(arith.widthOf(type))));
  const moved = (def: AnyOpDef, condition: Value): Value =>
    bitcast(b, apply(b, def, [bits, apply(b, llvm.ZExt, [condition], bits.type)]), type);
  const magnitude = (of: Value): Value =>
    callIntrinsic(b, 'fabs', [of === value ? of : apply(b, llvm.FPExt, [of], value.type)]);
  const [exact, rounded] = [magnitude(value), magnitude(nearest)];
  const inner = moved(llvm.Sub, compareFloats(b, 'ogt', rounded, exact));
  if (mode === 'toward_zero') return inner;
  const outer = moved(llvm.Add, compareFloats(b, 'olt', rounded, exact));
  if (mode !== 'to_nearest_away')
    return select(
      b,
      compareFloats(b, mode === 'upward' ? 'ogt' : 'olt', value, number(b, 0, value.type)),
      outer,
      inner,
    );
  const isTie = compareFloats(
    b,
    'oeq',
    apply(b, llvm.FSub, [magnitude(outer), exact]),
    apply(b, llvm.FSub, [exact, rounded]),
  );
  return select(b, isTie, outer, nearest);
};

const whyNoMemRef = (op: Operation): string | undefined =>
  isMemRefType(op.results[0].type) ? 'it works on a memref' : undefined;

export const arithPatterns: readonly ConversionPattern[] = [
  toLlvm(arith.Constant, (op, rw) => lowerConstant(rw, op.value, op.result.type), whyNoMemRef),
  ...COUNTERPARTS.map(([from, to]) => direct(from, to)),
  // LLVM would call `fmod` for each lane, which it cannot do on a scalable vector.
  computing(arith.RemF, (b, args, type, op) =>
    rowDim(type).scalable ? callLibm(b, 'fmod', args) : apply(b, llvm.FRem, args, type, flagsOf(op)),
  ),
  rowwise(arith.CeilDivSI, roundedDivision('up')),
  rowwise(arith.FloorDivSI, roundedDivision('down')),
  rowwise(arith.CeilDivUI, unsignedCeiling),
  rowwise(arith.MulSIExtended, wideProduct(llvm.SExt)),
  rowwise(arith.MulUIExtended, wideProduct(llvm.ZExt)),
  rowwise(arith.AddUIExtended, (b, args) => {
    const sum = apply(b, llvm.Add, args);
    return [sum, compare(b, 'ult', sum, args[0])];
  }),
  computing(anyOp(arith.SIToFP, arith.UIToFP), (b, [value], type, op) => {
    const digits = smallFormatOf(op.out.type) ? f64.format.fractionBits + 1 : Infinity;
    return integerToFloat(b, value, op.def === arith.SIToFP, type, digits);
  }),
  computing(arith.ExtF, (b, [value], type) => resizeFloat(b, value, type)),
  computing(arith.TruncF, truncateFloat, whyNotTruncated),
  rowwise(arith.IndexCast, resizing(llvm.SExt), whyNoMemRef),
  rowwise(arith.IndexCastUI, resizing(llvm.ZExt), whyNoMemRef),
  rowwise(arith.Bitcast, (b, [value], type) => bitcast(b, value, type), whyNoMemRef),
  toLlvm(
    anyOp(arith.Bitcast, arith.IndexCast, arith.IndexCastUI),
    (op, rw) => rw.replaceWithParts(op, [rw.convertedParts(op.in)]),
    (op) => (arith.widthOf(op.in.type) === arith.widthOf(op.out.type) ? undefined : 'the elements differ in size'),
  ),
  rowwise(arith.CmpI, (b, [lhs, rhs], _, op) => compare(b, op.predicate, lhs, rhs)),
  computing(arith.CmpF, (b, args, type, op) =>
    apply(b, llvm.FCmp, args, type, { predicate: op.predicate.replace(/^(true|false)$/, '_$1'), ...flagsOf(op) }),
  ),
  rowwise(arith.Select, (b, args, type) => apply(b, llvm.Select, args, type), whyNoMemRef),
  toLlvm(arith.Select, (op, rw) => {
    const others = rw.convertedParts(op.falseValue);
    rw.replaceWithParts(op, [
      rw
        .convertedParts(op.trueValue)
        .map((part, i) => (part === others[i] ? part : select(rw, op.condition, part, others[i]))),
    ]);
  }),
];

export const indexPatterns: readonly ConversionPattern[] = [
  toLlvm(anyOp(indexOps.Constant, indexOps.BoolConstant), ({ result }, rw) =>
    number(rw, constantInt(result) ?? 0, packedType(result.type)),
  ),
  toLlvm(indexOps.SizeOf, (_, rw) => number(rw, index.width, i64)),
  direct(indexOps.Add, llvm.Add),
  direct(indexOps.Sub, llvm.Sub),
  direct(indexOps.Mul, llvm.Mul),
  direct(indexOps.DivS, llvm.SDiv),
  direct(indexOps.DivU, llvm.UDiv),
  direct(indexOps.RemS, llvm.SRem),
  direct(indexOps.RemU, llvm.URem),
  direct(indexOps.MaxS, llvm.intrinsic('smax')),
  direct(indexOps.MaxU, llvm.intrinsic('umax')),
  direct(indexOps.MinS, llvm.intrinsic('smin')),
  direct(indexOps.MinU, llvm.intrinsic('umin')),
  direct(indexOps.Shl, llvm.Shl),
  direct(indexOps.ShrS, llvm.AShr),
  direct(indexOps.ShrU, llvm.LShr),
  direct(indexOps.And, llvm.And),
  direct(indexOps.Or, llvm.Or),
  direct(indexOps.XOr, llvm.XOr),
  rowwise(indexOps.CeilDivS, roundedDivision('up')),
  rowwise(indexOps.FloorDivS, roundedDivision('down')),
  rowwise(indexOps.CeilDivU, unsignedCeiling),
  rowwise(indexOps.CastS, resizing(llvm.SExt)),
  rowwise(indexOps.CastU, resizing(llvm.ZExt)),
  rowwise(indexOps.Cmp, (b, [lhs, rhs], _, op) => compare(b, op.pred, lhs, rhs)),
];

export const ubPatterns: readonly ConversionPattern[] = [
  toLlvm(ub.Poison, (op, rw) =>
    rw.replaceWithParts(op, [llvmTypes.convertAll([op.result.type]).map((type) => poison(rw, type))]),
  ),
  toLlvm(ub.Unreachable, (_, rw) => rw.create(llvm.Unreachable, {})),
];
