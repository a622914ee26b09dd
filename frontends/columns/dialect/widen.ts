/**
 * Runs a `col.rows` a vector of rows at a time. Each step reads all its inputs, computes with no branch, and writes.
 * Rows that this does not get right, such as those that fail a check, then run through the scalar body.
 */
import * as arith from '../../../api/dialects/arith.ts';
import * as math from '../../../api/dialects/math.ts';
import * as scf from '../../../api/dialects/scf.ts';
import * as vector from '../../../api/dialects/vector.ts';
import {
  anyOp,
  type Builder,
  Elementwise,
  elementTypeOf,
  IntegerType,
  i1,
  i8,
  type Type,
  type Value,
  VectorType,
} from '../../../api/index.ts';
import { Code, widthOf } from './code.ts';
import { Lanes, type Widening } from './lanes.ts';
import { isLibraryCall } from './library-calls.ts';
import { Accumulate, Check, Lookup, Read, ReadBit, type RowsOp, Write, WriteBit, Yield } from './ops.ts';
import { type RowRunner, withRowRunner } from './scalar-rows.ts';

const Access = anyOp(Read, ReadBit, Write, WriteBit);
const Store = anyOp(Write, WriteBit);
const Structure = anyOp(scf.If, scf.Yield, Yield, Check, Lookup, arith.Constant);

/** The carried value goes on to the next row, through at most one `col.accumulate`, and nowhere else. */
function isTotal(loop: RowsOp, position: number): boolean {
  const { args, terminator } = loop.body.entry;
  const [before, after] = [args[position + 1], terminator.operands[position]];
  return (after === before || after.producer(Accumulate)?.total === before) && before.hasOneUse && after.hasOneUse;
}

export function whyNotWiden(loop: RowsOp): string | undefined {
  const { entry } = loop.body;
  const [row] = entry.args;
  if (!loop.inits.every((_, i) => isTotal(loop, i))) return 'it carries a value that is no plain total';
  if (!row.users.every((user) => user.is(Access))) return 'it uses the number of the row';
  const written = loop.findAll(Store).map(({ column }) => column);
  let reason: string | undefined;
  loop.body.walk((op) => {
    if (op.is(Access)) {
      if (op.row !== row) reason = 'it reaches into another row';
      else if (op.is(Store) && op.block !== entry) reason = 'it writes in a branch';
      else if (!op.is(Store) && written.includes(op.column)) reason = 'it reads a column that it writes';
    } else if (op.is(Accumulate)) {
      if (!entry.args.includes(op.total)) reason = 'it adds to a total that it does not carry';
    } else if (!op.is(Structure) && !op.has(Elementwise)) reason = `it holds ${op.name}`;
  });
  return reason;
}

/** A maths function counts as the ops of its formula. */
const SIZE = { mathsFunction: 20, long: 40 };

/**
 * As many rows as fill `stepBits` with the loop's widest number: whole bytes of a bitmap, and at most one word of it.
 * A long body takes half as many, since it has work enough to overlap and would be slow to compile.
 */
export function lanesFor(loop: RowsOp, stepBits: number): Pick<Widening, 'lanes' | 'widest'> {
  let [widest, size] = [8, 0];
  loop.body.walk((op) => {
    if (op.is(arith.Constant)) return;
    for (const { type } of op.results) widest = Math.max(widest, widthOf(type));
    size += isLibraryCall(op) ? SIZE.mathsFunction : 1;
  });
  const bits = size > SIZE.long ? stepBits / 2 : stepBits;
  return { lanes: [64, 32, 16].find((lanes) => lanes * widest <= bits) ?? 8, widest: Math.min(widest, 64) };
}

/** One vector of rows. Only the last of a loop pays for masked reads and writes. */
class Step extends Code {
  private readonly remaining: Value;
  private readonly isFull: Value;

  constructor(
    b: Builder,
    private readonly loop: RowsOp,
    private readonly first: Value,
    private readonly options: Widening,
  ) {
    super(b);
    this.remaining = this.sub(loop.count, first);
    this.isFull = this.compare(this.remaining, 'sge', options.lanes);
  }

  build(carried: readonly Value[], runRow: RowRunner): readonly Value[] {
    const { entry } = this.loop.body;
    const { values, present } = this.readInputs();
    for (const [i, total] of carried.entries()) values.set(entry.args[i + 1], total);
    const lanes = new Lanes(this.b, this.options, values, present);
    const totals = lanes.block(entry).map((total) => lanes.current(total));
    const outputs = this.loop.findAll(Store).map((op) => ({ op, value: lanes.wide(op.value) }));
    const write = (mask?: Value): readonly Value[] => {
      for (const { op, value } of outputs) {
        if (op.is(WriteBit)) this.writeBits(op.column, mask ? this.and(value, mask) : value);
        else this.writeNumbers(op.column, value, mask);
      }
      return totals;
    };
    const { doubts } = lanes;
    if (doubts.length === 0) return scf.ifThenElse(this.b, this.isFull, write, () => write(this.present())).results;

    const carefully = (): readonly Value[] => {
      const rows = this.present();
      const redone = this.and(rows, this.union(doubts));
      if (carried.length === 0) {
        write(this.xor(rows, redone));
        return this.runRows(redone, carried, runRow);
      }
      // Totals depend on the order of rows, so one unusual row takes the others with it.
      return scf.ifThenElse(
        this.b,
        this.any([redone]),
        () => this.runRows(rows, carried, runRow),
        () => write(rows),
      ).results;
    };
    return scf.ifThenElse(this.b, this.and(this.isFull, this.not(this.any(doubts))), write, carefully).results;
  }

