/** Operators on integers, or small floats, that stand for `(x - zero) * scale`. */
import * as math from '../../../api/dialects/math.ts';
import { constantInt, type Mixed, range, type Value } from '../../../api/index.ts';
import { map, mapFormula } from '../arrays/broadcasting.ts';
import { requireFitting, requireSizes } from '../arrays/checks.ts';
import { reshape, slice, unsqueeze } from '../arrays/layout.ts';
import { cast, compute, reduce, widened } from '../arrays/loops.ts';
import type { Operand } from '../arrays/operand.ts';
import { Scalars } from '../arrays/scalars.ts';
import { type DataType, FLOAT32, INT8, INT16, INT32, UINT8, workingType } from '../file/data-types.ts';
import { FLOATS, type Node, type Operators } from '../node.ts';
import { GREATEST_FINITE } from './casts.ts';
import { convolve, perChannel, withBias } from './convolutions.ts';
import { matmul } from './products.ts';

/** Each element of a scale or a zero point once for each of a block's, along an axis of this length. */
function unblocked(parameter: Operand, axis: number, block: number, length: Mixed): Operand {
  const { code, type, sizes } = parameter;
  const at = sizes.map((_, dim) => (dim > axis ? dim + 1 : dim));
  const copies = compute(code, type, sizes.toSpliced(axis + 1, 0, block), [[parameter, at]], (_, element) => element);
  const whole = reshape(copies, sizes.with(axis, code.mul(sizes[axis], block)));
  return slice(whole, { [axis]: { offset: 0, size: length } });
}

/** The scale and the zero point, shaped to broadcast over `x`: there is one for all, or each place of an axis, or each block. */
function parametersFor(node: Node, x: Operand, type: DataType): Operand[] {
  const { code } = node;
  const [scale, zero, block] = [node.input(1), node.optional(2), node.int('block_size', 0)];
  if (zero && zero.type !== type) node.fail(`the zero point ${zero} must hold ${type.name}`);
  if (block < 0) node.fail('block_size is negative');
  return (zero ? [scale, zero] : [scale]).map((parameter, i) => {
    const what = i ? 'the zero point' : 'the scale';
    if (parameter.rank <= 1 && parameter.count === 1) return reshape(parameter, []);
    const axis = node.axis(node.int('axis', 1), x.rank);
    const length = x.sizes[axis];
    if (block === 0)
      return requireFitting(
        unsqueeze(requireSizes(parameter, [undefined], what), range(x.rank - axis).slice(1)),
        x.sizes,
        what,
      );
    return unblocked(
      requireSizes(parameter, x.sizes.with(axis, code.ceilDiv(length, block)), what),
      axis,
      block,
      length,
    );
  });
}

/** An attribute that names a type, where 0 names none. */
const typeIn = (node: Node, attribute: string): DataType | undefined =>
  node.int(attribute, 0) === 0 ? undefined : node.dataType(attribute);

/** The element of `type` for a number that is already divided by the scale. */
function quantized(f: Scalars, type: DataType, x: Value, zero: Value | undefined, saturates = true): Value {
  const moved = (y: Value): Value => (zero ? f.add(y, new Scalars(f.builder, type).to(f.type, zero)) : y);
  if (type.kind !== 'float') return f.saturated(type, moved(f.apply(math.RoundEven, x)));
  const limit = saturates || type.element.width < 8 ? GREATEST_FINITE[type.name] : undefined;
  return f.to(type, limit ? f.clamp(moved(x), -limit, limit) : moved(x));
}

export function quantizeLinear(node: Node): Operand {
  const x = node.input(0);
  const type = typeIn(node, 'output_dtype') ?? node.optional(2)?.type ?? UINT8;
  if (type.kind === 'bool' || (type.kind === 'float' && !GREATEST_FINITE[type.name]))
    node.fail(`it cannot quantize to ${type.name}`);
  const parameters = parametersFor(node, x, type);
  const stated = typeIn(node, 'precision') ?? parameters[0].type;
  const precision = stated.kind === 'float' && stated.element.width >= 16 ? stated : FLOAT32;
  const wide = new Scalars(node.code.builder, workingType(precision));
  const rounded = (from: DataType, a: Value): Value =>
    new Scalars(wide.builder, precision).to(wide.type, new Scalars(wide.builder, from).to(precision, a));
  const body = (_: Scalars, a: Value, scale: Value, zero?: Value): Value => {
    const quotient = rounded(wide.type, wide.div(rounded(x.type, a), rounded(parameters[0].type, scale)));
    return quantized(wide, type, quotient, zero, node.flag('saturate', true));
  };
  return map([x, ...parameters], body, type);
}

export function dequantizeLinear(node: Node): Operand {
  const x = node.input(0);
  const parameters = parametersFor(node, x, x.type);
  const type = typeIn(node, 'output_dtype') ?? parameters[0].type;
  if (type.kind !== 'float' || type.element.width < 16) node.fail(`it cannot dequantize to ${type.name}`);
  return mapFormula([x, ...parameters], (f, a, scale, zero?: Value) => f.mul(zero ? f.sub(a, zero) : a, scale), type);
}

/** `x` as uint8, with the scale and the zero point that fit its range and 0. */
export function quantizeDynamically(x: Operand): Operand[] {
  const least = reduce(x, range(x.rank), 0, (f, a, bound) => f.min(bound, a));
  const greatest = reduce(x, range(x.rank), 0, (f, a, bound) => f.max(bound, a));
  const scale = map([least, greatest], (f, low, high) =>
    f.select(f.is(low, '==', high), 1, f.div(f.sub(high, low), 255)),
  );
  const zero = map([least, scale], (f, low, step) => f.saturated(UINT8, f.negate(f.div(low, step))), UINT8);
  return [map([x, scale, zero], (f, a, step, point) => quantized(f, UINT8, f.div(a, step), point), UINT8), scale, zero];
}

