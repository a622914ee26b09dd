import { type AnyOpDef, anyOp, canonical, constantInt, type Value } from '../../../ir/index.ts';
import { formatOf, widthOf } from '../bits.ts';
import { Bitcast, ExtSI, ExtUI, IndexCast, IndexCastUI, SIToFP, TruncF, TruncI, UIToFP } from '../casts.ts';
import { ShRSI, ShRUI } from '../integer.ts';
import { Extension } from './cast-folds.ts';

/** The sources of two values that are extended in one way from one type. */
export function sameExtensions(a: Value, b: Value): { extension: AnyOpDef; lhs: Value; rhs: Value } | string {
  const left = a.producer(Extension);
  const right = left && b.producer(Extension);
  if (!left || left.def !== right?.def) return 'the operands are not both extended in one way';
  return left.in.type === right.in.type
    ? { extension: left.def, lhs: left.in, rhs: right.in }
    : 'the operands are extended from different types';
}

/** extsi(extui(x))  =>  extui(x) */
canonical('extend-known-positive', ExtSI, {
  match: (op) => op.in.producer(ExtUI) ?? 'the operand is not extended with zeros',
  rewrite: (inner, rw, op) => rw.create(ExtUI, { in: inner.in, out: op.out.type }),
});

/** trunci(ext(x))  =>  ext(x), where the result is still wider than x */
canonical('extend-less', TruncI, {
  match(op) {
    const inner = op.in.producer(Extension);
    if (!inner) return 'the operand is not extended';
    return widthOf(inner.in.type) < widthOf(op.out.type) ? inner : 'the result is no wider than the source';
  },
  rewrite: (inner, rw, op) => rw.createNamed(inner.def, { in: inner.in, out: op.out.type }),
});

/** trunci(x >>s n)  =>  trunci(x >>u n), where just the n filled bits are dropped */
canonical('shift-unsigned-before-truncating', TruncI, {
  match(op) {
    const shift = op.in.producer(ShRSI);
    if (!shift) return 'the operand is not a signed shift';
    const dropped = BigInt(widthOf(op.in.type) - widthOf(op.out.type));
    return constantInt(shift.rhs) === dropped ? shift : 'the shift is not by the number of bits dropped';
  },
  rewrite({ lhs, rhs, isExact }, rw, op) {
    // The filled bits are zeros now, which a signed promise would not allow under a set sign bit.
    const overflowFlags = op.overflowFlags.filter((flag) => flag === 'nuw');
    return rw.create(TruncI, { in: rw.emit(ShRUI, { lhs, rhs, isExact }), out: op.out.type, overflowFlags });
  },
});

/** truncf(sitofp(x))  =>  sitofp(x), and likewise for uitofp */
canonical('convert-to-narrow-float', TruncF, {
  match(op) {
    const inner = op.in.producer(anyOp(SIToFP, UIToFP));
    if (!inner) return 'the operand is not converted from an integer';
    if (op.roundingmode) return 'a conversion from an integer takes no rounding mode';
    const [wide, narrow] = [formatOf(op.in.type), formatOf(op.out.type)];
    const isExact = wide.precision >= widthOf(inner.in.type) - (inner.def === SIToFP ? 1 : 0);
    const roundsOnlyOverflows = 2 * narrow.maxValue <= Math.min(2 ** wide.precision, wide.maxValue);
    return isExact || roundsOnlyOverflows ? inner : 'rounding twice can differ from rounding once';
  },
  rewrite: (inner, rw, op) => rw.createNamed(inner.def, { in: inner.in, out: op.out.type }),
});

const AnyIndexCast = anyOp(IndexCast, IndexCastUI);

/** index_cast(index_cast(x))  =>  x */
canonical('cancel-index-casts', AnyIndexCast, {
  match(op) {
    const inner = op.in.producer(AnyIndexCast);
    if (inner?.def !== op.def || inner.in.type !== op.out.type) return 'the operand is not the reverse cast';
    return widthOf(op.in.type) >= widthOf(op.out.type) ? inner.in : 'the type in between drops bits';
  },
  rewrite: (source) => source,
});

/** index_cast(extsi(x))  =>  index_cast(x), and likewise for index_castui and extui */
canonical('index-cast-before-extension', AnyIndexCast, {
  match: (op) =>
    op.in.producer(op.def === IndexCast ? ExtSI : ExtUI) ?? 'the operand is not extended as the cast would extend it',
  rewrite: (inner, rw, op) => rw.createNamed(op.def, { in: inner.in, out: op.out.type }),
});

/** bitcast(bitcast(x))  =>  bitcast(x) */
canonical('merge-bitcasts', Bitcast, {
  match: (op) => op.in.producer(Bitcast) ?? 'the operand is not a bitcast',
  rewrite: (inner, rw, op) => rw.create(Bitcast, { in: inner.in, out: op.out.type }),
});
