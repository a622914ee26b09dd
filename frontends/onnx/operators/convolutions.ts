import { range, type Value } from '../../../api/index.ts';
import { mapFormula } from '../arrays/broadcasting.ts';
import { evenShare } from '../arrays/checks.ts';
import { reshape } from '../arrays/layout.ts';
import { cast, contract } from '../arrays/loops.ts';
import type { Operand } from '../arrays/operand.ts';
import type { DataType } from '../file/data-types.ts';
import type { Node, Operators } from '../node.ts';
import { convolveTransposed } from './transposed-convolution.ts';
import { kernelOf, padded, slidingSubscripts, windowsOf } from './windows.ts';

/** A list with a number for each channel, shaped to broadcast over a tensor of this rank. */
export function perChannel(list: Operand, rank: number): Operand {
  return reshape(list, [list.count, ...range(rank - 2).map(() => 1)]);
}

/** The sums of a convolution, in `type` or else the working type. The padding is `border`. */
export function convolve(
  node: Node,
  x: Operand,
  weights: Operand,
  type?: DataType,
  border: Value | number = 0,
): Operand {
  const { code } = node;
  const groups = node.int('group', 1);
  const [[filters, depth], kernel] = [weights.sizes, kernelOf(node, weights)];
  const windows = windowsOf(node, x, kernel);
  const perGroup = evenShare(code, filters, groups, `the filters of ${weights}`);
  code.agree(x.sizes[1], code.mul(depth, groups), `the channels of ${x} and those that ${weights} reads`);

  // Loops: batch, group, filter, places; channel, window. One group has no loop, nor has a depthwise group's one channel.
  const group = groups > 1 ? [groups] : [];
  const [filter, channel] = [perGroup, depth].map((size) => (groups > 1 && size === 1 ? [] : [size]));
  const places = windows.map(({ count }) => count);
  const sizes = [x.sizes[0], ...group, ...filter, ...places];
  const loopsFrom = (first: number, { length }: readonly unknown[]): number[] => range(length).map((i) => first + i);
  const input = padded(x, windows, border);
  const sums = contract(
    [
      reshape(input, [x.sizes[0], ...group, ...channel, ...input.sizes.slice(2)]),
      [
        0,
        ...loopsFrom(1, group),
        ...loopsFrom(sizes.length, channel),
        ...slidingSubscripts(windows, sizes.length - places.length, sizes.length + channel.length),
      ],
    ],
    [
      reshape(weights, [...group, ...filter, ...channel, ...kernel]),
      [...loopsFrom(1, [...group, ...filter]), ...loopsFrom(sizes.length, [...channel, ...kernel])],
    ],
    sizes,
    undefined,
    type,
  );
  return reshape(sums, [x.sizes[0], filters, ...places]);
}

/** Adds the bias, if there is one, and rounds to `type`. */
export function withBias(sums: Operand, bias: Operand | undefined, type: DataType): Operand {
  if (!bias) return cast(sums, type);
  sums.code.agree(sums.sizes[1], bias.count, 'the number of filters and the length of the bias');
  return mapFormula([sums, perChannel(bias, sums.rank)], (f, sum, offset) => f.add(sum, offset), type);
}

export const CONVOLUTIONS: Operators = {
  Conv(node) {
    const [x, weights] = node.alike(2, ['float']);
    return withBias(convolve(node, x, weights), node.optional(2), x.type);
  },
  ConvTranspose(node) {
    const [x, weights] = node.alike(2, ['float']);
    return withBias(convolveTransposed(node, x, weights), node.optional(2), x.type);
  },
};
