import {
  anyOp,
  applyPermutation,
  canonical,
  IntegerType,
  isDynamic,
  type Rewriter,
  sameElements,
  type Value,
} from '../../../ir/index.ts';
import { castTo } from '../../tensor/index.ts';
import { constantShape, constShape } from '../constants.ts';
import { Conv2D, DepthwiseConv2D } from '../convolutions.ts';
import { LogicalNot } from '../elementwise.ts';
import { Concat, Pad, Reshape, Slice, Transpose } from '../layout.ts';
import { boundsOf, Clamp, Select } from '../mixed.ts';
import { limitsOf } from '../numbers.ts';
import { MaxPool2D } from '../pooling.ts';
import { shapeOfType, type Tensor } from '../shapes.ts';
import { arithmeticType } from '../types.ts';
import { soleConstant } from '../zero-points.ts';

/** A value that is an op's result already, under that result's type. */
const asResult = <O extends { output: Tensor }>(value: Value, rw: Rewriter, op: O): Value =>
  castTo(rw, value, op.output.type);

/** concat x  =>  x */
canonical('tosa-concat-of-one', Concat, {
  match: ({ input1 }) => (input1.length === 1 ? input1[0] : 'there are several inputs'),
  rewrite: asResult,
});

/** select (not c), a, b  =>  select c, b, a */
canonical('tosa-select-of-not', Select, {
  match: (op) => op.input1.producer(LogicalNot) ?? 'the condition is no negation',
  rewrite: (not, rw, op) => rw.update(op, { input1: not.input1, input2: op.input3, input3: op.input2 }),
});

/** transpose (transpose x)  =>  transpose x */
canonical('tosa-transpose-of-transpose', Transpose, {
  match: (op) => op.input1.producer(Transpose) ?? 'the input is no transpose',
  rewrite: (inner, rw, op) => rw.update(op, { input1: inner.input1, perms: applyPermutation(inner.perms, op.perms) }),
});

/** transpose x [1, 0] : 1x4 -> 4x1  =>  reshape x [4, 1] */
canonical('tosa-transpose-as-reshape', Transpose, {
  match({ input1, perms, output }) {
    const shape = shapeOfType(input1.type);
    if (input1.producer(Transpose) || output.users.some((user) => user.is(Transpose)))
      return 'it merges with another transpose';
    if (!shape || shape.filter(isDynamic).length > 1) return 'more than one size is unknown';
    const moved = perms.filter((dim) => shape[dim] !== 1);
    return sameElements(
      moved,
      moved.toSorted((a, b) => a - b),
    )
      ? applyPermutation(shape, perms)
      : 'it reorders elements';
  },
  rewrite(sizes, rw, { input1, output }) {
    const shape = constShape(
      rw,
      sizes.map((size) => (isDynamic(size) ? -1 : size)),
    );
    return rw.emit(Reshape, { input1, shape, output: output.type });
  },
});

/** clamp x to the whole range of its type  =>  x */
canonical('tosa-clamp-of-nothing', Clamp, {
  match(op) {
    const type = arithmeticType(op.input);
    if (!(type instanceof IntegerType) && op.nanMode === 'IGNORE') return 'it changes NaN';
    const limits = type instanceof IntegerType ? limitsOf(type) : [-Infinity, Infinity];
    return sameElements(boundsOf(op), limits) ? op.input : 'some values are outside its bounds';
  },
  rewrite: asResult,
});

/** clamp (clamp x, 0, 6), 2, 9  =>  clamp x, 2, 6 */
canonical('tosa-clamp-of-clamp', Clamp, {
  match(op) {
    const inner = op.input.producer(Clamp);
    if (!inner) return 'the input is no clamp';
    const [[innerLow, innerHigh], [low, high]] = [boundsOf(inner), boundsOf(op)];
    if (innerLow > high || low > innerHigh) return 'the ranges do not overlap';
    const dropsNaNLast = inner.nanMode === 'PROPAGATE' && op.nanMode === 'IGNORE';
    if (dropsNaNLast && innerLow > low) return 'NaN becomes a value below the inner range';
    return {
      input: inner.input,
      minVal: (innerLow > low || (Object.is(low, -0) && innerLow === 0) ? inner : op).minVal,
      maxVal: (innerHigh < high || (Object.is(innerHigh, -0) && high === 0) ? inner : op).maxVal,
      nanMode: dropsNaNLast ? op.nanMode : inner.nanMode,
    };
  },
  rewrite: (fields, rw, op) => rw.update(op, fields),
});

