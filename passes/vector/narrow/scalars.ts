/** Loads and stores of one narrow element, as shifts and masks on its word. */
import * as arith from '../../../dialects/arith/index.ts';
import * as memref from '../../../dialects/memref/index.ts';
import { type Builder, type Pattern, pattern, type Value } from '../../../ir/index.ts';
import {
  bitsType,
  ofPosition,
  type PackedBuffer,
  type Packing,
  packedBuffer,
  reinterpret,
  toWord,
  wordIndex,
  wordIndices,
  wordsOf,
} from './words.ts';

const elementWidth = ({ packing, perWord }: PackedBuffer): number => packing.word.width / perWord;

function bitOffset(b: Builder, buffer: PackedBuffer, indices: readonly Value[]): Value {
  const bits = ofPosition(b, buffer, indices, (position) => position.mod(buffer.perWord).mul(elementWidth(buffer)));
  return b.emit(arith.IndexCast, { in: b.index(bits), out: buffer.packing.word });
}

function loadElement(buffer: PackedBuffer, b: Builder, { indices, result }: memref.LoadOp): Value {
  const word = b.emit(memref.Load, {
    memref: wordsOf(b, buffer),
    indices: wordIndices(b, buffer, wordIndex(b, buffer, indices)),
  });
  const shifted = indices.length > 0 ? b.emit(arith.ShRSI, { lhs: word, rhs: bitOffset(b, buffer, indices) }) : word;
  return reinterpret(b, b.emit(arith.TruncI, { in: shifted, out: bitsType(result.type) }), result.type);
}

function storeElement(buffer: PackedBuffer, b: Builder, op: memref.StoreOp): Value[] {
  const { word, isAtomic } = buffer.packing;
  const bits = toWord(b, op.value, buffer.packing);
  const place = { memref: wordsOf(b, buffer), indices: wordIndices(b, buffer, wordIndex(b, buffer, op.indices)) };
  // The only element of a whole buffer has its word to itself.
  if (op.indices.length === 0 && !buffer.narrow.type.layout) {
    if (isAtomic) b.create(memref.AtomicRMW, { kind: 'assign', value: bits, ...place });
    else b.create(memref.Store, { value: bits, ...place });
    return [];
  }
  const rhs = bitOffset(b, buffer, op.indices);
  const own = b.emit(arith.ShLI, { lhs: b.constant(2n ** BigInt(elementWidth(buffer)) - 1n, word), rhs });
  const others = b.emit(arith.XOrI, { lhs: own, rhs: b.constant(-1, word) });
  const value = b.emit(arith.ShLI, { lhs: bits, rhs });
  if (isAtomic) {
    b.create(memref.AtomicRMW, { kind: 'andi', value: others, ...place });
    b.create(memref.AtomicRMW, { kind: 'ori', value, ...place });
  } else {
    const cleared = b.emit(arith.AndI, { lhs: b.emit(memref.Load, place), rhs: others });
    b.create(memref.Store, { value: b.emit(arith.OrI, { lhs: cleared, rhs: value }), ...place });
  }
  return [];
}

export function scalarAccessPatterns(packing: Packing): Pattern[] {
  return [
    pattern('load-from-word', memref.Load, { match: (op) => packedBuffer(op.memref, packing), rewrite: loadElement }),
    pattern('store-in-word', memref.Store, { match: (op) => packedBuffer(op.memref, packing), rewrite: storeElement }),
  ];
}
