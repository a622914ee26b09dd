/**
 * The loops that take over from a scalar one: an interleaved loop, a loop of single vectors, and a masked tail. They
 * count iterations from 0. The scalar loop stays for what they leave, which is everything if an overlap check fails.
 */
import * as arith from '../../dialects/arith/index.ts';
import * as memref from '../../dialects/memref/index.ts';
import * as scf from '../../dialects/scf/index.ts';
import * as vector from '../../dialects/vector/index.ts';
import { constantInt, FloatType, index, type Rewriter, range, type Value, VectorType } from '../../ir/index.ts';
import { dropPromisesOf } from '../analysis/reductions/index.ts';
import type { Access } from './accesses.ts';
import type { LoopAnalysis } from './analysis.ts';
import type { Choice } from './choice.ts';
import type { LoopCycle, LoopReduction } from './cycles.ts';
import { emitIteration, type State } from './emit-body.ts';
import { emitOverlapChecks, emitStrideChecks } from './overlap-checks.ts';
import type { Plan } from './plan.ts';
import { buildElement, buildForm } from './sequences.ts';

const isSameConstant = (a: Value, b: Value): boolean =>
  constantInt(a) !== undefined && constantInt(a) === constantInt(b);

class LoopEmitter {
  private readonly math: arith.Arithmetic;
  private readonly count: Value;
  private readonly lanes: Value;

  constructor(
    private readonly rw: Rewriter,
    private readonly analysis: LoopAnalysis,
    private readonly choice: Choice,
  ) {
    const math = new arith.Arithmetic(rw);
    const { lowerBound, upperBound, step } = analysis.loop;
    const [lower, upper, stride] = [lowerBound, upperBound, step].map((bound) => math.convert(bound, index));
    const length = math.sub(rw.fold(arith.MaxSI, { lhs: upper, rhs: lower }), lower);
    this.math = math;
    this.count = rw.fold(arith.CeilDivUI, { lhs: length, rhs: stride });
    this.lanes = vector.sizeOfDim(rw, choice.plan.lanes);
  }

  private placeOf({ buffer, subscripts }: Access): { memref: Value; indices: Value[] } {
    return {
      memref: buffer,
      indices: subscripts.flatMap((subscript) => (subscript ? buildForm(this.math, subscript.start) : [])),
    };
  }

  private initOf({ arg, exit }: LoopCycle): Value {
    const store = this.analysis.accesses.get(exit);
    return store ? this.rw.emit(memref.Load, this.placeOf(store)) : this.analysis.loop.initArgs[arg.index - 1];
  }

  private spread(scalar: Value): Value {
    return vector.broadcast(this.rw, scalar, [this.choice.plan.lanes]);
  }

  /** A minimum or maximum starts from its first value in every lane, which holds under any fast-math flags. */
  private emptyPart({ kind, orderedTerm }: LoopReduction, init: Value): Value {
    if (orderedTerm) return init;
    if (/^m(in|ax)/.test(kind)) return this.spread(init);
    return this.rw.constant(vector.identityOf(kind, init.type), VectorType.get([this.choice.plan.lanes], init.type));
  }

  /** Runs from iteration `lower` for as long as `copies` whole vectors are left, each with parts of its own. */
  private emitLoop(lower: Value, copies: number, start: State, empty: readonly Value[]): { end: Value; state: State } {
    const { rw, math, analysis, count } = this;
    const { reductions } = analysis;
    const step = math.mul(this.lanes, copies);
    const end = math.sub(count, rw.fold(arith.RemUI, { lhs: count, rhs: step }));
    if (isSameConstant(lower, end)) return { end, state: start };
    // The slot of each reduction among the carried values, by copy. The copies of an ordered one share theirs.
    const inits = [...start.earlier, ...start.parts];
    const own = range(start.earlier.length, inits.length);
    const slots = range(copies).map((copy) =>
      reductions.map(({ orderedTerm }, i) => (copy === 0 || orderedTerm ? own[i] : inits.push(empty[i]) - 1)),
    );
    const { results } = scf.forLoop(rw, { lower, upper: end, step, inits }, (base, args) => {
      const carried = [...args];
      for (const [copy, places] of slots.entries()) {
        const state = { earlier: carried.slice(0, start.earlier.length), parts: places.map((slot) => carried[slot]) };
        const position = { base, offset: math.mul(this.lanes, copy) };
        const { earlier, parts } = emitIteration(rw, analysis, this.choice.plan, position, state);
        carried.splice(0, earlier.length, ...earlier);
        for (const [i, slot] of places.entries()) carried[slot] = parts[i];
      }
      return carried;
    });
    const parts = reductions.map(({ kind }, i) =>
      [...new Set(slots.map((places) => results[places[i]]))].reduce((all, part) =>
        vector.combine(rw, kind, all, part),
      ),
    );
    return { end, state: { earlier: results.slice(0, start.earlier.length), parts } };
  }

