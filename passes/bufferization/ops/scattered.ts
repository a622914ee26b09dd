/**
 * The distances of a gather or a scatter count through a tensor in row-major order, and may lead into other rows. In a
 * buffer they count through memory, which is the same only if its rows follow each other.
 */
import * as arith from '../../../dialects/arith/index.ts';
import * as memref from '../../../dialects/memref/index.ts';
import * as vector from '../../../dialects/vector/index.ts';
import { type Builder, before, index, MemRefType, range, type Value } from '../../../ir/index.ts';
import { Bufferizable, type BufferRewriter } from '../interface.ts';

interface Place {
  readonly base: Value;
  readonly offsets: readonly Value[];
  readonly indices: Value;
}

/** The same elements, as distances in the memory that lies behind a strided buffer. */
function placeInMemory(b: Builder, source: Value, op: vector.ScatteredOp): Place {
  const { offset, sizes: given, strides } = b.create(memref.ExtractStridedMetadata, { source });
  const add = (lhs: Value, rhs: Value): Value => b.fold(arith.AddI, { lhs, rhs });
  const mul = (lhs: Value, rhs: Value): Value => b.fold(arith.MulI, { lhs, rhs });
  const atLeast = (lhs: Value, least: number): Value => b.fold(arith.MaxSI, { lhs, rhs: b.index(least) });
  const out = op.indices.type.withElement(index);
  const spread = (scalar: Value): Value => vector.broadcast(b, scalar, out);
  // With an empty dim no lane is enabled, but all are divided.
  const sizes = given.map((size) => atLeast(size, 1));

  const start = op.offsets.reduce((outer: Value, at, dim) => add(mul(outer, sizes[dim]), at), b.index(0));
  let rest = add(spread(start), vector.distancesOf(b, op));
  let [distances, extent] = [spread(offset), add(offset, b.index(1))];
  for (const dim of range(sizes.length).reverse()) {
    const division = { lhs: rest, rhs: spread(sizes[dim]) };
    distances = add(distances, mul(dim === 0 ? rest : b.emit(arith.RemUI, division), spread(strides[dim])));
    if (dim > 0) rest = b.emit(arith.DivUI, division);
    extent = add(extent, atLeast(mul(add(sizes[dim], b.index(-1)), strides[dim]), 0));
  }
  const base = b.emit(memref.ReinterpretCast, { source, offsets: [0], sizes: [extent], strides: [1] });
  return { base, offsets: [b.index(0)], indices: distances };
}

function placeOf(rw: BufferRewriter, op: vector.ScatteredOp): Partial<Place> {
  const base = rw.buffer(op.base);
  const { type } = base.as(MemRefType);
  return type.rank < 2 || memref.areTrailingDimsContiguous(type) ? { base } : placeInMemory(rw, base, op);
}

Bufferizable.implement(vector.Gather, (op) => ({
  bufferize(rw) {
    // A mask holds one op, so the arithmetic goes before it.
    const place = rw.at(before(vector.maskingOpOf(op) ?? op), () => placeOf(rw, op));
    rw.update(op, place);
    return undefined;
  },
}));

Bufferizable.implement(vector.Scatter, (op) => ({
  role: () => ({ reads: true, writes: true, becomes: op.results }),
  bufferType: (_, types) => types.typeOf(op.base),
  bufferize(rw) {
    const buffer = rw.buffer(op.base);
    rw.recreate(op, { ...placeOf(rw, op), result: undefined });
    return buffer;
  },
}));
