import {
  applyPermutation,
  canonical,
  constantIndex,
  DenseAttr,
  type Dim,
  delinearize,
  type Folded,
  invertPermutation,
  isPoison,
  linearize,
  type Mixed,
  PoisonAttr,
  product,
  range,
  sameElements,
  update,
  type Value,
  VectorType,
} from '../../../ir/index.ts';
import { broadcast, shapeCast } from '../builders.ts';
import { Extract, type ExtractOp, FromElements, Insert, POISON_INDEX, typeAt } from '../elements.ts';
import { boundState } from '../known-masks.ts';
import { CreateMask } from '../masks.ts';
import { haveSameCount, isBroadcastable, rowCount, ShapeCast, Shuffle, Transpose } from '../shapes.ts';
import { ExtractStridedSlice, InsertStridedSlice } from '../slices.ts';
import { dimsOf } from '../types.ts';
import { broadcastSource, foldConstants, foldUniform, staticPosition, withConstantIndices } from './sources.ts';

/** Extracts from another vector, if that gives the same type. */
function redirect(op: ExtractOp, source: Value, position: readonly Mixed[]): Folded {
  if (position.length === 0 && source.type === op.result.type) return source;
  if (source === op.source || !source.is(VectorType) || position.length > source.type.rank) return undefined;
  return typeAt(source.type, position.length) === op.result.type ? update(op, { source, position }) : undefined;
}

function foldTrivial(op: ExtractOp): Folded {
  const { source, position, result } = op;
  if (position.length === 0 && source.type === result.type) return source;
  if (isPoison(source) || position.some((at) => constantIndex(at) === POISON_INDEX)) return PoisonAttr.instance;
  const { constant } = source;
  if (constant instanceof DenseAttr && constant.isSplat) {
    return result.is(VectorType) ? foldUniform(source, result.type) : constant.attrAt(0);
  }
  return foldConstants(op);
}

/** extract (extract x[a])[b]  =>  extract x[a, b] */
function foldOfExtract(op: ExtractOp, position: readonly number[]): Folded {
  const inner = op.source.producer(Extract);
  const outer = inner && staticPosition(inner.position);
  return outer && redirect(op, inner.source, [...outer, ...position]);
}

/** Looks through transposes, and through insertions elsewhere, for the vector that the elements come from. */
function foldOfInsertsAndTransposes(op: ExtractOp, position: readonly number[]): Folded {
  // A dim that is taken whole gets a negative tag, to be followed through the transposes.
  const tags = range(op.source.type.rank - position.length).map((dim) => -1 - dim);
  let place = [...position, ...tags];
  const takeFrom = (source: Value, rest: readonly number[]): Folded => {
    const depth = rest.length - tags.length;
    return depth >= 0 && sameElements(rest.slice(depth), tags) ? redirect(op, source, rest.slice(0, depth)) : undefined;
  };
  // In unreachable code, the chain can be a cycle.
  for (let vector: Value = op.source, seen = new Set<Value>(); !seen.has(vector); ) {
    seen.add(vector);
    const transpose = vector.producer(Transpose);
    const insert = vector.producer(Insert);
    if (transpose) {
      place = applyPermutation(place, invertPermutation(transpose.permutation));
      vector = transpose.vector;
    } else if (insert) {
      const inserted = staticPosition(insert.position);
      if (inserted?.every((at, dim) => at === place[dim]))
        return takeFrom(insert.valueToStore, place.slice(inserted.length));
      if (!inserted?.some((at, dim) => place[dim] >= 0 && place[dim] !== at)) return undefined;
      vector = insert.dest;
    } else return takeFrom(vector, place);
  }
  return undefined;
}

/** extract (broadcast x)[a, b]  =>  extract x[b] */
function foldOfBroadcast(op: ExtractOp): Folded {
  const source = broadcastSource(op.source);
  if (!source || source.type === op.result.type) return source;
  const dims = dimsOf(source.type);
  const kept = op.position.slice(op.source.type.rank - dims.length);
  return redirect(
    op,
    source,
    kept.map((at, dim) => (dims[dim].isUnit ? 0 : at)),
  );
}

/** extract (shuffle x, y [.., i, ..])[n]  =>  extract x[i] */
function foldOfShuffle(op: ExtractOp, position: readonly number[]): Folded {
  const shuffle = op.source.producer(Shuffle);
  if (shuffle?.v1.type.rank !== 1 || position.length !== 1) return undefined;
  const [picked, count] = [shuffle.mask[position[0]], rowCount(shuffle.v1.type)];
  if (picked === POISON_INDEX) return PoisonAttr.instance;
  return picked < count ? redirect(op, shuffle.v1, [picked]) : redirect(op, shuffle.v2, [picked - count]);
}

/** extract (shape_cast x)[a]  =>  extract x[b], where both positions are the same in row-major order. */
function foldOfShapeCast(op: ExtractOp, position: readonly number[]): Folded {
  const source = op.source.producer(ShapeCast)?.source;
  const depth = source ? source.type.rank - (op.source.type.rank - position.length) : -1;
  if (!source || depth < 0) return undefined;
  const [from, to] = [op.source.type.dims.slice(0, position.length), source.type.dims.slice(0, depth)];
  const hasFixedStrides = (dims: readonly Dim[]): boolean => dims.every((dim, i) => i === 0 || !dim.scalable);
  const sizes = (dims: readonly Dim[]): number[] => dims.map((dim) => dim.min);
  const linear = linearize(position, sizes(from));
  if (linear > 0 && !(hasFixedStrides(from) && hasFixedStrides(to))) return undefined;
  return redirect(op, source, delinearize(linear, sizes(to)));
}

