/** Simplifies `vector.insert`, `vector.to_elements` and `vector.from_elements`. */
import {
  allIndices,
  canonical,
  constantIndex,
  delinearize,
  linearize,
  PoisonAttr,
  product,
  sameElements,
  sameIndices,
  update,
  type Value,
  VectorType,
} from '../../../ir/index.ts';
import { broadcast, extract, shapeCast } from '../builders.ts';
import { Extract, FromElements, Insert, type InsertOp, POISON_INDEX, ToElements } from '../elements.ts';
import { Broadcast, isBroadcastable } from '../shapes.ts';
import {
  commonSplat,
  foldConstants,
  isCheapToCopy,
  splatSource,
  staticPosition,
  withConstantIndices,
} from './sources.ts';

Insert.extend({
  fold(op) {
    const { valueToStore, dest, position } = op;
    if (position.length === 0 && valueToStore.type === dest.type) return valueToStore;
    if (position.some((at) => constantIndex(at) === POISON_INDEX)) return PoisonAttr.instance;
    const folded = withConstantIndices(position, dest.type);
    const updated = folded && update(op, { position: folded });
    const earlier = dest.producer(Insert);
    if (earlier && earlier.dest !== dest && sameIndices(earlier.position, op.position))
      return update(op, { dest: earlier.dest });
    return (isCheapToCopy(dest) ? foldConstants(op) : undefined) ?? updated;
  },
});

/** insert x, y[0] : vector<4> into vector<1x4>  =>  broadcast x */
canonical('insert-everything', Insert, {
  match: ({ valueToStore, dest: { type }, position }) =>
    valueToStore.is(VectorType) &&
    isBroadcastable(valueToStore.type, type) &&
    position.every((_, dim) => type.dims[dim].isUnit)
      ? true
      : 'it is no vector that replaces every element',
  rewrite: (_, rw, op) => broadcast(rw, op.valueToStore, op.dest.type),
});

/** insert (broadcast s), (broadcast s)[a]  =>  broadcast s */
canonical('insert-splat-into-splat', Insert, {
  match: (op) => commonSplat(op.valueToStore, op.dest),
  rewrite: (scalar, rw, op) => broadcast(rw, scalar, op.dest.type),
});

/** An insertion and the row-major position at which it starts. */
interface Piece {
  readonly value: Value;
  readonly start: number;
}

/** The insertions up to `last` that still show in it, latest first, if they leave nothing of the first destination. */
function coveringPieces(last: InsertOp, shape: readonly number[]): Piece[] | string {
  const pieces: Piece[] = [];
  const written = new Set<number>();
  let insert: InsertOp | undefined = last;
  while (insert) {
    const position = staticPosition(insert.position);
    if (!position) return 'a position is not known';
    const count = product(shape.slice(position.length));
    const { valueToStore: value, dest }: InsertOp = insert;
    if (value.is(VectorType) && value.type.fixedCount !== count) return 'a value does not fit its place';
    const start = linearize(position, shape.slice(0, position.length)) * count;
    const before = written.size;
    for (let lane = start; lane < start + count; lane++) written.add(lane);
    if (written.size > before) pieces.push({ value, start });
    if (written.size === product(shape)) return pieces;
    insert = dest.hasOneUse && dest.op !== last ? dest.producer(Insert) : undefined;
  }
  return 'the chain leaves some elements as they were';
}

/** Longer vectors are not worth spelling out element by element. */
const MOST_SPELLED_ELEMENTS = 1 << 16;

/** insert b, (insert a, x[0])[1] : vector<2>  =>  from_elements a, b */
canonical('inserts-to-elements', Insert, {
  match(op) {
    const shape = op.dest.type.fixedShape;
    if (!shape || product(shape) > MOST_SPELLED_ELEMENTS) return 'the vector is scalable or very long';
    if (op.result.users.some((user) => user.is(Insert) && user.dest === op.result)) return 'the chain goes on';
    return coveringPieces(op, shape);
  },
  rewrite(pieces, rw, op) {
    const elements: Value[] = [];
    for (const { value, start } of pieces.toReversed()) {
      const scalars = value.is(VectorType) ? rw.create(ToElements, { source: value }).elements : [value];
      for (const [i, scalar] of scalars.entries()) elements[start + i] = scalar;
    }
    return rw.create(FromElements, { elements, dest: op.dest.type });
  },
});

ToElements.extend({
  fold({ source, elements }) {
    const scalar = splatSource(source);
    return scalar ? elements.map(() => scalar) : source.producer(FromElements)?.elements;
  },
});

/** to_elements (broadcast x)  =>  the elements of x, repeated */
canonical('elements-of-broadcast', ToElements, {
  match(op) {
    const source = op.source.producer(Broadcast)?.source;
    return source?.is(VectorType) && !op.source.type.isScalable
      ? source
      : 'the source is no fixed broadcast of a vector';
  },
  rewrite(source, rw, op) {
    const { elements } = rw.create(ToElements, { source });
    const shape = source.type.shapeAt(1);
    const lead = op.source.type.rank - shape.length;
    return [...allIndices(op.source.type.shapeAt(1))].map(
      (lane) =>
        elements[
          linearize(
            shape.map((size, dim) => lane[lead + dim] % size),
            shape,
          )
        ],
    );
  },
});

FromElements.extend({
  fold(op) {
    const split = op.elements[0].producer(ToElements);
    return split?.source.type === op.dest.type && sameElements(split.elements, op.elements)
      ? split.source
      : foldConstants(op);
  },
});

/** from_elements a, a, a  =>  broadcast a */
canonical('equal-elements-to-broadcast', FromElements, {
  match: ({ elements }) => (elements.every((element) => element === elements[0]) ? elements[0] : 'the elements differ'),
  rewrite: (scalar, rw, op) => broadcast(rw, scalar, op.dest.type),
});

/** from_elements x[1, 0], x[1, 1]  =>  shape_cast (extract x[1]) */
canonical('extracted-elements-to-shape-cast', FromElements, {
  match({ elements }) {
    const source = elements[0].producer(Extract)?.source;
    const shape = source?.type.fixedShape;
    if (!source || !shape || elements.length === 1) return 'the elements are not extracted from a fixed vector';
    const lanes = elements.map((element) => {
      const from = element.producer(Extract);
      const position = from?.source === source ? staticPosition(from.position) : undefined;
      return position?.length === shape.length ? linearize(position, shape) : Number.NaN;
    });
    const depth = shape.findIndex((_, dim) => product(shape.slice(dim)) === elements.length);
    if (depth < 0 || lanes[0] % elements.length !== 0 || !lanes.every((lane, i) => lane === lanes[0] + i)) {
      return 'the elements are not whole rows of one vector, in order';
    }
    return { source, position: delinearize(lanes[0], shape).slice(0, depth) };
  },
  rewrite: ({ source, position }, rw, op) =>
    shapeCast(rw, position.length > 0 ? extract(rw, source, position) : source, op.dest.type),
});
