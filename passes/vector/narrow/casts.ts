/** Casts to and from vectors of less than a byte per element, as shifts and shuffles of whole bytes. */
import * as arith from '../../../dialects/arith/index.ts';
import * as vector from '../../../dialects/vector/index.ts';
import {
  type AnyOpDef,
  anyOp,
  type Builder,
  DenseAttr,
  elementTypeOf,
  IntegerType,
  i8,
  type Pattern,
  pattern,
  range,
  similarOp,
  type Type,
  type Value,
  VectorType,
} from '../../../ir/index.ts';
import { assemble, poisonOf } from '../lowering/pieces.ts';
import { castBits } from '../reshaping/bitcasts.ts';

const { elementBits } = vector;
const isInteger = (type: Type): boolean => elementTypeOf(type) === IntegerType.get(elementBits(type));
const fillsBytes = (type: Type): boolean =>
  type instanceof VectorType && type.rank > 0 && vector.rowBits(type) % 8 === 0;

function shift(b: Builder, def: AnyOpDef, lhs: Value, bits: number): Value {
  return b.createNamed(def, { lhs, rhs: b.constant(bits, lhs.type) }).results[0];
}

/** `width` bits of each byte from `start` on, extended to the whole byte. */
function fieldOf(b: Builder, bytes: Value, start: number, width: number, isSigned: boolean): Value {
  const above = 8 - start - width;
  if (isSigned) return shift(b, arith.ShRSI, above > 0 ? shift(b, arith.ShLI, bytes, above) : bytes, 8 - width);
  const low = start > 0 ? shift(b, arith.ShRUI, bytes, start) : bytes;
  return above > 0 ? b.emit(arith.AndI, { lhs: low, rhs: b.constant(2 ** width - 1, low.type) }) : low;
}

function interleaveAll(b: Builder, rows: readonly Value[]): Value {
  if (rows.length === 1) return rows[0];
  const [lhs, rhs] = [0, 1].map((parity) =>
    interleaveAll(
      b,
      rows.filter((_, i) => i % 2 === parity),
    ),
  );
  return b.emit(vector.Interleave, { lhs, rhs });
}

/** extsi(v : i4)  =>  extsi(interleave(low halves of its bytes, high halves)), and likewise for i2 */
const extendFromBytes = pattern('extend-from-bytes', anyOp(arith.ExtSI, arith.ExtUI, arith.SIToFP, arith.UIToFP), {
  benefit: 2,
  match(op) {
    if (![2, 4].includes(elementBits(op.in.type)) || !fillsBytes(op.in.type))
      return 'its rows are not whole bytes of i2 or i4';
    return elementBits(op.out.type) >= 8 || 'its result is narrow too';
  },
  rewrite(_, rw, op) {
    const [bytes, width] = [castBits(rw, op.in, i8), elementBits(op.in.type)];
    const isSigned = op.def === arith.ExtSI || op.def === arith.SIToFP;
    const extended = interleaveAll(
      rw,
      range(8 / width).map((i) => fieldOf(rw, bytes, i * width, width, isSigned)),
    );
    return extended.type === op.out.type ? extended : rw.insert(similarOp(op, [extended]));
  },
});

/** trunci(v) : i4  =>  bitcast(even bytes & 15 | odd bytes << 4) */
const truncateToBytes = pattern('truncate-to-bytes', arith.TruncI, {
  benefit: 2,
  match: (op) =>
    (elementBits(op.out.type) === 4 && fillsBytes(op.out.type) && elementBits(op.in.type) >= 8) ||
    'it does not make whole bytes of i4',
  rewrite(_, rw, op) {
    const { res1: even, res2: odd } = rw.create(vector.Deinterleave, { source: resize(rw, op.in, i8) });
    const low = rw.emit(arith.AndI, { lhs: even, rhs: rw.constant(15, even.type) });
    return castBits(
      rw,
      rw.emit(arith.OrI, { lhs: low, rhs: shift(rw, arith.ShLI, odd, 4) }),
      elementTypeOf(op.out.type),
    );
  },
});

function resize(b: Builder, value: Value, element: Type): Value {
  const [out, growth] = [
    value.as(VectorType).type.withElement(element),
    elementBits(element) - elementBits(value.type),
  ];
  if (growth === 0) return value;
  return growth > 0 ? b.emit(arith.ExtUI, { in: value, out }) : b.emit(arith.TruncI, { in: value, out });
}

/** transpose(v : i4)  =>  trunci(transpose(extsi(v) : i8)) */
const transposeAsBytes = pattern('transpose-as-bytes', vector.Transpose, {
  match: ({ vector: { type } }) => (isInteger(type) && elementBits(type) < 8) || 'its elements are no narrow integers',
  rewrite(_, rw, op) {
    const bytes = rw.emit(arith.ExtSI, { in: op.vector, out: op.vector.type.withElement(i8) });
    return resize(rw, vector.transpose(rw, bytes, op.permutation), op.result.type.element);
  },
});

/** Some bits of one source lane of a bit cast, and where they go in a result lane. */
interface Piece {
  readonly lane: number;
  readonly start: number;
  readonly end: number;
  readonly shift: number;
}

