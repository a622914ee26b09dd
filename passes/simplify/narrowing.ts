/** Does integer arithmetic in fewer bits, where the ranges show that nothing is lost. */
import * as affine from '../../dialects/affine/index.ts';
import * as arith from '../../dialects/arith/index.ts';
import * as scf from '../../dialects/scf/index.ts';
import {
  anyOp,
  type Builder,
  definePass,
  elementTypeOf,
  IntegerType,
  index,
  type Operation,
  option,
  type Pattern,
  PipelineError,
  pattern,
  QualifiesBody,
  rewriteGreedily,
  similarOp,
  startOf,
  type Type,
  type Value,
  withElementType,
} from '../../ir/index.ts';
import {
  type IntRange,
  isWithin,
  overflowFlagsOf,
  type Reading,
  rangeRules,
  signedLimits,
  unsignedLimits,
} from '../analysis/ranges/index.ts';
import { KnownRanges } from './known-ranges.ts';
import { affineInputsWithin } from './placement.ts';

const EITHER: readonly Reading[] = ['unsigned', 'signed'];
const ReadsSigned = anyOp(
  arith.DivSI,
  arith.CeilDivSI,
  arith.FloorDivSI,
  arith.RemSI,
  arith.MinSI,
  arith.MaxSI,
  arith.ShRSI,
);
const ReadsUnsigned = anyOp(arith.DivUI, arith.CeilDivUI, arith.RemUI, arith.MinUI, arith.MaxUI, arith.ShRUI);
const ReadsEither = anyOp(arith.AddI, arith.SubI, arith.MulI, arith.AndI, arith.OrI, arith.XOrI, arith.ShLI);
const Shift = anyOp(arith.ShLI, arith.ShRSI, arith.ShRUI);

interface Narrowing {
  readonly width: number;
  /** The readings in which all values fit. The first decides how they are extended again. */
  readonly readings: readonly Reading[];
}

function fits(range: IntRange | undefined, width: number, reading: Reading): boolean {
  const limits = (reading === 'signed' ? signedLimits : unsignedLimits)({ width });
  return range !== undefined && width < range.width && isWithin(range[reading], limits);
}

/** The first of `widths` in which all ranges fit, in a reading that the op can work with. */
function findNarrowing(
  widths: readonly number[],
  ranges: readonly (IntRange | undefined)[],
  needed?: Reading,
): Narrowing | string {
  for (const width of widths) {
    const readings = EITHER.filter((reading) => ranges.every((range) => fits(range, width, reading)));
    if (needed ? readings.includes(needed) : readings.length > 0) return { width, readings };
  }
  return 'the values fit in none of the narrower widths';
}

function convert(builder: Builder, value: Value, type: Type, reading: Reading): Value {
  const args = { in: value, out: type };
  if ([value.type, type].some((side) => elementTypeOf(side) === index))
    return builder.emit(reading === 'signed' ? arith.IndexCast : arith.IndexCastUI, args);
  if (arith.widthOf(type) < arith.widthOf(value.type)) return builder.emit(arith.TruncI, args);
  return builder.emit(reading === 'signed' ? arith.ExtSI : arith.ExtUI, args);
}

/** A shift needs its amount below the width, and a signed remainder must not become that of the least number by -1. */
function isDefinedAt(op: Operation, [lhs, rhs]: readonly (IntRange | undefined)[], width: number): boolean {
  if (Shift.covers(op.def)) return rhs !== undefined && rhs.unsigned[1] < width;
  return op.def !== arith.RemSI || !(lhs?.includes(arith.signedMin({ width })) && rhs?.includes(-1n));
}

