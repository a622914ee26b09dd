/** A comparison of what is linear in a loop's counter holds in every iteration if it does in the first and the last, and nothing wraps between. */
import * as affine from '../../../dialects/affine/index.ts';
import * as arith from '../../../dialects/arith/index.ts';
import * as cf from '../../../dialects/cf/index.ts';
import * as memref from '../../../dialects/memref/index.ts';
import * as scf from '../../../dialects/scf/index.ts';
import {
  type AffineExpr,
  anyOp,
  constantIndex,
  constantInt,
  definePass,
  index,
  isDead,
  isPure,
  Loop,
  Mapping,
  MemRefType,
  type Mixed,
  memo,
  type Operation,
  type OpOf,
  Rewriter,
  UnitAttr,
  type Value,
} from '../../../ir/index.ts';
import { CHECK_ATTR, isCheck } from './checks.ts';
import { isShortWalk } from './travel.ts';

const CountedLoop = anyOp(scf.For, scf.Parallel, scf.Forall, affine.For, affine.Parallel);
const Conditional = anyOp(scf.If, affine.If);
type Check = OpOf<typeof cf.Assert>;

/** How a value changes with the counters. A condition is `convex` if it holds between any two points where it does. */
type Course = 'fixed' | 'linear' | 'convex' | 'other';

interface Counter {
  readonly variable: Value;
  readonly first: Value;
  readonly last: Value;
  readonly step: Value;
  readonly isEmpty: Value;
}

class Hoister {
  private readonly variables: readonly Value[];
  private readonly courses = new Map<Value, Course>();
  private counters: readonly Counter[] | undefined;

  constructor(
    private readonly rw: Rewriter,
    private readonly loop: OpOf<typeof CountedLoop>,
  ) {
    this.variables = Loop.of(loop)?.inductions.map(({ variable }) => variable) ?? [];
  }

  private courseOf(value: Value): Course {
    if (!this.loop.encloses(value)) return 'fixed';
    if (!value.op) return this.variables.includes(value) ? 'linear' : 'other';
    const { op } = value;
    return memo(this.courses, value, () => this.courseOfResult(op));
  }

  private courseOfResult(op: Operation): Course {
    if (op.regions.length > 0 || !(isPure(op) || isConstantDim(op))) return 'other';
    const courses = op.operands.map((operand) => this.courseOf(operand));
    if (courses.every((course) => course === 'fixed')) return 'fixed';
    if (courses.includes('other')) return 'other';
    if (op.is(arith.OrI)) return courses.includes('fixed') && courses.includes('convex') ? 'convex' : 'other';
    if (courses.includes('convex')) return op.is(arith.AndI) && !courses.includes('linear') ? 'convex' : 'other';
    if (op.is(arith.CmpI)) {
      const isBelowSize = op.predicate === 'ult' && courses[1] === 'fixed';
      return isBelowSize || op.predicate === 'eq' || op.predicate.startsWith('s') ? 'convex' : 'other';
    }
    if (op.is(affine.Apply)) return isLinearIn(op, courses) ? 'linear' : 'other';
    if (op.is(anyOp(arith.IndexCast, arith.ExtSI)))
      return arith.widthOf(op.in.type) <= arith.widthOf(op.out.type) ? 'linear' : 'other';
    return arith.cannotWrapEarly(op) && (op.def !== arith.MulI || courses.includes('fixed')) ? 'linear' : 'other';
  }

  canHoist({ arg }: Check): boolean {
    return this.courseOf(arg) === 'fixed' || this.courseOf(arg) === 'convex';
  }

  private buildCounters(): Counter[] {
    const { rw, loop } = this;
    const ranges = loop.is(affine.For)
      ? [{ lower: affine.lowerBoundOf(loop), upper: affine.upperBoundOf(loop) }]
      : loop.is(affine.Parallel)
        ? affine.rangesOf(loop)
        : [];
    return (Loop.of(loop)?.inductions ?? []).map(({ variable, ...induction }, i) => {
      const asValue = (item: Mixed): Value => (typeof item === 'number' ? rw.constant(item, variable.type) : item);
      const first = asValue(induction.lower ?? affine.expandMax(rw, ranges[i].lower));
      const upper = asValue(induction.upper ?? affine.expandMin(rw, ranges[i].upper));
      const top = rw.fold(arith.SubI, { lhs: upper, rhs: asValue(1) });
      const span = rw.fold(arith.SubI, { lhs: top, rhs: first });
      const step = rw.fold(arith.MaxSI, { lhs: asValue(induction.step), rhs: asValue(1) });
      const last =
        constantIndex(step) === 1
          ? top
          : rw.fold(arith.SubI, { lhs: top, rhs: rw.fold(arith.RemUI, { lhs: span, rhs: step }) });
      return {
        variable,
        first,
        last,
        step,
        isEmpty: rw.fold(arith.CmpI, { predicate: 'sge', lhs: first, rhs: upper }),
      };
    });
  }

