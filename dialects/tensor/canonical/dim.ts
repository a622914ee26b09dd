/** `tensor.dim` of the ops whose sizes are at hand. */

import {
  canonical,
  DestinationStyle,
  index,
  isTensorType,
  type Mixed,
  mergeSizes,
  TensorType,
  Value,
} from '../../../ir/index.ts';
import * as arith from '../../arith/index.ts';
import { knownDim } from '../../common/dims.ts';
import { Cast } from '../casts.ts';
import { Empty, Generate } from '../creation.ts';
import { Dim, type DimOp } from '../dims.ts';
import { Extract } from '../elements.ts';
import { Reshape } from '../reshapes.ts';
import { ExtractSlice } from '../slices.ts';

/** The value among `sizes` that the op asks for. */
function pick(op: DimOp, sizes: readonly Mixed[]): Value | undefined {
  const size = sizes[knownDim(op) ?? -1];
  return size instanceof Value ? size : undefined;
}

Dim.extend({
  fold(op) {
    const generate = op.source.producer(Generate);
    if (generate) return pick(op, mergeSizes(generate.result.type.shape, generate.dynamicExtents));
    const slice = op.source.producer(ExtractSlice);
    return slice && slice.result.type.rank === slice.sizes.length ? pick(op, slice.sizes) : undefined;
  },
});

/** dim (empty(%n)), 0  =>  %n */
canonical('dim-of-empty', Dim, {
  match(op) {
    const empty = op.source.producer(Empty);
    if (!empty) return 'the source is not a tensor.empty';
    return pick(op, mergeSizes(empty.result.type.shape, empty.dynamicSizes)) ?? 'the dimension is no known dynamic one';
  },
  rewrite: (size) => size,
});

/** dim (cast x)  =>  dim x */
canonical('dim-of-tensor-cast', Dim, {
  match(op) {
    const source = op.source.producer(Cast)?.source;
    if (!source) return 'the source is not a cast';
    return source.is(TensorType) && source.type.rank === 0 ? 'the cast is from rank 0' : source;
  },
  rewrite: (source, rw, op) => rw.create(Dim, { source, index: op.index }),
});

/** dim (op outs(x))  =>  dim x */
canonical('dim-of-destination-style', Dim, {
  match: ({ source }) =>
    DestinationStyle.of(source.op)?.inits.filter((init) => isTensorType(init.value.type))[source.index] ??
    'the source is not the result of a destination-style op',
  rewrite: (init, rw, op) => rw.update(op, { source: init.value }),
});

/** dim (reshape x(shape)), i  =>  extract shape[i] */
canonical('dim-of-tensor-reshape', Dim, {
  match: (op) => op.source.producer(Reshape) ?? 'the source is not a reshape',
  rewrite({ shape }, rw, op) {
    const size = rw.emit(Extract, { tensor: shape, indices: [op.index] });
    return size.type === index ? size : rw.emit(arith.IndexCast, { in: size, out: index });
  },
});
