import {
  anyOp,
  constantInt,
  defineEnumAttr,
  defineOp,
  type Folded,
  fromBool,
  IntegerAttr,
  i1,
  index,
  type OpOf,
  Pure,
} from '../../ir/index.ts';
import { compareInts, INT_PREDICATES, type IntPredicate, signedMax, signedMin, type Width } from '../arith/index.ts';
import { MaxS, MaxU, MinS, MinU } from './arithmetic.ts';
import { integersIn, NARROW, narrowed } from './widths.ts';

export const CmpPredicateAttr = defineEnumAttr('index.cmp_predicate', INT_PREDICATES, 'bare');

export const Cmp = defineOp('index.cmp', {
  summary: 'Compares two indices, as signed or as unsigned.',
  operands: { lhs: index, rhs: index },
  results: { result: i1 },
  props: { pred: CmpPredicateAttr.prop },
  traits: Pure,
  format: '$pred `(` $lhs `,` $rhs `)` attr-dict',
  scalar: ({ lhs, rhs }, _, op) => fromBool(compareInts(op.pred, lhs, rhs)),
  mayFold({ pred }, operands, results) {
    const [lhs, rhs, result] = integersIn([...operands, ...results]).map(narrowed);
    return result === undefined || fromBool(compareInts(pred, lhs, rhs)) === result;
  },
});

const Clamp = anyOp(MaxS, MaxU, MinS, MinU);

/** The outcome of `clamp(x, limit) pred other` at one width, if it is the same for every x. */
function compareClamped(
  pred: IntPredicate,
  clamp: OpOf<typeof Clamp>,
  limit: bigint,
  other: bigint,
  type: Width,
): boolean | undefined {
  const isSigned = clamp.def === MaxS || clamp.def === MinS;
  const isMax = clamp.def === MaxS || clamp.def === MaxU;
  const farEnd = isSigned ? (isMax ? signedMax(type) : signedMin(type)) : isMax ? -1n : 0n;
  const [near, bound] = [limit, other].map((value) => BigInt.asIntN(type.width, value));
  // An outcome changes only next to the bound, or where the signed or the unsigned order wraps round.
  const turningPoints = [bound - 1n, bound, bound + 1n, -1n, 0n, signedMin(type), signedMax(type)].map((value) =>
    BigInt.asIntN(type.width, value),
  );
  const reachable = turningPoints.filter((value) =>
    compareInts(`${isSigned ? 's' : 'u'}${isMax ? 'ge' : 'le'}`, value, near),
  );
  const outcome = compareInts(pred, near, bound);
  return [farEnd, ...reachable].every((value) => compareInts(pred, value, bound) === outcome) ? outcome : undefined;
}

function foldComparison({ pred, lhs, rhs }: OpOf<typeof Cmp>): Folded {
  if (lhs === rhs) return IntegerAttr.bool(compareInts(pred, 0n, 0n));
  // max(x, 4) > 2  =>  true
  const clamp = lhs.producer(Clamp);
  const [limit, other] = [clamp && constantInt(clamp.rhs), constantInt(rhs)];
  if (!clamp || limit === undefined || other === undefined) return undefined;
  const [narrow, wide] = [NARROW, index].map((type) => compareClamped(pred, clamp, limit, other, type));
  return wide !== undefined && narrow === wide ? IntegerAttr.bool(wide) : undefined;
}
Cmp.extend({ fold: foldComparison });
