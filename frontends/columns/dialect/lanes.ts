/** The body of a `col.rows` on a vector of rows, as code with no branch: bitmaps become masks, and branches selects. */
import * as memref from '../../../api/dialects/memref.ts';
import * as scf from '../../../api/dialects/scf.ts';
import * as vector from '../../../api/dialects/vector.ts';
import {
  type Block,
  type Builder,
  Dim,
  FloatType,
  memo,
  type Operation,
  type OpOf,
  similarOp,
  type Value,
  VectorType,
} from '../../../api/index.ts';
import { estimateMath } from '../../../api/passes.ts';
import { Code } from './code.ts';
import {
  Accumulate,
  type AccumulateOp,
  Check,
  identityOf,
  Lookup,
  Overflows,
  Read,
  ReadBit,
  Write,
  WriteBit,
} from './ops.ts';
import { type Quotient, Reciprocal, sharedQuotients } from './quotients.ts';

export interface Widening {
  /** 8, 16, 32 or 64. */
  readonly lanes: number;
  /** The bits of the loop's widest number, and of one of the machine's vectors. */
  readonly widest: number;
  readonly registerBits: number;
  readonly inlineMath: boolean;
  readonly reassociate: boolean;
}

/** A total of this many bits cannot overflow an i64 when 64 values of that many are added to it. */
const SAFE_BITS = { total: 62, value: 55 };

export class Lanes extends Code {
  /** Masks of the lanes that this code does not get right: a check may fail, or a formula is out of its range. */
  readonly doubts: Value[] = [];
  private readonly widener: vector.Widener;

  /** `values` starts with what the body reads and is carried. `present` has the lanes that are rows. */
  constructor(
    b: Builder,
    private readonly options: Widening,
    private readonly values: Map<Value, Value>,
    private readonly present: Value,
  ) {
    super(b);
    this.widener = new vector.Widener(b, [Dim.get(options.lanes)]);
  }

  current(value: Value): Value {
    return this.values.get(value) ?? value;
  }

  wide(value: Value): Value {
    const current = this.current(value);
    return current.is(VectorType) ? current : this.widener.splat(current);
  }

  private doubt(lanes: Value, active: Value | undefined): void {
    this.doubts.push(active ? this.and(active, lanes) : lanes);
  }

  /** `active` has the lanes that take this branch. Reads and writes are left to the caller. */
  block(block: Block, active?: Value): readonly Value[] {
    // With reassociation, LLVM shares reciprocals itself, and needs no corrections.
    const quotients = this.options.inlineMath && !this.options.reassociate ? sharedQuotients(block) : undefined;
    const reciprocals = new Map<Value, Reciprocal>();
    for (const op of block.bodyOps) {
      this.b.loc = op.loc;
      const quotient = quotients?.get(op);
      const varies = quotient && this.current(quotient.divisor).is(VectorType);
      const results = varies ? [this.divide(quotient, reciprocals, active)] : this.widen(op, active);
      for (const [i, result] of results.entries()) this.values.set(op.results[i], result);
    }
    return block.terminator.operands;
  }

  private divide({ dividend, divisor }: Quotient, known: Map<Value, Reciprocal>, active: Value | undefined): Value {
    const invert = (): Reciprocal => {
      const reciprocal = new Reciprocal(this, this.current(divisor));
      this.doubt(reciprocal.isExtreme, active);
      return reciprocal;
    };
    return memo(known, divisor, invert).times(dividend);
  }

  private widen(op: Operation, active: Value | undefined): readonly Value[] {
    if (op.is(Check)) this.doubt(this.wide(op.fails), active);
    if (op.is(Check) || op.is(Read) || op.is(ReadBit) || op.is(Write) || op.is(WriteBit)) return [];
    if (op.is(scf.If)) return this.bothBranches(op, active);
    if (op.is(Overflows)) return [this.overflows(op, this.wide(op.lhs), this.wide(op.rhs))];
    if (op.is(Lookup)) return this.gather(op);
    if (op.is(Accumulate)) return [this.accumulate(op)];
    const varies = op.operands.some((operand) => this.current(operand).is(VectorType));
    const operands = op.operands.map((operand) => (varies ? this.wide(operand) : this.current(operand)));
    const estimate = this.options.inlineMath ? estimateMath(this.b, op.def, operands) : undefined;
    if (estimate?.valid) this.doubt(this.not(estimate.valid), active);
    if (estimate) return [estimate.value];
    return varies ? this.widener.build(op, operands) : this.b.insert(similarOp(op, operands)).results;
  }

  private bothBranches(op: OpOf<typeof scf.If>, active: Value | undefined): Value[] {
    const within = (lanes: Value): Value => (active ? this.and(active, lanes) : lanes);
    const taken = this.wide(op.condition);
    const whenTrue = this.block(op.thenRegion.entry, within(taken));
    const whenFalse = op.elseRegion.isEmpty ? [] : this.block(op.elseRegion.entry, within(this.not(taken)));
    return whenTrue.map((value, i) => this.select(taken, this.wide(value), this.wide(whenFalse[i])));
  }

  private gather({ dictionary, code, value }: OpOf<typeof Lookup>): Value[] {
    const size = this.resize(this.b.emit(memref.Dim, { source: dictionary, index: this.b.index(0) }), 64);
    const indices = this.resize(this.wide(code), 64);
    const mask = this.compare(indices, 'ult', this.wide(size));
    const result = this.widener.typeOf(value.type);
    const place = { base: dictionary, offsets: [this.b.index(0)], indices };
    return [this.b.emit(vector.Gather, { ...place, mask, passThru: this.like(0, result), result }), mask];
  }

  private accumulate(op: AccumulateOp): Value {
    const { kind, unsigned, site } = op;
    const { type } = op.total;
    const acc = this.current(op.total);
    const counted = this.and(this.present, this.wide(op.condition));
    const terms = this.select(this.not(counted), identityOf(kind, type), this.wide(op.value));
    if (site !== undefined) {
      const exceeds = (value: Value, bits: number): Value =>
        this.compare(this.shiftRight(unsigned ? value : this.add(value, 1n << BigInt(bits - 1)), bits), 'ne', 0);
      this.doubt(this.or(exceeds(terms, SAFE_BITS.value), this.wide(exceeds(acc, SAFE_BITS.total))), undefined);
    }
    const isFree = this.options.reassociate && kind === 'add' && type instanceof FloatType;
    return this.b.emit(vector.Reduction, { kind, vector: terms, acc, fastmath: isFree ? ['reassoc'] : [] });
  }
}
