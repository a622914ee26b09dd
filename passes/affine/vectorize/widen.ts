/** Builds the vector form of a loop nest. Lanes past the end of a loop read what is there, and change nothing. */
import * as affine from '../../../dialects/affine/index.ts';
import * as arith from '../../../dialects/arith/index.ts';
import * as ub from '../../../dialects/ub/index.ts';
import * as vector from '../../../dialects/vector/index.ts';
import {
  AffineMap,
  afterValue,
  constantExpr,
  Dim,
  dimExpr,
  Mapping,
  type Mixed,
  type Operation,
  type Rewriter,
  type Value,
  VectorType,
} from '../../../ir/index.ts';
import { loopReductions } from '../../analysis/reductions/index.ts';
import { provably, sizeAlong } from '../../analysis/value-bounds/index.ts';
import { rangeOf } from '../analysis/point.ts';
import { tripCountIsMultiple } from '../analysis/trip-count.ts';
import type { VectorPlan } from './plan.ts';

class NestWidener {
  /** What stands for a scalar in the first lane. */
  private readonly scalars = new Mapping();
  private readonly lanes: vector.Widener;

  constructor(
    private readonly rewriter: Rewriter,
    private readonly plan: VectorPlan,
  ) {
    const dims = plan.shape.map((size) => Dim.get(size));
    this.lanes = new vector.Widener(rewriter, dims, (value) => this.spread(value));
  }

  /** The lanes of a value that no op is widened for. They are built beside the scalar, so that all its users can share them. */
  private spread(value: Value): Value {
    const { rewriter: rw, lanes } = this;
    const scalar = this.scalars.get(value);
    return rw.at(afterValue(scalar), () => {
      const splat = lanes.splat(scalar);
      const dim = this.plan.loops.findIndex((loop) => affine.variableOf(loop) === value);
      return dim < 0 ? splat : rw.emit(arith.AddI, { lhs: splat, rhs: lanes.positions(dim) });
    });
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
      this.lanes.set(access.result, vector.readVector(rw, { ...place, type: this.lanes.typeOf(element), padding }));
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
    vector.writeVector(rw, { ...place, value: this.lanes.get(access.value), mask });
  }

  private widen(op: Operation): void {
    const walks = this.plan.walks.get(op);
    if (op.is(affine.For)) {
      const loop = this.widenLoop(
        op,
        op.inits.map((init) => this.lanes.get(init)),
      );
      for (const [i, result] of op.results.entries()) this.lanes.set(result, loop.results[i]);
    } else if (walks && (op.is(affine.Load) || op.is(affine.Store))) this.widenAccess(op, walks);
    else if (op.is(affine.Apply) || !this.plan.varying.has(op.results[0])) this.rewriter.clone(op, this.scalars);
    else this.lanes.widen(op, () => this.maskAt(op));
  }

  widenLoop(loop: affine.ForOp, inits: readonly Value[]): affine.ForOp {
    const { rewriter: rw, plan } = this;
    const size = plan.shape[plan.loops.indexOf(loop)];
    const [lower, upper] = [this.mapped(affine.lowerBoundOf(loop)), this.mapped(affine.upperBoundOf(loop))];
    return affine.buildFor(rw, { lower, upper, step: size ?? loop.step, inits }, (counter, carried) => {
      const { bodyOps, terminator } = affine.bodyOf(loop);
      this.scalars.set(affine.variableOf(loop), counter);
      for (const [i, arg] of affine.carriedArgsOf(loop).entries()) this.lanes.set(arg, carried[i]);
      for (const op of bodyOps) this.widen(op);
      const next = terminator.operands.map((value) => this.lanes.get(value));
      const mask = size && next.length > 0 ? this.maskAt(terminator) : undefined;
      return next.map((value, i) => this.lanes.where(mask, value, carried[i]));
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
  const loop = new NestWidener(rewriter, plan).widenLoop(root, identities);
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
