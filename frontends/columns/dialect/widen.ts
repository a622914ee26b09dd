/** Runs the body of a `col.rows` on a vector of rows at a time. Bitmaps become masks, and branches become selects. */
import * as arith from '../../../api/dialects/arith.ts';
import * as scf from '../../../api/dialects/scf.ts';
import * as vector from '../../../api/dialects/vector.ts';
import {
  anyOp,
  type Block,
  Elementwise,
  elementTypeOf,
  i1,
  i8,
  i64,
  index,
  type Operation,
  type Rewriter,
  similarOp,
  type Type,
  type Value,
  VectorType,
} from '../../../api/index.ts';
import { Code } from './code.ts';
import { Check, HEADER, Overflows, Read, ReadBit, type RowsOp, Write, WriteBit, Yield } from './ops.ts';

const Access = anyOp(Read, ReadBit, Write, WriteBit);
const Structure = anyOp(scf.If, scf.Yield, Yield, Check, arith.Constant);
/** A failure is coded as its lane above the number of its check, so that the least code is the first failure. */
const SITE_BITS = 24;

export function whyNotWiden(loop: RowsOp): string | undefined {
  if (loop.inits.length > 0) return 'it carries values from row to row';
  const [row] = loop.body.args;
  if (!row.users.every((user) => user.is(Access))) return 'it uses the number of the row';
  let reason: string | undefined;
  loop.body.walk((op) => {
    if (op.is(Access) ? op.row !== row : !op.is(Structure) && !op.has(Elementwise)) reason = `it holds ${op.name}`;
  });
  return reason;
}

/** One vector of rows. */
class Lanes extends Code {
  private readonly values = new Map<Value, Value>();
  private readonly failures: { readonly lanes: Value; readonly site: number }[] = [];
  private readonly remaining: Value;
  private readonly isFull: Value;

  constructor(
    rw: Rewriter,
    private readonly loop: RowsOp,
    private readonly first: Value,
    private readonly width: number,
  ) {
    super(rw);
    this.remaining = this.sub(loop.count, first);
    this.isFull = this.compare(this.remaining, 'sge', width);
  }

  build(): void {
    this.block(this.loop.body.entry, undefined);
    if (this.failures.length > 0) this.reportFailures();
  }

  private typeOf(element: Type): VectorType {
    return VectorType.get([this.width], element);
  }

  private present(): Value {
    return vector.createMask(this.b, [this.remaining], [this.width]);
  }

  private current(value: Value): Value {
    return this.values.get(value) ?? value;
  }

  private wide(value: Value): Value {
    const current = this.current(value);
    return current.is(VectorType)
      ? current
      : this.b.fold(vector.Broadcast, { source: current, vector: this.typeOf(current.type) });
  }

  /** `active` has the lanes that take this branch. */
  private block(block: Block, active: Value | undefined): readonly Value[] {
    const within = (lanes: Value): Value => (active ? this.and(active, lanes) : lanes);
    for (const op of block.bodyOps) {
      this.b.loc = op.loc;
      let results: readonly Value[] = [];
      if (op.is(Check)) this.failures.push({ lanes: within(this.wide(op.fails)), site: op.site });
      else if (op.is(scf.If)) {
        const taken = this.wide(op.condition);
        const whenTrue = this.block(op.thenRegion.entry, within(taken));
        const whenFalse = op.elseRegion.isEmpty ? [] : this.block(op.elseRegion.entry, within(this.not(taken)));
        results = whenTrue.map((value, i) => this.select(taken, this.wide(value), this.wide(whenFalse[i])));
      } else results = this.plain(op);
      for (const [i, result] of results.entries()) this.values.set(op.results[i], result);
    }
    return block.terminator.operands;
  }

  private plain(op: Operation): readonly Value[] {
    if (op.is(Read)) return [this.read(op.column)];
    if (op.is(ReadBit)) return [this.readBits(op.column)];
    if (op.is(Overflows)) return [this.overflows(op, this.wide(op.lhs), this.wide(op.rhs))];
    if (op.is(Write)) return this.write(op.column, this.wide(op.value));
    if (op.is(WriteBit)) return this.writeBits(op.column, this.wide(op.value));
    const varies = op.operands.some((operand) => this.current(operand).is(VectorType));
    const operands = op.operands.map((operand) => (varies ? this.wide(operand) : this.current(operand)));
    const types = op.results.map(({ type }) => (varies ? this.typeOf(type) : type));
    return this.b.insert(similarOp(op, operands, types)).results;
  }

  /** Only the last vector pays for a mask. Its spare lanes hold ones, which keep maths functions on their fast paths. */
  private read(base: Value): Value {
    const place = { base, indices: [this.first], result: this.typeOf(elementTypeOf(base.type)) };
    const whole = (): Value[] => [this.b.emit(vector.Load, place)];
    const part = (): Value[] => [
      this.b.emit(vector.MaskedLoad, { ...place, mask: this.present(), passThru: this.like(1, place.result) }),
    ];
    return scf.ifThenElse(this.b, this.isFull, whole, part).results[0];
  }

  private write(base: Value, valueToStore: Value): [] {
    const place = { base, indices: [this.first], valueToStore };
    const whole = (): void => void this.b.create(vector.Store, place);
    const part = (): void => void this.b.create(vector.MaskedStore, { ...place, mask: this.present() });
    scf.ifThenElse(this.b, this.isFull, whole, part);
    return [];
  }

  /** Bitmaps are padded to 8 bytes, as Arrow's are, so these need no mask. */
  private bytesOf(base: Value): { base: Value; indices: Value[]; result: VectorType } {
    return { base, indices: [this.shiftRight(this.first, 3)], result: VectorType.get([this.width / 8], i8) };
  }

  private readBits(base: Value): Value {
    return this.b.emit(vector.BitCast, {
      source: this.b.emit(vector.Load, this.bytesOf(base)),
      result: this.typeOf(i1),
    });
  }

  private writeBits(base: Value, lanes: Value): [] {
    const { indices, result } = this.bytesOf(base);
    this.b.create(vector.Store, {
      base,
      indices,
      valueToStore: this.b.emit(vector.BitCast, { source: lanes, result }),
    });
    return [];
  }

  private reportFailures(): void {
    const failed = this.failures.map(({ lanes }) => lanes).reduce((a, b) => this.or(a, b));
    const any = (lanes: Value): Value => this.b.emit(vector.Reduction, { kind: 'or', vector: lanes });
    // Spare lanes are told apart only once something has failed.
    scf.ifThenElse(this.b, any(failed), () => {
      const real = this.and(failed, this.present());
      this.abortIf(any(real), this.loop.arena, () => {
        const none = this.like(-1, this.typeOf(i64));
        const sites = this.failures.reduceRight((later, { lanes, site }) => this.select(lanes, site, later), none);
        const steps = this.b.emit(vector.Step, { result: this.typeOf(index) });
        const codes = this.or(
          this.shiftLeft(this.b.emit(arith.IndexCast, { in: steps, out: none.type }), SITE_BITS),
          sites,
        );
        const least = this.b.emit(vector.Reduction, { kind: 'minui', vector: codes });
        this.store(
          this.loop.arena,
          HEADER.row,
          this.add(this.resize(this.first, 64), this.shiftRight(least, SITE_BITS)),
        );
        return this.and(least, 2 ** SITE_BITS - 1);
      });
    });
  }
}

/** `width` is 8, 16, 32 or 64. */
export function widen(rw: Rewriter, loop: RowsOp, width: number): void {
  scf.forLoop(rw, { lower: 0, upper: loop.count, step: width }, (first) => new Lanes(rw, loop, first, width).build());
}
