import * as arith from '../../../dialects/arith/index.ts';
import * as cf from '../../../dialects/cf/index.ts';
import * as linalg from '../../../dialects/linalg/index.ts';
import * as memref from '../../../dialects/memref/index.ts';
import * as scf from '../../../dialects/scf/index.ts';
import * as tensor from '../../../dialects/tensor/index.ts';
import * as vector from '../../../dialects/vector/index.ts';
import {
  Builder,
  i1,
  isArrayType,
  isMemRefType,
  type Mixed,
  type Operation,
  printOp,
  type Value,
} from '../../../ir/index.ts';

/** Builds the assertions for one op, before it. */
export class Checks {
  readonly b = new Builder();

  constructor(
    private readonly op: Operation,
    private readonly showsOp: boolean,
  ) {
    this.b.focus(vector.maskingOpOf(op) ?? op);
  }

  compare(lhs: Mixed, predicate: arith.IntPredicate, rhs: Mixed): Value {
    return this.b.fold(arith.CmpI, { predicate, lhs: this.b.index(lhs), rhs: this.b.index(rhs) });
  }

  require(lhs: Mixed, predicate: arith.IntPredicate, rhs: Mixed, problem: string): void {
    this.assert(this.compare(lhs, predicate, rhs), problem);
  }

  assert(condition: Value, problem: string): void {
    const { op } = this;
    const place = op.loc.position;
    const lines = [
      'ERROR: Runtime op verification failed',
      ...(this.showsOp ? [printOp(op, { localScope: true, elementLimit: 8 }).split('\n')[0]] : []),
      `^ ${problem}`,
      `Location: ${place ? `${place.file}:${place.line}:${place.column}` : 'unknown'}`,
    ];
    this.b.create(cf.Assert, { arg: condition, msg: lines.join('\n') });
  }

  /** Read as unsigned, a negative index is too large. */
  inBounds(position: Mixed, array: Value, dim: number, what: string): void {
    this.require(position, 'ult', this.size(array, dim), `${what} is out of bounds in dimension ${dim}`);
  }

  size(array: Value, dim: number): Mixed {
    return linalg.buildSize(this.b, array, dim);
  }

  rank(source: Value): Mixed {
    if (isArrayType(source.type)) return source.type.rank;
    return isMemRefType(source.type)
      ? this.b.emit(memref.Rank, { memref: source })
      : this.b.emit(tensor.Rank, { tensor: source });
  }

  /** `start + steps * stride` */
  advance(start: Mixed, steps: Mixed, stride: Mixed): Mixed {
    const distance = this.b.fold(arith.MulI, { lhs: this.b.index(steps), rhs: this.b.index(stride) });
    return this.b.fold(arith.AddI, { lhs: this.b.index(start), rhs: distance });
  }

  unlessEmpty(sizes: readonly Mixed[], check: () => void): void {
    const conditions = sizes.map((size) => this.compare(size, 'sgt', 0));
    const condition = conditions.reduce((lhs, rhs) => this.b.fold(arith.AndI, { lhs, rhs }), this.b.constant(-1n, i1));
    scf.ifThenElse(this.b, condition, () => {
      check();
      return [];
    });
  }
}
