/** What ONNX Runtime's quantizer writes beside `QLinearConv`. Each is a float operator between quantized tensors. */
import { range } from '../../../api/index.ts';
import { mapFormula } from '../arrays/broadcasting.ts';
import { requireFitting } from '../arrays/checks.ts';
import { transpose } from '../arrays/layout.ts';
import type { Operand } from '../arrays/operand.ts';
import { constantOf } from '../arrays/operand.ts';
import { type DataType, FLOAT32 } from '../file/data-types.ts';
import type { Node, Operators, Translate } from '../node.ts';
import { ACTIVATIONS } from './activations.ts';
import { ARITHMETIC } from './arithmetic.ts';
import { POOLS } from './pools.ts';
import { dequantizeLinear, multiplyIntegers, quantizeLinear } from './quantization.ts';
import { SHAPES } from './shapes.ts';

/** `scaleAt` is the position of the result's scale, which its zero point follows. */
function quantizedAs(node: Node, real: Operand, scaleAt: number, type: DataType): Operand {
  const zero = node.optional(scaleAt + 1) ?? constantOf(node.code, type, [0], []);
  return quantizeLinear(node.on([real, node.input(scaleAt), zero]));
}

/** A scale and a zero point follow each of the tensors at these positions. */
const between =
  (translate: Translate, positions: readonly number[], scaleAt: number): Translate =>
  (node) => {
    if (node.flag('channels_last')) node.fail('channels_last is not supported');
    const reals = positions.map((at) => dequantizeLinear(node.on(range(3).map((i) => node.optional(at + i)))));
    const [real] = [translate(node.on(reals))].flat();
    return [real && quantizedAs(node, real, scaleAt, node.input(positions[0]).type)];
  };

/** The bias is in the units of the sums. With no scale of its own, the result is floats. */
function gemm(node: Node): Operand {
  const [a, b] = [node.input(0), node.input(3)].map((x, i) => {
    if (x.rank !== 2) node.fail(`it needs matrices, not ${x}`);
    return node.flag(`trans${'AB'[i]}`) ? transpose(x, [1, 0]) : x;
  });
  const [sums, bias] = [multiplyIntegers(a, b, [node.optional(2), node.optional(5)]), node.optional(6)];
  const total = bias ? mapFormula([sums, requireFitting(bias, sums.sizes, 'C')], (f, sum, c) => f.add(sum, c)) : sums;
  const scales = [1, 4].map((at) => requireFitting(node.input(at), sums.sizes, 'a scale'));
  const step = mapFormula(scales, (f, s, t) => f.mul(f.mul(s, t), node.float('alpha', 1)), FLOAT32);
  const real = mapFormula([total, step], (f, sum, factor) => f.mul(sum, factor), FLOAT32);
  return node.optional(7) ? quantizedAs(node, real, 7, a.type) : real;
}

export const CONTRIBUTED_QUANTIZED: Operators = {
  QGemm: gemm,
  QLinearAdd: between(ARITHMETIC.Add, [0, 3], 6),
  QLinearAveragePool: between(POOLS.AveragePool, [0], 3),
  QLinearConcat(node) {
    const positions = range(Math.max(Math.floor(node.inputCount / 3), 1)).map((i) => 2 + 3 * i);
    return between(SHAPES.Concat, positions, 0)(node);
  },
  QLinearGlobalAveragePool: between(POOLS.GlobalAveragePool, [0], 3),
  QLinearLeakyRelu: between(ACTIVATIONS.LeakyRelu, [0], 3),
  QLinearMul: between(ARITHMETIC.Mul, [0, 3], 6),
  QLinearSigmoid: between(ACTIVATIONS.Sigmoid, [0], 3),
};
