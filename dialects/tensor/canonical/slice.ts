/** Canonical forms of slices: what constants and casts know moves into the types. */
import { before, canonical, index, isDynamic, type Operation, staticPart, TensorType } from '../../../ir/index.ts';
import {
  checkSliceInBounds,
  foldSliceConstants,
  type Slice,
  sliceOf,
  withDims,
  withoutDims,
} from '../../common/slices.ts';
import { Cast, castTo, refinesSource, uncast } from '../casts.ts';
import {
  AnyInsertSlice,
  type AnyInsertSliceOp,
  droppedDimsOf,
  ExtractSlice,
  type ExtractSliceOp,
  extractSlice,
  InsertSlice,
} from '../slices.ts';

/** The op's slice with the static sizes of `part`, a more static type of what it reads or writes. */
function refinedSlice(op: ExtractSliceOp | AnyInsertSliceOp, part: TensorType): Slice {
  const shape = withDims(part.shape, droppedDimsOf(op), 1);
  return { ...sliceOf(op), sizes: op.sizes.map((size, dim) => (isDynamic(shape[dim]) ? size : shape[dim])) };
}

const hasConstantIndex = (op: Operation): boolean =>
  op.operands.some((operand) => operand.type === index && operand.constant);

/** extract_slice x[%c0] [%c4] : tensor<?>  =>  cast (extract_slice x[0] [4] : tensor<4>) */
canonical('static-extract-slice', ExtractSlice, {
  match: (op) => foldSliceConstants(op, op.source.type.shape),
  rewrite: (slice, rw, op) => castTo(rw, extractSlice(rw, op.source, slice, droppedDimsOf(op)), op.result.type),
});

/** extract_slice (cast x)  =>  extract_slice x */
canonical('extract-slice-of-cast', ExtractSlice, {
  match(op) {
    const source = uncast(op.source);
    if (!source) return 'the source is not a cast that forgets sizes';
    return hasConstantIndex(op) ? 'constants are folded first' : (checkSliceInBounds(op, source.type.shape) ?? source);
  },
  rewrite: (source, rw, op) => rw.recreate(op, { source }),
});

/** cast (extract_slice x[0] [%n]) to tensor<4>  =>  extract_slice x[0] [4] */
canonical('cast-of-extract-slice', Cast, {
  match(op) {
    const extract = op.source.producer(ExtractSlice);
    if (!extract || !refinesSource(op)) return 'the cast does not refine a slice';
    const slice = refinedSlice(extract, op.dest.as(TensorType).type);
    return checkSliceInBounds(slice, extract.source.type.shape) ?? { source: extract.source, ...slice };
  },
  rewrite: (fields, rw, op) => rw.create(ExtractSlice, { ...fields, result: op.dest.type }),
});

/** insert_slice s into d[%c0] [%c4]  =>  insert_slice (cast s) into d[0] [4] */
canonical('static-insert-slice', AnyInsertSlice, {
  match: (op) => foldSliceConstants(op, op.dest.type.shape),
  rewrite(slice, rw, op) {
    const type = op.source.type.withShape(withoutDims(staticPart(slice.sizes), droppedDimsOf(op)));
    // The region of parallel insertions holds nothing else.
    const anchor = (op.results.length === 0 && op.parentOp) || op;
    const source = rw.at(before(anchor), () => castTo(rw, op.source, type));
    return rw.recreate(op, { source, ...slice });
  },
});

/** insert_slice (cast s) into (cast d)  =>  cast (insert_slice s into d) */
canonical('insert-slice-of-casts', AnyInsertSlice, {
  match(op) {
    const [source, dest] = [uncast(op.source) ?? op.source, uncast(op.dest) ?? op.dest];
    if (source === op.source && dest === op.dest) return 'no operand is a cast that forgets sizes';
    if (hasConstantIndex(op)) return 'constants are folded first';
    const slice = refinedSlice(op, source.type);
    return checkSliceInBounds(slice, dest.type.shape) ?? { source, dest, ...slice };
  },
  rewrite: (fields, rw, op) =>
    op.results.length === 0 ? rw.recreate(op, fields) : castTo(rw, rw.emit(InsertSlice, fields), op.dest.type),
});
