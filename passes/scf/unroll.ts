import * as arith from '../../dialects/arith/index.ts';
import * as scf from '../../dialects/scf/index.ts';
import {
  type Builder,
  constantInt,
  Mapping,
  type Operation,
  type Rewriter,
  range,
  type Value,
  withTraits,
} from '../../ir/index.ts';
import { findJamConflict } from './dependences.ts';
import { promoteIfOneIteration, splitAt } from './split.ts';

/** More copies of ops than this are taken for a mistake in the factor. */
const MOST_COPIES = 1_000_000;

const isEmpty = ({ body: { entry } }: scf.ForOp): boolean => entry.first === entry.last;

/** Why the loop cannot take `factor` steps at once, if it cannot. */
function checkFactor(loop: scf.ForOp, factor: number): string | undefined {
  if (loop.findAll(withTraits()).length * factor > MOST_COPIES) return `${factor} copies of its body are too many`;
  const { type } = loop.step;
  if (type.width >= 64 && !loop.unsignedCmp) return undefined;
  const step = constantInt(loop.step);
  const isKnown = step !== undefined && scf.tripCountOf(loop) !== undefined;
  return isKnown && step > 0n && step * BigInt(factor) === type.wrap(step * BigInt(factor))
    ? undefined
    : `the larger step may overflow ${type}`;
}

/** The bound at which whole groups of `factor` iterations end, unless it is known that none is left over. */
function endOfGroups(builder: Builder, loop: scf.ForOp, factor: bigint): Value | undefined {
  const { lowerBound, upperBound, step } = loop;
  const count = scf.tripCountOf(loop);
  if (count !== undefined && count % factor === 0n) return undefined;
  const stride = constantInt(step);
  if (count !== undefined && stride !== undefined) {
    const [lower, offset] = [constantInt(lowerBound), (count - (count % factor)) * stride];
    const known = builder.constant((lower ?? 0n) + offset, step.type);
    return lower === undefined ? builder.emit(arith.AddI, { lhs: lowerBound, rhs: known }) : known;
  }
  const length = builder.emit(arith.SubI, { lhs: upperBound, rhs: lowerBound });
  const slack = builder.emit(arith.SubI, { lhs: step, rhs: builder.constant(1, step.type) });
  // Signed, since the length of an empty loop may be negative.
  const trips = builder.emit(arith.DivSI, { lhs: builder.emit(arith.AddI, { lhs: length, rhs: slack }), rhs: step });
  const extra = builder.emit(arith.RemSI, { lhs: trips, rhs: builder.constant(factor, step.type) });
  const whole = builder.emit(arith.SubI, { lhs: trips, rhs: extra });
  return builder.emit(arith.AddI, { lhs: lowerBound, rhs: builder.emit(arith.MulI, { lhs: whole, rhs: step }) });
}

function scaled(builder: Builder, step: Value, factor: number): Value {
  const known = constantInt(step);
  if (known !== undefined) return builder.constant(known * BigInt(factor), step.type);
  return builder.emit(arith.MulI, { lhs: step, rhs: builder.constant(factor, step.type) });
}

/** Repeats the body `factor` times in each iteration, with a second loop for the iterations left over. Gives why not, if not. */
export function unrollByFactor(rw: Rewriter, loop: scf.ForOp, factor: number): string | undefined {
  const problem = checkFactor(loop, factor);
  if (problem || isEmpty(loop)) return problem;
  if (factor > 1) {
    const { step } = loop;
    const end = endOfGroups(rw.focus(loop), loop, BigInt(factor));
    const stride = scaled(rw, step, factor);
    if (end) promoteIfOneIteration(rw, splitAt(rw, loop, end));
    rw.update(loop, { step: stride });
    const {
      bodyOps,
      terminator,
      args: [counter, ...carried],
    } = loop.body.entry;
    let yielded = terminator.operands;
    rw.focus(terminator);
    for (let copy = 1; copy < factor; copy++) {
      const mapping = new Mapping(carried, yielded);
      if (!counter.isUnused) {
        const offset = rw.emit(arith.MulI, { lhs: step, rhs: rw.constant(copy, step.type) });
        mapping.set(counter, rw.emit(arith.AddI, { lhs: counter, rhs: offset }));
      }
      for (const op of bodyOps) rw.clone(op, mapping);
      yielded = mapping.getAll(terminator.operands);
    }
    rw.modify(terminator, () => terminator.setOperands(yielded));
  }
  promoteIfOneIteration(rw, loop);
  return undefined;
}

/** Follows each run of `ops` with its copies. The inner loops are shared, and carry the values of all copies. */
function jam(rw: Rewriter, ops: readonly Operation[], copies: readonly Mapping[], counter: Value, step: Value): void {
  const run: Operation[] = [];
  for (const op of ops) {
    if (op.next && op.def !== scf.For) {
      run.push(op);
      continue;
    }
    rw.focus(op);
    const needsCounter = !counter.isUnused && (run.length > 0 || op.operands.includes(counter));
    for (const [i, mapping] of copies.entries()) {
      if (needsCounter) mapping.set(counter, rw.emit(arith.AddI, { lhs: counter, rhs: scaled(rw, step, i + 1) }));
      for (const original of run) rw.clone(original, mapping);
    }
    run.length = 0;
    if (!op.is(scf.For)) continue;
    const count = op.initArgs.length;
    const wider = scf.carryMore(
      rw,
      op,
      copies.flatMap((mapping) => mapping.getAll(op.initArgs)),
      (args) => args,
    );
    for (const group of [scf.iterArgs(wider), wider.results])
      for (const [i, mapping] of copies.entries())
        mapping.setAll(group.slice(0, count), group.slice((i + 1) * count, (i + 2) * count));
    jam(rw, wider.body.entry.ops, copies, counter, step);
    const { terminator } = wider.body.entry;
    const yielded = terminator.operands.slice(0, count);
    rw.modify(terminator, () =>
      terminator.setOperands([...yielded, ...copies.flatMap((mapping) => mapping.getAll(yielded))]),
    );
  }
}

/** Unrolls the loop, and fuses the copies of its inner loops. */
export function unrollAndJam(rw: Rewriter, loop: scf.ForOp, wanted: number): string | undefined {
  if (wanted === 1 || isEmpty(loop)) return undefined;
  const count = scf.tripCountOf(loop);
  if (!count) return 'its trip count is zero or not known';
  const factor = Math.min(wanted, Number(count));
  if (count % BigInt(factor) !== 0n) return `${factor} does not divide its ${count} iterations`;
  if (loop.results.length > 0) return 'it carries values';
  const varies = ({ lowerBound, upperBound, step }: scf.ForOp): boolean =>
    [lowerBound, upperBound, step].some((bound) => loop.encloses(bound));
  if (loop.findAll(scf.For).some(varies)) return 'the bounds of an inner loop are computed inside it';
  const problem = checkFactor(loop, factor) ?? findJamConflict(loop);
  if (problem) return problem;
  const { step } = loop;
  rw.focus(loop).update(loop, { step: rw.fold(arith.MulI, { lhs: step, rhs: rw.constant(factor, step.type) }) });
  jam(
    rw,
    loop.body.entry.ops,
    range(1, factor).map(() => new Mapping()),
    scf.inductionVar(loop),
    step,
  );
  promoteIfOneIteration(rw, loop);
  return undefined;
}