  private typeOf(element: Type): VectorType {
    return VectorType.get([this.options.lanes], element);
  }

  private present(): Value {
    return vector.createMask(this.b, [this.remaining], [this.options.lanes]);
  }

  private union(masks: readonly Value[]): Value {
    return masks.reduce((a, b) => this.or(a, b));
  }

  /** Joins the registers of each mask before it joins the masks. LLVM would pack them into bytes, with many shuffles. */
  private any(masks: readonly Value[]): Value {
    const { lanes, widest, registerBits } = this.options;
    const size = Math.min(lanes, registerBits / widest);
    const registersOf = (source: Value): Value[] =>
      Array.from({ length: lanes / size }, (_, i) =>
        this.b.emit(vector.ExtractStridedSlice, { source, offsets: [i * size], sizes: [size], strides: [1] }),
      );
    const joined = this.union(masks.map((mask) => this.union(registersOf(this.resize(mask, widest, true)))));
    return this.b.emit(vector.Reduction, { kind: 'or', vector: this.compare(joined, 'slt', 0) });
  }

  private readInputs(): { values: Map<Value, Value>; present: Value } {
    const reads = this.loop.findAll(Read);
    const columns = [...new Set(reads.map(({ column }) => column))];
    const places = columns.map((base) => ({
      base,
      indices: [this.first],
      result: this.typeOf(elementTypeOf(base.type)),
    }));
    const whole = (): Value[] => [
      this.like(-1, this.typeOf(i1)),
      ...places.map((place) => this.b.emit(vector.Load, place)),
    ];
    const part = (): Value[] => {
      const mask = this.present();
      return [
        mask,
        ...places.map((place) =>
          this.b.emit(vector.MaskedLoad, { ...place, mask, passThru: this.like(0, place.result) }),
        ),
      ];
    };
    const [present, ...loaded] = scf.ifThenElse(this.b, this.isFull, whole, part).results;
    const values = new Map<Value, Value>(reads.map(({ value, column }) => [value, loaded[columns.indexOf(column)]]));
    for (const { value, column } of this.loop.findAll(ReadBit)) {
      const source = this.b.emit(vector.Load, this.bytesOf(column));
      values.set(value, this.b.emit(vector.BitCast, { source, result: this.typeOf(i1) }));
    }
    return { values, present };
  }

  private writeNumbers(base: Value, valueToStore: Value, mask: Value | undefined): void {
    const place = { base, indices: [this.first], valueToStore };
    if (mask) this.b.create(vector.MaskedStore, { ...place, mask });
    else this.b.create(vector.Store, place);
  }

  /** Bitmaps are padded to 8 bytes, as Arrow's are, so these need no mask. */
  private bytesOf(base: Value): { base: Value; indices: Value[]; result: VectorType } {
    return { base, indices: [this.shiftRight(this.first, 3)], result: VectorType.get([this.options.lanes / 8], i8) };
  }

  private writeBits(base: Value, source: Value): void {
    const { indices, result } = this.bytesOf(base);
    this.b.create(vector.Store, { base, indices, valueToStore: this.b.emit(vector.BitCast, { source, result }) });
  }

  /** Runs the scalar body on the rows of these lanes, in order. */
  private runRows(mask: Value, carried: readonly Value[], runRow: RowRunner): readonly Value[] {
    const result = VectorType.get([1], IntegerType.get(this.options.lanes));
    const bits = this.resize(vector.extract(this.b, this.b.emit(vector.BitCast, { source: mask, result }), [0]), 64);
    const loop = scf.whileLoop(
      this.b,
      [bits, ...carried],
      (args) => ({ condition: this.compare(args[0], 'ne', 0), args }),
      ([left, ...totals]) => {
        const row = this.add(this.first, this.index(this.b.emit(math.CountTrailingZeros, { operand: left })));
        return [this.and(left, this.sub(left, 1)), ...runRow(row, totals)];
      },
    );
    return loop.results.slice(1);
  }
}

/** Gives the results of the loop. */
export function widen(b: Builder, loop: RowsOp, options: Widening): readonly Value[] {
  const bounds = { lower: 0, upper: loop.count, step: options.lanes, inits: loop.inits };
  return withRowRunner(
    b,
    loop,
    (runRow) =>
      scf.forLoop(b, bounds, (first, carried) => new Step(b, loop, first, options).build(carried, runRow)).results,
  );
}
