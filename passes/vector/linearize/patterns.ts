/** Each op on vectors of several dims as one on flat vectors. */
import * as arith from '../../../dialects/arith/index.ts';
import * as ub from '../../../dialects/ub/index.ts';
import * as vector from '../../../dialects/vector/index.ts';
import {
  allIndices,
  anyOp,
  type ConversionPattern,
  type ConversionRewriter,
  DenseAttr,
  Dim,
  Elementwise,
  index,
  linearize,
  lowering,
  type Matched,
  type Mixed,
  type Operation,
  type OpMatcher,
  type PatternSpec,
  pattern,
  product,
  range,
  similarOp,
  type Type,
  type Value,
  VectorType,
  withTraits,
} from '../../../ir/index.ts';
import { leastSizes } from '../lowering/pieces.ts';

/** A vector with its elements in one dim. That can have only one scalable factor. */
export function flatType(type: Type): Type {
  if (!(type instanceof VectorType) || type.rank < 2 || type.dims.filter((dim) => dim.scalable).length > 1) return type;
  return type.withDims([Dim.get(product(leastSizes(type.dims)), type.isScalable)]);
}

function flattening<O, Match extends Matched>(
  name: string,
  root: OpMatcher<O>,
  spec: PatternSpec<O & Operation, Match, ConversionRewriter>,
): ConversionPattern {
  return pattern(name, root, spec);
}

const shapeOf = (value: Value): number[] => leastSizes(vector.dimsOf(value.type));

/** The flat lanes of a box, which may lack leading dims. */
function lanesOfBox(whole: Value, offsets: readonly number[], box: readonly number[]): number[] {
  const shape = shapeOf(whole);
  const lead = shape.length - box.length;
  return [...allIndices(box)].map((at) =>
    linearize(
      shape.map((_, dim) => (offsets[dim] ?? 0) + (at[dim - lead] ?? 0)),
      shape,
    ),
  );
}

function lanesAt(whole: vector.VectorValue, position: readonly Mixed[]): number[] | string {
  const offsets = position.filter((at) => typeof at === 'number').filter((at) => at >= 0);
  if (whole.type.isScalable) return 'it is scalable';
  return offsets.length === position.length
    ? lanesOfBox(whole, offsets, shapeOf(whole).slice(offsets.length))
    : 'its position is not known';
}

function takeLanes(
  lanes: readonly number[],
  rw: ConversionRewriter,
  { source, result }: { source: Value; result: Value },
): Value {
  const flat = rw.converted(source);
  return result.is(VectorType)
    ? rw.emit(vector.Shuffle, { v1: flat, v2: flat, mask: lanes })
    : vector.extract(rw, flat, lanes);
}

function replaceLanes(
  lanes: readonly number[],
  rw: ConversionRewriter,
  { valueToStore, dest }: { valueToStore: Value; dest: Value },
): Value {
  const [part, whole] = rw.convertedAll([valueToStore, dest]);
  if (!part.is(VectorType)) return vector.insert(rw, part, whole, lanes);
  const mask = range(product(shapeOf(dest)));
  for (const [i, lane] of lanes.entries()) mask[lane] = mask.length + i;
  return rw.emit(vector.Shuffle, { v1: whole, v2: part, mask });
}

/** For ops that treat all lanes alike. */
function sameOp(rw: ConversionRewriter, op: Operation): Operation {
  return rw.insert(
    similarOp(
      op,
      rw.convertedAll(op.operands),
      op.results.map(({ type }) => flatType(type)),
    ),
  );
}

const isOneRow = ({ dims }: VectorType): boolean => dims.slice(0, -1).every((dim) => dim.isUnit);

export const linearizePatterns: readonly ConversionPattern[] = [
  lowering(
    'linearize-elementwise',
    anyOp(
      withTraits(Elementwise),
      ub.Poison,
      vector.BitCast,
      vector.ToElements,
      vector.FromElements,
      vector.Interleave,
      vector.Deinterleave,
    ),
    (op, rw: ConversionRewriter) => sameOp(rw, op),
  ),
  lowering('linearize-shape-cast', vector.ShapeCast, (op, rw: ConversionRewriter) =>
    vector.shapeCast(rw, rw.converted(op.source), vector.dimsOf(flatType(op.result.type))),
  ),
  flattening('linearize-constant', arith.Constant, {
    match: ({ value }) => (value instanceof DenseAttr ? value : 'its elements are not at hand'),
    rewrite(value, rw, { result }) {
      const type = VectorType.get(vector.dimsOf(flatType(result.type)), value.type.element);
      return rw.constant(value.withType(type), type);
    },
  }),
  flattening('linearize-broadcast', vector.Broadcast, {
    match: ({ source }) => vector.dimsOf(source.type).every((dim) => dim.isUnit) || 'it repeats more than one element',
    rewrite: (_, rw, op) => sameOp(rw, op),
  }),
  flattening('linearize-extract', vector.Extract, {
    match: (op) => lanesAt(op.source, op.position),
    rewrite: takeLanes,
  }),
  flattening('linearize-insert', vector.Insert, {
    match: (op) => lanesAt(op.dest, op.position),
    rewrite: replaceLanes,
  }),
  flattening('linearize-extract-slice', vector.ExtractStridedSlice, {
    match: ({ source, offsets, result }) =>
      source.type.isScalable ? 'it is scalable' : lanesOfBox(source, offsets, shapeOf(result)),
    rewrite: takeLanes,
  }),
  flattening('linearize-insert-slice', vector.InsertStridedSlice, {
    match: ({ valueToStore, dest, offsets }) =>
      dest.type.isScalable ? 'it is scalable' : lanesOfBox(dest, offsets, shapeOf(valueToStore)),
    rewrite: replaceLanes,
  }),
  lowering('linearize-shuffle', vector.Shuffle, (op, rw: ConversionRewriter) => {
    const row = range(product(shapeOf(op.v1).slice(1)));
    const [v1, v2] = rw.convertedAll(op.operands);
    return rw.emit(vector.Shuffle, {
      v1,
      v2,
      mask: op.mask.flatMap((picked) => row.map((lane) => (picked < 0 ? picked : picked * row.length + lane))),
    });
  }),
  flattening('linearize-create-mask', vector.CreateMask, {
    match: ({ result }) => isOneRow(result.type) || 'it has several rows',
    rewrite(_, rw, { operands, result }) {
      // True is all ones, so the bound of the row stays only if every outer bound is positive.
      const bound = operands.slice(0, -1).reduce(
        (rhs: Value, outer) => {
          const isOn = rw.fold(arith.CmpI, { predicate: 'sgt', lhs: outer, rhs: rw.index(0) });
          return rw.fold(arith.AndI, { lhs: rw.fold(arith.IndexCast, { in: isOn, out: index }), rhs });
        },
        operands[operands.length - 1],
      );
      return vector.createMask(rw, [bound], result.type.dims.slice(-1));
    },
  }),
  flattening('linearize-access', anyOp(vector.Load, vector.Store), {
    match(op) {
      const { type } = op.is(vector.Load) ? op.result : op.valueToStore;
      return (isOneRow(type) && op.base.type.element === type.element) || 'it has several rows, or a buffer of vectors';
    },
    rewrite(_, rw, op) {
      if (op.is(vector.Load)) return rw.recreate(op, { result: flatType(op.result.type) });
      return rw.recreate(op, { valueToStore: rw.converted(op.valueToStore) });
    },
  }),
];
