/** A row of narrow elements as the words that hold it, where it is known how far into the first word it starts. */
import * as affine from '../../../dialects/affine/index.ts';
import * as arith from '../../../dialects/arith/index.ts';
import * as memref from '../../../dialects/memref/index.ts';
import * as vector from '../../../dialects/vector/index.ts';
import {
  type Builder,
  ceilDiv,
  DenseAttr,
  fromBool,
  IntegerType,
  i1,
  type Mixed,
  range,
  symbolExpr,
  type Value,
  VectorType,
} from '../../../ir/index.ts';
import { zerosOf } from '../lowering/pieces.ts';
import { castBits } from '../reshaping/bitcasts.ts';
import { type PackedBuffer, wordsOf } from './words.ts';

export class PackedRow {
  /** The words that hold any part of the row. */
  readonly words: VectorType;
  private readonly length: number;

  constructor(
    private readonly b: Builder,
    private readonly buffer: PackedBuffer,
    private readonly type: VectorType,
    private readonly firstWord: Mixed,
    /** How many elements of the first word lie before the row. */
    private readonly front: number,
  ) {
    this.length = vector.rowCount(type);
    this.words = VectorType.get([ceilDiv(front + this.length, buffer.perWord)], buffer.packing.word);
  }

  place(at: Mixed = this.firstWord): { base: Value; indices: Value[] } {
    return { base: wordsOf(this.b, this.buffer), indices: [this.b.index(at)] };
  }

  private slice(row: Value, start: number, length: number): Value {
    return length === vector.rowCount(row.as(VectorType).type)
      ? row
      : vector.extractSlice(this.b, row, [start], [length]);
  }

  /** A value for each lane of the row, with zeros for the other elements of its words. */
  private padded(row: Value): Value {
    const { type } = row.as(VectorType);
    const whole = type.withDims([vector.rowCount(this.words) * this.buffer.perWord]);
    return whole === type ? row : vector.insertSlice(this.b, row, zerosOf(this.b, whole), [this.front]);
  }

  private pack(elements: Value): Value {
    return castBits(this.b, elements, this.words.element);
  }

  private unpack(words: Value): Value {
    return castBits(this.b, words, this.type.element);
  }

  fromWords(words: Value): Value {
    return this.slice(this.unpack(words), this.front, this.length);
  }

  /** The mask of a box, or of one of its rows, in words. */
  private boxInWords(mask: Value): Value | undefined {
    const { b, front } = this;
    const { perWord, type: buffer } = this.buffer;
    const { type } = mask.as(VectorType);
    const result = type.withDims([...type.dims.slice(0, -1), ...this.words.dims]);
    const row = mask.producer(vector.Extract);
    if (row?.source.type.dims.at(-1) === type.dims.at(-1) && row) {
      const rows = this.boxInWords(row.source);
      return rows && vector.extract(b, rows, row.position);
    }
    const sizes = mask.producer(vector.ConstantMask)?.maskDimSizes;
    if (sizes) {
      const last = sizes[sizes.length - 1];
      return b.emit(vector.ConstantMask, {
        maskDimSizes: sizes.with(-1, last && ceilDiv(front + last, perWord)),
        result,
      });
    }
    // After a front, even an empty mask enables the first word, which must then exist.
    const isSafe =
      front === 0 || (typeof this.firstWord === 'number' && this.firstWord >= 0 && this.firstWord < buffer.count);
    const bounds = isSafe ? mask.producer(vector.CreateMask)?.operands : undefined;
    const last = bounds && affine.applyFolded(b, symbolExpr(0).add(front).ceilDiv(perWord), bounds.slice(-1));
    return bounds && vector.createMask(b, [...bounds.slice(0, -1), last ?? 0], result.dims);
  }

