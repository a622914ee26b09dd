/** Operators that scale their input by its own statistics, or by stored ones. They compute in the working type. */
import * as math from '../../../api/dialects/math.ts';
import { dimExpr, range, type Value } from '../../../api/index.ts';
import { map, mapFormula } from '../arrays/broadcasting.ts';
import { evenShare, requireFitting, requireSizes } from '../arrays/checks.ts';
import { pad, reshape, squeeze, unsqueeze } from '../arrays/layout.ts';
import { cast, nest, reduce, widened } from '../arrays/loops.ts';
import { empty, filled, type Operand } from '../arrays/operand.ts';
import type { Scalars } from '../arrays/scalars.ts';
import { type DataType, FLOAT32, workingType } from '../file/data-types.ts';
import { FLOATS, type Node, type Operators } from '../node.ts';
import { perChannel } from './convolutions.ts';
import { magnitudeTo, root } from './pools.ts';
import { mean } from './reductions.ts';

const inputOf = (node: Node): Operand => node.alike(1, FLOATS)[0];

/** It keeps the axes, with size 1. */
const meanOver = (x: Operand, axes: readonly number[]): Operand => unsqueeze(mean(x, axes), axes);
const meanSquare = (x: Operand, axes: readonly number[]): Operand =>
  meanOver(
    map([x], (f, a) => f.mul(a, a)),
    axes,
  );

/** Two passes, since the mean of the squares less the square of the mean loses all digits where the mean is large. */
function momentsOf(x: Operand, axes: readonly number[]): { average: Operand; centered: Operand; variance: Operand } {
  const wide = widened(x);
  const average = meanOver(wide, axes);
  const centered = map([wide, average], (f, a, middle) => f.sub(a, middle));
  return { average, centered, variance: meanSquare(centered, axes) };
}

const inverseRoot = (variance: Operand, epsilon: number): Operand =>
  map([widened(variance)], (f, a) => f.div(1, f.apply(math.Sqrt, f.add(a, epsilon))));

/** `x * factor * gain + bias` */
function rescaled(x: Operand, factor: Operand, gain: Operand, bias: Operand | undefined, type: DataType): Operand {
  const [scale, ...offset] = (bias ? [gain, bias] : [gain]).map((y, i) =>
    requireFitting(y, x.sizes, i ? 'the bias' : 'the scale'),
  );
  const body = (f: Scalars, a: Value, r: Value, g: Value, b?: Value): Value => {
    const product = f.mul(f.mul(a, r), g);
    return b ? f.add(product, b) : product;
  };
  return mapFormula([x, factor, scale, ...offset], body, type);
}

/** The result, the mean and the inverse of the standard deviation. */
export function layerNormalized(x: Operand, axis: number, epsilon: number, gain: Operand, bias?: Operand): Operand[] {
  const { average, centered, variance } = momentsOf(x, range(x.rank).slice(axis));
  const factor = inverseRoot(variance, epsilon);
  return [rescaled(centered, factor, gain, bias, x.type), average, factor];
}

/** The result, in the type of `gain`, and the inverse of the root mean square. */
export function rmsNormalized(x: Operand, axis: number, epsilon: number, gain: Operand): Operand[] {
  const factor = inverseRoot(meanSquare(widened(x), range(x.rank).slice(axis)), epsilon);
  return [rescaled(x, factor, gain, undefined, gain.type), factor];
}

const epsilonOf = (node: Node): number => node.float('epsilon', 1e-5);
const firstAxis = (node: Node): number => node.axis(node.int('axis', -1), node.input(0).rank);

/** The statistics that follow the result have the type that `stash_type` names. */
const stashed = (node: Node, [y, ...statistics]: readonly Operand[]): Operand[] => [
  y,
  ...statistics.map((x) => cast(x, node.dataType('stash_type', FLOAT32))),
];

function rmsNormalization(node: Node): Operand[] {
  return stashed(node, rmsNormalized(inputOf(node), firstAxis(node), epsilonOf(node), node.input(1)));
}

function batchNormalization(node: Node): Operand[] {
  const given = inputOf(node);
  node.code.require(given.rank > 0, `${given} has no batch`);
  const x = given.rank === 1 ? unsqueeze(given, [1]) : given;
  // With `spatial` off, which old opsets allow, each place has statistics of its own.
  const kept = range(x.rank).slice(1, node.flag('spatial', true) ? 2 : undefined);
  const [sizes, axes] = [kept.map((dim) => x.sizes[dim]), range(x.rank).filter((dim) => !kept.includes(dim))];
  const [gain, bias, ...stored] = ['the scale', 'the bias', 'the mean', 'the variance'].map((what, i) =>
    requireSizes(node.input(i + 1), sizes, what),
  );
  const trains = node.opset < 14 ? node.wants(1) : node.flag('training_mode');
  const moments = trains ? momentsOf(x, axes) : undefined;
  const [average, variance] = moments ? [moments.average, moments.variance].map((y) => squeeze(y, axes)) : stored;
  const [epsilon, momentum, type] = [epsilonOf(node), node.float('momentum', 0.9), workingType(x.type)];
  const scale = mapFormula([gain, variance], (f, g, v) => f.div(g, f.apply(math.Sqrt, f.add(v, epsilon))), type);
  const shift = mapFormula([bias, average, scale], (f, b, m, s) => f.sub(b, f.mul(m, s)), type);
  const y = mapFormula([x, unsqueeze(scale, axes), unsqueeze(shift, axes)], (f, a, s, b) => f.add(f.mul(a, s), b));
  const running = (trains ? [average, variance] : []).map((current, i) =>
    mapFormula([stored[i], current], (f, old, now) => f.add(f.mul(old, momentum), f.mul(now, 1 - momentum))),
  );
  return [reshape(y, given.sizes), ...running];
}

