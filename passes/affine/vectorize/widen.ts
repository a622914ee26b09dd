/** Builds the vector form of a loop nest. Lanes past the end of a loop read what is there, and change nothing. */
import * as affine from '../../../dialects/affine/index.ts';
import * as arith from '../../../dialects/arith/index.ts';
import * as ub from '../../../dialects/ub/index.ts';
import * as vector from '../../../dialects/vector/index.ts';
import {
  AffineMap,
  afterValue,
  constantExpr,
  DenseAttr,
  dimExpr,
  FloatAttr,
  IntegerAttr,
  index,
  isSpeculatable,
  Mapping,
  type Mixed,
  memo,
  type Operation,
  type Rewriter,
  similarOp,
  type Type,
  type Value,
  VectorType,
} from '../../../ir/index.ts';
import { loopReductions } from '../../analysis/reductions/index.ts';
import { provably, sizeAlong } from '../../analysis/value-bounds/index.ts';
import { rangeOf } from '../analysis/point.ts';
import { tripCountIsMultiple } from '../analysis/trip-count.ts';
import type { VectorPlan } from './plan.ts';

class Widener {
  /** What stands for a scalar: itself in the first lane, and as a vector. */
  private readonly scalars = new Mapping();
  private readonly vectors = new Map<Value, Value>();

  constructor(
    private readonly rewriter: Rewriter,
    private readonly plan: VectorPlan,
  ) {}

  private typeOf(element: Type): VectorType {
    return VectorType.get(this.plan.shape, element);
  }

  private vectorOf(value: Value): Value {
    const { rewriter: rw } = this;
    const { constant } = value;
    if (constant instanceof IntegerAttr || constant instanceof FloatAttr)
      return rw.emit(arith.Constant, { value: DenseAttr.splat(this.typeOf(value.type), constant) });
    const scalar = this.scalars.get(value);
    return memo(this.vectors, value, () =>
      rw.at(afterValue(scalar), () => {
        const splat = vector.broadcast(rw, scalar, this.typeOf(value.type));
        const dim = this.plan.loops.findIndex((loop) => affine.variableOf(loop) === value);
        return dim < 0 ? splat : rw.emit(arith.AddI, { lhs: splat, rhs: this.laneNumbers(dim) });
      }),
    );
  }

  private laneNumbers(dim: number): Value {
    const {
      rewriter: rw,
      plan: { shape },
    } = this;
    const numbers = rw.emit(vector.Step, { result: VectorType.get([shape[dim]], index) });
    const upright = vector.shapeCast(rw, numbers, VectorType.get(shape.slice(dim).fill(1, 1), index));
    return vector.broadcast(rw, upright, this.typeOf(index));
  }

  private mapped({ map, operands }: affine.AppliedMap): affine.AppliedMap {
    return { map, operands: this.scalars.getAll(operands) };
  }

  private hasTail(dim: number): boolean {
    return !tripCountIsMultiple(rangeOf(this.plan.loops[dim]), this.plan.shape[dim]);
  }

  /** How many iterations the loop of a dimension has left. */
  private remaining(dim: number): Mixed {
    const loop = this.plan.loops[dim];
    const inputs = new affine.MapInputs();
    const counter = inputs.dim(this.scalars.get(affine.variableOf(loop)));
    const { map, operands } = inputs.apply(
      inputs.add(this.mapped(affine.upperBoundOf(loop))).map((end) => end.sub(counter)),
    );
    return (map.numResults === 1 ? affine.applyFolded : affine.minFolded)(this.rewriter, map, operands);
  }

  /** The lanes that are iterations around `op`, with the dimensions in the given order; undefined if all are. */
  private maskAt(op: Operation, order: readonly number[] = [...this.plan.shape.keys()]): Value | undefined {
    const { loops, shape } = this.plan;
    const isCut = (dim: number): boolean => loops[dim].contains(op) && this.hasTail(dim);
    if (!order.some(isCut)) return undefined;
    const bounds = order.map((dim) => (isCut(dim) ? this.remaining(dim) : shape[dim]));
    return vector.createMask(
      this.rewriter,
      bounds,
      order.map((dim) => shape[dim]),
    );
  }

  /** The loop of `dim` ends where the buffer does, so that a transfer stops there by itself. */
  private endsWithBuffer(store: affine.StoreOp, dim: number, along: number): boolean {
    const loop = this.plan.loops[dim];
    const subscripts = affine.subscriptsOf(store);
    const isCounter = affine.operandFor(subscripts, store.map.results[along]) === affine.variableOf(loop);
    return (
      isCounter &&
      loop.upperBoundMap.numResults === 1 &&
      provably(affine.upperBoundOf(loop), '>=', sizeAlong(store.memref, along))
    );
  }