  private emitTail(plan: Plan, base: Value, state: State): readonly Value[] {
    const { rw, math, count } = this;
    const run = (): readonly Value[] => {
      const mask = vector.createMask(rw, [math.sub(count, base)], [plan.lanes]);
      return emitIteration(rw, this.analysis, plan, { base, offset: math.operand(0), mask }, state).parts;
    };
    const isNeeded = math.compare(base, 'ult', count);
    return constantInt(isNeeded) ? run() : scf.ifThenElse(rw, isNeeded, run, () => state.parts).results;
  }

  private finish({ kind, orderedTerm }: LoopReduction, part: Value, acc: Value): Value {
    if (orderedTerm) return part;
    const fastmath = acc.type instanceof FloatType ? (['reassoc'] as const) : [];
    return this.rw.emit(vector.Reduction, { kind, vector: part, acc, dest: acc.type, fastmath });
  }

  /** Gives the counter and the carried values with which the scalar loop goes on. */
  private emitVectorPart(): Value[] {
    const { rw, math, analysis } = this;
    const { reductions, recurrences, loop, sequences } = analysis;
    const { interleave, tail, plan } = this.choice;
    const inits = reductions.map((reduction) => this.initOf(reduction));
    const empty = reductions.map((reduction, i) => this.emptyPart(reduction, inits[i]));
    const start = { parts: empty, earlier: recurrences.map((cycle) => this.spread(this.initOf(cycle))) };
    const main = this.emitLoop(math.operand(0), interleave, start, empty);
    const { end, state } = interleave > 1 ? this.emitLoop(main.end, 1, main.state, empty) : main;
    const parts = tail ? this.emitTail(tail, end, state) : state.parts;

    const finals = new Map(
      recurrences.map(({ arg }, i) => [arg, vector.extract(rw, state.earlier[i], [plan.lanes.min - 1])]),
    );
    for (const [i, reduction] of reductions.entries()) {
      const value = this.finish(reduction, parts[i], inits[i]);
      const store = analysis.accesses.get(reduction.exit);
      if (store) rw.create(memref.Store, { value, ...this.placeOf(store) });
      finals.set(reduction.arg, value);
    }
    return loop.body.args.flatMap((arg) => {
      const sequence = sequences.of(arg);
      return sequence
        ? math.convert(buildElement(math, sequence, tail ? this.count : end), arg.type)
        : (finals.get(arg) ?? []);
    });
  }

  emit(): void {
    const { rw, math, count } = this;
    const { loop, checks, reductions, accesses, tripCount } = this.analysis;
    const { tail, plan } = this.choice;
    const conditions = [
      ...emitOverlapChecks(math, checks, count, this.lanes),
      ...emitStrideChecks(math, [...accesses.values()]),
    ];
    const mayStayScalar = conditions.length > 0;
    // An empty loop does not touch the element that it reduces into.
    if (!tripCount && reductions.some(({ exit }) => accesses.has(exit))) conditions.push(math.compare(count, 'ne', 0));
    const [lowerBound, ...initArgs] =
      conditions.length === 0
        ? this.emitVectorPart()
        : scf.ifThenElse(
            rw,
            conditions.reduce((lhs, rhs) => rw.fold(arith.AndI, { lhs, rhs })),
            () => this.emitVectorPart(),
            () => [loop.lowerBound, ...loop.initArgs],
          ).results;
    const leavesNothing = tail || (tripCount !== undefined && !plan.lanes.scalable && tripCount % plan.lanes.min === 0);
    if (leavesNothing && !mayStayScalar) rw.replace(loop, initArgs);
    else rw.update(loop, { lowerBound, initArgs });
  }
}

export function emitVectorLoops(rw: Rewriter, analysis: LoopAnalysis, choice: Choice): void {
  for (const { chain } of analysis.reductions) chain.forEach(dropPromisesOf);
  new LoopEmitter(rw.focus(analysis.loop), analysis, choice).emit();
}
