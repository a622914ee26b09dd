/** The operators of the domain `com.microsoft` that ONNX Runtime's optimizer and quantizer leave in a model. */
import { DenseAttr, type Mixed, range, type Value } from '../../../api/index.ts';
import { mapFormula } from '../arrays/broadcasting.ts';
import { requireFitting, requireSizes } from '../arrays/checks.ts';
import { reshape, slice, transpose } from '../arrays/layout.ts';
import { cast, compute, counter, generate } from '../arrays/loops.ts';
import { constant, filled, type Operand, tensorType } from '../arrays/operand.ts';
import { FLOAT32, INT32, UINT8, workingType } from '../file/data-types.ts';
import { unpack } from '../file/tensors.ts';
import { FLOATS, type Node, type Operators, type Translate } from '../node.ts';
import { gelu, sigmoid } from './activations.ts';
import { multiHeadAttention, projectedAttention } from './contributed-attention.ts';
import { groupQueryAttention, positionsRotated } from './contributed-decoding.ts';
import { CONTRIBUTED_QUANTIZED } from './contributed-quantized.ts';
import { rowsAt } from './decoding.ts';
import { layerNormalized, rmsNormalized } from './normalizations.ts';
import { matmul } from './products.ts';
import { dequantizeLinear, multiplyIntegers, quantizeDynamically, quantizeLinear } from './quantization.ts';
import { sum as sumAlong } from './reductions.ts';

/** In the working type. */
function plus(x: Operand, ...others: (Operand | undefined)[]): Operand {
  const terms = others.flatMap((y) => (y ? [requireFitting(y, x.sizes, 'a term')] : []));
  const type = workingType(x.type);
  return terms.length > 0
    ? mapFormula([x, ...terms], (f, ...all) => all.reduce((a, b) => f.add(a, b)), type)
    : cast(x, type);
}

const biasedGelu =
  (approximation: 'none' | 'tanh'): Translate =>
  (node) => {
    const [x] = node.alike(1, FLOATS);
    return mapFormula([plus(x, node.optional(1))], (f, a) => gelu(f, a, approximation), x.type);
  };

function fusedMatMul(node: Node): Operand {
  const [a, b] = node.alike(2, FLOATS).map((x, i) => {
    const dims = range(x.rank);
    const order = node.flag(`transBatch${'AB'[i]}`) && x.rank > 2 ? [...dims.slice(1, -1), 0, x.rank - 1] : dims;
    return transpose(x, node.flag(`trans${'AB'[i]}`) ? [...order.slice(0, -2), ...order.slice(-2).reverse()] : order);
  });
  return mapFormula([matmul(a, b)], (f, sum) => f.mul(sum, node.float('alpha', 1)), a.type);
}

/** The first `count` numbers of each row of bytes, which hold the earlier numbers in their lower bits. */
function unpacked(bytes: Operand, bits: number, count: Mixed): Operand {
  const [{ code, sizes }, perByte] = [bytes, 8 / bits];
  code.require(bytes.type === UINT8, `packed numbers must be uint8, not ${bytes}`);
  const [stored, shape] = [bytes.value.constant, [...sizes, perByte]];
  // Weights are unpacked once, as those of a 4-bit tensor in a file are.
  const numbers =
    stored instanceof DenseAttr && !stored.isSplat
      ? constant(code, {
          type: UINT8,
          elements: stored.derive(tensorType(shape, UINT8), `${bits}-bit fields`, (into, from) =>
            unpack(into, from, bits),
          ),
        })
      : compute(code, UINT8, shape, [[bytes, [0, 1]]], (f, byte) =>
          f.and(f.shiftRight(byte, f.mul(f.ofSize(counter(code, 2)), bits)), 2 ** bits - 1),
        );
  return slice(reshape(numbers, [sizes[0], code.mul(sizes[1], perByte)]), { 1: { offset: 0, size: count } });
}

/** A product with weights of a few bits each. They have a row for each column of the result, and a scale for each block of that. */
function matMulNBits(node: Node): Operand {
  node.refuseUnknown([0, 1, 2, 3, 5], ['K', 'N', 'bits', 'block_size', 'accuracy_level']);
  const [[a], packedZeros] = [node.alike(1, FLOATS), node.optional(3)];
  const [inner, columns, bits, block] = [node.int('K'), node.int('N'), node.int('bits', 4), node.int('block_size')];
  if (![2, 4, 8].includes(bits)) node.fail(`bits must be 2, 4 or 8, not ${bits}`);
  if (Math.min(inner, columns, block) < 1 || block % 8 !== 0)
    node.fail('K and N must be positive, and block_size a multiple of 8');
  const blocks = Math.ceil(inner / block);
  const rowsOf = (x: Operand, count: number): Operand =>
    unpacked(reshape(x, [columns, Math.ceil((count * bits) / 8)]), bits, count);
  const codes = reshape(rowsOf(node.input(1), blocks * block), [columns, blocks, block]);
  const zeros = packedZeros?.type === UINT8 ? rowsOf(packedZeros, blocks) : packedZeros;
  const parameters = [node.input(2), ...(zeros ? [zeros] : [])].map((x) => reshape(x, [columns, blocks, 1]));
  const weights = mapFormula(
    [codes, ...parameters],
    (f, code, scale, zero?: Value) => f.mul(f.sub(code, zero ?? 2 ** (bits - 1)), scale),
    workingType(a.type),
  );
  const rows = slice(reshape(weights, [columns, blocks * block]), { 1: { offset: 0, size: inner } });
  return cast(plus(matmul(a, transpose(rows, [1, 0])), node.optional(5)), a.type);
}

