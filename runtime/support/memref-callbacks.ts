import { allIndices, sameElements } from '../../ir/support/permutations.ts';
import { formatMemref, formatMemrefShape, type PrintedMemref } from '../interpreter/printing.ts';
import { type Callback, callback, memoryAt, type Pointer } from '../llvm/ffi.ts';
import { type ElementKind, elementKinds, isClose, type MemrefFunction } from './elements.ts';

export type Write = (text: string) => void;

interface NativeMemref extends PrintedMemref {
  readonly address: Pointer;
}

const mostMismatchesShown = 10;

function readWords(address: Pointer, count: number): bigint[] {
  const memory = memoryAt(address, 8 * count);
  return Array.from({ length: count }, (_, index) => memory.getBigInt64(8 * index, true));
}

function readRanked(rank: number | bigint, descriptor: Pointer): NativeMemref {
  const [, address, ...fields] = readWords(descriptor, 3 + 2 * Number(rank));
  const [offset, ...shape] = fields.map(Number);
  return { address, offset, sizes: shape.slice(0, Number(rank)), strides: shape.slice(Number(rank)) };
}

function readUnranked(pair: Pointer): NativeMemref {
  const [rank, descriptor] = readWords(pair, 2);
  return readRanked(rank, descriptor);
}

/** Gives, for an element's position, the memory that holds it and its byte offset there. */
function locator(
  { address, offset, sizes, strides }: NativeMemref,
  { bytes }: ElementKind,
): (position: number) => [DataView, number] {
  const spans = sizes.map((size, dimension) => (size - 1) * strides[dimension]);
  const lowest = spans.reduce((sum, span) => sum + Math.min(span, 0), offset);
  const highest = spans.reduce((sum, span) => sum + Math.max(span, 0), offset);
  let memory: DataView | undefined;
  return (position) => {
    memory ??= memoryAt(address + BigInt(lowest * bytes), (highest - lowest + 1) * bytes);
    return [memory, (position - lowest) * bytes];
  };
}

function positionOf({ offset, strides }: NativeMemref, indices: readonly number[]): number {
  return indices.reduce((position, index, dimension) => position + index * strides[dimension], offset);
}

/** The number of elements that differ, or -1 if the shapes do. */
function countMismatches(actual: NativeMemref, expected: NativeMemref, kind: ElementKind, report: Write): number {
  if (!sameElements(actual.sizes, expected.sizes)) {
    report(`the memref has sizes [${actual.sizes.join(', ')}], but [${expected.sizes.join(', ')}] were expected\n`);
    return -1;
  }
  const [inActual, inExpected] = [locator(actual, kind), locator(expected, kind)];
  let mismatches = 0;
  for (const indices of allIndices(actual.sizes)) {
    const [got, wanted] = [inActual(positionOf(actual, indices)), inExpected(positionOf(expected, indices))];
    const wantedParts = kind.parts(...wanted);
    const agrees = (part: number | bigint, index: number): boolean =>
      kind.isFloat ? isClose(Number(part), Number(wantedParts[index])) : part === wantedParts[index];
    if (kind.parts(...got).every(agrees)) continue;
    if (mismatches++ < mostMismatchesShown) {
      report(`element [${indices.join(', ')}] is ${kind.format(...got)}, but ${kind.format(...wanted)} was expected\n`);
    }
  }
  return mismatches;
}

export function memrefCallback(
  { action, element, cInterface, rank }: MemrefFunction,
  output: Write,
  errorOutput: Write,
): Callback {
  const kind = elementKinds[element];
  if (action === 'verify') {
    const verify = (actual: NativeMemref, expected: NativeMemref): number =>
      countMismatches(actual, expected, kind, errorOutput);
    if (cInterface) return callback(['i64', 'ref', 'ref'], (a, b) => verify(readUnranked(a), readUnranked(b)));
    return callback(['i64', 'i64', 'ref', 'i64', 'ref'], (aRank, a, bRank, b) =>
      verify(readRanked(aRank, a), readRanked(bRank, b)),
    );
  }
  const print = (memref: NativeMemref): void => {
    const locate = locator(memref, kind);
    output(
      action === 'print'
        ? formatMemref(memref, (position) => kind.format(...locate(position)))
        : formatMemrefShape(memref),
    );
  };
  if (rank !== undefined)
    return callback(['void', 'ref'], (memref) => print({ ...readRanked(rank, memref), ranked: true }));
  if (cInterface) return callback(['void', 'ref'], (memref) => print(readUnranked(memref)));
  return callback(['void', 'i64', 'ref'], (givenRank, memref) => print(readRanked(givenRank, memref)));
}
