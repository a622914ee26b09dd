/** Moves broadcasts and transposes after the arithmetic that uses them, and extracts before it, so that it does less. */
import * as arith from '../../../dialects/arith/index.ts';
import * as memref from '../../../dialects/memref/index.ts';
import * as vector from '../../../dialects/vector/index.ts';
import {
  type Builder,
  before,
  constantIndex,
  constantSplat,
  Dominance,
  Elementwise,
  elementTypeOf,
  i1,
  invertPermutation,
  type Operation,
  type Pattern,
  pattern,
  sameElements,
  similarOp,
  type Type,
  type Value,
  VectorType,
  withElementType,
  withTraits,
} from '../../../ir/index.ts';

const elementwise = withTraits(Elementwise);

const givesOneVector = (op: Operation): boolean => op.results.length === 1 && op.results[0].is(VectorType);
const vectorOperands = (op: Operation): Value[] => op.operands.filter((operand) => operand.is(VectorType));

/** The op on other vectors, which have the shape of `model`. A scalar operand, such as a condition, stays. */
function applyTo(b: Builder, op: Operation, model: Type, convert: (operand: Value) => Value): Value {
  const operands = op.operands.map((operand) => (operand.is(VectorType) ? convert(operand) : operand));
  return b.insert(similarOp(op, operands, [withElementType(model, elementTypeOf(op.results[0].type))])).results[0];
}

/** add(broadcast(a), broadcast(b))  =>  broadcast(add(a, b)) */
const sinkBroadcasts = pattern('sink-broadcasts', elementwise, {
  match(op) {
    if (!givesOneVector(op)) return 'it does not give one vector';
    const sources = vectorOperands(op)
      .filter((operand) => !constantSplat(operand))
      .map((operand) => operand.producer(vector.Broadcast)?.source.type);
    const [model] = sources;
    const isAlike = (type: Type | undefined): boolean =>
      type !== undefined && withElementType(type, i1) === withElementType(model ?? i1, i1);
    if (!model || !sources.every(isAlike)) return 'its operands are not broadcasts from one shape';
    return op.is(vector.FMA) && !(model instanceof VectorType) ? 'it takes no scalars' : model;
  },
  rewrite(model, rw, op) {
    const narrow = (operand: Value): Value => {
      const splat = constantSplat(operand);
      if (!splat) return operand.op?.operands[0] ?? operand;
      const type = withElementType(model, elementTypeOf(operand.type));
      return rw.constant(type instanceof VectorType ? splat.withType(type) : splat.attrAt(0), type);
    };
    return vector.broadcast(rw, applyTo(rw, op, model, narrow), op.results[0].as(VectorType).type);
  },
});

/** add(transpose(a), transpose(b))  =>  transpose(add(a, b)) */
const sinkTransposes = pattern('sink-transposes', elementwise, {
  match(op) {
    if (!givesOneVector(op)) return 'it does not give one vector';
    const [first, ...others] = vectorOperands(op)
      .filter((operand) => !operand.constant)
      .map((operand) => operand.producer(vector.Transpose));
    const isShared = first && others.every((other) => other && sameElements(other.permutation, first.permutation));
    if (!isShared) return 'its operands are not transposed alike';
    // Transposing its other constants would give an op of this very form.
    return [first, ...others].every((transpose) => transpose?.vector.constant)
      ? 'all its operands are constants'
      : first;
  },
  rewrite({ vector: model, permutation }, rw, op) {
    const untransposed = (operand: Value): Value =>
      operand.producer(vector.Transpose)?.vector ?? vector.transpose(rw, operand, invertPermutation(permutation));
    return vector.transpose(rw, applyTo(rw, op, model.type, untransposed), permutation);
  },
});

/** extract(add(a, b))  =>  add(extract(a), extract(b)) */
const hoistExtract = pattern('hoist-extract', vector.Extract, {
  match({ source, position, result }) {
    const op = source.producer(elementwise);
    if (!op || !givesOneVector(op) || !source.hasOneUse) return 'its source is no elementwise op with one use';
    if (op.is(vector.FMA)) return 'a fused multiply-add takes no scalars';
    if (result.type !== vector.typeAt(source.type, position.length)) return 'it changes between a scalar and a vector';
    // Out of bounds, an extract gives poison, which a division must not be given.
    return position.every((at) => typeof at === 'number' && at >= 0) ? op : 'its position is not known';
  },
  rewrite: (op, rw, { position, result }) =>
    rw.at(before(op), () => applyTo(rw, op, result.type, (operand) => vector.extract(rw, operand, position))),
});

/** extract(load(m, i), j)  =>  load(m, i + j), where the load stood */
const narrowLoad = pattern('narrow-load', vector.Extract, {
  match({ source, position, result }) {
    const load = source.producer(vector.Load);
    if (!load || !source.hasOneUse) return 'its source is no load with one use';
    if (source.type.isScalable) return 'the load is scalable';
    const { element, rank } = load.base.type;
    if (element instanceof VectorType || rank < source.type.rank) return 'the buffer lacks some of its dims';
    if (vector.elementBits(element) % 8 !== 0) return 'the elements are not whole bytes';
    if (result.type !== vector.typeAt(source.type, position.length)) return 'it changes between a scalar and a vector';
    const dominance = new Dominance();
    return position.every((at) => (typeof at === 'number' ? at >= 0 : dominance.valueDominates(at, load)))
      ? load
      : 'its position is not known at the load';
  },
  rewrite(load, rw, { position, result }) {
    const { base, nontemporal } = load;
    const lead = base.type.rank - load.result.type.rank;
    rw.focus(load);
    const indices = load.indices.map((lhs, dim) => {
      const offset = position[dim - lead] ?? 0;
      return constantIndex(offset) === 0
        ? lhs
        : rw.emit(arith.AddI, { lhs, rhs: rw.index(offset), overflowFlags: ['nsw'] });
    });
    return result.is(VectorType)
      ? rw.emit(vector.Load, { base, indices, nontemporal, result: result.type })
      : rw.emit(memref.Load, { memref: base, indices, nontemporal });
  },
});

/** store(broadcast(x) : vector<1>)  =>  store(x) */
const narrowStore = pattern('narrow-store', vector.Store, {
  match({ valueToStore, base }) {
    if (valueToStore.type.fixedCount !== 1 || base.type.element instanceof VectorType)
      return 'it does not store one scalar';
    return (
      (valueToStore.hasOneUse && valueToStore.producer(vector.Broadcast)?.source) ||
      'its value is no broadcast with one use'
    );
  },
  rewrite: (value, rw, op) =>
    value.is(VectorType)
      ? rw.recreate(op, { valueToStore: value })
      : rw.create(memref.Store, { value, memref: op.base, indices: op.indices, nontemporal: op.nontemporal }),
});

export const sinkPatterns: readonly Pattern[] = [sinkTransposes, sinkBroadcasts, hoistExtract];
export const narrowAccessPatterns: readonly Pattern[] = [narrowLoad, narrowStore];
