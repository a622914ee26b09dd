/** How scalar code becomes vector code. Each vectorizer decides for itself what to widen, and how memory is reached. */
import {
  type Builder,
  type Dim,
  index,
  isSpeculatable,
  memo,
  type Operation,
  similarOp,
  type Type,
  type Value,
  VectorType,
} from '../../ir/index.ts';
import * as arith from '../arith/index.ts';
import { broadcast, shapeCast } from './builders.ts';
import { Step } from './masks.ts';
import { Broadcast } from './shapes.ts';

/** Builds the mask of the lanes that are real iterations, or gives undefined if all are. It is called only when needed. */
export type ActiveLanes = () => Value | undefined;

/** Keeps a vector for each scalar, and builds ops on vectors of one shape. With no dims, values stay scalars. */
export class Widener {
  private readonly vectors = new Map<Value, Value>();

  constructor(
    readonly builder: Builder,
    readonly dims: readonly Dim[],
    /** The lanes of a scalar that no op was widened for, such as a load. Undefined if it is the same in all. */
    private readonly supply?: (scalar: Value) => Value | undefined,
  ) {}

  typeOf(element: Type): VectorType {
    return VectorType.get(this.dims, element);
  }

  /** One scalar in every lane. A constant stays one. */
  splat(source: Value): Value {
    if (this.dims.length === 0) return source;
    return this.builder.fold(Broadcast, { source, vector: this.typeOf(source.type) });
  }

  /** Each lane's position along a dim, as an index: `0, 1, 2, ...` */
  positions(dim = this.dims.length - 1): Value {
    const { builder, dims } = this;
    const steps = builder.emit(Step, { result: VectorType.get([dims[dim]], index) });
    const upright = shapeCast(builder, steps, VectorType.get([dims[dim], ...dims.slice(dim + 1).map(() => 1)], index));
    return broadcast(builder, upright, dims);
  }

  set(scalar: Value, lanes: Value): void {
    this.vectors.set(scalar, lanes);
  }

  get(scalar: Value): Value {
    return memo(this.vectors, scalar, () => this.supply?.(scalar) ?? this.splat(scalar));
  }

  /** `value` in the lanes of `mask`, and `otherwise` in the rest. With no mask, all lanes are in it. */
  where(mask: Value | undefined, value: Value, otherwise: Value): Value {
    return mask ? this.builder.emit(arith.Select, { condition: mask, trueValue: value, falseValue: otherwise }) : value;
  }

  /**
   * An elementwise op on the given operands, which are broadcast as needed. One that can fault, such as a division, gets
   * ones in the idle lanes, which may hold anything.
   */
  build(op: Operation, operands: readonly Value[], active?: ActiveLanes): readonly Value[] {
    const { builder, dims } = this;
    const mask = isSpeculatable(op) ? undefined : active?.();
    const lanes = operands.map((operand) => {
      const wide = dims.length === 0 ? operand : broadcast(builder, operand, dims);
      return mask ? this.where(mask, wide, builder.constant(1, wide.type)) : wide;
    });
    const types = op.results.map(({ type }) => (dims.length === 0 ? type : this.typeOf(type)));
    return builder.insert(similarOp(op, lanes, types)).results;
  }

  /** Builds an elementwise op or a constant on the lanes of its operands, and keeps its results. */
  widen(op: Operation, active?: ActiveLanes): readonly Value[] {
    const operands = op.operands.map((operand) => this.get(operand));
    const results = op.def.spec.constant
      ? [this.splat(this.builder.clone(op).results[0])]
      : this.build(op, operands, active);
    for (const [i, result] of op.results.entries()) this.set(result, results[i]);
    return results;
  }
}