  /** An op that may not run has made no promise to be kept, so the copies are without flags. */
  private valueAt(value: Value, mapping: Mapping): Value {
    const { op } = value;
    if (!op || mapping.has(value) || !this.loop.encloses(value)) return mapping.get(value);
    const operands = op.operands.map((operand) => this.valueAt(operand, mapping));
    const above = this.loop.previous;
    if (op.is(affine.Apply)) mapping.set(value, affine.expandMap(this.rw, { map: op.map, operands })[0]);
    else this.rw.clone(op, mapping);
    for (let copy = this.loop.previous; copy && copy !== above; copy = copy.previous)
      if (copy.is(anyOp(arith.AddI, arith.SubI, arith.MulI)) && arith.widthOf(copy.lhs.type) === 64)
        this.rw.update(copy, { overflowFlags: [] });
    return mapping.get(value);
  }

  private dependsOn(value: Value, variable: Value): boolean {
    if (this.courseOf(value) === 'fixed') return false;
    return value === variable || (value.op?.operands.some((operand) => this.dependsOn(operand, variable)) ?? false);
  }

  private asIndex(value: Value, cast: typeof arith.IndexCast = arith.IndexCast): Value {
    return value.type === index ? value : this.rw.fold(cast, { in: value, out: index });
  }

  /** What a linear value gains when `variable` gains 1. */
  private slopeOf(value: Value, variable: Value): Value {
    const f = new arith.Arithmetic(this.rw);
    const { op } = value;
    if (!op || !this.dependsOn(value, variable)) return f.operand(Number(value === variable));
    const slopes = op.operands.map((operand) => this.slopeOf(operand, variable));
    const fixed = (operand: Value): Value => this.asIndex(this.valueAt(operand, new Mapping()));
    if (op.is(affine.Apply)) {
      const at = (moved: readonly Value[]): Value => {
        const inputs = op.operands.map((input, i) => (this.courseOf(input) === 'fixed' ? fixed(input) : moved[i]));
        return this.valueAt(value, new Mapping(op.operands, inputs));
      };
      return f.sub(at(slopes), at(slopes.map(() => f.operand(0))));
    }
    if (op.def === arith.MulI) {
      const moving = op.operands.findIndex((operand) => this.courseOf(operand) !== 'fixed');
      return f.mul(slopes[moving], fixed(op.operands[1 - moving]));
    }
    if (slopes.length === 1) return slopes[0];
    return op.def === arith.AddI ? f.add(slopes[0], slopes[1]) : f.sub(slopes[0], slopes[1]);
  }

  /** Whether the condition compares nothing that goes so far along `counter` as to wrap. */
  private cannotWrap(value: Value, counter: Counter): Value[] {
    const { variable, first, last, step } = counter;
    if (value === variable || !this.dependsOn(value, variable)) return [];
    if (this.courseOf(value) === 'convex')
      return value.op?.operands.flatMap((part) => this.cannotWrap(part, counter)) ?? [];
    const f = new arith.Arithmetic(this.rw);
    const steps = this.asIndex(f.binary(arith.DivUI, f.sub(last, first), step), arith.IndexCastUI);
    return [isShortWalk(this.rw, steps, f.mul(this.slopeOf(value, variable), this.asIndex(step)))];
  }

