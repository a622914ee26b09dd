import * as arith from '../../../dialects/arith/index.ts';
import {
  type AffineExpr,
  anyOp,
  constantExpr,
  constantInt,
  i1,
  index,
  isIntType,
  type OpOf,
  type Value,
} from '../../../ir/index.ts';
import { boundExtreme } from './common-rules.ts';
import { defineBounds, type Facts, sizeAlong } from './interface.ts';

/** Narrower integers are trusted not to wrap only where the op says so. */
const isExact = (op: OpOf<typeof arith.AddI>): boolean => op.result.type === index || op.overflowFlags.includes('nsw');

/** The value as a constant if it can have only one, since products and quotients of variables are not linear. */
function settled(value: Value, facts: Facts): AffineExpr {
  const { lower, upper } = facts.constantBounds(value);
  return lower !== undefined && lower === upper ? constantExpr(lower) : facts.of(value);
}

const isNatural = (value: Value, facts: Facts): boolean => facts.proves(value, '>=', 0);
const isPositive = (value: Value, facts: Facts): boolean => facts.proves(value, '>', 0);

defineBounds(arith.AddI, {
  integer: (op, _, facts) => (isExact(op) ? facts.of(op.lhs).add(facts.of(op.rhs)) : undefined),
});
defineBounds(arith.SubI, {
  integer: (op, _, facts) => (isExact(op) ? facts.of(op.lhs).sub(facts.of(op.rhs)) : undefined),
});

defineBounds(arith.MulI, {
  integer(op, result, facts) {
    if (!isExact(op)) return undefined;
    const [lhs, rhs] = [facts.of(op.lhs), facts.of(op.rhs)];
    if (lhs.kind === 'constant' || rhs.kind === 'constant') return lhs.mul(rhs);
    if (isNatural(op.lhs, facts) && isNatural(op.rhs, facts)) facts.add(result, '>=', 0);
    return settled(op.lhs, facts).mul(settled(op.rhs, facts));
  },
});

defineBounds(arith.FloorDivSI, {
  integer: ({ lhs, rhs }, _, facts) =>
    isPositive(rhs, facts) ? facts.of(lhs).floorDiv(settled(rhs, facts)) : undefined,
});

defineBounds(anyOp(arith.CeilDivSI, arith.CeilDivUI), {
  integer(op, _, facts) {
    const isSigned = op.def === arith.CeilDivSI || isNatural(op.lhs, facts);
    return isSigned && isPositive(op.rhs, facts) ? facts.of(op.lhs).ceilDiv(settled(op.rhs, facts)) : undefined;
  },
});

defineBounds(anyOp(arith.DivSI, arith.DivUI), {
  integer(op, result, facts) {
    if (!isPositive(op.rhs, facts)) return undefined;
    const [lhs, rhs] = [facts.of(op.lhs), settled(op.rhs, facts)];
    if (isNatural(op.lhs, facts)) {
      facts.add(result, '>=', 0);
      facts.add(result, '<=', lhs);
      return lhs.floorDiv(rhs);
    }
    if (op.def === arith.DivUI) return undefined;
    if (facts.proves(lhs, '<=', 0)) return lhs.ceilDiv(rhs);
    facts.add(result, '>=', lhs.floorDiv(rhs));
    facts.add(result, '<=', lhs.ceilDiv(rhs));
    return undefined;
  },
});

defineBounds(anyOp(arith.RemSI, arith.RemUI), {
  integer(op, result, facts) {
    if (!isPositive(op.rhs, facts)) return undefined;
    const [lhs, rhs] = [facts.of(op.lhs), settled(op.rhs, facts)];
    if (isNatural(op.lhs, facts)) {
      facts.add(result, '<=', lhs);
      return lhs.mod(rhs);
    }
    facts.add(result, '<', rhs);
    facts.add(result, '>=', op.def === arith.RemUI ? 0 : rhs.neg().add(1));
    return undefined;
  },
});

defineBounds(anyOp(arith.MinSI, arith.MaxSI, arith.MinUI, arith.MaxUI), {
  integer(op, result, facts) {
    const isSigned = op.def === arith.MinSI || op.def === arith.MaxSI;
    const isMin = op.def === arith.MinSI || op.def === arith.MinUI;
    const ordered = isSigned ? op.operands : op.operands.filter((operand) => isNatural(operand, facts));
    if (ordered.length === 2)
      return boundExtreme(
        result,
        ordered.map((operand) => facts.of(operand)),
        isMin ? 'min' : 'max',
        facts,
      );
    // An unsigned minimum is at most an operand that has no sign bit, whatever the other is.
    if (!isMin || ordered.length === 0) return undefined;
    facts.add(result, '>=', 0);
    return facts.add(result, '<=', ordered[0]);
  },
});

defineBounds(arith.Select, {
  integer(op, result, facts) {
    const condition = constantInt(op.condition);
    if (condition !== undefined) return condition ? op.trueValue : op.falseValue;
    return facts.addChoice(result, [op.trueValue, op.falseValue], op);
  },
  size(op, size, facts) {
    const [first, second] = [op.trueValue, op.falseValue].map((value) => sizeAlong(value, size.dim));
    const condition = constantInt(op.condition);
    if (op.condition.type !== i1 || condition) return first;
    return condition === 0n ? second : facts.addChoice(size, [first, second], op);
  },
});

defineBounds(anyOp(arith.IndexCast, arith.ExtSI), {
  integer: ({ in: source, out }) =>
    isIntType(source.type) && isIntType(out.type) && source.type.width <= out.type.width ? source : undefined,
});
