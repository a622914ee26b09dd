/** The tensor ops whose result gets a new buffer. */

import * as affine from '../../../dialects/affine/index.ts';
import * as bufferization from '../../../dialects/bufferization/index.ts';
import { leadingSlice } from '../../../dialects/common/slices.ts';
import * as linalg from '../../../dialects/linalg/index.ts';
import * as memref from '../../../dialects/memref/index.ts';
import * as tensor from '../../../dialects/tensor/index.ts';
import {
  type Block,
  constantExpr,
  constantIndex,
  delinearize,
  endOf,
  isDynamic,
  type Mixed,
  type Region,
  range,
  symbolExpr,
  type TensorType,
  type Value,
} from '../../../ir/index.ts';
import { Bufferizable, type BufferRewriter, bufferTypeFor, newBufferType } from '../interface.ts';

Bufferizable.implement(tensor.Empty, (op) => ({
  isUnset: true,
  bufferType: newBufferType,
  bufferize: (rw) => (op.isUnused ? rw.erase(op) : rw.allocate(op.result, op.dynamicSizes)),
}));

Bufferizable.implement(tensor.FromElements, (op) => ({
  bufferType: newBufferType,
  bufferize(rw) {
    const buffer = rw.allocate(op.result, []);
    const { shape, count } = op.result.type;
    const constants = range(count === 0 ? 0 : Math.max(0, ...shape)).map((i) => rw.index(i));
    for (const [position, value] of op.elements.entries()) {
      rw.create(memref.Store, {
        value,
        memref: buffer,
        indices: delinearize(position, shape).map((i) => constants[i]),
      });
    }
    return buffer;
  },
}));

/** A new tensor like `result`, whose elements `element` builds. It is on a buffer if linalg is being converted. */
function generate(
  rw: BufferRewriter,
  result: Value<TensorType>,
  dynamicSizes: readonly Value[],
  element: (block: Block) => Value,
): Value {
  const { type } = result;
  const init = rw.emit(bufferization.ToTensor, { buffer: rw.allocate(result, dynamicSizes), result: type });
  const mapper = rw.region([type.element], (_, block) => rw.create(linalg.Yield, { values: [element(block)] }));
  return rw.bufferize(rw.create(linalg.Map, { init, result: [type], mapper }))[0];
}

function inlineElementBody(rw: BufferRewriter, body: Region, into: Block): Value {
  const indices = body.args.map((_, dim) => rw.emit(linalg.Index, { dim }));
  return rw.inlineBody(body.entry, endOf(into), indices)[0];
}

Bufferizable.implement(tensor.Splat, (op) => ({
  bufferType: newBufferType,
  bufferize: (rw) => generate(rw, op.aggregate, op.dynamicSizes, () => op.input),
}));

Bufferizable.implement(tensor.Generate, (op) => ({
  bufferType: newBufferType,
  bufferize: (rw) => generate(rw, op.result, op.dynamicExtents, (block) => inlineElementBody(rw, op.body, block)),
}));

Bufferizable.implement(tensor.Pad, (op) => ({
  bufferType: ({ type }, types) => bufferTypeFor(type, 'row-major', types.typeOf(op.source).space),
  bufferize(rw) {
    const { result, low, high } = op;
    const source = rw.buffer(op.source);
    const sum = symbolExpr(0).add(symbolExpr(1)).add(symbolExpr(2));
    const sizes = result.type.dynamicDims.map((dim) =>
      rw.index(affine.applyFolded(rw, sum, [memref.sizeOf(rw, source, dim), low[dim], high[dim]])),
    );
    const hasBorder = [...low, ...high].some((amount) => constantIndex(amount) !== 0);
    const buffer = hasBorder
      ? rw.buffer(generate(rw, result, sizes, (block) => inlineElementBody(rw, op.region, block)))
      : rw.allocate(result, sizes);
    // The place of no elements may be at the end of the buffer, where no view can start.
    if ([op.source, result].some(({ type }) => type.shape.includes(0))) return buffer;
    rw.copy(source, memref.subView(rw, buffer, { ...leadingSlice(memref.sizesOf(rw, source)), offsets: low }));
    return buffer;
  },
}));

Bufferizable.implement(tensor.Concat, (op) => ({
  bufferType: newBufferType,
  bufferize(rw) {
    const { dim, result } = op;
    const inputs = op.inputs.map((input) => rw.buffer(input));
    const shapes = inputs.map((input) => memref.sizesOf(rw, input));
    const lengthOf = (count: number): Mixed => {
      const sum = range(count).reduce((total, i) => total.add(symbolExpr(i)), constantExpr(0));
      return affine.applyFolded(
        rw,
        sum,
        shapes.slice(0, count).map((shape) => shape[dim]),
      );
    };
    const sizes = result.type.shape.map((size, i) => {
      if (!isDynamic(size)) return size;
      return i === dim ? lengthOf(inputs.length) : shapes[0][i];
    });
    const buffer = rw.allocate(
      result,
      result.type.dynamicDims.map((i) => rw.index(sizes[i])),
    );
    if (result.type.shape.includes(0)) return buffer;
    const filled = range(inputs.length).filter((position) => op.inputs[position].type.shape[dim] !== 0);
    // The places tile the buffer whatever the inputs are, so an input of another size fails the check of its copy.
    for (const position of filled) {
      const start = lengthOf(position);
      const takesRest = position === filled.at(-1) && !isDynamic(result.type.shape[dim]);
      const length = takesRest
        ? affine.applyFolded(rw, symbolExpr(0).sub(symbolExpr(1)), [sizes[dim], start])
        : shapes[position][dim];
      const place = leadingSlice(sizes.with(dim, length));
      rw.copy(inputs[position], memref.subView(rw, buffer, { ...place, offsets: place.offsets.with(dim, start) }));
    }
    return buffer;
  },
}));
