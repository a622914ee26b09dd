/** a[i]; a[i + 1]; a[i + 2]; a[i + 3]  =>  assert i and i + 3 are in bounds; the four accesses */
import * as affine from '../../../dialects/affine/index.ts';
import * as arith from '../../../dialects/arith/index.ts';
import * as memref from '../../../dialects/memref/index.ts';
import * as vector from '../../../dialects/vector/index.ts';
import { anyOp, index, isPure, memo, type Operation, type Value } from '../../../ir/index.ts';
import { Checks } from './checks.ts';
import { failureMessage } from './origins.ts';

const Access = anyOp(memref.Load, memref.Store, affine.Load, affine.Store, vector.Load, vector.Store);

/** Positions further apart might have a wrap between them. */
const WIDEST = 2n ** 32n;

interface Member {
  readonly op: Operation;
  readonly what: string;
  readonly position: arith.LinearForm;
}

/** Accesses along one dim of a buffer, at constant distances from the first. */
interface Series {
  readonly array: Value;
  readonly dim: number;
  readonly first: Member;
  lowest: Member;
  highest: Member;
}

/** Gathers series among ops that are sure to run together, with nothing to be seen between them but stores. */
export class SeriesFinder {
  private readonly all: Series[] = [];
  /** By the first atom of the position, or else by the buffer. */
  private readonly open = new Map<Value, Series[]>();
  private latest: Operation | undefined;

  private follows(op: Operation): boolean {
    let above = op.previous;
    while (above && above !== this.latest && (above.is(Access) || isPure(above))) above = above.previous;
    return op === this.latest || (above !== undefined && above === this.latest);
  }

  /** To be called for each op in order, before it gets its checks. */
  enter(op: Operation): void {
    if (!op.is(Access)) return;
    if (!this.follows(op)) this.open.clear();
    this.latest = op;
  }

  /** True if the position joins an earlier one's series, and so needs no check of its own. */
  joins(op: Operation, at: Value, array: Value, dim: number, what: string): boolean {
    if (op !== this.latest) return false;
    const position = arith.linearFormOf(at);
    const member = { op, what, position };
    const [key = array] = position.terms.keys();
    const candidates = memo(this.open, key, () => []);
    const series = candidates.find((other) => {
      if (other.array !== array || other.dim !== dim || other.first.op === op) return false;
      const isAlike = position.distanceFrom(other.first.position) !== undefined;
      const distance = position.constant - other.first.position.constant;
      return isAlike && -WIDEST < distance && distance < WIDEST;
    });
    if (!series) {
      const begun = { array, dim, first: member, lowest: member, highest: member };
      candidates.push(begun);
      this.all.push(begun);
    } else if (position.constant < series.lowest.position.constant) series.lowest = member;
    else if (position.constant > series.highest.position.constant) series.highest = member;
    return series !== undefined;
  }

  /** Checks the ends of each series before its first access. */
  finish(): void {
    for (const { array, dim, first, lowest, highest } of this.all) {
      for (const { op, what, position } of [lowest, highest].filter((end) => end !== first)) {
        const checks = new Checks(first.op, (problem) => failureMessage(op, problem), 'flat');
        const f = new arith.Arithmetic(checks.b);
        const widen = (atom: Value): Value =>
          atom.type === index ? atom : checks.b.fold(arith.IndexCast, { in: atom, out: index });
        const at = [...position.terms].reduce(
          (sum, [atom, factor]) => f.add(f.mul(widen(atom), factor), sum),
          f.operand(position.constant),
        );
        checks.inBounds(at, array, dim, what);
        checks.finish();
      }
    }
  }
}
