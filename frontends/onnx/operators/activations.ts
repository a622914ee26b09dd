import * as math from '../../../api/dialects/math.ts';
import { constantInt, range, type Value } from '../../../api/index.ts';
import { map, mapFormula } from '../arrays/broadcasting.ts';
import { reshape } from '../arrays/layout.ts';
import { filled, type Operand } from '../arrays/operand.ts';
import { Scalars } from '../arrays/scalars.ts';
import { BOOL, FLOAT64, workingType } from '../file/data-types.ts';
import { FLOATS, type Node, NUMBERS, type Operators, type Translate } from '../node.ts';
import { unary } from './functions.ts';

/** An activation whose attributes are floats, given with their defaults. */
const tunable =
  <Name extends string>(
    defaults: Readonly<Record<Name, number>>,
    body: (f: Scalars, x: Value, attributes: Readonly<Record<Name, number>>) => Value,
  ): Translate =>
  (node) => {
    const given = Object.entries<number>(defaults).map(([name, fallback]) => [name, node.float(name, fallback)]);
    return mapFormula(node.alike(1, FLOATS), (f, x) => body(f, x, Object.fromEntries(given)));
  };

export const sigmoid = (f: Scalars, x: Value): Value => f.div(1, f.add(1, f.apply(math.Exp, f.negate(x))));

const swish = (f: Scalars, x: Value, alpha: number): Value => f.mul(x, sigmoid(f, f.mul(x, alpha)));

export const hardSigmoid = (f: Scalars, x: Value, alpha: number, beta: number): Value =>
  f.clamp(f.add(f.mul(x, alpha), beta), 0, 1);

/** log(1 + exp(x)), in a form that cannot overflow. */
export const softplus = (f: Scalars, x: Value): Value =>
  f.add(f.clamp(x, 0, undefined), f.apply(math.Log1p, f.apply(math.Exp, f.negate(f.abs(x)))));

export const elu = (f: Scalars, x: Value, alpha: number): Value =>
  f.select(f.is(x, '<', 0), f.mul(f.apply(math.ExpM1, x), alpha), x);

const GELU_CURVES = {
  none: (f: Scalars, x: Value): Value => f.apply(math.Erf, f.mul(x, Math.SQRT1_2)),
  tanh: (f: Scalars, x: Value): Value =>
    f.apply(math.Tanh, f.mul(f.add(x, f.mul(f.mul(f.mul(x, x), x), 0.044715)), Math.sqrt(2 / Math.PI))),
};

export const gelu = (f: Scalars, x: Value, approximation: keyof typeof GELU_CURVES): Value =>
  f.mul(f.mul(x, 0.5), f.add(GELU_CURVES[approximation](f, x), 1));

function clip(node: Node): Operand {
  const [x] = node.alike(1, NUMBERS);
  const f = new Scalars(node.code.builder, x.type);
  const [low, high] = ['min', 'max'].map((name, i) => {
    const bound = node.optional(i + 1);
    if (bound && bound.type !== x.type) node.fail(`the bound ${bound} has not the element type of ${x}`);
    return bound ? f.to(workingType(x.type), bound.item) : node.has(name) ? node.float(name) : undefined;
  });
  return mapFormula([x], (wide, a) => wide.clamp(a, low, high));
}

function prelu(node: Node): Operand {
  const [x, slope] = node.alike(2, NUMBERS);
  // Before opset 7, a list has one slope for each channel.
  const isPerChannel = node.opset < 7 && slope.rank === 1 && x.rank > 2;
  const slopes = isPerChannel ? reshape(slope, [slope.count, ...range(x.rank - 2).map(() => 1)]) : slope;
  return mapFormula([x, slopes], (f, a, factor) => f.select(f.is(a, '<', 0), f.mul(a, factor), a));
}

/** Outside of training it drops nothing. */
function dropout(node: Node): (Operand | undefined)[] {
  const [x, ratio, training] = [node.input(0), node.optional(1), node.optional(2)];
  if (training && constantInt(training.item) !== 0n) {
    const f = new Scalars(node.code.builder, ratio?.type ?? BOOL);
    const keepsAll = f.or(f.not(training.item), ratio ? f.is(ratio.item, '==', 0) : 0);
    node.code.require(keepsAll, 'dropping elements at random, as in training, is not supported');
  }
  const mask = node.opset < 10 ? x.type : BOOL;
  return [x, node.wants(1) ? filled(node.code, mask, x.sizes, 1) : undefined];
}

/** Its attributes are floats even where the elements are integers. */
function shrink(node: Node): Operand {
  const [[x], limit, bias] = [node.alike(1, NUMBERS), node.float('lambd', 0.5), node.float('bias', 0)];
  const wide = new Scalars(node.code.builder, x.type.kind === 'float' ? workingType(x.type) : FLOAT64);
  return map([x], (f, element) => {
    const a = f.to(wide.type, element);
    const above = wide.select(wide.is(a, '>', limit), wide.sub(a, bias), 0);
    return wide.to(x.type, wide.select(wide.is(a, '<', -limit), wide.add(a, bias), above));
  });
}

export const ACTIVATIONS: Operators = {
  Celu: tunable({ alpha: 1 }, (f, x, { alpha }) =>
    f.select(f.is(x, '<', 0), f.mul(f.apply(math.ExpM1, f.div(x, alpha)), alpha), x),
  ),
  Clip: clip,
  Dropout: dropout,
  Elu: tunable({ alpha: 1 }, (f, x, { alpha }) => elu(f, x, alpha)),
  Gelu(node) {
    const approximation = node.choice('approximate', ['none', 'tanh']);
    return mapFormula(node.alike(1, FLOATS), (f, x) => gelu(f, x, approximation));
  },
  HardSigmoid: tunable({ alpha: 0.2, beta: 0.5 }, (f, x, { alpha, beta }) => hardSigmoid(f, x, alpha, beta)),
  HardSwish: unary((f, x) => f.mul(x, hardSigmoid(f, x, 1 / 6, 0.5))),
  LeakyRelu: tunable({ alpha: 0.01 }, (f, x, { alpha }) => f.select(f.is(x, '<', 0), f.mul(x, alpha), x)),
  Mish: unary((f, x) => f.mul(x, f.apply(math.Tanh, softplus(f, x)))),
  PRelu: prelu,
  Relu: unary((f, x) => f.clamp(x, 0, undefined), NUMBERS),
  Selu: tunable({ alpha: 1.6732632423543772, gamma: 1.0507009873554805 }, (f, x, { alpha, gamma }) =>
    f.mul(elu(f, x, alpha), gamma),
  ),
  Shrink: shrink,
  Sigmoid: unary(sigmoid),
  Softplus: unary(softplus),
  Softsign: unary((f, x) => f.div(x, f.add(f.abs(x), 1))),
  SwiGLU: (node) => mapFormula(node.alike(2, FLOATS), (f, gate, x) => f.mul(swish(f, gate, node.float('alpha', 1)), x)),
  Swish: tunable({ alpha: 1 }, (f, x, { alpha }) => swish(f, x, alpha)),
  ThresholdedRelu: tunable({ alpha: 1 }, (f, x, { alpha }) => f.select(f.is(x, '>', alpha), x, 0)),
};
