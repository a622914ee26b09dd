/** The tensor ops that become views of their source's buffer. */

import { sliceOf } from '../../../dialects/common/slices.ts';
import * as memref from '../../../dialects/memref/index.ts';
import * as tensor from '../../../dialects/tensor/index.ts';
import { fail, MemRefType, TensorType, type Value } from '../../../ir/index.ts';
import { Bufferizable, type BufferRewriter, type BufferTypeLookup, bufferTypeFor, READS } from '../interface.ts';

function rankedTypeOf(value: Value, types: BufferTypeLookup): MemRefType {
  const type = types.typeOf(value);
  return type instanceof MemRefType && type.strided
    ? type
    : fail(value, `a view needs a buffer with strides, not ${type}`);
}

/** The operand's buffer if it has no layout, and else a copy that has none. */
function rowMajorBuffer(rw: BufferRewriter, value: Value): Value {
  const buffer = rw.buffer(value);
  if (!buffer.is(MemRefType) || !buffer.type.layout) return buffer;
  return rw.convert(buffer, buffer.type.withShape(buffer.type.shape));
}

Bufferizable.implement(tensor.Cast, (op) => ({
  role: () => ({ becomes: op.results }),
  bufferType({ type }, types) {
    const source = types.typeOf(op.source);
    if (!(source instanceof MemRefType && type instanceof TensorType)) return bufferTypeFor(type, 'any', source.space);
    return MemRefType.get(type.shape, type.element, source.layout, source.space);
  },
  bufferize: (rw) => memref.castTo(rw, rw.buffer(op.source), rw.types.typeOf(op.dest)),
}));

Bufferizable.implement(tensor.ExtractSlice, (op) => ({
  role: () => ({ overlaps: op.results }),
  bufferType: (_, types) => memref.rankReducedSubViewType(rankedTypeOf(op.source, types), op, op.result.type.shape),
  bufferize: (rw) =>
    rw.create(memref.SubView, { source: rw.buffer(op.source), ...sliceOf(op), result: rw.types.typeOf(op.result) }),
}));

Bufferizable.implement(tensor.ExpandShape, (op) => ({
  role: () => ({ becomes: op.results }),
  bufferType: (_, types) => memref.expandedType(rankedTypeOf(op.src, types), op.result.type.shape, op.reassociation),
  bufferize(rw) {
    const [reassociation, outputShape] = [op.reassociation, tensor.outputSizesOf(op)];
    return rw.create(memref.ExpandShape, {
      src: rw.buffer(op.src),
      reassociation,
      outputShape,
      result: rw.types.typeOf(op.result),
    });
  },
}));

// These two read their source, since they copy it when its elements do not lie close enough.
Bufferizable.implement(tensor.CollapseShape, (op) => ({
  role: () => ({ reads: true, becomes: op.results }),
  bufferType({ type }, types) {
    const source = rankedTypeOf(op.src, types);
    const view = memref.isCollapsible(source, op.reassociation)
      ? memref.collapsedType(source, op.reassociation)
      : undefined;
    return view ?? bufferTypeFor(type, 'row-major', source.space);
  },
  bufferize(rw) {
    const { reassociation } = op;
    const src = memref.isCollapsible(rankedTypeOf(op.src, rw.types), reassociation)
      ? rw.buffer(op.src)
      : rowMajorBuffer(rw, op.src);
    return rw.create(memref.CollapseShape, { src, reassociation, result: rw.types.typeOf(op.result) });
  },
}));

Bufferizable.implement(tensor.Reshape, (op) => ({
  role: (use) => (use.index === 0 ? { reads: true, becomes: op.results } : READS),
  bufferType: ({ type }, types) => bufferTypeFor(type, 'row-major', types.typeOf(op.source).space),
  bufferize: (rw) =>
    rw.create(memref.Reshape, {
      source: rowMajorBuffer(rw, op.source),
      shape: rowMajorBuffer(rw, op.shape),
      result: rw.types.typeOf(op.result),
    }),
}));