function groupNormalization(node: Node): Operand {
  const [x, ...lists] = node.alike(3, FLOATS);
  node.code.require(x.rank >= 2, `${x} has no channels`);
  const [[batch, channels, ...places], groups] = [x.sizes, node.int('num_groups')];
  const members = evenShare(node.code, channels, groups, `the channels of ${x}`);
  // Before opset 21, the channels of a group share their scale and bias.
  const own = [groups, node.opset < 21 ? 1 : members];
  const [gain, bias] = lists.map((list) =>
    reshape(requireSizes(list, [node.code.mul(...own)], 'the scale and the bias'), [...own, ...places.map(() => 1)]),
  );
  const grouped = reshape(x, [batch, groups, members, ...places]);
  return reshape(layerNormalized(grouped, 2, epsilonOf(node), gain, bias)[0], x.sizes);
}

function instanceNormalization(node: Node): Operand {
  const [x, ...lists] = node.alike(3, FLOATS);
  node.code.require(x.rank >= 2, `${x} has no channels`);
  const [gain, bias] = lists.map((list) =>
    perChannel(requireSizes(list, [x.sizes[1]], 'the scale and the bias'), x.rank),
  );
  return layerNormalized(x, 2, epsilonOf(node), gain, bias)[0];
}

function lpNormalization(node: Node): Operand {
  const [x, axis, p] = [inputOf(node), firstAxis(node), node.int('p', 2)];
  if (p !== 1 && p !== 2) node.fail(`p must be 1 or 2, not ${p}`);
  const sums = reduce(widened(x), [axis], 0, (f, a, sum) => f.add(sum, magnitudeTo(f, a, p)));
  const norms = unsqueeze(
    map([sums], (f, sum) => root(f, sum, p)),
    [axis],
  );
  return mapFormula([x, norms], (f, a, norm) => f.select(f.is(norm, '==', 0), 0, f.div(a, norm)));
}

/** Divides by a power of the squares in the neighbouring channels. */
function localResponse(node: Node): Operand {
  const [{ code }, x, size] = [node, inputOf(node), node.int('size')];
  code.require(x.rank >= 2, `${x} has no channels`);
  code.require(size > 0, 'size must be positive');
  const [alpha, beta, bias] = [node.float('alpha', 1e-4), node.float('beta', 0.75), node.float('bias', 1)];
  const [wide, loops] = [widened(x), range(x.rank).map(dimExpr)];
  const [low, high] = [Math.floor, Math.ceil].map((round) =>
    loops.map((_, dim) => (dim === 1 ? round((size - 1) / 2) : 0)),
  );
  const [sums] = nest(
    [
      [pad(wide, low, high, 0), loops.with(1, loops[1].add(dimExpr(x.rank)))],
      [empty(code, wide.type, [size]), [x.rank]],
    ],
    [[filled(code, wide.type, x.sizes, 0), loops]],
    (f, a, _, sum) => f.add(sum, f.mul(a, a)),
  );
  return mapFormula([x, sums], (f, a, sum) =>
    f.div(a, f.binary(math.PowF, f.add(f.mul(sum, alpha / size), bias), beta)),
  );
}

export const NORMALIZATIONS: Operators = {
  BatchNormalization: batchNormalization,
  GroupNormalization: groupNormalization,
  InstanceNormalization: instanceNormalization,
  LayerNormalization: (node) =>
    stashed(node, layerNormalized(inputOf(node), firstAxis(node), epsilonOf(node), node.input(1), node.optional(2))),
  LpNormalization: lpNormalization,
  LRN: localResponse,
  MeanVarianceNormalization(node) {
    const x = inputOf(node);
    const { centered, variance } = momentsOf(x, node.axes(node.ints('axes', [0, 2, 3]), x.rank));
    return mapFormula([centered, variance], (f, a, v) => f.div(a, f.add(f.apply(math.Sqrt, v), 1e-9)), x.type);
  },
  RMSNormalization: rmsNormalization,
  /** ONNX Runtime's older name, which it keeps in ONNX's own domain. */
  SimplifiedLayerNormalization: rmsNormalization,
};
