/** Windows and Fourier transforms. A complex number is a last dim of size 2. */
import * as math from '../../../api/dialects/math.ts';
import { dimExpr, type Mixed, range } from '../../../api/index.ts';
import { map } from '../arrays/broadcasting.ts';
import { pad, reshape, slice, transpose } from '../arrays/layout.ts';
import { cast, compute, contract, counter, generate } from '../arrays/loops.ts';
import { constantOf, type Operand } from '../arrays/operand.ts';
import { FLOAT32, FLOAT64 } from '../file/data-types.ts';
import { FLOATS, type Node, type Operators, type Translate } from '../node.ts';

/** A weighted sum of the cosines that have 0, 1, 2 and so on periods within the window. */
const cosineWindow =
  (...weights: number[]): Translate =>
  (node) => {
    const [{ code }, size] = [node, node.sizeIn(node.input(0))];
    code.require(code.compare(size, '>=', 0), 'the size is negative');
    const period = node.flag('periodic', true) ? size : code.sub(size, 1);
    const window = generate(code, FLOAT64, [size], (f, [i]) => {
      const angle = f.div(f.mul(f.ofSize(i), 2 * Math.PI), f.ofSize(period));
      return weights
        .map((weight, k) => f.mul(f.apply(math.Cos, f.mul(angle, k)), weight))
        .reduce((a, b) => f.add(a, b));
    });
    return cast(window, node.dataType('output_datatype', FLOAT32));
  };

/** The greatest factor that is split off a length at a time, if it has a smaller one. */
const MOST_RADIX = 32;
/** Bounds the table of one step. */
const MOST_ROTATIONS = 2 ** 24;

function radixOf(length: Mixed): Mixed {
  if (typeof length !== 'number') return length;
  const factors = range(Math.floor(Math.sqrt(length)) + MOST_RADIX).filter(
    (factor) => factor > 1 && length % factor === 0,
  );
  return factors.findLast((factor) => factor <= MOST_RADIX) ?? factors[0] ?? length;
}

/**
 * Transforms each row of `[rows, length, 1 or 2]`, by Cooley and Tukey's splitting of the length into `radix * rest`.
 * The short transforms and the twiddles after them are one product with a table of rotations.
 */
function fourier(x: Operand, sign: 1 | -1): Operand {
  const { code } = x;
  const [rows, length, parts] = x.sizes;
  const radix = radixOf(length);
  const rest = code.floorDiv(length, radix);
  code.require(
    code.compare(code.mul(radix, length), '<=', MOST_ROTATIONS),
    'the length is too long, or has too large a prime factor',
  );
  const rotations = generate(code, FLOAT64, [rest, radix, parts, radix, 2], (f, [low, high, from, k, to]) => {
    const turns = f.div(f.ofSize(code.mod(code.mul(k, code.add(code.mul(high, rest), low)), length)), f.ofSize(length));
    // An imaginary part lies a quarter of a turn on.
    const quarters = f.div(f.ofSize(code.sub(from, to)), 4);
    return f.apply(math.Cos, f.mul(f.add(f.mul(turns, sign), quarters), 2 * Math.PI));
  });
  const [row, k, low, to, high, from] = range(6);
  const split = reshape(x, [rows, radix, rest, parts]);
  const short = contract(
    [split, [row, high, low, from]],
    [rotations, [low, high, from, k, to]],
    [rows, radix, rest, 2],
  );
  if (rest === 1) return reshape(short, [rows, length, 2]);
  const whole = fourier(reshape(short, [code.mul(rows, radix), rest, 2]), sign);
  return reshape(transpose(reshape(whole, [rows, radix, rest, 2]), [0, 2, 1, 3]), [rows, length, 2]);
}

/** Transforms along the last dim but one. */
function spectrum(x: Operand, sign: 1 | -1): Operand {
  const { code, sizes } = x;
  code.require(code.compare(sizes[x.rank - 2], '>', 0), 'the length must be positive');
  return reshape(fourier(reshape(x, [code.mul(...sizes.slice(0, -2)), ...sizes.slice(-2)]), sign), sizes.with(-1, 2));
}

/** Cut, or padded with zeros, along the last dim but one. */
function withLength(x: Operand, length: Mixed): Operand {
  const [{ code }, axis] = [x, x.rank - 2];
  const none = x.sizes.map((): Mixed => 0);
  return slice(pad(x, none, none.with(axis, code.max(code.sub(length, x.sizes[axis]), 0)), 0), {
    [axis]: { offset: 0, size: length },
  });
}

const halfOf = ({ code }: Node, length: Mixed): Mixed => code.add(code.floorDiv(length, 2), 1);

function signalOf(node: Node): Operand {
  const [x] = node.alike(1, FLOATS);
  if (x.rank < 2 || (x.sizes.at(-1) !== 1 && x.sizes.at(-1) !== 2)) node.fail(`the last size of ${x} must be 1 or 2`);
  return cast(x, FLOAT64);
}