/** Sums of products of integers, as the floats that they stand for. */
function rescaled(sums: Operand, scales: readonly Operand[], bias: Operand | undefined): Operand {
  const factors = scales.map((scale) => requireFitting(scale, sums.sizes, 'a scale'));
  const product = mapFormula([sums, ...factors], (f, sum, p, q) => f.mul(sum, f.mul(p, q)), FLOAT32);
  return cast(plus(product, bias), scales[1].type);
}

const skipNormalization =
  (normalize: (node: Node, x: Operand, epsilon: number) => Operand, biasAt: number): Translate =>
  (node) => {
    const [x, skip] = node.alike(2, FLOATS);
    if (x.rank === 0) node.fail(`${x} has no features`);
    if (node.wants(1) || node.wants(2)) node.fail('the statistics for training are not supported');
    const sum = plus(x, skip, node.optional(biasAt));
    return [cast(normalize(node, sum, node.float('epsilon', 1e-12)), x.type), undefined, undefined, cast(sum, x.type)];
  };

/** The first layer of BERT: the embeddings of the words, their positions and their segments, summed and normalized. */
function embedding(node: Node): Operand[] {
  const { code } = node;
  const words = requireSizes(node.input(0), [undefined, undefined], 'the words');
  const [[batch, tokens], segments, mask] = [words.sizes, node.optional(1), node.optional(7)];
  const positions = node.optional(8) ?? generate(code, INT32, [tokens], (f, [token]) => f.ofSize(token));
  const x = rowsAt(node.input(2), words);
  const total = plus(x, rowsAt(node.input(3), positions), segments && rowsAt(node.input(4), segments));
  const [y] = layerNormalized(total, 2, node.float('epsilon', 1e-12), node.input(5), node.input(6));
  const lengths = mask ? sumAlong(requireSizes(mask, words.sizes, 'the mask'), [1]) : filled(code, INT32, [batch], 0);
  return [cast(y, x.type), lengths, cast(total, x.type)];
}

const UNPREFIXED: Operators = {
  Attention: projectedAttention,
  BiasGelu: biasedGelu('none'),
  DequantizeLinear: dequantizeLinear,
  DynamicQuantizeMatMul(node) {
    const [a, scale, zero] = quantizeDynamically(node.alike(1, FLOATS)[0]);
    return rescaled(
      multiplyIntegers(a, node.input(1), [zero, node.optional(3)]),
      [scale, node.input(2)],
      node.optional(4),
    );
  },
  EmbedLayerNormalization: embedding,
  FastGelu: biasedGelu('tanh'),
  FusedMatMul: fusedMatMul,
  Gelu: biasedGelu('none'),
  GroupQueryAttention: groupQueryAttention,
  MatMulIntegerToFloat(node) {
    const [a, b, ...scales] = node.inputs(4);
    return rescaled(multiplyIntegers(a, b, [node.optional(4), node.optional(5)]), scales, node.optional(6));
  },
  MatMulNBits: matMulNBits,
  MultiHeadAttention: multiHeadAttention,
  QuantizeLinear: quantizeLinear,
  QuickGelu: (node) =>
    mapFormula(node.alike(1, FLOATS), (f, x) => f.mul(x, sigmoid(f, f.mul(x, node.float('alpha', 1.702))))),
  RotaryEmbedding: positionsRotated,
  SkipLayerNormalization: skipNormalization(
    (node, x, epsilon) => layerNormalized(x, x.rank - 1, epsilon, node.input(2), node.optional(3))[0],
    4,
  ),
  SkipSimplifiedLayerNormalization: skipNormalization(
    (node, x, epsilon) => rmsNormalized(x, x.rank - 1, epsilon, node.input(2))[0],
    3,
  ),
};

export const CONTRIBUTED: Operators = Object.fromEntries(
  Object.entries({ ...UNPREFIXED, ...CONTRIBUTED_QUANTIZED }).map(([name, translate]) => [
    `com.microsoft.${name}`,
    translate,
  ]),
);
