import { counted, i64, type Mixed, range, type Value } from '../../../api/index.ts';
import type { Operand } from '../arrays/operand.ts';
import { Scalars } from '../arrays/scalars.ts';
import { type DataType, FLOAT32 } from '../file/data-types.ts';
import type { Node } from '../node.ts';

export interface Stretch {
  readonly axis: number;
  readonly from: Mixed;
  readonly to: Mixed;
  /** The scale as a fraction, so that a position halfway between two elements is found exactly there. */
  readonly scale: readonly [numerator: Mixed, denominator: Mixed];
  /** The part of the input that is shown, from 0 to 1. */
  readonly region: readonly [start: number, end: number];
}

export const shrinks = ({ scale: [over, under] }: Stretch): boolean =>
  typeof over === 'number' && typeof under === 'number' && over < under;

/** A table with a row for each output along an axis. `entry` takes the position of that in the input. */
export type Tabulate = (
  stretch: Stretch,
  type: DataType,
  columns: readonly Mixed[],
  entry: (f: Scalars, position: Value) => Value,
) => Operand;

/** The position in the input of the output `x`. */
export type Transform = (f: Scalars, x: Value, stretch: Stretch) => Value;

const unscaled: Transform = (f, x, { scale }) => f.div(f.mul(x, f.ofSize(scale[1])), f.ofSize(scale[0]));
const halfPixel: Transform = (f, x, stretch) => f.sub(unscaled(f, f.add(x, 0.5), stretch), 0.5);

/** The length of the output before it is rounded. */
const exactLength = (f: Scalars, { from, scale }: Stretch): Value =>
  f.div(f.mul(f.ofSize(from), f.ofSize(scale[0])), f.ofSize(scale[1]));

/** Spreads the outputs evenly from `first` over `span`. A lone one lies at `alone`. */
function spread(f: Scalars, x: Value, length: Value, first: Value, span: Value, alone: Value): Value {
  return f.select(f.is(length, '>', 1), f.add(first, f.div(f.mul(x, span), f.sub(length, 1))), alone);
}

export const TRANSFORMS: Readonly<Record<string, Transform>> = {
  half_pixel: halfPixel,
  half_pixel_symmetric(f, x, stretch) {
    const lost = f.sub(1, f.div(f.ofSize(stretch.to), exactLength(f, stretch)));
    return f.add(f.mul(f.mul(f.ofSize(stretch.from), 0.5), lost), halfPixel(f, x, stretch));
  },
  pytorch_half_pixel: (f, x, stretch) => f.select(f.is(f.ofSize(stretch.to), '>', 1), halfPixel(f, x, stretch), 0),
  align_corners: (f, x, stretch) =>
    spread(f, x, exactLength(f, stretch), f.constant(0), f.sub(f.ofSize(stretch.from), 1), f.constant(0)),
  asymmetric: unscaled,
  tf_half_pixel_for_nn: (f, x, stretch) => unscaled(f, f.add(x, 0.5), stretch),
  tf_crop_and_resize(f, x, { from, to, region: [start, end] }) {
    const part = (fraction: number): Value => f.mul(f.sub(f.ofSize(from), 1), fraction);
    return spread(f, x, f.ofSize(to), part(start), part(end - start), part((start + end) / 2));
  },
};

type Scaled = Pick<Stretch, 'to' | 'scale'>;

function byScale({ code }: Node, from: Mixed, scale: number): Scaled {
  code.require(scale > 0 && scale < 2 ** 31, `it cannot scale by ${scale}`);
  if (Number.isInteger(scale)) return { to: code.mul(from, scale), scale: [scale, 1] };
  // In float32, as the scale was written: 10 * 0.7 is 7.
  const f = new Scalars(code.builder, FLOAT32);
  return { to: code.size(f.convert(f.mul(f.ofSize(from), scale), i64)), scale: [scale, 1] };
}

function bySizes(node: Node, lengths: readonly Mixed[], sizes: readonly Mixed[]): Scaled[] {
  const { code } = node;
  for (const size of sizes) code.require(code.compare(size, '>=', 0), 'a size is negative');
  const policy = node.choice('keep_aspect_ratio_policy', ['stretch', 'not_larger', 'not_smaller']);
  const scales = sizes.map((size, i): Stretch['scale'] => [size, lengths[i]]);
  if (policy === 'stretch') return scales.map((scale) => ({ to: scale[0], scale }));
  const [over, under] = scales.reduce((a, b) => {
    const wins = code.compare(code.mul(a[0], b[1]), policy === 'not_larger' ? '<' : '>', code.mul(b[0], a[1]));
    return [code.select(wins, a[0], b[0]), code.select(wins, a[1], b[1])];
  });
  code.require(code.compare(under, '>', 0), 'an empty tensor has no aspect ratio');
  const rounded = (from: Mixed): Mixed => code.floorDiv(code.add(code.mul(from, over, 2), under), code.mul(under, 2));
  return lengths.map((from) => ({ to: rounded(from), scale: [over, under] }));
}

/** An input with no elements counts as left out. */
function given(node: Node, position: number): Operand | undefined {
  const x = node.optional(position);
  return x?.count === 0 ? undefined : x;
}

/** Before opset 11 there are only scales, in the second input or an attribute. */
export function stretchesOf(node: Node, x: Operand, crops: boolean): Stretch[] {
  const axes = node.axes(node.ints('axes', range(x.rank)), x.rank);
  const lengths = axes.map((axis) => x.sizes[axis]);
  function each<Item>(items: readonly Item[], what: string, count = axes.length): readonly Item[] {
    return items.length === count ? items : node.fail(`it needs ${counted(count, what)} for ${x}, not ${items.length}`);
  }
  const [scales, sizes] = [given(node, node.opset < 11 ? 1 : 2), given(node, 3)];
  if (node.opset >= 11 && Boolean(scales) === Boolean(sizes)) node.fail('it needs either scales or sizes');
  const scaled = sizes
    ? bySizes(node, lengths, each(node.sizesIn(sizes), 'size'))
    : each(scales ? node.numbersIn(scales) : node.floats('scales'), 'scale').map((scale, i) =>
        byScale(node, lengths[i], scale),
      );
  const roi = crops ? given(node, 1) : undefined;
  const bounds = roi ? each(node.numbersIn(roi), 'bound', 2 * axes.length) : [];
  return axes.map((axis, i) => ({
    axis,
    from: lengths[i],
    ...scaled[i],
    region: [bounds[i] ?? 0, bounds[axes.length + i] ?? 1],
  }));
}