  private widenAccess(access: affine.LoadOp | affine.StoreOp, walks: readonly (number | undefined)[]): void {
    const { rewriter: rw } = this;
    const { element, rank } = access.memref.type;
    const subscripts = this.mapped(affine.subscriptsOf(access));
    const place = {
      base: this.scalars.get(access.memref),
      indices: affine.applyAllFolded(rw, subscripts.map, subscripts.operands),
      map: AffineMap.get(
        rank,
        0,
        walks.map((dim) => (dim === undefined ? constantExpr(0) : dimExpr(dim))),
      ),
      inBounds: walks.map((dim) => dim === undefined),
    };
    if (access.is(affine.Load)) {
      const padding = rw.emit(ub.Poison, { result: element });
      this.vectors.set(access.result, vector.readVector(rw, { ...place, type: this.typeOf(element), padding }));
      return;
    }
    const along = walks.map((dim) => dim ?? 0);
    const isSafe = along.every((walked, dim) => !this.hasTail(dim) || this.endsWithBuffer(access, dim, walked));
    const mask = isSafe
      ? undefined
      : this.maskAt(
          access,
          [...along.keys()].sort((a, b) => along[a] - along[b]),
        );
    vector.writeVector(rw, { ...place, value: this.vectorOf(access.value), mask });
  }

  private widenElementwise(op: Operation): void {
    const { rewriter: rw } = this;
    let operands = op.operands.map((operand) => this.vectorOf(operand));
    // A division must not see what the idle lanes hold.
    const condition = isSpeculatable(op) ? undefined : this.maskAt(op);
    if (condition)
      operands = operands.map((trueValue) =>
        rw.emit(arith.Select, { condition, trueValue, falseValue: rw.constant(1, trueValue.type) }),
      );
    const wide = rw.insert(
      similarOp(
        op,
        operands,
        op.results.map(({ type }) => this.typeOf(type)),
      ),
    );
    for (const [i, result] of op.results.entries()) this.vectors.set(result, wide.results[i]);
  }

  private widen(op: Operation): void {
    const walks = this.plan.walks.get(op);
    if (op.is(affine.For)) {
      const loop = this.widenLoop(
        op,
        op.inits.map((init) => this.vectorOf(init)),
      );
      for (const [i, result] of op.results.entries()) this.vectors.set(result, loop.results[i]);
    } else if (walks && (op.is(affine.Load) || op.is(affine.Store))) this.widenAccess(op, walks);
    else if (op.is(affine.Apply) || !this.plan.varying.has(op.results[0])) this.rewriter.clone(op, this.scalars);
    else this.widenElementwise(op);
  }

  widenLoop(loop: affine.ForOp, inits: readonly Value[]): affine.ForOp {
    const { rewriter: rw, plan } = this;
    const size = plan.shape[plan.loops.indexOf(loop)];
    const [lower, upper] = [this.mapped(affine.lowerBoundOf(loop)), this.mapped(affine.upperBoundOf(loop))];
    return affine.buildFor(rw, { lower, upper, step: size ?? loop.step, inits }, (counter, carried) => {
      const { bodyOps, terminator } = affine.bodyOf(loop);
      this.scalars.set(affine.variableOf(loop), counter);
      for (const [i, arg] of affine.carriedArgsOf(loop).entries()) this.vectors.set(arg, carried[i]);
      for (const op of bodyOps) this.widen(op);
      const next = terminator.operands.map((value) => this.vectorOf(value));
      const condition = size && next.length > 0 ? this.maskAt(terminator) : undefined;
      return condition
        ? next.map((trueValue, i) => rw.emit(arith.Select, { condition, trueValue, falseValue: carried[i] }))
        : next;
    });
  }
}

/** Replaces the nest with its vector form, and gives the new outermost loop. */
export function widenNest(rewriter: Rewriter, plan: VectorPlan): affine.ForOp {
  const [root] = plan.loops;
  const reductions = loopReductions(affine.bodyOf(root)) ?? [];
  for (const reduction of reductions) reduction.dropPromises();
  rewriter.focus(root);
  const identities = reductions.map((reduction) => {
    const type = VectorType.get(plan.shape, reduction.arg.type);
    return rewriter.constant(reduction.neutral(type), type);
  });
  const loop = new Widener(rewriter, plan).widenLoop(root, identities);
  const totals = loop.results.map((lanes, i) =>
    rewriter.emit(vector.Reduction, {
      kind: reductions[i].kind,
      vector: lanes,
      acc: root.inits[i],
      dest: root.inits[i].type,
    }),
  );
  rewriter.replace(root, totals);
  return loop;
}