/** `pinned` values are not rebuilt from casts. */
function narrowingPatterns(known: KnownRanges, widths: readonly number[], pinned: ReadonlySet<Value>): Pattern[] {
  const rangesOf = (values: readonly Value[]): (IntRange | undefined)[] => values.map((value) => known.of(value));
  const narrow = (builder: Builder, value: Value, { width }: Narrowing): Value => {
    const reading = fits(known.of(value), width, 'unsigned') ? 'unsigned' : 'signed';
    return convert(builder, value, withElementType(value.type, IntegerType.get(width)), reading);
  };

  /** addi x, y : i64  =>  extui (addi (trunci x), (trunci y) : i8) */
  const arithmetic = pattern('narrow-arithmetic', anyOp(ReadsSigned, ReadsUnsigned, ReadsEither), {
    match(op) {
      if (op.parentOp?.has(QualifiesBody)) return 'casts cannot stand beside it';
      if (pinned.has(op.result) && !affine.isTopLevel(op.result)) return 'an affine op needs it as a symbol';
      const ranges = rangesOf([op.lhs, op.rhs, op.result]);
      const needed = ReadsSigned.covers(op.def) ? 'signed' : ReadsUnsigned.covers(op.def) ? 'unsigned' : undefined;
      const usable = widths.filter((width) => isDefinedAt(op, ranges, width));
      return findNarrowing(usable, ranges, needed);
    },
    rewrite(narrowing, rw, op) {
      const operands = op.operands.map((operand) => narrow(rw, operand, narrowing));
      const narrowed = similarOp(op, operands, [operands[0].type]);
      const promises = overflowFlagsOf(op);
      const kept = promises.filter((flag) => narrowing.readings.includes(flag === 'nsw' ? 'signed' : 'unsigned'));
      if (promises.length > 0) narrowed.setAttr('overflowFlags', arith.OverflowAttr.get(kept));
      return known.inherit(
        convert(rw, rw.insert(narrowed).results[0], op.result.type, narrowing.readings[0]),
        op.result,
      );
    },
  });

  /** cmpi slt, x, y : i64  =>  cmpi slt, (trunci x), (trunci y) : i8 */
  const comparison = pattern('narrow-comparison', arith.CmpI, {
    match: (op) =>
      op.parentOp?.has(QualifiesBody)
        ? 'casts cannot stand beside it'
        : findNarrowing(widths, rangesOf(op.operands), op.predicate[0] === 's' ? 'signed' : undefined),
    rewrite(narrowing, rw, op) {
      const [lhs, rhs] = op.operands.map((operand) => narrow(rw, operand, narrowing));
      return known.inherit(rw.emit(arith.CmpI, { predicate: op.predicate, lhs, rhs }), op.result);
    },
  });

  /** index_castui (index_castui x : i8 to index) to i8  =>  x */
  const roundTrip = pattern('drop-index-round-trip', anyOp(arith.IndexCast, arith.IndexCastUI), {
    match(op) {
      const source = op.in.op?.def === op.def ? op.in.op.operands[0] : undefined;
      const width = arith.widthOf(op.out.type);
      return source?.type === op.out.type && width < index.width && widths.includes(width)
        ? source
        : 'it does not undo a cast from a narrow type';
    },
    rewrite: (source) => source,
  });

  /** for i = a to b : i64 { f(i) }  =>  for j = trunci a to trunci b : i8 { f(extui j) } */
  const loop = pattern('narrow-loop-counter', scf.For, {
    match(op) {
      const [lower, upper, step, counter] = rangesOf([op.lowerBound, op.upperBound, op.step, scf.inductionVar(op)]);
      // Lowered code steps the counter once more before it leaves the loop.
      const last = counter && step && rangeRules.add(counter, step);
      return findNarrowing(widths, [lower, upper, step, counter, last], op.unsignedCmp ? 'unsigned' : 'signed');
    },
    rewrite(narrowing, rw, op) {
      const block = op.body.entry;
      const wide = scf.inductionVar(op);
      const [lowerBound, upperBound, step] = op.operands.slice(0, 3).map((bound) => narrow(rw, bound, narrowing));
      rw.update(op, { lowerBound, upperBound, step });
      const counter = block.addArgument(step.type, wide.loc, 0);
      rw.replaceUses(
        wide,
        known.inherit(
          rw.at(startOf(block), () => convert(rw, counter, wide.type, narrowing.readings[0])),
          wide,
        ),
      );
      block.eraseArguments((arg) => arg === wide);
    },
  });

  return [arithmetic, comparison, roundTrip, loop];
}

definePass('arith-int-range-narrowing', {
  summary: 'Does integer arithmetic and counts loops in the first of some widths that holds all values.',
  options: { intBitwidthsSupported: option.integers('The widths to narrow to, in order of preference') },
  run(root, { intBitwidthsSupported: widths }, context) {
    if (widths.some((width) => width < 1)) throw new PipelineError('int-bitwidths-supported takes widths of 1 or more');
    rewriteGreedily(root, narrowingPatterns(new KnownRanges(root, context), widths, affineInputsWithin(root)));
  },
});