/** Shapes a scale or a zero point of `x` to broadcast over it, and over a product that it is a factor of. */
type Spread = (parameter: Operand, x: Operand) => Operand;

const perTensor: Spread = (parameter) => reshape(parameter, []);
const perFilter: Spread = (parameter, weights) => perChannel(parameter, weights.rank + 1);
const perRow: Spread = (parameter, x) => (parameter.rank === 1 && x.rank > 1 ? unsqueeze(parameter, [1]) : parameter);
const perColumn: Spread = (parameter) => parameter;

/** `x - zero`, which for bytes fits in 16 bits. */
function centered(x: Operand, zero: Operand | undefined, spread: Spread): Operand {
  const { code, type } = x;
  code.require(type.kind !== 'float' && type.element.width === 8, `it needs int8 or uint8, not ${x}`);
  if (!zero) return x;
  code.require(zero.type === type, `the zero point ${zero} must hold ${type.name}`);
  const point = zero.count === 1 ? perTensor(zero, x) : requireFitting(spread(zero, x), x.sizes, 'the zero point');
  return mapFormula([x, point], (f, a, b) => f.sub(a, b), INT16);
}

/** The usual case, in which both factors can stay bytes: one zero point for the data, and none for the signed weights. */
function isAsymmetricOnly(
  x: Operand,
  weights: Operand,
  [zero, weightsZero]: readonly (Operand | undefined)[],
): boolean {
  const isCentered = !weightsZero || (weightsZero.type === INT8 && constantInt(weightsZero.value) === 0n);
  return x.type === UINT8 && zero?.type === UINT8 && zero.count === 1 && weights.type === INT8 && isCentered;
}

/** Σ (x - zero) w  =  Σ x w - zero Σ w, where the weights are summed along `axes` and then shaped by `spread`. */
function withoutOffset(
  sums: Operand,
  zero: Operand,
  weights: Operand,
  axes: readonly number[],
  spread: (totals: Operand) => Operand,
): Operand {
  const totals = reduce(cast(weights, INT32), axes, 0, (f, weight, total) => f.add(total, weight));
  return mapFormula([sums, perTensor(zero, sums), spread(totals)], (f, sum, z, total) => f.sub(sum, f.mul(z, total)));
}

export function convolveIntegers(
  node: Node,
  x: Operand,
  weights: Operand,
  zeros: readonly (Operand | undefined)[],
): Operand {
  const [zero] = zeros;
  if (!zero || !isAsymmetricOnly(x, weights, zeros))
    return convolve(node, centered(x, zero, perTensor), centered(weights, zeros[1], perFilter), INT32);
  const sums = convolve(node, x, weights, INT32, perTensor(zero, x).at([]));
  return withoutOffset(sums, zero, weights, range(1, weights.rank), (totals) => perChannel(totals, sums.rank));
}

export function multiplyIntegers(a: Operand, b: Operand, zeros: readonly (Operand | undefined)[]): Operand {
  const [zero] = zeros;
  if (!zero || b.rank !== 2 || !isAsymmetricOnly(a, b, zeros))
    return matmul(centered(a, zero, perRow), centered(b, zeros[1], perColumn), INT32);
  return withoutOffset(matmul(a, b, INT32), zero, b, [0], (totals) => totals);
}

/** The last step of the QLinear operators, whose inputs are: a, scale, zero; b, scale, zero; the result's scale and zero. */
function requantized(node: Node, sums: Operand, left: Spread, right: Spread): Operand {
  const [a, aScale, , b, bScale, , scale, zero] = node.inputs(8);
  const scales = [left, right, perTensor].map((spread, i) => {
    const parameter = [aScale, bScale, scale][i];
    return parameter.count === 1
      ? perTensor(parameter, sums)
      : requireFitting(spread(parameter, i ? b : a), sums.sizes, 'a scale');
  });
  const factor = mapFormula(scales, (f, p, q, r) => f.div(f.mul(p, q), r), FLOAT32);
  const body = (f: Scalars, multiplier: Value, sum: Value, point: Value): Value =>
    quantized(f, zero.type, f.mul(f.convert(sum, f.type.element), multiplier), point);
  return map([factor, sums, perTensor(zero, sums)], body, zero.type);
}

export const QUANTIZATION: Operators = {
  ConvInteger: (node) => convolveIntegers(node, node.input(0), node.input(1), [node.optional(2), node.optional(3)]),
  DynamicQuantizeLinear: (node) => quantizeDynamically(widened(node.alike(1, FLOATS)[0])),
  MatMulInteger: (node) => multiplyIntegers(node.input(0), node.input(1), [node.optional(2), node.optional(3)]),
  QLinearConv(node) {
    const sums = convolveIntegers(node, node.input(0), node.input(3), [node.input(2), node.input(5)]);
    return requantized(node, withBias(sums, node.optional(8), INT32), perTensor, (scale) =>
      perChannel(scale, sums.rank),
    );
  },
  QLinearMatMul(node) {
    const sums = multiplyIntegers(node.input(0), node.input(3), [node.input(2), node.input(5)]);
    return requantized(node, sums, perRow, perColumn);
  },
  QuantizeLinear: quantizeLinear,
};
