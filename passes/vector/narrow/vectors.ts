/** Loads and stores of narrow vectors. Where a row starts within its word picks the way, at run time if need be. */
import * as arith from '../../../dialects/arith/index.ts';
import * as memref from '../../../dialects/memref/index.ts';
import * as scf from '../../../dialects/scf/index.ts';
import * as vector from '../../../dialects/vector/index.ts';
import {
  allIndices,
  anyOp,
  type Builder,
  ceilDiv,
  type Mixed,
  type OpOf,
  type Pattern,
  pattern,
  range,
  similarOp,
  type Value,
  VectorType,
} from '../../../ir/index.ts';
import { assemble, leastSizes, poisonOf, zerosOf } from '../lowering/pieces.ts';
import { castBits } from '../reshaping/bitcasts.ts';
import { PackedRow } from './rows.ts';
import { ofPosition, type PackedBuffer, type Packing, packedBuffer, toWord, wordIndex, wordsOf } from './words.ts';

const AnyAccess = anyOp(vector.Load, vector.Store, vector.MaskedLoad, vector.MaskedStore, vector.TransferRead);
type Access = OpOf<typeof AnyAccess>;

const isStore = (op: Access): op is vector.StoreOp | vector.MaskedStoreOp => op.results.length === 0;
const typeOf = (op: Access): VectorType => (isStore(op) ? op.valueToStore : op.results[0]).as(VectorType).type;

/** A read that is no more than a load of one row. */
export function isPlainRead(read: vector.Transfer): boolean {
  const { type, map, mask, inBounds } = read;
  return read.isRead && !mask && type.rank === 1 && map.isMinorIdentity() && inBounds[0];
}

const plus = (b: Builder, lhs: Value, offset: number): Value =>
  offset === 0 ? lhs : b.emit(arith.AddI, { lhs, rhs: b.index(offset) });

/** The indices of a lane, or with fewer numbers of a row. */
function indicesAt(b: Builder, op: Access, position: readonly number[]): Value[] {
  const lead = op.indices.length - typeOf(op).rank;
  return op.indices.map((index, dim) => plus(b, index, position[dim - lead] ?? 0));
}

/** The same access to each slice along the first dim. */
function byRows(b: Builder, op: Access): Value[] {
  const type = typeOf(op);
  const accessRow = (row: readonly number[]): readonly Value[] => {
    const perLane = op.operands.filter((operand) => operand.is(VectorType));
    const place = [op.base, ...indicesAt(b, op, row)];
    const rows = perLane.map((operand) => vector.extract(b, operand, row));
    const operands = op.def === vector.Store ? [...rows, ...place] : [...place, ...rows];
    return b.insert(
      similarOp(
        op,
        operands,
        op.results.map(() => vector.typeAt(type, 1)),
      ),
    ).results;
  };
  if (!isStore(op)) return [assemble(b, poisonOf(b, type), 1, (row) => accessRow(row)[0])];
  return range(vector.rowCount(type)).flatMap((row) => accessRow([row]));
}

/** Works for any access, and touches no word that it need not. */
function byElements(b: Builder, op: Access): Value[] {
  const type = typeOf(op);
  const lanes = op.is(vector.MaskedLoad) || op.is(vector.MaskedStore) ? op.mask : undefined;
  const access = (lane: readonly number[], sofar: readonly Value[]): Value[] => {
    const place = { memref: op.base, indices: indicesAt(b, op, lane) };
    if (!isStore(op)) return [vector.insert(b, b.emit(memref.Load, place), sofar[0], lane)];
    b.create(memref.Store, { value: vector.extract(b, op.valueToStore, lane), ...place });
    return [];
  };
  let results: Value[] = op.results.map(() => (op.is(vector.MaskedLoad) ? op.passThru : poisonOf(b, type)));
  for (const lane of allIndices(leastSizes(type.dims))) {
    const sofar = results;
    if (!lanes) results = access(lane, sofar);
    else if (isStore(op)) scf.ifThenElse(b, vector.extract(b, lanes, lane), () => access(lane, sofar));
    else
      results = [
        ...scf.ifThenElse(
          b,
          vector.extract(b, lanes, lane),
          () => access(lane, sofar),
          () => sofar,
        ).results,
      ];
  }
  return results;
}

function emulate(buffer: PackedBuffer, b: Builder, op: Access): readonly Value[] {
  const { perWord, packing, narrow } = buffer;
  const type = typeOf(op);
  if (type.rank > 1) return byRows(b, op);
  if (type.rank === 0 || narrow.type.strided?.strides.at(-1) !== 1) return byElements(b, op);
  const length = vector.rowCount(type);
  const padding = op.is(vector.TransferRead) ? toWord(b, op.padding, packing) : undefined;
  const first = wordIndex(b, buffer, op.indices);

  /** With a padding, words past the end of the buffer are left alone. */
  function readWords(count: number, padding: Value | undefined): Value {
    const [place, result] = [
      { base: wordsOf(b, buffer), indices: [b.index(first)] },
      VectorType.get([count], packing.word),
    ];
    return padding
      ? vector.readVector(b, { ...place, type: result, padding })
      : b.emit(vector.Load, { ...place, result });
  }

  function startingAt(front: number): Value[] {
    const row = new PackedRow(b, buffer, type, first, front);
    if (op.is(vector.MaskedLoad)) return [row.maskedLoad(op.mask, op.passThru)];
    if (!isStore(op)) return [row.fromWords(readWords(vector.rowCount(row.words), padding))];
    if (op.is(vector.MaskedStore)) row.maskedStore(op.mask, op.valueToStore);
    else row.store(op.valueToStore);
    return [];
  }

  /** Reads as many words as the row could need. */
  function startingAnywhere(front: Mixed): Value[] {
    if (isStore(op) || op.is(vector.MaskedLoad)) return byElements(b, op);
    const count = ceilDiv(perWord - 1 + length, perWord);
    const lastStart = Math.floor((narrow.type.count - length) / perWord);
    const staysInside = narrow.type.isStatic && !narrow.type.layout && lastStart + count <= buffer.type.count;
    const elements = castBits(
      b,
      readWords(count, padding ?? (staysInside ? undefined : zerosOf(b, packing.word))),
      type.element,
    );
    return [assemble(b, zerosOf(b, type), 1, ([lane]) => vector.extract(b, elements, [plus(b, b.index(front), lane)]))];
  }

  const fillsWords = length % perWord === 0;
  const front = ofPosition(b, buffer, op.indices, (position) => position.mod(perWord));
  if (typeof front === 'number') return startingAt(front);
  if (!fillsWords) return startingAnywhere(front);
  if (packing.assumesAligned) return startingAt(0);
  const isAligned = b.emit(arith.CmpI, { predicate: 'eq', lhs: front, rhs: b.index(0) });
  return scf.ifThenElse(
    b,
    isAligned,
    () => startingAt(0),
    () => startingAnywhere(front),
  ).results;
}

export function vectorAccessPattern(packing: Packing): Pattern {
  return pattern('access-words', AnyAccess, {
    match(op) {
      if (typeOf(op).isScalable) return 'it is scalable';
      if (op.is(vector.TransferRead) && !isPlainRead(vector.transferOf(op))) return 'it is more than a load';
      return typeOf(op).rank > op.indices.length && typeOf(op).fixedCount !== 1
        ? 'its buffer lacks some of its dims'
        : packedBuffer(op.base, packing);
    },
    rewrite: emulate,
  });
}
