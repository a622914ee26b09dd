/** Whether some nested loops can become the dimensions of a vector, and what then varies from lane to lane. */

import * as affine from '../../../dialects/affine/index.ts';
import {
  Elementwise,
  isEffectFree,
  isNumberType,
  type Operation,
  simplifyExpr,
  type Use,
  type Value,
} from '../../../ir/index.ts';
import type { Callers } from '../../analysis/memory/index.ts';
import { whySequential } from '../analysis/sequential.ts';

export interface VectorPlan {
  /** One for each dimension of the vectors, outermost first. */
  readonly loops: readonly affine.ForOp[];
  readonly shape: readonly number[];
  /** The values that become vectors. */
  readonly varying: ReadonlySet<Value>;
  /** For each access that varies, the dimension of its buffer that each loop walks along, if any. */
  readonly walks: ReadonlyMap<Operation, readonly (number | undefined)[]>;
}

/** The dimension along which one iteration of the loop moves the access by one element; undefined if it stays put. */
function walkedDim(access: affine.AccessOp, loop: affine.ForOp): number | undefined | string {
  const inputs = new affine.MapInputs();
  const subscripts = inputs.add(affine.composeMap(affine.subscriptsOf(access)));
  const counter = inputs.dim(affine.variableOf(loop));
  const strides = subscripts.map((subscript) =>
    simplifyExpr(
      subscript.substitute((part) => (part === counter ? counter.add(1) : undefined)).sub(subscript),
    ).asConstant(),
  );
  const moving = [...strides.keys()].filter((dim) => strides[dim] !== 0);
  const isContiguous = moving.length <= 1 && moving.every((dim) => strides[dim] === 1);
  return isContiguous ? moving[0] : `an '${access.name}' does not move by one element along one dimension`;
}

function isSubscript(use: Use): boolean {
  return use.op.def === affine.Apply || (use.op.is(affine.AnyAccess) && use.op.usesOf('indices').includes(use));
}

class Planner {
  readonly varying = new Set<Value>();
  readonly walks = new Map<Operation, (number | undefined)[]>();

  constructor(private readonly loops: readonly affine.ForOp[]) {}

  private varies(values: readonly Value[]): boolean {
    return values.some((value) => this.varying.has(value));
  }

  private vary(values: readonly Value[]): string | undefined {
    for (const value of values) this.varying.add(value);
    const odd = values.find(({ type }) => !isNumberType(type));
    return odd && `there are no vectors of ${odd.type}`;
  }

  visit(op: Operation): string | undefined {
    if (op.is(affine.For)) return this.visitLoop(op);
    if (op.is(affine.Load) || op.is(affine.Store)) return this.visitAccess(op);
    if (op.regions.length > 0 || !isEffectFree(op)) return `'${op.name}' has no vector form`;
    if (!this.varies(op.operands)) return undefined;
    const canWiden = op.is(affine.Apply)
      ? op.result.uses.every(isSubscript)
      : op.has(Elementwise) && op.operands.every(({ type }) => isNumberType(type));
    return canWiden ? this.vary(op.results) : `'${op.name}' has no vector form`;
  }

  private visitLoop(loop: affine.ForOp): string | undefined {
    if (this.varies([...loop.lowerBoundOperands, ...loop.upperBoundOperands]))
      return 'the bounds of an inner loop differ between lanes';
    const counters = this.loops.includes(loop) ? [affine.variableOf(loop)] : [];
    let reason = this.vary([...counters, ...affine.carriedArgsOf(loop), ...loop.results]);
    for (const op of affine.bodyOf(loop).bodyOps) reason ??= this.visit(op);
    return reason;
  }

  private visitAccess(access: affine.LoadOp | affine.StoreOp): string | undefined {
    if (!isNumberType(access.memref.type.element)) return `the elements of ${access.memref.type} are no numbers`;
    const { operands } = affine.composeMap(affine.subscriptsOf(access));
    if (this.varies(operands.filter((operand) => !affine.isInductionVariable(operand))))
      return 'a subscript is not affine';
    const dims = this.loops.map((loop) => walkedDim(access, loop));
    if (!dims.every((dim) => typeof dim !== 'string')) return dims.find((dim) => typeof dim === 'string');
    const walked = dims.filter((dim) => dim !== undefined);
    if (new Set(walked).size < walked.length) return 'two loops walk along the same dimension of a buffer';
    if (access.is(affine.Store) && walked.length < dims.length) return 'a store does not move with every loop';
    if (walked.length === 0) return undefined;
    this.walks.set(access, dims);
    return this.vary(access.results);
  }
}

export function planVectors(
  loops: readonly affine.ForOp[],
  shape: readonly number[],
  withReductions: boolean,
  callers: Callers,
): VectorPlan | string {
  if (loops.some((loop) => loop.step !== 1)) return 'the step is not 1';
  const planner = new Planner(loops);
  let reason = planner.visit(loops[0]);
  for (const loop of loops) reason ??= whySequential(loop, callers, withReductions && loops.length === 1);
  return reason ?? { loops, shape, varying: planner.varying, walks: planner.walks };
}