/** max_pool2d x with a kernel and strides of 1  =>  x */
canonical('tosa-pool-of-one-pixel', MaxPool2D, {
  match: (op) => ([...op.kernel, ...op.stride].every((size) => size === 1) ? op.input : 'it combines or skips pixels'),
  rewrite: asResult,
});

/** conv2d (pad x with the zero point)  =>  conv2d x with more padding */
canonical('tosa-pad-into-convolution', anyOp(Conv2D, DepthwiseConv2D), {
  match({ input, inputZp, pad }) {
    const producer = input.producer(Pad);
    const padding = producer && constantShape(producer.padding);
    if (!padding || padding.includes(-1)) return 'the input is not padded by a constant amount';
    if ([0, 1, 6, 7].some((i) => padding[i] !== 0)) return 'the batch or the channels are padded';
    const filler = soleConstant(producer.padConst);
    if (filler === undefined || filler !== soleConstant(inputZp)) return 'the padding is not the zero point';
    return { input: producer.input1, pad: pad.map((amount, i) => amount + padding[i + 2]) };
  },
  rewrite: (fields, rw, op) => rw.update(op, fields),
});

/** The constant starts and sizes of a slice, or why it has none. */
function boxOf(op: { start: Value; size: Value }): { starts: number[]; sizes: number[] } | string {
  const [starts, sizes] = [constantShape(op.start), constantShape(op.size)];
  return starts && sizes && ![...starts, ...sizes].includes(-1) ? { starts, sizes } : 'the box is not constant';
}

/** slice (concat a, b), within b  =>  slice b */
canonical('tosa-slice-of-concat', Slice, {
  match(op) {
    const [concat, box] = [op.input1.producer(Concat), boxOf(op)];
    if (!concat || typeof box === 'string') return concat ? `${box}` : 'the input is no concatenation';
    let start = box.starts[concat.axis];
    for (const input1 of concat.input1) {
      const length = shapeOfType(input1.type)?.[concat.axis];
      if (length === undefined || isDynamic(length) || start < 0) break;
      if (start + box.sizes[concat.axis] <= length) return { input1, starts: box.starts.with(concat.axis, start) };
      start -= length;
    }
    return 'the box is not known to lie within one input';
  },
  rewrite: ({ input1, starts }, rw, op) => rw.update(op, { input1, start: constShape(rw, starts) }),
});

/** slice (pad x), which cuts some padding off  =>  slice (pad x by less) */
canonical('tosa-slice-of-pad', Slice, {
  match(op) {
    const [pad, box] = [op.input1.producer(Pad), boxOf(op)];
    if (!pad || typeof box === 'string') return pad ? `${box}` : 'the input is no pad';
    const [shape, padding] = [shapeOfType(pad.input1.type), constantShape(pad.padding)];
    if (!op.input1.hasOneUse || !shape || !padding || padding.includes(-1)) return 'the pad is shared or not constant';
    const kept = padding.map((amount, i) => {
      const [size, before, start, length] = [shape[i >> 1], padding[i & ~1], box.starts[i >> 1], box.sizes[i >> 1]];
      if (isDynamic(size)) return amount;
      return Math.max(i % 2 === 0 ? before - start : start + length - before - size, 0);
    });
    const starts = box.starts.map((start, dim) => start - padding[2 * dim] + kept[2 * dim]);
    return sameElements(kept, padding) ? 'it needs all the padding' : { pad, kept, starts };
  },
  rewrite({ pad: { input1, padConst }, kept, starts }, rw, op) {
    const padded = rw.emit(Pad, { input1, padConst, padding: constShape(rw, kept) });
    rw.update(op, { input1: padded, start: constShape(rw, starts) });
  },
});

/** slice x, size [-1] -> tensor<3>  =>  slice x, size [3] */
canonical('tosa-slice-with-known-size', Slice, {
  match({ size, output }) {
    const [sizes, shape] = [constantShape(size), shapeOfType(output.type)];
    const known = shape && sizes?.map((entry, dim) => (isDynamic(shape[dim]) ? entry : shape[dim]));
    return sizes && known && !sameElements(known, sizes) ? known : 'the type says no more than the sizes';
  },
  rewrite: (sizes, rw, op) => rw.update(op, { size: constShape(rw, sizes) }),
});
