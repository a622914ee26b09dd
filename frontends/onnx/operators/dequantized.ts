/**
 * Quantizers write a product of bytes as one of the floats that `DequantizeLinear` gives. It is computed on the bytes.
 *
 * Σ (p - z) s (q - w) t  =>  s t Σ (p - z) (q - w)
 */
import type { Mixed } from '../../../api/index.ts';
import { mapFormula } from '../arrays/broadcasting.ts';
import { reshape, transpose } from '../arrays/layout.ts';
import type { Operand } from '../arrays/operand.ts';
import { FLOAT32, INT8, UINT8 } from '../file/data-types.ts';
import type { Node, Operators } from '../node.ts';
import { CONVOLUTIONS, perChannel, withBias } from './convolutions.ts';
import { finishGemm, PRODUCTS } from './products.ts';
import { convolveIntegers, dequantizeLinear, multiplyIntegers } from './quantization.ts';

interface Dequantized {
  readonly stored: Operand;
  readonly scale: Operand;
  readonly zero?: Operand;
  /** The one whose places each have a scale and a zero point. */
  readonly axis?: number;
}

type Factors = readonly [data: Dequantized, weights: Dequantized];

/** So many products of two differences of bytes fit in 32 bits. */
const MOST_TERMS = Math.floor(2 ** 31 / 255 ** 2);

const origins = new WeakMap<Operand, Dequantized>();

/** Floats that are narrower than float32 are left out, since they round what the bytes stand for. */
function dequantizeAndNote(node: Node): Operand {
  const [real, stored, scale, zero] = [dequantizeLinear(node), node.input(0), node.input(1), node.optional(2)];
  if (real.type !== FLOAT32 || ![INT8, UINT8].includes(stored.type) || node.int('block_size', 0) > 0) return real;
  const isPerTensor = scale.count === 1 && (!zero || zero.count === 1);
  const axis = isPerTensor ? undefined : node.axis(node.int('axis', 1), stored.rank);
  origins.set(real, { stored, scale, zero, axis });
  return real;
}

/** What a node's two factors came from, if no scale changes within a sum. `channels` is the axis of the weights that it keeps. */
function factorsOf(node: Node, channels: number, terms: Mixed): Factors | undefined {
  const [data, weights] = node.inputs(2).map((factor) => origins.get(factor));
  if (!data || !weights || data.axis !== undefined || (weights.axis ?? channels) !== channels) return undefined;
  return weights.stored.rank > 1 && typeof terms === 'number' && terms <= MOST_TERMS ? [data, weights] : undefined;
}

/** `spread` shapes a list of scales to broadcast over the sums. */
function scaled(sums: Operand, factors: Factors, spread = (list: Operand): Operand => list): Operand {
  const scales = factors.map(({ scale }) => (scale.count === 1 ? reshape(scale, []) : spread(scale)));
  const step = mapFormula(scales, (f, s, t) => f.mul(s, t), FLOAT32);
  return mapFormula([sums, step], (f, sum, factor) => f.mul(sum, factor), FLOAT32);
}

const zerosOf = (factors: Factors): (Operand | undefined)[] => factors.map(({ zero }) => zero);

/** These stand in for the operators of the same names. */
export const DEQUANTIZED: Operators = {
  Conv(node) {
    const factors = factorsOf(node, 0, node.code.mul(...node.input(1).sizes.slice(1)));
    if (!factors) return CONVOLUTIONS.Conv(node);
    const sums = convolveIntegers(node, factors[0].stored, factors[1].stored, zerosOf(factors));
    const real = scaled(sums, factors, (list) => perChannel(list, sums.rank));
    return withBias(real, node.optional(2), FLOAT32);
  },
  DequantizeLinear: dequantizeAndNote,
  Gemm(node) {
    const [[a, b], columns] = [node.inputs(2), node.flag('transB') ? 0 : 1];
    const factors = a.rank === 2 && b.rank === 2 && factorsOf(node, columns, b.sizes[1 - columns]);
    if (!factors) return PRODUCTS.Gemm(node);
    const [p, q] = factors.map(({ stored }, i) =>
      node.flag(i ? 'transB' : 'transA') ? transpose(stored, [1, 0]) : stored,
    );
    return finishGemm(node, scaled(multiplyIntegers(p, q, zerosOf(factors)), factors));
  },
  MatMul(node) {
    const { rank, sizes } = node.input(1);
    const factors = factorsOf(node, rank - 1, sizes[rank - 2]);
    if (!factors) return PRODUCTS.MatMul(node);
    return scaled(multiplyIntegers(factors[0].stored, factors[1].stored, zerosOf(factors)), factors);
  },
};