/** The real signal that has this half of a spectrum, times its length. A bin stands also for its mirror image. */
function fromHalf(node: Node, x: Operand, length: Mixed): Operand {
  const { code } = node;
  const doubled = map([withLength(x, halfOf(node, length))], (f, a) => {
    const k = counter(code, x.rank - 2);
    const isAlone = code.any(code.compare(k, '==', 0), code.compare(code.mul(k, 2), '==', length));
    return f.select(code.bit(isAlone), a, f.mul(a, 2));
  });
  return slice(spectrum(withLength(doubled, length), 1), { [x.rank - 1]: { offset: 0, size: 1 } });
}

function dft(node: Node): Operand {
  const [{ code }, signal, given] = [node, signalOf(node), node.optional(1)];
  const axis = node.axis(node.listed(2, 'axis')?.[0] ?? (node.opset < 20 ? 1 : -2), signal.rank);
  const last = signal.rank - 2;
  if (axis > last) node.fail('the last axis holds the parts of each number, and cannot be transformed');
  const swap = range(signal.rank).with(axis, last).with(last, axis);
  const [x, isInverse, isOnesided] = [transpose(signal, swap), node.flag('inverse'), node.flag('onesided')];
  if (isOnesided && x.sizes[last + 1] !== (isInverse ? 2 : 1))
    node.fail(`one side needs ${isInverse ? 'complex' : 'real'} numbers`);
  const natural = isInverse && isOnesided ? code.mul(code.sub(x.sizes[last], 1), 2) : x.sizes[last];
  const length = given ? node.sizeIn(given) : natural;
  code.require(code.compare(length, '>', 0), 'the length must be positive');
  const sums =
    isInverse && isOnesided ? fromHalf(node, x, length) : spectrum(withLength(x, length), isInverse ? 1 : -1);
  const result = isInverse
    ? map([sums], (f, a) => f.div(a, f.ofSize(length)))
    : isOnesided
      ? withLength(sums, halfOf(node, length))
      : sums;
  return cast(transpose(result, swap), node.input(0).type);
}

function stft(node: Node): Operand {
  const [{ code }, x, window, given] = [node, signalOf(node), node.optional(2), node.optional(3)];
  const step = node.numberIn(node.input(1));
  if (x.rank !== 3 || !(Number.isInteger(step) && step > 0))
    node.fail('it needs a batch of signals and a positive step');
  const [batch, samples, parts] = x.sizes;
  const length = given ? node.sizeIn(given) : (window?.count ?? samples);
  code.require(
    code.all(code.compare(length, '>', 0), code.compare(length, '<=', samples)),
    'a frame does not fit the signal',
  );
  const sizes = [batch, code.add(code.floorDiv(code.sub(samples, length), step), 1), length, parts];
  const frames = compute(code, FLOAT64, sizes, [[x, [0, dimExpr(1).mul(step).add(dimExpr(2)), 3]]], (_, a) => a);
  const weighted = window
    ? map([frames, reshape(cast(window, FLOAT64), [length, 1])], (f, a, b) => f.mul(a, b))
    : frames;
  const all = spectrum(weighted, -1);
  return cast(node.flag('onesided', true) ? withLength(all, halfOf(node, length)) : all, node.input(0).type);
}

/** A triangle for each band. Their corners are evenly spaced in mels, and rounded down to bins. */
function melWeights(node: Node): Operand {
  const [bands, length, rate, low, high] = node.inputs(5).map((x) => node.numberIn(x));
  const bins = Math.floor(length / 2) + 1;
  const binOf = (hertz: number): number => Math.floor(((length + 1) * hertz) / rate);
  if (!(bands >= 0 && length >= 0 && bins * bands <= MOST_ROTATIONS && low >= 0 && low <= high && binOf(high) < bins))
    node.fail('its sizes or edges are out of range');
  const [first, last] = [low, high].map((hertz) => Math.log1p(hertz / 700));
  const corners = range(bands + 2).map((i) => binOf(700 * Math.expm1(first + (i * (last - first)) / (bands + 2))));
  const weights = range(bins * bands).map((i) => {
    const [bin, [start, peak, end]] = [Math.floor(i / bands), corners.slice(i % bands)];
    return bin === peak ? 1 : Math.max(bin < peak ? (bin - start) / (peak - start) : (end - bin) / (end - peak), 0);
  });
  return cast(constantOf(node.code, FLOAT64, weights, [bins, bands]), node.dataType('output_datatype', FLOAT32));
}

export const SIGNALS: Operators = {
  BlackmanWindow: cosineWindow(0.42, -0.5, 0.08),
  HammingWindow: cosineWindow(25 / 46, -21 / 46),
  HannWindow: cosineWindow(0.5, -0.5),
  DFT: dft,
  STFT: stft,
  MelWeightMatrix: melWeights,
};