/** extract (extract_strided_slice x at o)[a]  =>  extract x[a + o] */
function foldOfSlice(op: ExtractOp, position: readonly number[]): Folded {
  const slice = op.source.producer(ExtractStridedSlice);
  return (
    slice &&
    redirect(
      op,
      slice.source,
      position.map((at, dim) => at + (slice.offsets[dim] ?? 0)),
    )
  );
}

/** extract (insert_strided_slice x, y at o)[a]  =>  extract x[a - o] */
function foldOfInsertedSlice(op: ExtractOp, position: readonly number[]): Folded {
  let insert = op.source.producer(InsertStridedSlice);
  for (const seen = new Set(); insert && !seen.has(insert); insert = insert.dest.producer(InsertStridedSlice)) {
    seen.add(insert);
    const { offsets, valueToStore: part } = insert;
    const lead = offsets.length - part.type.rank;
    const within = position.map((at, dim) => at - offsets[dim]);
    if (within.some((at, dim) => at < 0 || at >= (part.type.dims[dim - lead]?.min ?? 1))) continue;
    return position.length < lead ? undefined : redirect(op, part, within.slice(lead));
  }
  return undefined;
}

/** The operands of a `vector.from_elements` that an extraction takes. */
function elementsAt({ source }: ExtractOp, position: readonly number[]): readonly Value[] | undefined {
  const shape = source.type.shapeAt(1);
  const count = product(shape.slice(position.length));
  const start = linearize(position, shape.slice(0, position.length)) * count;
  return source.producer(FromElements)?.elements.slice(start, start + count);
}

function foldAtKnownPosition(op: ExtractOp): Folded {
  const position = staticPosition(op.position);
  if (!position) return undefined;
  return (
    foldOfExtract(op, position) ??
    foldOfInsertsAndTransposes(op, position) ??
    foldOfShuffle(op, position) ??
    foldOfShapeCast(op, position) ??
    foldOfSlice(op, position) ??
    foldOfInsertedSlice(op, position) ??
    (op.result.is(VectorType) ? undefined : elementsAt(op, position)?.[0])
  );
}

Extract.extend({
  fold(op) {
    const position = withConstantIndices(op.position, op.source.type);
    const updated = position && update(op, { position });
    return foldTrivial(op) ?? foldOfBroadcast(op) ?? foldAtKnownPosition(op) ?? updated;
  },
});

/** extract (broadcast x)[a]  =>  broadcast x */
canonical('extract-of-broadcast', Extract, {
  match({ source: vector, result: { type } }) {
    const source = broadcastSource(vector);
    if (!source) return 'the source is not a broadcast';
    return type instanceof VectorType && isBroadcastable(source.type, type)
      ? { source, type }
      : 'the result is no broadcast of its source';
  },
  rewrite: ({ source, type }, rw) => broadcast(rw, source, type),
});

/** extract (create_mask 3, n)[1]  =>  create_mask n */
canonical('extract-of-create-mask', Extract, {
  match({ source, position, result: { type } }) {
    const bounds = source.producer(CreateMask)?.operands;
    if (!bounds || !(type instanceof VectorType) || position.length >= source.type.rank)
      return 'it takes no row of a created mask';
    const states = position.map((at, dim) => {
      const bound = constantIndex(bounds[dim]);
      if (typeof at !== 'number' || bound === undefined) return boundState(bounds[dim], source.type.dims[dim]);
      return at < bound ? 'all-true' : 'all-false';
    });
    if (states.includes('all-false') || bounds.some((bound) => (constantIndex(bound) ?? 1) <= 0))
      return { bounds: undefined };
    return states.includes('unknown') ? 'the row may be on or off' : { bounds: bounds.slice(position.length) };
  },
  rewrite: ({ bounds }, rw, { result: { type } }) =>
    bounds ? rw.create(CreateMask, { operands: bounds, result: type }) : rw.constant(0n, type),
});

/** extract (shape_cast x)[0]  =>  shape_cast x, if it takes every element. */
canonical('extract-all-of-shape-cast', Extract, {
  match({ source: vector, result: { type } }) {
    const source = vector.producer(ShapeCast)?.source;
    if (!source) return 'the source is not a shape cast';
    return type instanceof VectorType && haveSameCount(source.type, type)
      ? { source, type }
      : 'it takes only some elements';
  },
  rewrite: ({ source, type }, rw) => shapeCast(rw, source, type),
});

/** extract (from_elements a, b, c, d)[1]  =>  from_elements c, d */
canonical('extract-row-of-elements', Extract, {
  match(op) {
    const position = staticPosition(op.position);
    if (!position || !op.result.is(VectorType)) return 'it takes no row at a known position';
    return elementsAt(op, position) ?? 'the source is not made from elements';
  },
  rewrite: (elements, rw, op) => rw.create(FromElements, { elements, dest: op.result.type }),
});
