/** Block-scaled tensors: narrow numbers, of which each 32 along the last dim share a power of two. */
import * as affine from '../../dialects/affine/index.ts';
import * as arith from '../../dialects/arith/index.ts';
import { groupsOfLengths, type Reassociation } from '../../dialects/common/reassociation.ts';
import * as linalg from '../../dialects/linalg/index.ts';
import * as math from '../../dialects/math/index.ts';
import * as tensor from '../../dialects/tensor/index.ts';
import * as tosa from '../../dialects/tosa/index.ts';
import {
  AffineMap,
  FloatType,
  f32,
  i8,
  type Pattern,
  range,
  symbolExpr,
  type Type,
  type Value,
} from '../../ir/index.ts';
import { broadcastTo } from './broadcast.ts';
import { roundToInteger } from './scalars.ts';
import { plainElement, type Tensor, type Translator, translation } from './translator.ts';

const { BLOCK, MXINT8_STEPS } = tosa;
const F32_FRACTION_BITS = 23;

const blockGroups = (rank: number): Reassociation =>
  groupsOfLengths(range(rank).map((dim) => (dim < rank - 1 ? 1 : 2)));

/** [..., C]  =>  [..., C / 32, 32] */
function inBlocks(t: Translator, data: Tensor): Tensor {
  const sizes = t.sizes(data);
  const count = affine.applyFolded(t.builder, symbolExpr(0).floorDiv(BLOCK), sizes.slice(-1));
  return tensor.expand(t.builder, data, blockGroups(sizes.length), [...sizes.slice(0, -1), count, BLOCK]);
}

/** Computes each element from one of `blocks` and the scale of its block, and joins the blocks again. */
function mapBlocks(
  t: Translator,
  blocks: Tensor,
  scales: Tensor,
  element: Type,
  body: (x: Value, scale: Value) => Value,
): Tensor {
  const { rank } = scales.type;
  const maps = [AffineMap.identity(rank + 1), AffineMap.projection(rank + 1, range(rank))];
  const mapped = { sizes: t.sizes(blocks), element, inputs: [blocks, scales], maps };
  const computed = linalg.buildMapped(t.builder, mapped, ([x, scale]) => body(x, t.convert(scale, f32)));
  return tensor.collapse(t.builder, computed, blockGroups(rank));
}

function unscaled(t: Translator, data: Value, scales: Value, element: Type): Tensor {
  return mapBlocks(t, inBlocks(t, t.plain(data)), t.plain(scales), element, (x, scale) => {
    const number = t.convert(x, f32);
    return t.convert(t.mul(x.type === i8 ? t.div(number, MXINT8_STEPS) : number, scale), element);
  });
}

/** The scale takes the largest magnitude of a block to the highest power of two that the narrow type has. */
function scaled(t: Translator, input: Tensor, narrow: Type, scaleType: Type): Tensor[] {
  const { builder } = t;
  const blocks = inBlocks(t, t.converted(input, f32));
  const reduction = { input: blocks, dimensions: [input.type.rank], start: builder.constant(0, f32) };
  const largest = linalg.buildReduced(builder, reduction, ([x, sofar]) =>
    t.binary(arith.MaximumF, t.apply(math.AbsF, x), sofar),
  );
  const limit = narrow instanceof FloatType ? narrow.format.maxValue : 127 / MXINT8_STEPS;
  const scales = t.map(largest, scaleType, ([x]) => {
    const exponent = t.and(t.shiftRight(t.bitsOf(x), F32_FRACTION_BITS), 0xff);
    const lowered = t.binary(arith.MaxSI, t.sub(exponent, Math.floor(Math.log2(limit))), 0);
    // The last two scales are NaN and the greatest, which serves an infinity.
    const beyond = t.select(t.compareFloats(x, 'uno', x), exponent, 0xfe);
    return t.cast(arith.Bitcast, t.convert(t.select(t.compare(exponent, 'eq', 0xff), beyond, lowered), i8), scaleType);
  });
  const data = mapBlocks(t, blocks, scales, narrow, (x, scale) => {
    const within = t.binary(arith.MinimumF, t.binary(arith.MaximumF, t.div(x, scale), -limit), limit);
    if (narrow !== i8) return t.convert(within, narrow);
    return roundToInteger(t, t.mul(within, MXINT8_STEPS), i8, true);
  });
  return [data, scales];
}

/** matmul_t_block_scaled(a, b)  =>  batch_matmul(unscaled a, transpose (unscaled b)), where one b may serve every batch */
const matMul = translation(tosa.MatMulTBlockScaled, (op, t) => {
  const element = plainElement(op.outputData);
  const [a, given] = [unscaled(t, op.aData, op.aScale, element), unscaled(t, op.bData, op.bScale, element)];
  const [[batch, rows], [, columns, depth]] = [t.sizes(a), t.sizes(given)];
  const b = broadcastTo(t, given, [batch, columns, depth]);
  const repeated = linalg.buildMapped(t.builder, { sizes: [batch, columns, depth], element, inputs: [b] }, ([x]) => x);
  const inputs = [a, linalg.buildTransposed(t.builder, repeated, [0, 2, 1])];
  return t.builder.create(linalg.BatchMatmul, { inputs, outputs: [t.filled([batch, rows, columns], 0, element)] })
    .results;
});

export const blockScaledLowerings: readonly Pattern[] = [
  translation(tosa.CastFromBlockScaled, (op, t) =>
    unscaled(t, op.inputData, op.inputScale, plainElement(op.outputData)),
  ),
  translation(tosa.CastToBlockScaled, (op, t) =>
    scaled(t, t.plain(op.inputData), plainElement(op.outputData), plainElement(op.outputScale)),
  ),
  matMul,
];