function piecesOf({ source, result }: vector.BitCastOp): Piece[][] {
  const [from, to] = [elementBits(source.type), elementBits(result.type)];
  return range(vector.rowCount(result.type)).map((at) => {
    const [low, high] = [at * to, (at + 1) * to];
    return range(Math.floor(low / from), Math.ceil(high / from)).map((lane) => ({
      lane,
      start: Math.max(low - lane * from, 0),
      end: Math.min(high - lane * from, from),
      shift: Math.max(lane * from - low, 0),
    }));
  });
}

/** What `cast` gives, in the lowest bits of lanes as wide as those of `source`, which must be wide enough. */
function gatherBits(b: Builder, source: Value, cast: vector.BitCastOp): Value {
  const pieces = piecesOf(cast);
  const type = cast.result.type.withElement(elementTypeOf(source.type));
  const nothing: Piece = { lane: 0, start: 0, end: 0, shift: elementBits(cast.result.type) % elementBits(type) };
  const round = (step: number): Value => {
    const picks = pieces.map((all) => all[step] ?? nothing);
    const perLane = (number: (piece: Piece) => number | bigint): Value =>
      b.constant(
        DenseAttr.get(
          type,
          picks.map((piece) => BigInt(number(piece))),
        ),
        type,
      );
    const picked = b.emit(vector.Shuffle, { v1: source, v2: source, mask: picks.map(({ lane }) => lane) });
    const kept = b.emit(arith.AndI, {
      lhs: picked,
      rhs: perLane(({ start, end }) => 2n ** BigInt(end) - 2n ** BigInt(start)),
    });
    const low = b.emit(arith.ShRUI, { lhs: kept, rhs: perLane(({ start }) => start) });
    return b.emit(arith.ShLI, { lhs: low, rhs: perLane(({ shift }) => shift) });
  };
  const rounds = Math.max(...pieces.map((all) => all.length));
  return range(1, rounds).reduce((lhs, step) => b.emit(arith.OrI, { lhs, rhs: round(step) }), round(0));
}

/** What `cast` gives, where `source` has its operand in the lowest bits of each lane. */
function regroupBits(b: Builder, source: Value, cast: vector.BitCastOp): Value {
  const { element } = cast.result.type;
  const wide = elementBits(source.type) < elementBits(element) ? resize(b, source, element) : source;
  return resize(b, gatherBits(b, wide, cast), element);
}

function whyNotGathered({ source, result }: vector.BitCastOp, wide: Type): string | undefined {
  if (source.type.rank !== 1 || source.type.isScalable) return 'it is not a fixed row';
  if (!isInteger(source.type) || !isInteger(result.type)) return 'it is not between integers';
  return elementBits(wide) % 8 === 0 ? undefined : 'its result is not whole bytes';
}

/** bitcast(trunci(v))  =>  shuffles, masks and shifts of v */
const packWithoutTruncating = pattern('pack-without-truncating', vector.BitCast, {
  match: (op) =>
    whyNotGathered(op, op.result.type) ?? op.source.producer(arith.TruncI) ?? 'its source is no truncation',
  rewrite: ({ in: source }, rw, op) => regroupBits(rw, source, op),
});

/** extui(bitcast(v))  =>  shuffles, masks and shifts of v */
const unpackWithoutNarrowing = pattern('unpack-without-narrowing', anyOp(arith.ExtUI, arith.ExtSI), {
  match(op) {
    const cast = op.in.producer(vector.BitCast);
    if (!cast || elementBits(cast.source.type) <= elementBits(op.in.type))
      return 'its operand is not split by a bit cast';
    return whyNotGathered(cast, op.out.type) ?? cast;
  },
  rewrite(cast, rw, op) {
    const extended = resize(rw, gatherBits(rw, cast.source, cast), elementTypeOf(op.out.type));
    const spare = elementBits(op.out.type) - elementBits(op.in.type);
    return op.def === arith.ExtSI ? shift(rw, arith.ShRSI, shift(rw, arith.ShLI, extended, spare), spare) : extended;
  },
});

/**
 * bitcast v : 3xi8 to 8xi3  =>  shuffles, masks and shifts
 * LLVM 22 crashes when it folds a constant bit cast in which neither width divides the other, as from i8 to i3,
 * and with AVX-512 when it packs a mask into less than a byte.
 */
export const unevenCastToShifts = pattern('uneven-cast-to-shifts', vector.BitCast, {
  match({ source, result }) {
    const [from, to] = [elementBits(source.type), elementBits(result.type)];
    const packsMask = from === 1 && to > 1 && to < 8 && !source.type.isScalable;
    if (!packsMask && (from % to === 0 || to % from === 0)) return 'one width divides the other';
    return (
      (!source.type.isScalable && isInteger(source.type) && isInteger(result.type)) ||
      'it is not between fixed integers'
    );
  },
  rewrite(_, rw, op) {
    const { type } = op.result;
    if (type.rank > 1) {
      return assemble(rw, poisonOf(rw, type), 1, (row) =>
        castBits(rw, vector.extract(rw, op.source, row), type.element),
      );
    }
    return regroupBits(rw, op.source, op);
  },
});

export const narrowCastPatterns: readonly Pattern[] = [
  extendFromBytes,
  truncateToBytes,
  transposeAsBytes,
  packWithoutTruncating,
  unpackWithoutNarrowing,
];
