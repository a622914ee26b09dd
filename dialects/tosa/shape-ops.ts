/** Arithmetic on `!tosa.shape`. */
import {
  asInt,
  bitLength,
  ceilDiv,
  DYNAMIC,
  FoldsConstants,
  fault,
  floorDiv,
  i32,
  isDynamic,
  max,
  min,
  type Value,
  variadic,
} from '../../ir/index.ts';
import { axis } from './attributes.ts';
import { defineOperator, type Running } from './operator.ts';
import { agreedShape, checkAxis, object, shapeOfType } from './shapes.ts';
import { anyShape, only, shapeAttr, singleton, tensorWithAxes } from './types.ts';

const common = { results: { output: anyShape }, traits: FoldsConstants, speculatable: () => false };

const entryOf = (run: Running, shape: Value, at: readonly number[]): bigint => asInt(run.grid(shape).at(at));

const unary = (name: string, summary: string, apply: (x: bigint) => bigint) =>
  defineOperator(name, {
    summary,
    ...common,
    operands: { input: anyShape },
    shape: (op, known) => known.shapeOf(op.input),
    compute: (op, run) => (at) => apply(entryOf(run, op.input, at)),
  });

const binary = (name: string, summary: string, apply: (a: bigint, b: bigint) => bigint) =>
  defineOperator(name, {
    summary,
    ...common,
    operands: { input1: anyShape, input2: anyShape },
    shape: (op, known) => agreedShape(known.shapeOf(op.input1), known.shapeOf(op.input2)),
    compute: (op, run) => (at) => apply(entryOf(run, op.input1, at), entryOf(run, op.input2, at)),
  });

const positive = (x: bigint): bigint => (x > 0n ? x : fault(`this op needs a positive number, not ${x}`));

export const AddShape = binary('add_shape', 'Adds two shapes.', (a, b) => a + b);
export const SubShape = binary('sub_shape', 'Subtracts a shape from another.', (a, b) => a - b);
export const MulShape = binary('mul_shape', 'Multiplies two shapes.', (a, b) => a * b);
export const DivCeilShape = binary('div_ceil_shape', 'Divides a shape by another, rounding up.', (a, b) =>
  ceilDiv(a, positive(b)),
);
export const DivFloorShape = binary('div_floor_shape', 'Divides a shape by another, rounding down.', (a, b) =>
  floorDiv(a, positive(b)),
);
export const ModShape = binary(
  'mod_shape',
  'The remainders of dividing a shape by another.',
  (a, b) => a % positive(b),
);
export const MaxShape = binary('max_shape', 'The larger entries of two shapes.', (a, b) => max(a, b));
export const MinShape = binary('min_shape', 'The smaller entries of two shapes.', (a, b) => min(a, b));
export const Exp2Shape = unary('exp2_shape', 'Two to the power of each entry.', (x) =>
  x >= 0n && x < 63n ? 1n << x : fault(`two to the power of ${x} is no size`),
);
export const Log2CeilShape = unary('log2_ceil_shape', 'The binary logarithm of each entry, rounded up.', (x) =>
  BigInt(bitLength(positive(x) - 1n)),
);
export const Log2FloorShape = unary('log2_floor_shape', 'The binary logarithm of each entry, rounded down.', (x) =>
  BigInt(bitLength(positive(x)) - 1),
);

export const Dim = defineOperator('dim', {
  summary: 'The size of a tensor along an axis, as a shape of one entry.',
  operands: { input1: tensorWithAxes() },
  results: { output: anyShape },
  props: { axis },
  shape(op, known) {
    checkAxis(op.axis, known.shapeOf(op.input1));
    return [1];
  },
  fold(op) {
    const size = shapeOfType(op.input1.type)?.[op.axis] ?? DYNAMIC;
    return isDynamic(size) ? undefined : shapeAttr([size]);
  },
  compute: (op, run) => () => BigInt(run.shapeOf(op.input1)[op.axis]),
});

export const ConcatShape = defineOperator('concat_shape', {
  summary: 'Joins shapes end to end.',
  ...common,
  operands: { input: variadic(anyShape) },
  shape: (op) => [op.input.reduce((rank, { type }) => rank + type.params.rank, 0)],
  compute(op, run) {
    const entries = op.input.flatMap((shape) => run.grid(shape).data);
    return ([i]) => entries[i];
  },
});

export const SliceShape = defineOperator('slice_shape', {
  summary: 'Some neighbouring entries of a shape.',
  ...common,
  operands: { input: anyShape, start: singleton(only(i32)), size: singleton(only(i32)) },
  shape(op, known) {
    const [[start], [size]] = [known.entriesOf(op.start) ?? [0], known.entriesOf(op.size) ?? [DYNAMIC]];
    if (start < 0 || (!isDynamic(size) && (size < 1 || start + size > op.input.type.params.rank)))
      object(
        `cannot take ${isDynamic(size) ? 'entries' : `${size} entries`} from position ${start} of ${op.input.type}`,
      );
    return [size];
  },
  compute:
    (op, run) =>
    ([i]) =>
      entryOf(run, op.input, [run.entriesOf(op.start)[0] + i]),
});
