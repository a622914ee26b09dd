/** How narrow elements are packed in the words of a flat buffer: in order, with the first in the lowest bits. */
import * as affine from '../../../dialects/affine/index.ts';
import * as arith from '../../../dialects/arith/index.ts';
import * as memref from '../../../dialects/memref/index.ts';
import { elementBits } from '../../../dialects/vector/index.ts';
import {
  type AffineExpr,
  type Builder,
  ceilDiv,
  constantExpr,
  DYNAMIC,
  elementTypeOf,
  FloatType,
  IntegerType,
  isDynamic,
  MemRefType,
  type Mixed,
  symbolExpr,
  type Type,
  UnrealizedCast,
  type Value,
  withElementType,
} from '../../../ir/index.ts';

export interface Packing {
  readonly word: IntegerType;
  /** Other threads may write the other elements of a word at the same time. */
  readonly isAtomic: boolean;
  /** A vector that fills whole words is known to start at one. */
  readonly assumesAligned: boolean;
}

/** How many elements of a buffer share a word; undefined unless that is several. */
export function elementsPerWord(type: Type, { word }: Packing): number | undefined {
  const element = type instanceof MemRefType ? type.element : undefined;
  const isNarrow =
    (element instanceof IntegerType || element instanceof FloatType) && element.width > 0 && element.width < word.width;
  return isNarrow && word.width % element.width === 0 ? word.width / element.width : undefined;
}

/** The buffer of words; undefined if the layout is not known well enough, or starts within a word. */
export function packedType(type: MemRefType, perWord: number, { word }: Packing): MemRefType | undefined {
  const { strided, shape } = type;
  if (!strided || strided.offset % perWord !== 0 || isDynamic(strided.offset)) return undefined;
  if (type.layout && strided.strides.some((stride) => stride < 0)) return undefined;
  const span = shape.includes(0) ? 0 : shape.reduce((sum, size, dim) => sum + (size - 1) * strided.strides[dim], 1);
  const words = type.rank === 0 ? [] : [type.isStatic ? ceilDiv(span, perWord) : DYNAMIC];
  const layout = strided.offset === 0 ? undefined : { offset: strided.offset / perWord, strides: words.map(() => 1) };
  return type.withElement(word).withShape(words, layout);
}

/** A narrow buffer, as the patterns for accesses see it. */
export interface PackedBuffer {
  readonly narrow: Value<MemRefType>;
  readonly type: MemRefType;
  readonly perWord: number;
  readonly packing: Packing;
}

export function packedBuffer(narrow: Value, packing: Packing): PackedBuffer | string {
  const perWord = elementsPerWord(narrow.type, packing);
  if (!perWord || !narrow.is(MemRefType)) return 'its elements are not narrow';
  const type = packedType(narrow.type, perWord, packing);
  return type ? { narrow, type, perWord, packing } : 'its buffer may start within a word';
}

/** The words, behind a cast that goes when the buffer's own type is converted. */
export function wordsOf(b: Builder, { narrow, type }: PackedBuffer): Value {
  return b.create(UnrealizedCast, { inputs: [narrow], outputs: [type] }).results[0];
}

/** Builds a function of an element's position in the buffer. */
export function ofPosition(
  b: Builder,
  { narrow }: PackedBuffer,
  indices: readonly Mixed[],
  compute: (position: AffineExpr) => AffineExpr,
): Mixed {
  const known = narrow.type.strided?.strides ?? [];
  const strides: Mixed[] = [...known];
  for (let dim = known.length - 2; dim >= 0; dim--) {
    if (!isDynamic(known[dim])) continue;
    const size = b.fold(memref.Dim, { source: narrow, index: b.index(dim + 1) });
    strides[dim] = affine.applyFolded(b, symbolExpr(0).mul(symbolExpr(1)), [strides[dim + 1], size]);
  }
  const position = indices.reduce(
    (sum, _, dim) => sum.add(symbolExpr(2 * dim).mul(symbolExpr(2 * dim + 1))),
    constantExpr(0),
  );
  return affine.applyFolded(
    b,
    compute(position),
    indices.flatMap((index, dim) => [index, strides[dim]]),
  );
}

export function wordIndex(b: Builder, buffer: PackedBuffer, indices: readonly Mixed[]): Mixed {
  return ofPosition(b, buffer, indices, (position) => position.floorDiv(buffer.perWord));
}

export function wordIndices(b: Builder, { type }: PackedBuffer, at: Mixed): Value[] {
  return type.rank === 0 ? [] : [b.index(at)];
}

/** Between a number and the signless integer of its width. */
export function reinterpret(b: Builder, value: Value, out: Type): Value {
  if (value.type === out) return value;
  const hasFloat = [value.type, out].some((type) => elementTypeOf(type) instanceof FloatType);
  return hasFloat
    ? b.emit(arith.Bitcast, { in: value, out })
    : b.create(UnrealizedCast, { inputs: [value], outputs: [out] }).results[0];
}

export const bitsType = (type: Type): Type => withElementType(type, IntegerType.get(elementBits(type)));

/** A narrow number in the lowest bits of a word. */
export function toWord(b: Builder, value: Value, { word }: Packing): Value {
  return b.emit(arith.ExtUI, { in: reinterpret(b, value, bitsType(value.type)), out: word });
}
