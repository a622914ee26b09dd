import {
  anyOp,
  canonical,
  constantInt,
  elementTypeOf,
  index,
  type Operation,
  type OpOf,
  type Value,
} from '../../../ir/index.ts';
import { fitsSigned, fitsUnsigned, unsigned, type Width, widthOf } from '../bits.ts';
import { ExtSI } from '../casts.ts';
import { CmpI } from '../compare.ts';
import { commonFlags, type OverflowFlag } from '../fields.ts';
import {
  AddI,
  AddUIExtended,
  AndI,
  MulI,
  MulSIExtended,
  MulUIExtended,
  OrI,
  type OverflowingDef,
  SubI,
  XOrI,
} from '../integer.ts';
import { NEGATED_PREDICATE } from '../integer-rules.ts';
import { sameExtensions } from './cast.ts';
import { hasConstants, isAllOnes, scalarInt } from './operands.ts';

type FlaggedOp = OpOf<OverflowingDef>;
type Reading = (constant: bigint) => bigint;

/**
 * The constant of two merged ops, and the promises that still hold: those that both ops made, as long as the new
 * constant does not itself overflow. `merge` computes it from constants read as signed or as unsigned.
 */
function mergeConstants(
  outer: FlaggedOp,
  inner: FlaggedOp,
  merge: (read: Reading) => bigint,
): { constant: bigint; overflowFlags: OverflowFlag[] } {
  const type: Width = { width: widthOf(outer.result.type) };
  const constant = merge((value) => value);
  const holds = {
    nsw: fitsSigned(constant, type),
    nuw: fitsUnsigned(
      merge((value) => unsigned(value, type)),
      type,
    ),
  };
  return {
    constant,
    overflowFlags: commonFlags(outer.overflowFlags, inner.overflowFlags).filter((flag) => holds[flag]),
  };
}

/** An add or subtract seen as `sign * x + constantSign * constant`. */
interface Offset {
  readonly op: FlaggedOp;
  readonly x: Value;
  readonly sign: bigint;
  readonly constant: bigint;
  readonly constantSign: bigint;
}

const AddOrSub = anyOp(AddI, SubI);

function asOffset(op: Operation | undefined): Offset | undefined {
  if (!op?.is(AddOrSub)) return undefined;
  const isSub = op.def === SubI;
  const right = scalarInt(op.rhs);
  if (right !== undefined) return { op, x: op.lhs, sign: 1n, constant: right, constantSign: isSub ? -1n : 1n };
  const left = isSub ? scalarInt(op.lhs) : undefined;
  return left !== undefined ? { op, x: op.rhs, sign: -1n, constant: left, constantSign: 1n } : undefined;
}

/** (x + a) + b  =>  x + (a + b), and likewise with either op a subtraction in either order */
canonical('merge-constant-offsets', AddOrSub, {
  match(op) {
    const outer = asOffset(op);
    if (!outer) return 'no operand is a scalar constant';
    const inner = asOffset(outer.x.op);
    return inner ? { outer, inner } : 'the other operand does not add or subtract a constant';
  },
  rewrite({ outer, inner }, rw) {
    const { x } = inner;
    const subtractsBoth = outer.constantSign < 0n && inner.constantSign < 0n;
    const { constant, overflowFlags } = mergeConstants(outer.op, inner.op, (read) => {
      const offset = outer.sign * inner.constantSign * read(inner.constant) + outer.constantSign * read(outer.constant);
      return subtractsBoth ? -offset : offset;
    });
    const merged = rw.constant(constant, x.type);
    if (outer.sign !== inner.sign) return rw.create(SubI, { lhs: merged, rhs: x, overflowFlags });
    return rw.create(subtractsBoth ? SubI : AddI, { lhs: x, rhs: merged, overflowFlags });
  },
});

/** (x * a) * b  =>  x * (a * b) */
canonical('merge-constant-factors', MulI, {
  match(op) {
    const inner = op.lhs.producer(MulI);
    if (!inner) return 'the left side is not a product';
    const a = scalarInt(inner.rhs);
    const b = scalarInt(op.rhs);
    if (a === undefined || b === undefined) return 'a factor is not a scalar constant';
    return { x: inner.lhs, ...mergeConstants(op, inner, (read) => read(a) * read(b)) };
  },
  rewrite: ({ x, constant, overflowFlags }, rw) =>
    rw.create(MulI, { lhs: x, rhs: rw.constant(constant, x.type), overflowFlags }),
});

function asDifference(x: Value, addend: Value): { lhs: Value; rhs: Value } | undefined {
  const product = addend.producer(MulI);
  return product && isAllOnes(product.rhs) ? { lhs: x, rhs: product.lhs } : undefined;
}

/** x + y * -1  =>  x - y */
canonical('subtract-negated-addend', AddI, {
  match: ({ lhs, rhs }) => asDifference(lhs, rhs) ?? asDifference(rhs, lhs) ?? 'neither addend is a product with -1',
  rewrite: (operands, rw) => rw.create(SubI, operands),
});

/** (a - b) - a  =>  0 - b */
canonical('cancel-minuend', SubI, {
  match({ lhs, rhs }) {
    const inner = lhs.producer(SubI);
    if (inner?.lhs !== rhs) return 'the left side is not a subtraction from the right side';
    return hasConstants(lhs.type) ? inner : 'a tensor of unknown shape has no zero';
  },
  rewrite: (inner, rw, op) =>
    rw.create(SubI, {
      lhs: rw.constant(0n, inner.rhs.type),
      rhs: inner.rhs,
      overflowFlags: commonFlags(op.overflowFlags, inner.overflowFlags),
    }),
});

/** An extended op whose second result is unused  =>  the plain op */
canonical('drop-unused-high-part', anyOp(AddUIExtended, MulSIExtended, MulUIExtended), {
  match: (op) => op.results[1].isUnused || 'the high part is used',
  rewrite(_, rw, op) {
    rw.replaceUses(op.results[0], rw.emit(op.def === AddUIExtended ? AddI : MulI, { lhs: op.lhs, rhs: op.rhs }));
    rw.erase(op);
  },
});

/** mulsi_extended(x, 1)  =>  x, extsi(x < 0) */
canonical('extend-sign-for-unit-factor', MulSIExtended, {
  match({ rhs }) {
    if (constantInt(rhs) !== 1n) return 'the factor is not 1';
    return elementTypeOf(rhs.type) !== index || 'an i1 cannot be extended to an index';
  },
  rewrite(_, rw, { lhs }) {
    const isNegative = rw.emit(CmpI, { predicate: 'slt', lhs, rhs: rw.constant(0n, lhs.type) });
    return [lhs, rw.emit(ExtSI, { in: isNegative, out: lhs.type })];
  },
});

/** not (a < b)  =>  a >= b */
canonical('negate-comparison', XOrI, {
  match: ({ lhs, rhs }) =>
    (scalarInt(rhs) === -1n && lhs.producer(CmpI)) || 'this is not the negation of a scalar comparison',
  rewrite: ({ predicate, lhs, rhs }, rw) => rw.create(CmpI, { predicate: NEGATED_PREDICATE[predicate], lhs, rhs }),
});

/** ext(a) & ext(b)  =>  ext(a & b), and likewise for | and ^ */
canonical('extend-after-bitwise-op', anyOp(AndI, OrI, XOrI), {
  match: ({ lhs, rhs }) => sameExtensions(lhs, rhs),
  rewrite({ extension, lhs, rhs }, rw, op) {
    const [narrow] = rw.createNamed(op.def, { lhs, rhs }).results;
    return rw.createNamed(extension, { in: narrow, out: op.result.type });
  },
});
