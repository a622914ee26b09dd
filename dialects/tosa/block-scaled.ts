/** Narrow numbers of which each 32 along the last dimension share a power of two as their scale. */
import { asFloat, DYNAMIC, FloatType, f32, floorDiv, isDynamic, mulSizes, range, type Value } from '../../ir/index.ts';
import { roundHalfEven } from '../math/functions.ts';
import { BlockSizeAttr } from './attributes.ts';
import { asNumber } from './numbers.ts';
import { defineOperator, type Running } from './operator.ts';
import { agreed, agreedShape, checkSame, ifKnown, type Known, object, type Shape, unknownShape } from './shapes.ts';
import { floats, isFloat, mxint8, only, tensorOfRank, tensorWithAxes } from './types.ts';

export const BLOCK = 32;
/** The exponents that a scale can have go this far each way. */
const WIDEST_EXPONENT = 127;
/** An `!tosa.mxint8` counts steps of one over this. */
export const MXINT8_STEPS = 64;

const data = only(...['f8E4M3FN', 'f8E5M2', 'f4E2M1FN', 'f6E2M3FN', 'f6E3M2FN'].map(FloatType.get), mxint8);
const scales = only(FloatType.get('f8E8M0FNU'));
const props = { block_size: BlockSizeAttr.prop };

function shapeOfScales(shape: Shape | undefined): Shape | undefined {
  const length = shape?.at(-1) ?? DYNAMIC;
  if (!isDynamic(length) && length % BLOCK !== 0) object(`needs whole blocks of ${BLOCK}, but has rows of ${length}`);
  return shape?.with(
    -1,
    ifKnown([length], () => length / BLOCK),
  );
}

/** The shape of some data, which its scales must fit. */
function shapeOfData(known: Known, values: Value, scale: Value): Shape | undefined {
  const shape = known.shapeOf(values);
  const blocks = agreedShape(shapeOfScales(shape), known.shapeOf(scale));
  return blocks?.with(-1, mulSizes(blocks[blocks.length - 1], BLOCK));
}

function widened(run: Running, values: Value, scale: Value): (at: readonly number[]) => number {
  return (at) => {
    const value = asNumber(run.grid(values).at(at));
    const factor = asFloat(run.grid(scale).at(at.with(-1, floorDiv(at[at.length - 1], BLOCK))));
    return (typeof value === 'bigint' ? Number(value) / MXINT8_STEPS : value) * factor;
  };
}

export const MatMulTBlockScaled = defineOperator('matmul_t_block_scaled', {
  summary: 'Multiplies block-scaled matrices, of which the second is given transposed and may serve the whole batch.',
  operands: {
    a_data: tensorOfRank(3, data),
    a_scale: tensorOfRank(3, scales),
    b_data: tensorOfRank(3, data),
    b_scale: tensorOfRank(3, scales),
  },
  results: { output_data: tensorOfRank(3, floats) },
  props,
  shape(op, known) {
    const a = shapeOfData(known, op.aData, op.aScale) ?? unknownShape(3);
    const b = shapeOfData(known, op.bData, op.bScale) ?? unknownShape(3);
    agreed('the length of the sums', a[2], b[2]);
    return [b[0] === 1 ? a[0] : agreed('the size of the batch', a[0], b[0]), a[1], b[1]];
  },
  element: () => f32,
  check: (op) => checkSame('its data', op.aData.type.element, op.bData.type.element),
  compute(op, run) {
    const [a, b] = [widened(run, op.aData, op.aScale), widened(run, op.bData, op.bScale)];
    const [batches, , length] = run.shapeOf(op.bData);
    return ([batch, row, column]) =>
      range(length).reduce((sum, k) => sum + a([batch, row, k]) * b([batch % batches, column, k]), 0);
  },
});

export const CastFromBlockScaled = defineOperator('cast_from_block_scaled', {
  summary: 'Multiplies each block along the last dimension by its scale.',
  operands: { input_data: tensorWithAxes(data), input_scale: tensorWithAxes(scales) },
  results: { output_data: tensorWithAxes(floats) },
  props,
  shape: (op, known) => shapeOfData(known, op.inputData, op.inputScale),
  element: () => f32,
  compute: (op, run) => widened(run, op.inputData, op.inputScale),
});

export const CastToBlockScaled = defineOperator('cast_to_block_scaled', {
  summary: 'Splits each block along the last dimension into a power of two and narrow numbers.',
  operands: { input_data: tensorWithAxes(floats) },
  results: { output_data: tensorWithAxes(data), output_scale: tensorWithAxes(scales) },
  props,
  resultNames: () => ['output_data', 'output_scale'],
  shape: (op, known, result) =>
    result === 0 ? known.shapeOf(op.inputData) : shapeOfScales(known.shapeOf(op.inputData)),
  element: () => undefined,
  compute(op, run, result) {
    const [input, { element }] = [run.grid(op.inputData), op.outputData.type];
    const greatest = isFloat(element) ? element.format.maxValue : 127 / MXINT8_STEPS;
    const exponentOf = (value: number): number => Math.floor(Math.log2(value));
    const scaleOf = (block: readonly number[]): number => {
      const sizes = range(BLOCK).map((i) =>
        Math.abs(asFloat(input.at(block.with(-1, block[block.length - 1] * BLOCK + i)))),
      );
      const exponent = exponentOf(Math.max(...sizes)) - exponentOf(greatest);
      return 2 ** Math.min(Math.max(exponent, -WIDEST_EXPONENT), WIDEST_EXPONENT);
    };
    if (result === 1) return scaleOf;
    return (at) => {
      const value = asFloat(input.at(at)) / scaleOf(at.with(-1, floorDiv(at[at.length - 1], BLOCK)));
      const kept = Math.min(Math.max(value, -greatest), greatest);
      return isFloat(element) ? kept : BigInt(roundHalfEven(kept * MXINT8_STEPS) || 0);
    };
  },
});
