/**
 * Single elements of small tensors, as scalars. Exporters compute shapes with ordinary operators: Shape, Gather, Mul, Concat.
 * Following one element back through the ops that those became gives a number, or plain arithmetic on dynamic sizes,
 * so no operator needs a second meaning for shapes.
 */

import * as cf from '../../../api/dialects/cf.ts';
import * as linalg from '../../../api/dialects/linalg.ts';
import * as tensor from '../../../api/dialects/tensor.ts';
import {
  afterValue,
  allIndices,
  type Builder,
  constantIndex,
  constantInt,
  DenseAttr,
  delinearize,
  linearize,
  Mapping,
  memo,
  type Operation,
  product,
  TensorType,
  type Value,
} from '../../../api/index.ts';

/** The most iterations of a reduction that are unrolled for one element. */
const MOST_STEPS = 1024;
/** Bounds the work for a value that turns out to rest on a whole network. */
const MOST_ELEMENTS_VISITED = 100_000;

/** The most elements of a tensor that is taken for a shape or the like. */
const FEW = 16;

/** How far back a value is followed, which keeps the stack from overflowing. */
const MOST_DEPTH = 200;

type Indices = readonly number[];

const isNumber = (item: unknown): item is number => typeof item === 'number';

export class Elements {
  private readonly known = new Map<Value, Map<string, Value>>();
  private readonly fewness = new Map<Value, boolean>();
  private visited = 0;
  private depth = 0;

  constructor(private readonly builder: Builder) {}

  /** Each element of a tensor of static shape. */
  of(array: Value<TensorType>): Value[] {
    this.visited = 0;
    return [...allIndices(array.type.shape)].map((indices) => this.at(array, indices));
  }

  /** The elements, if they are few and rest on nothing but other small tensors, so that following them costs little. */
  ifFew(array: Value<TensorType>): Value[] | undefined {
    return this.areFew(array) ? this.of(array) : undefined;
  }

  private areFew(value: Value, depth = 0): boolean {
    if (!value.is(TensorType)) return true;
    const isSmall = value.type.isStatic && value.type.count <= FEW && depth < MOST_DEPTH;
    return memo(
      this.fewness,
      value,
      () => isSmall && (value.op?.operands ?? []).every((part) => this.areFew(part, depth + 1)),
    );
  }

  /** It is built right after the tensor, so it can be used wherever that can. */
  private at(array: Value, indices: Indices): Value {
    const { builder } = this;
    const elements = memo(this.known, array, () => new Map());
    return memo(elements, indices.join(), () =>
      builder.at(afterValue(array), () => {
        const isWorthIt = ++this.depth < MOST_DEPTH && ++this.visited < MOST_ELEMENTS_VISITED;
        const traced = isWorthIt ? this.trace(array.as(TensorType), indices) : undefined;
        this.depth--;
        return traced ?? builder.emit(tensor.Extract, { tensor: array, indices: indices.map((i) => builder.index(i)) });
      }),
    );
  }

  private trace(array: Value<TensorType>, indices: Indices): Value | undefined {
    const { op, type, constant } = array;
    if (!op || !type.isStatic) return undefined;
    const position = linearize(indices, type.shape);
    if (constant instanceof DenseAttr) return this.builder.constant(constant.attrAt(position), type.element);
    if (op.is(tensor.FromElements)) return op.elements[position];
    if (op.is(tensor.ExpandShape) || op.is(tensor.CollapseShape)) {
      const { isStatic, shape } = op.src.type;
      return isStatic ? this.at(op.src, delinearize(position, shape)) : undefined;
    }
    if (op.is(tensor.ExtractSlice)) {
      const { offsets, strides, source } = op;
      if (!offsets.every(isNumber) || !strides.every(isNumber) || source.type.rank !== type.rank) return undefined;
      const within = indices.map((i, dim) => offsets[dim] + i * strides[dim]);
      return this.at(source, within);
    }
    if (op.is(tensor.Concat)) {
      let rest = indices[op.dim];
      for (const input of op.inputs) {
        if (!input.type.isStatic) return undefined;
        if (rest < input.type.shape[op.dim]) return this.at(input, indices.with(op.dim, rest));
        rest -= input.type.shape[op.dim];
      }
    }
    const view = linalg.Structured.of(op);
    return view?.isStatic && view.inits.length === 1 ? this.unroll(view, indices) : undefined;
  }

  /** Runs the iterations of a structured op that write one element. */
  private unroll(view: linalg.StructuredOp, indices: Indices): Value | undefined {
    const outputLoops = view.initMaps[0].asDims();
    const steps = view.staticLoopRanges.map((size, loop) => (outputLoops?.includes(loop) ? 1 : size));
    if (!outputLoops || product(steps) > MOST_STEPS) return undefined;
    if (view.body.bodyOps.some(({ regions }) => regions.length > 0)) return undefined;
    let total = view.reads(view.initUses[0]) || product(steps) === 0 ? this.at(view.inits[0], indices) : undefined;
    for (const step of allIndices(steps)) {
      const counters = step.map((count, loop) => indices[outputLoops.indexOf(loop)] ?? count);
      const mapping = new Mapping();
      for (const use of view.inputUses.filter((input) => view.reads(input))) {
        const at = view.mapOf(use).evaluate(counters.map(BigInt))?.map(Number) ?? [];
        mapping.set(view.argOf(use), use.value.is(TensorType) ? this.at(use.value, at) : use.value);
      }
      if (total) mapping.set(view.initArgs[0], total);
      for (const op of view.body.bodyOps) mapping.setAll(op.results, this.replay(op, mapping, counters));
      total = mapping.get(view.yielded[0]);
    }
    return total;
  }

  private replay(op: Operation, mapping: Mapping, counters: Indices): readonly Value[] {
    const { builder } = this;
    if (op.is(linalg.Index)) return [builder.index(counters[op.dim])];
    if (op.is(cf.Assert) && constantInt(mapping.get(op.arg))) return [];
    if (op.is(tensor.Extract)) {
      const indices = mapping.getAll(op.indices).map(constantIndex);
      const { shape } = op.tensor.type;
      if (indices.every(isNumber) && indices.every((i, dim) => i >= 0 && i < shape[dim]))
        return [this.at(op.tensor, indices)];
    }
    return builder.cloneFolded(op, mapping);
  }
}