  /** Enables each word that has an enabled element. */
  private maskInWords(mask: Value): Value {
    const { b, front, length } = this;
    const { perWord } = this.buffer;
    const { constant } = mask;
    if (constant instanceof DenseAttr) {
      const isOn = (lane: number): boolean => lane >= 0 && lane < length && constant.at(lane) !== 0n;
      const flags = range(vector.rowCount(this.words)).map((word) =>
        fromBool(range(perWord).some((i) => isOn(word * perWord + i - front))),
      );
      const type = this.words.withElement(i1);
      return b.constant(DenseAttr.get(type, flags), type);
    }
    const box = this.boxInWords(mask);
    if (box) return box;
    const groups = castBits(b, this.padded(mask), IntegerType.get(perWord));
    return b.emit(arith.CmpI, { predicate: 'ne', lhs: groups, rhs: zerosOf(b, groups.type) });
  }

  private select(condition: Value, trueValue: Value, falseValue: Value): Value {
    return this.b.emit(arith.Select, { condition, trueValue, falseValue });
  }

  maskedLoad(lanes: Value, otherwise: Value): Value {
    const mask = this.maskInWords(lanes);
    const fallback = this.padded(otherwise);
    const passThru = this.pack(fallback);
    const loaded = this.unpack(this.b.emit(vector.MaskedLoad, { ...this.place(), mask, passThru }));
    return this.slice(this.select(this.padded(lanes), loaded, fallback), this.front, this.length);
  }

  /** Reads the words and writes them back, which is not atomic. */
  maskedStore(lanes: Value, value: Value): void {
    const place = { ...this.place(), mask: this.maskInWords(lanes) };
    const old = this.unpack(this.b.emit(vector.MaskedLoad, { ...place, passThru: zerosOf(this.b, this.words) }));
    this.b.create(vector.MaskedStore, {
      ...place,
      valueToStore: this.pack(this.select(this.padded(lanes), this.padded(value), old)),
    });
  }

  /** Replaces the enabled elements of one word. */
  private merge(at: Value, lanes: Value, elements: Value): void {
    const { b } = this;
    const { base, indices } = this.place(at);
    const one = this.words.withDims([1]);
    const merged = (old: Value): Value => this.pack(this.select(lanes, elements, this.unpack(old)));
    if (!this.buffer.packing.isAtomic) {
      b.create(vector.Store, {
        base,
        indices,
        valueToStore: merged(b.emit(vector.Load, { base, indices, result: one })),
      });
      return;
    }
    const atomicBody = b.region([one.element], (elements) => {
      const word = merged(b.emit(vector.FromElements, { elements, dest: one }));
      b.create(memref.AtomicYield, { value: vector.extract(b, word, [0]) });
    });
    b.create(memref.GenericAtomicRMW, { memref: base, indices, atomicBody });
  }

  /** Whole words are stored as they are. The first and the last may be shared with other elements. */
  store(value: Value): void {
    const { b, front, length } = this;
    const { perWord } = this.buffer;
    const head = front > 0 ? Math.min(perWord - front, length) : 0;
    const tail = (length - head) % perWord;
    const body = length - head - tail;
    if (body === length) {
      const valueToStore = this.pack(value);
      b.create(vector.Store, { valueToStore, ...this.place() });
      return;
    }
    const word = this.type.withDims([perWord]);
    const lanes = (start: number, count: number): Value =>
      b.constant(
        DenseAttr.get(
          word.withElement(i1),
          range(perWord).map((i) => fromBool(i >= start && i < start + count)),
        ),
        word.withElement(i1),
      );
    const inWord = (start: number, count: number, offset: number): Value => {
      const zeros = zerosOf(b, word);
      return vector.insertSlice(b, this.slice(value, start, count), zeros, [offset]);
    };
    let at: Value = b.index(this.firstWord);
    const advance = (words: number): void => {
      if (words > 0) at = b.emit(arith.AddI, { lhs: at, rhs: b.index(words) });
    };
    if (head > 0) this.merge(at, lanes(front, head), inWord(0, head, front));
    if (head > 0 && head < length) advance(1);
    if (body > 0) b.create(vector.Store, { valueToStore: this.pack(this.slice(value, head, body)), ...this.place(at) });
    if (tail === 0) return;
    advance(body / perWord);
    const last = inWord(head + body, tail, 0);
    this.merge(at, lanes(0, tail), last);
  }
}
