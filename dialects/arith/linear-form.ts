/** Integers as sums of multiples of other values, read off the arith ops that compute them. */
import { anyOp, constantInt, type Operation, type Value } from '../../ir/index.ts';
import { widthOf } from './bits.ts';
import { ExtSI, IndexCast } from './casts.ts';
import { AddI, MulI, SubI } from './integer.ts';

/** `constant + factor * atom + ...`, with every value extended by its sign to 64 bits. */
export class LinearForm {
  constructor(
    readonly constant = 0n,
    readonly terms: ReadonlyMap<Value, bigint> = new Map(),
  ) {}

  static ofAtom(atom: Value): LinearForm {
    return new LinearForm(0n, new Map([[atom, 1n]]));
  }

  /** `this + factor * other` */
  plus(other: LinearForm, factor = 1n): LinearForm {
    const terms = new Map(this.terms);
    for (const [atom, own] of other.terms) {
      const sum = BigInt.asIntN(64, (terms.get(atom) ?? 0n) + own * factor);
      if (sum === 0n) terms.delete(atom);
      else terms.set(atom, sum);
    }
    return new LinearForm(BigInt.asIntN(64, this.constant + other.constant * factor), terms);
  }

  times(factor: bigint): LinearForm {
    return new LinearForm().plus(this, factor);
  }

  /** `this - other`, if that is a constant. */
  distanceFrom(other: LinearForm): bigint | undefined {
    const { constant, terms } = this.plus(other, -1n);
    return terms.size === 0 ? constant : undefined;
  }
}

const Arithmetic = anyOp(AddI, SubI, MulI);
const Widening = anyOp(IndexCast, ExtSI);

/** The result has the same bits as if the op had worked on 64 of them. */
export function cannotWrapEarly(op: Operation): boolean {
  return op.is(Arithmetic) && (widthOf(op.lhs.type) === 64 || op.overflowFlags.includes('nsw'));
}

/** Longer chains end in an atom, which bounds the work on values that are used many times over. */
const DEEPEST = 10;

export function linearFormOf(value: Value, depth = 0): LinearForm {
  const constant = constantInt(value);
  if (constant !== undefined) return new LinearForm(constant);
  const { op } = value;
  if (!op || depth > DEEPEST) return LinearForm.ofAtom(value);
  if (op.is(Widening) && widthOf(op.in.type) <= widthOf(value.type)) return linearFormOf(op.in, depth + 1);
  if (!cannotWrapEarly(op)) return LinearForm.ofAtom(value);
  const [lhs, rhs] = op.operands.map((operand) => linearFormOf(operand, depth + 1));
  if (op.def !== MulI) return lhs.plus(rhs, op.def === AddI ? 1n : -1n);
  if (rhs.terms.size === 0) return lhs.times(rhs.constant);
  return lhs.terms.size === 0 ? rhs.times(lhs.constant) : LinearForm.ofAtom(value);
}
