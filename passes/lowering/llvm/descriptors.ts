import * as llvm from '../../../dialects/llvm/index.ts';
import * as memref from '../../../dialects/memref/index.ts';
import {
  type AnyMemRefType,
  type Builder,
  type ConversionRewriter,
  elementTypeOf,
  isDynamic,
  isMemRefType,
  MemRefType,
  type Mixed,
  type Operation,
  range,
  type Type,
  type Value,
} from '../../../ir/index.ts';
import { cellType, packedType } from './types.ts';
import { advance, apply, assemble, convertedIndices, indexValue, member, plus, spill, times } from './values.ts';

/** A ranked memref in lowered code. What its type states is a number. */
export interface Descriptor {
  /** What `free` is given. */
  readonly allocated: Value;
  /** What offsets count from. */
  readonly aligned: Value;
  readonly offset: Mixed;
  readonly sizes: readonly Mixed[];
  readonly strides: readonly Mixed[];
}

export function readDescriptor(parts: readonly Value[], type: MemRefType): Descriptor {
  const { offset, strides } = memref.stridedOf(type);
  const field = (stated: number, position: number): Mixed => (isDynamic(stated) ? parts[position] : stated);
  return {
    allocated: parts[0],
    aligned: parts[1],
    offset: field(offset, 2),
    sizes: type.shape.map((size, dim) => field(size, 3 + dim)),
    strides: strides.map((stride, dim) => field(stride, 3 + type.rank + dim)),
  };
}

export function descriptorOf(rw: ConversionRewriter, value: Value): Descriptor {
  return readDescriptor(rw.convertedParts(value), value.as(MemRefType).type);
}

export function partsOf(b: Builder, { allocated, aligned, offset, sizes, strides }: Descriptor): Value[] {
  return [allocated, aligned, ...[offset, ...sizes, ...strides].map((item) => indexValue(b, item))];
}

export function replaceWithView(rw: ConversionRewriter, op: Operation, view: Descriptor): void {
  rw.replaceWithParts(op, [partsOf(rw, view)]);
}

/** Row-major, from the start of the memory. */
export function denseLayout(b: Builder, sizes: readonly Mixed[]): Pick<Descriptor, 'offset' | 'sizes' | 'strides'> {
  const strides: Mixed[] = sizes.map(() => 1);
  for (let dim = sizes.length - 2; dim >= 0; dim--) strides[dim] = times(b, strides[dim + 1], sizes[dim + 1]);
  return { offset: 0, sizes, strides };
}

/** A view of memory that nothing will free, whose type has a static shape. */
export function staticView(pointer: Value, type: MemRefType): Descriptor {
  return { allocated: pointer, aligned: pointer, sizes: type.shape, ...memref.stridedOf(type) };
}

export function linearOffset(b: Builder, { offset, strides }: Descriptor, indices: readonly Mixed[]): Mixed {
  return indices.reduce((sum: Mixed, item, dim) => plus(b, sum, times(b, item, strides[dim])), offset);
}

/** Say `isInBounds` only of an element that is sure to be accessed, which that of a masked access is not. */
export function elementAddress(
  rw: ConversionRewriter,
  buffer: Value,
  indices: readonly Mixed[],
  isInBounds = false,
): Value {
  const view = descriptorOf(rw, buffer);
  return advance(
    rw,
    view.aligned,
    cellType(elementTypeOf(buffer.type)),
    linearOffset(rw, view, convertedIndices(rw, indices)),
    isInBounds,
  );
}

/** Where each part of a converted value lies in its packed form. */
function partPositions(type: Type): number[][] {
  if (!(type instanceof MemRefType)) return isMemRefType(type) ? [[0], [1]] : [[]];
  return [[0], [1], [2], ...[3, 4].flatMap((field) => range(type.rank).map((dim) => [field, dim]))];
}

/** The parts of a converted `type` as one value. */
export function pack(b: Builder, parts: readonly Value[], type: Type): Value {
  return assemble(b, packedType(type), partPositions(type), parts);
}

export function unpack(b: Builder, packed: Value, type: Type): Value[] {
  return partPositions(type).map((position) => member(b, packed, position));
}

export const packedValue = (rw: ConversionRewriter, value: Value): Value =>
  pack(rw, rw.convertedParts(value), value.type);

export function loadParts(b: Builder, address: Value, type: Type): Value[] {
  return unpack(b, apply(b, llvm.Load, [address], packedType(type)), type);
}

/** The rank and the address of the descriptor. That of a ranked memref is put on the stack. */
export function unrankedParts(rw: ConversionRewriter, value: Value): readonly Value[] {
  return value.is(MemRefType)
    ? [indexValue(rw, value.type.rank), spill(rw, packedValue(rw, value))]
    : rw.convertedParts(value);
}

/** The two pointers, which are at the start of a descriptor of any rank. */
export function pointersOf(
  rw: ConversionRewriter,
  value: Value<AnyMemRefType>,
): Pick<Descriptor, 'allocated' | 'aligned'> {
  const { type } = value;
  const parts = rw.convertedParts(value);
  const [allocated, aligned] =
    type instanceof MemRefType
      ? parts
      : loadParts(rw, parts[1], MemRefType.get([], type.element, undefined, type.space));
  return { allocated, aligned };
}

/** In a descriptor in memory, every field takes one word, and the sizes start at this one. */
export const FIRST_SIZE_WORD = 3;

export const descriptorWords = (b: Builder, rank: Mixed): Mixed => plus(b, times(b, rank, 2), FIRST_SIZE_WORD);

export function inSpace(b: Builder, pointer: Value, type: Type): Value {
  return pointer.type === type ? pointer : apply(b, llvm.AddrSpaceCast, [pointer], type);
}
