/** Resampling of images. */
import { asFloat, asInt, floorDiv, i16, i32, isDynamic, type RuntimeValue, type Value } from '../../ir/index.ts';
import { i48, ResizeModeAttr } from './attributes.ts';
import { defineOperator } from './operator.ts';
import {
  checkAtLeast,
  declaredShape,
  fromTypes,
  ifKnown,
  type Known,
  object,
  sizesOf,
  unknownShape,
} from './shapes.ts';
import { isFloat, shapeOfRank, storedType, tensorOfRank } from './types.ts';

interface Sampling {
  readonly input: Value;
  readonly scale: Value;
  readonly offset: Value;
  readonly border: Value;
}

/** Along each axis, result pixel `i` lies at `(i * step + offset) / unit` in the input, and `i * step` ends at `span`. */
function axesOf(
  op: Sampling,
  known: Known,
): { unit: number; step: number; offset: number; span: number }[] | undefined {
  const [scale, offset, border] = [op.scale, op.offset, op.border].map((list) => known.entriesOf(list));
  if (scale) checkAtLeast(1, 'scales', scale);
  if (!scale || !offset || !border) return undefined;
  const shape = sizesOf(known, op.input, 4);
  return [0, 1].map((i) => {
    const [unit, step] = scale.slice(2 * i);
    const span = ifKnown([shape[i + 1]], (size) => (size - 1) * unit - offset[i] + border[i]);
    return { unit, step, offset: offset[i], span };
  });
}

export const Resize = defineOperator('resize', {
  summary: 'Resamples NHWC images by a fraction along each axis. Interpolated integers are not divided by the scales.',
  operands: { input: tensorOfRank(4), scale: shapeOfRank(4), offset: shapeOfRank(2), border: shapeOfRank(2) },
  results: { output: tensorOfRank(4) },
  props: { mode: ResizeModeAttr.prop },
  shape(op, known) {
    const [input, declared] = [sizesOf(known, op.input, 4), declaredShape(op) ?? unknownShape(4)];
    const sizes = axesOf(op, known)?.map(({ span, step }, i) => {
      // MLIR lets a single pixel spread to any size.
      if (input[i + 1] === 1 && !isDynamic(declared[i + 1])) return declared[i + 1];
      return ifKnown([span], () => floorDiv(span, step) + 1);
    });
    return [input[0], ...(sizes ?? unknownShape(2)), input[3]];
  },
  element({ input, mode }) {
    const element = storedType(input);
    return mode === 'BILINEAR' && !isFloat(element) ? (element === i16 ? i48 : i32) : input.type.element;
  },
  check(op) {
    if (isFloat(storedType(op.input)) !== isFloat(storedType(op.output)))
      object(`cannot resample ${op.input.type.element} to ${op.output.type.element}`);
    for (const [i, { span, step }] of axesOf(op, fromTypes)?.entries() ?? []) {
      if (!isDynamic(span) && span % step !== 0 && sizesOf(fromTypes, op.input, 4)[i + 1] !== 1)
        object(`spans ${span} along dimension ${i + 1}, which the step ${step} does not divide`);
    }
  },
  compute(op, run) {
    const [input, axes] = [run.grid(op.input), axesOf(op, run) ?? []];
    const isInexact = isFloat(storedType(op.input));
    return ([batch, row, column, channel]) => {
      const [ys, xs] = axes.map(({ unit, step, offset }, i) => {
        const position = [row, column][i] * step + offset;
        const below = floorDiv(position, unit);
        const past = position - below * unit;
        return [unit - past, past].map((weight, side) => ({
          pixel: Math.min(Math.max(below + side, 0), input.shape[i + 1] - 1),
          weight: isInexact ? weight / unit : weight,
        }));
      });
      const read = (y: { pixel: number }, x: { pixel: number }): RuntimeValue =>
        input.at([batch, y.pixel, x.pixel, channel]);
      const nearest = ([first, second]: typeof ys): { pixel: number } =>
        second.weight >= first.weight ? second : first;
      if (op.mode === 'NEAREST_NEIGHBOR') return read(nearest(ys), nearest(xs));
      const corners = ys.flatMap((y) => xs.map((x) => ({ value: read(y, x), weight: y.weight * x.weight })));
      return isInexact
        ? corners.reduce((sum, { value, weight }) => sum + asFloat(value) * weight, 0)
        : corners.reduce((sum, { value, weight }) => sum + asInt(value) * BigInt(weight), 0n);
    };
  },
});
