/** Ranges through the arith and index dialects. */
import * as arith from '../../../dialects/arith/index.ts';
import * as indexOps from '../../../dialects/index/index.ts';
import { anyOp, index, isMemRefType, type Operation, type OpMatcher, type Value } from '../../../ir/index.ts';
import { defineRanges } from './analysis.ts';
import { type BinaryRangeRule, compareRanges, corners, rangeRules } from './arithmetic.ts';
import { IntRange, integerWidthOf, type Reading } from './int-range.ts';

const NARROW_INDEX = 32;

/** An index has 32 bits on some targets, and the ops of the index dialect must hold for those too. */
function onBothWidths(rule: BinaryRangeRule, lhs: IntRange, rhs: IntRange): IntRange {
  const wide = rule(lhs, rhs);
  const narrow = rule(lhs.resized(NARROW_INDEX, 'signed'), rhs.resized(NARROW_INDEX, 'signed'));
  if (wide.resized(narrow.width, 'signed').covers(narrow)) return wide;
  return wide.union(narrow.resized(wide.width, 'signed'));
}

const BINARY: readonly [BinaryRangeRule, inArith: OpMatcher<unknown>, inIndex: OpMatcher<unknown>][] = [
  [rangeRules.add, arith.AddI, indexOps.Add],
  [rangeRules.sub, arith.SubI, indexOps.Sub],
  [rangeRules.mul, arith.MulI, indexOps.Mul],
  [rangeRules.divs, arith.DivSI, indexOps.DivS],
  [rangeRules.divu, arith.DivUI, indexOps.DivU],
  [rangeRules.ceildivs, arith.CeilDivSI, indexOps.CeilDivS],
  [rangeRules.ceildivu, arith.CeilDivUI, indexOps.CeilDivU],
  [rangeRules.floordivs, arith.FloorDivSI, indexOps.FloorDivS],
  [rangeRules.rems, arith.RemSI, indexOps.RemS],
  [rangeRules.remu, arith.RemUI, indexOps.RemU],
  [rangeRules.maxs, arith.MaxSI, indexOps.MaxS],
  [rangeRules.maxu, arith.MaxUI, indexOps.MaxU],
  [rangeRules.mins, arith.MinSI, indexOps.MinS],
  [rangeRules.minu, arith.MinUI, indexOps.MinU],
  [rangeRules.and, arith.AndI, indexOps.And],
  [rangeRules.or, arith.OrI, indexOps.Or],
  [rangeRules.xor, arith.XOrI, indexOps.XOr],
  [rangeRules.shl, arith.ShLI, indexOps.Shl],
  [rangeRules.shrs, arith.ShRSI, indexOps.ShrS],
  [rangeRules.shru, arith.ShRUI, indexOps.ShrU],
];

export function overflowFlagsOf(op: Operation): readonly arith.OverflowFlag[] {
  const flags = op.getAttr('overflowFlags');
  return arith.OverflowAttr.test(flags) ? flags.params : [];
}

for (const [rule, inArith, inIndex] of BINARY) {
  defineRanges(inArith, {
    results: (op, rangeOf) => rule(rangeOf(op.operands[0]), rangeOf(op.operands[1]), overflowFlagsOf(op)),
  });
  defineRanges(inIndex, { results: ({ operands: [a, b] }, rangeOf) => onBothWidths(rule, rangeOf(a), rangeOf(b)) });
}

defineRanges(arith.CmpI, { results: (op, rangeOf) => compareRanges(op.predicate, rangeOf(op.lhs), rangeOf(op.rhs)) });

defineRanges(indexOps.Cmp, {
  results: (op, rangeOf) => onBothWidths((a, b) => compareRanges(op.pred, a, b), rangeOf(op.lhs), rangeOf(op.rhs)),
});

defineRanges(indexOps.SizeOf, { results: () => IntRange.of(index.width, [BigInt(NARROW_INDEX), BigInt(index.width)]) });

defineRanges(arith.Select, {
  results({ condition, trueValue, falseValue }, rangeOf) {
    const choice = rangeOf(condition).constant;
    return choice === undefined
      ? rangeOf(trueValue).union(rangeOf(falseValue))
      : rangeOf(choice ? trueValue : falseValue);
  },
});

defineRanges(arith.AddUIExtended, {
  results(op, rangeOf) {
    const [lhs, rhs] = op.operands.map(rangeOf);
    const carries = corners((a, b) => (a + b) >> BigInt(lhs.width), lhs.unsigned, rhs.unsigned);
    return [rangeRules.add(lhs, rhs), IntRange.of(1, carries)];
  },
});

function defineExtendedMul(kind: OpMatcher<unknown>, reading: Reading): void {
  defineRanges(kind, {
    results(op, rangeOf) {
      const [lhs, rhs] = op.operands.map(rangeOf);
      const high = corners((a, b) => (a * b) >> BigInt(lhs.width), lhs[reading], rhs[reading]);
      return [rangeRules.mul(lhs, rhs), IntRange.of(lhs.width, high)];
    },
  });
}

defineExtendedMul(arith.MulSIExtended, 'signed');
defineExtendedMul(arith.MulUIExtended, 'unsigned');

const resized = (range: IntRange, { type }: Value, reading: Reading): IntRange | undefined =>
  isMemRefType(type) ? undefined : range.resized(integerWidthOf(type), reading);

defineRanges(anyOp(arith.ExtSI, arith.TruncI, arith.IndexCast), {
  results: (op, rangeOf) => resized(rangeOf(op.in), op.out, 'signed'),
});
defineRanges(anyOp(arith.ExtUI, arith.IndexCastUI), {
  results: (op, rangeOf) => resized(rangeOf(op.in), op.out, 'unsigned'),
});

function defineIndexCast(kind: typeof indexOps.CastS, reading: Reading): void {
  defineRanges(kind, {
    results({ input, output }, rangeOf) {
      const [range, width] = [rangeOf(input), integerWidthOf(output.type)];
      return range.resized(width, reading).union(range.resized(NARROW_INDEX, reading).resized(width, reading));
    },
  });
}

defineIndexCast(indexOps.CastS, 'signed');
defineIndexCast(indexOps.CastU, 'unsigned');
