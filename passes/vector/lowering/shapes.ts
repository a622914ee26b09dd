/** Shape casts and broadcasts as extracts and inserts. */
import * as vector from '../../../dialects/vector/index.ts';
import {
  type Builder,
  Dim,
  delinearize,
  gcd,
  pattern,
  product,
  range,
  type Value,
  VectorType,
} from '../../../ir/index.ts';
import { areFixed, assemble, leastSizes, pieceAt, poisonOf, withPiece } from './pieces.ts';

/** The dims of the two sides of a shape cast, without the trailing ones that they share. */
interface Reshaping {
  readonly from: readonly Dim[];
  readonly to: readonly Dim[];
  readonly shared: readonly Dim[];
}

function reshapingOf({ source, result }: vector.ShapeCastOp): Reshaping | string {
  const [from, to] = [[...source.type.dims], [...result.type.dims]];
  while (from.length > 0 && from.at(-1) === to.at(-1)) {
    from.pop();
    to.pop();
  }
  const shared = source.type.dims.slice(from.length);
  const works = [from, to].every((dims) => areFixed(shared.length === 0 ? dims.slice(0, -1) : dims));
  return works ? { from, to, shared } : 'a scalable dim is not the last';
}

/** Cuts the rows of the source into runs that also divide those of the result, and joins them again. */
function regroupRuns(b: Builder, op: vector.ShapeCastOp, { from, to, shared }: Reshaping, run: number): Value {
  const [given, wanted] = [from[from.length - 1], to[to.length - 1]];
  const sourceRows: Value[] = [];
  const runAt = (start: number): Value => {
    const [count, offset] = [Math.floor(start / given.min), start % given.min];
    sourceRows[count] ??= pieceAt(b, op.source, delinearize(count, leastSizes(from.slice(0, -1))));
    const source = sourceRows[count];
    if (run === given.min) return source;
    if (!given.scalable) return vector.extractSlice(b, source, [offset], [run]);
    return b.emit(vector.ScalableExtract, {
      source,
      pos: offset,
      result: op.source.type.withDims([Dim.get(run, true)]),
    });
  };
  let start = 0;
  return assemble(b, poisonOf(b, op.result.type), to.length - 1, () => {
    let row = poisonOf(b, op.result.type.withDims([wanted, ...shared]));
    for (let pos = 0; pos < wanted.min; pos += run, start += run) {
      const valueToStore = runAt(start);
      if (run === wanted.min) row = valueToStore;
      else if (wanted.scalable) row = b.emit(vector.ScalableInsert, { valueToStore, dest: row, pos });
      else row = vector.insertSlice(b, valueToStore, row, [pos, ...shared.map(() => 0)]);
    }
    return row;
  });
}

function movePieces(reshaping: Reshaping, b: Builder, op: vector.ShapeCastOp): Value {
  const { from, to } = reshaping;
  const run = gcd(from.at(-1)?.min ?? 1, to.at(-1)?.min ?? 1);
  if (run > 1 || !areFixed(from)) return regroupRuns(b, op, reshaping, run);
  const [given, wanted] = [leastSizes(from), leastSizes(to)];
  return range(product(given)).reduce(
    (whole, i) => withPiece(b, whole, delinearize(i, wanted), pieceAt(b, op.source, delinearize(i, given))),
    poisonOf(b, op.result.type),
  );
}

/** shape_cast(v)  =>  moves of the largest pieces that both shapes are made of */
export const shapeCastToMoves = pattern('shape-cast-to-moves', vector.ShapeCast, {
  match: reshapingOf,
  rewrite: movePieces,
});

/** shape_cast v : 2x4 to 4x2  =>  extracts and inserts, only where the length of the rows changes */
export const regroupRows = pattern('regroup-rows', vector.ShapeCast, {
  match: (op) => (op.source.type.dims.at(-1) === op.result.type.dims.at(-1) ? 'it keeps its rows' : reshapingOf(op)),
  rewrite: movePieces,
});

/** broadcast(v)  =>  an insert for each row, until only broadcasts of scalars are left */
export const broadcastToRows = pattern('broadcast-to-rows', vector.Broadcast, {
  match({ source, vector: { type } }) {
    if (!source.is(VectorType)) return 'it repeats a scalar';
    return (source.type.fixedCount === 1 && type.rank <= 1) || !type.dims[0].scalable
      ? source
      : 'its rows cannot be counted';
  },
  rewrite(source, rw, { vector: { type } }) {
    const { dims, rank, fixedCount } = source.type;
    if (fixedCount === 1 && type.rank <= 1)
      return vector.broadcast(
        rw,
        vector.extract(
          rw,
          source,
          dims.map(() => 0),
        ),
        type,
      );
    if (source.type === type) return source;
    const rowFrom = (part: Value): Value => vector.broadcast(rw, part, type.dims.slice(1));
    let repeated = rank < type.rank ? rowFrom(source) : undefined;
    const start = poisonOf(rw, type);
    if (dims[0] !== type.dims[0]) repeated ??= rowFrom(vector.extract(rw, source, [0]));
    return assemble(rw, start, 1, (row) => repeated ?? rowFrom(vector.extract(rw, source, row)));
  },
});
