/** Where the windows of a convolution or a pooling lie. */
import { type AffineExpr, counted, dimExpr, type Mixed, type Value } from '../../../api/index.ts';
import { requireSizes } from '../arrays/checks.ts';
import { pad } from '../arrays/layout.ts';
import { type Operand, spellSizes } from '../arrays/operand.ts';
import type { Node } from '../node.ts';

/** The windows along one spatial axis. */
export interface Window {
  readonly size: Mixed;
  readonly stride: number;
  readonly dilation: number;
  readonly low: Mixed;
  readonly high: Mixed;
  /** How far past the padding the last window reaches, with `ceil_mode`. */
  readonly overhang: Mixed;
  /** The number of windows. */
  readonly count: Mixed;
}

/** An attribute with one number for each spatial axis, or `each` of them. */
export function perAxis(node: Node, name: string, axes: number, least: number, each = 1): readonly number[] {
  const given = node.ints(name, []);
  const numbers = given.length > 0 ? given : new Array(axes * each).fill(least);
  if (numbers.length !== axes * each || numbers.some((number) => number < least))
    node.fail(`${name} needs ${counted(axes * each, 'number')} of at least ${least}, not [${numbers.join(', ')}]`);
  return numbers;
}

/** The sizes of a convolution's window. The attribute `kernel_shape` only repeats them. */
export function kernelOf(node: Node, weights: Operand): readonly Mixed[] {
  const stated = node.ints('kernel_shape', []);
  const checked = stated.length > 0 ? requireSizes(weights, [undefined, undefined, ...stated], 'the weights') : weights;
  return checked.sizes.slice(2);
}

export const autoPad = (node: Node): string =>
  node.choice('auto_pad', ['NOTSET', 'VALID', 'SAME_UPPER', 'SAME_LOWER', '']);

/** Reads the attributes `strides`, `dilations`, `pads`, `auto_pad` and `ceil_mode`, for an input of batch, channels and spatial axes. */
export function windowsOf(node: Node, x: Pick<Operand, 'sizes'>, kernel: readonly Mixed[]): Window[] {
  const { code } = node;
  const axes = kernel.length;
  if (axes === 0 || x.sizes.length !== axes + 2)
    node.fail(`a window of ${counted(axes, 'dimension')} does not fit ${spellSizes(x.sizes)}`);
  const [strides, dilations] = [perAxis(node, 'strides', axes, 1), perAxis(node, 'dilations', axes, 1)];
  const pads = perAxis(node, 'pads', axes, 0, 2);
  const mode = autoPad(node);
  return kernel.map((size, axis) => {
    const [length, stride, dilation] = [x.sizes[axis + 2], strides[axis], dilations[axis]];
    code.require(code.compare(size, '>', 0), 'the window is empty');
    const reach = code.add(code.mul(code.sub(size, 1), dilation), 1);
    if (mode.startsWith('SAME')) {
      const count = code.ceilDiv(length, stride);
      const total = code.max(code.sub(code.add(code.mul(code.sub(count, 1), stride), reach), length), 0);
      const low = mode === 'SAME_UPPER' ? code.floorDiv(total, 2) : code.ceilDiv(total, 2);
      return { size, stride, dilation, low, high: code.sub(total, low), overhang: 0, count };
    }
    const [low, high] = mode === 'VALID' ? [0, 0] : [pads[axis], pads[axis + axes]];
    const room = code.sub(code.add(length, low, high), reach);
    const roundsUp = node.flag('ceil_mode') && stride > 1;
    const tooLarge = `the window is larger than axis ${axis + 2} of ${spellSizes(x.sizes)} with its padding`;
    code.require(code.compare(room, '>', roundsUp ? -stride : -1), tooLarge);
    if (!roundsUp)
      return { size, stride, dilation, low, high, overhang: 0, count: code.add(code.floorDiv(room, stride), 1) };
    const steps = code.ceilDiv(room, stride);
    const startsInside = code.compare(code.mul(steps, stride), '<', code.add(length, low));
    const last = code.select(startsInside, steps, code.sub(steps, 1));
    const overhang = code.max(code.sub(code.mul(last, stride), room), 0);
    return { size, stride, dilation, low, high, overhang, count: code.add(last, 1) };
  });
}

export function padded(x: Operand, windows: readonly Window[], value: Value | number | bigint): Operand {
  const after = windows.map(({ high, overhang }) => x.code.add(high, overhang));
  return pad(x, [0, 0, ...windows.map(({ low }) => low)], [0, 0, ...after], value);
}

/** The subscripts of the padded input, given the first of the loops over the windows and the first of those within one. */
export function slidingSubscripts(
  windows: readonly Pick<Window, 'stride' | 'dilation'>[],
  firstOver: number,
  firstWithin: number,
): AffineExpr[] {
  return windows.map(({ stride, dilation }, axis) =>
    dimExpr(firstOver + axis)
      .mul(stride)
      .add(dimExpr(firstWithin + axis).mul(dilation)),
  );
}
