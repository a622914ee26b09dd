/** Rewrites that hold because of what the range analysis knows. */
import * as arith from '../../dialects/arith/index.ts';
import {
  type AnyOpDef,
  type Attribute,
  anyOp,
  constantInt,
  definePass,
  isDead,
  matcher,
  type Operation,
  type Pattern,
  pattern,
  QualifiesBody,
  rewriteGreedily,
  rewriteOnce,
  startOf,
  type Value,
  withTraits,
} from '../../ir/index.ts';
import { buildConstant } from '../analysis/dataflow/index.ts';
import { constantInRange, isWithin } from '../analysis/ranges/index.ts';
import { KnownRanges } from './known-ranges.ts';

function rangePatterns(ranges: KnownRanges): Pattern[] {
  /** x in [3, 3]  =>  3, for results and for the arguments of an op's regions. */
  const materializeConstants = pattern('materialize-known-constants', withTraits(), {
    match(op) {
      if (op.def.spec.constant || op.parentOp?.has(QualifiesBody)) return 'it must stay';
      const args = op.regions.flatMap((region) => region.blocks).flatMap((block) => block.args);
      const known = [...op.results, ...args].flatMap((value): [Value, Attribute][] => {
        const range = value.isUnused ? undefined : ranges.of(value);
        const constant = range && arith.intLike.test(value.type) && constantInRange(range, value.type);
        return constant ? [[value, constant]] : [];
      });
      return known.length > 0 ? known : 'no value that is used has just one possible value';
    },
    rewrite(known, rw, op) {
      for (const [value, attr] of known) {
        const build = (): Value | undefined => buildConstant(rw, { value: attr, dialect: op.def.dialect }, value.type);
        const constant = value.argumentOf ? rw.at(startOf(value.argumentOf), build) : build();
        if (constant) rw.replaceUses(value, constant);
      }
      if (isDead(op)) rw.erase(op);
    },
  });

  /** x % 8, with x in [0, 7]  =>  x */
  const dropRemainder = pattern('drop-needless-remainder', anyOp(arith.RemSI, arith.RemUI), {
    match({ lhs, rhs }) {
      const [range, modulus] = [ranges.of(lhs), constantInt(rhs)];
      if (!range || modulus === undefined) return 'the modulus is not a constant';
      return isWithin(range.signed, [0n, modulus - 1n]) ? lhs : 'the dividend can be negative, or reach the modulus';
    },
    rewrite: (dividend) => dividend,
  });

  return [materializeConstants, dropRemainder];
}

definePass('int-range-optimizations', {
  summary: 'Replaces integers that can have only one value by constants, and drops remainders that change nothing.',
  run: (root, _, context) => rewriteGreedily(root, rangePatterns(new KnownRanges(root, context))),
});

const UNSIGNED_TWINS: readonly [signed: AnyOpDef, unsigned: AnyOpDef][] = [
  [arith.DivSI, arith.DivUI],
  [arith.CeilDivSI, arith.CeilDivUI],
  [arith.FloorDivSI, arith.DivUI],
  [arith.RemSI, arith.RemUI],
  [arith.MinSI, arith.MinUI],
  [arith.MaxSI, arith.MaxUI],
];

const UNSIGNED_PREDICATES: Partial<Record<arith.IntPredicate, arith.IntPredicate>> = {
  slt: 'ult',
  sle: 'ule',
  sgt: 'ugt',
  sge: 'uge',
};

/** divsi x, y  =>  divui x, y, and the like, where no operand is negative. */
function unsignedPatterns(ranges: KnownRanges): Pattern[] {
  const match = ({ operands }: Operation): true | string =>
    operands.every((operand) => ranges.of(operand)?.isNonNegative) || 'an operand can be negative';
  const twins = UNSIGNED_TWINS.map(([signed, unsigned]) =>
    pattern(
      'use-unsigned-op',
      matcher<Operation>((def) => def === signed),
      {
        match,
        rewrite(_, rw, op) {
          const twin = rw.createNamed(unsigned, { lhs: op.operands[0], rhs: op.operands[1], attrs: op.attrs });
          if (op.getAttr('isExact')) twin.setAttr('isExact', op.getAttr('isExact'));
          return ranges.inherit(twin.results[0], op.results[0]);
        },
      },
    ),
  );
  const extension = pattern('extend-with-zeros', arith.ExtSI, {
    match,
    rewrite: (_, rw, op) => ranges.inherit(rw.emit(arith.ExtUI, { in: op.in, out: op.out.type }), op.out),
  });
  const comparison = pattern('compare-unsigned', arith.CmpI, {
    match: (op) => (op.predicate in UNSIGNED_PREDICATES ? match(op) : 'the predicate is not signed'),
    rewrite: (_, rw, op) => rw.update(op, { predicate: UNSIGNED_PREDICATES[op.predicate] }),
  });
  return [...twins, extension, comparison];
}

definePass('arith-unsigned-when-equivalent', {
  summary: 'Replaces signed ops by unsigned ones where no operand can be negative.',
  run: (root, _, context) => rewriteOnce(root, unsignedPatterns(new KnownRanges(root, context))),
});