  /** Before the loop: whether the check would pass in every iteration. */
  passesThroughout({ arg }: Check): Value {
    const rw = this.rw.focus(this.loop);
    this.counters ??= this.buildCounters();
    const moving = this.counters.filter(({ variable }) => this.dependsOn(arg, variable));
    const corners = moving.reduce<Value[][]>(
      (points, { first, last }) => points.flatMap((point) => [first, last].map((end) => [...point, end])),
      [[]],
    );
    const variables = moving.map(({ variable }) => variable);
    const passes = [
      ...corners.map((corner) => this.valueAt(arg, new Mapping(variables, corner))),
      ...moving.flatMap((counter) => this.cannotWrap(arg, counter)),
    ].reduce((lhs, rhs) => rw.fold(arith.AndI, { lhs, rhs }));
    return this.counters.reduce((rhs, { isEmpty }) => rw.fold(arith.OrI, { lhs: isEmpty, rhs }), passes);
  }
}

const isConstantDim = (op: Operation): boolean =>
  op.is(memref.Dim) && op.source.is(MemRefType) && op.index.constant !== undefined;

function isLinearIn({ map }: OpOf<typeof affine.Apply>, courses: readonly Course[]): boolean {
  const moves = (expr: AffineExpr): boolean =>
    courses.some(
      (course, i) => course !== 'fixed' && (i < map.numDims ? expr.usesDim(i) : expr.usesSymbol(i - map.numDims)),
    );
  const isLinear = (expr: AffineExpr): boolean => {
    if (!moves(expr) || expr.kind === 'dim' || expr.kind === 'symbol') return true;
    if (expr.kind !== 'add' && expr.kind !== 'mul') return false;
    return isLinear(expr.lhs) && isLinear(expr.rhs) && (expr.kind === 'add' || !moves(expr.lhs) || !moves(expr.rhs));
  };
  return isLinear(map.results[0]);
}

function eraseWithCondition(rw: Rewriter, op: Operation): void {
  const { operands } = op;
  rw.erase(op);
  for (const { op: source } of operands)
    if (source && !source.isErased && isDead(source)) eraseWithCondition(rw, source);
}

const checksIn = (op: Operation): Check[] => op.findAll(cf.Assert).filter(isCheck);

/** for i { assert i < n; ... }  =>  assert first < n and last < n; for i { ... } */
function hoistFrom(rw: Rewriter, loop: OpOf<typeof CountedLoop>, hoister: Hoister): void {
  for (const check of checksIn(loop).filter((check) => check.parentOp === loop && hoister.canHoist(check))) {
    const arg = hoister.passesThroughout(check);
    rw.loc = check.loc;
    if (!constantInt(arg)) rw.create(cf.Assert, { arg, msg: check.msg }).setAttr(CHECK_ATTR, UnitAttr.instance);
    eraseWithCondition(rw, check);
  }
}

/**
 * for i { if c { assert i < n; ... } }  =>  if first < n and last < n { the loop without it } else { the loop }
 * The condition may be what keeps the index in bounds, so such a check cannot simply move.
 */
function splitByChecks(rw: Rewriter, loop: OpOf<typeof CountedLoop>, hoister: Hoister): void {
  const checks = checksIn(loop).filter((check) => check.parentOp?.is(Conditional) && hoister.canHoist(check));
  if (checks.length === 0) return;
  const passes = checks
    .map((check) => hoister.passesThroughout(check))
    .reduce((lhs, rhs) => rw.fold(arith.AndI, { lhs, rhs }));
  const all = loop.findAll(cf.Assert);
  const unchecked = (): readonly Value[] => {
    const copy = rw.clone(loop);
    for (const [i, check] of copy.findAll(cf.Assert).entries())
      if (checks.includes(all[i])) eraseWithCondition(rw, check);
    return copy.results;
  };
  rw.replace(
    loop,
    scf.ifThenElse(rw.focus(loop), passes, unchecked, () => rw.clone(loop).results),
  );
}

export const hoistChecks = definePass('hoist-checks', {
  summary: 'Moves the assertions of check-bounds out of loops, where the first and last iterations settle them.',
  creates: ['arith', 'scf'],
  run(root) {
    const rw = new Rewriter();
    for (const loop of root.findAll(CountedLoop)) {
      if (loop === root || (loop.is(scf.For) && loop.unsignedCmp)) continue;
      const hoister = new Hoister(rw, loop);
      hoistFrom(rw, loop, hoister);
      if (loop.is(anyOp(scf.For, affine.For)) && loop.findAll(Loop).length === 1) splitByChecks(rw, loop, hoister);
    }
  },
});
