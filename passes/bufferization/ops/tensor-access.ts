/** The tensor ops that read or write elements, or ask for a shape. */

import * as arith from '../../../dialects/arith/index.ts';
import { coversShape, sliceOf, withoutDims } from '../../../dialects/common/slices.ts';
import * as memref from '../../../dialects/memref/index.ts';
import * as scf from '../../../dialects/scf/index.ts';
import * as tensor from '../../../dialects/tensor/index.ts';
import {
  anyOp,
  type Builder,
  before,
  dynamicPart,
  fail,
  IntegerType,
  index,
  MemRefType,
  range,
  TensorType,
  type Type,
  UnrealizedCast,
  type Value,
} from '../../../ir/index.ts';
import { Bufferizable, type BufferRewriter, newBufferType, READS } from '../interface.ts';

Bufferizable.implement(tensor.Dim, (op) => ({
  role: () => ({}),
  bufferize: (rw) => rw.create(memref.Dim, { source: rw.buffer(op.source), index: op.index }),
}));

Bufferizable.implement(tensor.Rank, (op) => ({
  role: () => ({}),
  bufferize: (rw) => rw.create(memref.Rank, { memref: rw.buffer(op.tensor) }),
}));

Bufferizable.implement(tensor.Extract, (op) => ({
  bufferize: (rw) => rw.create(memref.Load, { memref: rw.buffer(op.tensor), indices: op.indices }),
}));

Bufferizable.implement(tensor.Insert, (op) => ({
  role: () => ({ reads: true, writes: true, becomes: op.results }),
  bufferize: (rw) =>
    rw.create(memref.Store, { value: op.scalar, memref: rw.buffer(op.dest), indices: op.indices }).memref,
}));

Bufferizable.implement(tensor.AnyInsertSlice, (op) => ({
  role: (use) =>
    use.index === 0 ? READS : { reads: !coversShape(op, op.dest.type.shape), writes: true, becomes: op.results },
  insertion: { source: op.uses[0], dest: op.uses[1], slice: op },
  bufferize(rw) {
    if (op.results.length === 0 && op.parentOp) rw.point = before(op.parentOp);
    const dest = rw.buffer(op.dest);
    const result = memref.rankReducedSubViewType(dest.as(MemRefType).type, op, op.source.type.shape);
    const slice = rw.emit(memref.SubView, { source: dest, ...sliceOf(op), result });
    rw.copy(rw.buffer(op.source), slice);
    return op.results.map(() => dest);
  },
}));

/** Builds loops over `slices`, and calls `visit` with the indices of each element there and in the indexed tensor. */
function forEachIndexed(
  rw: BufferRewriter,
  slices: Value,
  coordinates: Value<MemRefType>,
  { dims, rank }: { dims: readonly number[]; rank: number },
  visit: (inSlices: readonly Value[], inWhole: readonly Value[]) => unknown,
): void {
  const bounds = memref.sizesOf(rw, slices).map((upper) => ({ lower: 0, upper, step: 1 }));
  scf.loopNest(rw, bounds, [], (counters) => {
    const batch = counters.slice(0, coordinates.type.rank - 1);
    const rest = counters.slice(batch.length);
    const free = rest.length === rank ? withoutDims(rest, dims) : rest;
    const inWhole = range(rank).map((dim) => {
      if (!dims.includes(dim)) return free[dim - dims.filter((other) => other < dim).length];
      const coordinate = rw.emit(memref.Load, {
        memref: coordinates,
        indices: [...batch, rw.index(dims.indexOf(dim))],
      });
      return coordinate.type === index ? coordinate : rw.emit(arith.IndexCast, { in: coordinate, out: index });
    });
    visit(counters, inWhole);
    return [];
  });
}

function moveElement(
  rw: BufferRewriter,
  source: Value,
  from: readonly Value[],
  target: Value,
  to: readonly Value[],
): void {
  rw.create(memref.Store, {
    value: rw.emit(memref.Load, { memref: source, indices: from }),
    memref: target,
    indices: to,
  });
}

Bufferizable.implement(tensor.Gather, (op) => ({
  bufferType: newBufferType,
  bufferize(rw) {
    const [source, coordinates] = [op.source, op.indices].map((value) => rw.buffer(value).as(MemRefType));
    const batch = memref.sizesOf(rw, coordinates).slice(0, -1);
    const result = rw.allocate(
      op.result,
      dynamicPart([...batch, ...withoutDims(memref.sizesOf(rw, source), op.gatherDims)]),
    );
    const indexed = { dims: op.gatherDims, rank: source.type.rank };
    forEachIndexed(rw, result, coordinates, indexed, (inSlices, inWhole) =>
      moveElement(rw, source, inWhole, result, inSlices),
    );
    return result;
  },
}));

Bufferizable.implement(tensor.Scatter, (op) => ({
  role: (use) => (use.index === 1 ? { reads: true, writes: true, becomes: op.results } : READS),
  bufferType: (_, types) => types.typeOf(op.dest),
  bufferize(rw) {
    const [source, dest, coordinates] = op.operands.map((value) => rw.buffer(value).as(MemRefType));
    const indexed = { dims: op.scatterDims, rank: dest.type.rank };
    forEachIndexed(rw, source, coordinates, indexed, (inSlices, inWhole) =>
      moveElement(rw, source, inSlices, dest, inWhole),
    );
    return dest;
  },
}));

/** The ops that convert each element, and that a program may hold without `convert-elementwise-to-linalg`. */
Bufferizable.implement(anyOp(tensor.Bitcast, arith.IndexCast), (op) => ({
  bufferType: newBufferType,
  bufferize(rw) {
    const [source, [converted]] = [rw.buffer(op.operands[0]), op.results];
    if (!source.is(MemRefType) || !converted.is(TensorType)) fail(op, `'${op.name}' needs ranks to be bufferized`);
    const result = rw.allocate(
      converted,
      converted.type.dynamicDims.map((dim) => rw.index(memref.sizeOf(rw, source, dim))),
    );
    const bounds = memref.sizesOf(rw, source).map((upper) => ({ lower: 0, upper, step: 1 }));
    scf.loopNest(rw, bounds, [], (indices) => {
      const fields = { in: rw.emit(memref.Load, { memref: source, indices }), out: converted.type.element };
      const value =
        op.name === arith.IndexCast.name ? rw.emit(arith.IndexCast, fields) : bitcast(rw, fields.in, fields.out);
      rw.create(memref.Store, { value, memref: result, indices });
      return [];
    });
    return result;
  },
}));

/** Arithmetic knows only signless integers, so a sign is taken off before and put on after. */
function bitcast(builder: Builder, value: Value, type: Type): Value {
  const signless = (of: Type): Type => (of instanceof IntegerType ? IntegerType.get(of.width) : of);
  const relabel = (input: Value, to: Type): Value =>
    input.type === to ? input : builder.create(UnrealizedCast, { inputs: [input], outputs: [to] }).results[0];
  return relabel(builder.fold(arith.Bitcast, { in: relabel(value, signless(value.type)), out: signless(type) }), type);
}
