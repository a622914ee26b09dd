import {
  addSizes,
  type Builder,
  constantIndex,
  counted,
  defineOp,
  dimExpr,
  fault,
  flagProp,
  Grid,
  index,
  isDynamic,
  isSpeculatable,
  type Mixed,
  mixed,
  type OpOf,
  Pure,
  ResultShapes,
  rankedTensor,
  spellSize,
  staticPart,
  type TensorType,
  toIndex,
  type Value,
} from '../../ir/index.ts';
import * as affine from '../affine/index.ts';
import { checkElementBody, Yield } from './creation.ts';
import { sizeOf } from './dims.ts';
import { ofType } from './shapes.ts';

/** All that the static numbers say about the shape of the result. */
export function paddedShape(shape: readonly number[], low: readonly Mixed[], high: readonly Mixed[]): number[] {
  const [before, after] = [staticPart(low), staticPart(high)];
  return shape.map((size, dim) => addSizes(size, addSizes(before[dim], after[dim])));
}

export const Pad = defineOp('tensor.pad', {
  summary: 'A tensor with a border, whose elements a region computes.',
  operands: { source: rankedTensor, low: mixed('static_low'), high: mixed('static_high') },
  results: { result: rankedTensor },
  props: { nofold: flagProp },
  regions: { region: 'block' },
  traits: Pure,
  speculatable: (op) =>
    op.source.type.isStatic &&
    [...op.low, ...op.high].every((amount) => typeof amount === 'number') &&
    op.region.entry.bodyOps.every(isSpeculatable),
  endsWith: Yield,
  format:
    '$source (`nofold` $nofold^)? `low` `` $low `high` `` $high $region attr-dict `:` type($source) `to` type($result)',
  resultNames: () => 'padded',
  defaultResults: ({ source: { type }, low, high }) => [type.withShape(paddedShape(type.shape, low, high))],
  verify({ source: { type }, low, high, result, region }) {
    if (low.length !== type.rank || high.length !== type.rank) {
      return `needs ${counted(type.rank, 'amount')} on each side, but has ${low.length} low and ${high.length} high`;
    }
    const wanted = paddedShape(type.shape, low, high);
    const fits =
      result.type.rank === type.rank && wanted.every((size, dim) => isDynamic(size) || size === result.type.shape[dim]);
    return fits
      ? checkElementBody(region, result.type)
      : `gives the shape ${wanted.map(spellSize).join('x')}, not ${result.type}`;
  },
  fold({ source, result, low, nofold }) {
    const isShifted = low.some((amount) => (constantIndex(amount) ?? 0) !== 0);
    return source.type === result.type && result.type.isStatic && !nofold && !isShifted ? source : undefined;
  },
  evaluate({ source, low, high }, op, machine) {
    const shape = paddedShape(source.shape, low, high);
    if (shape.some((size) => size < 0)) fault(`the shape [${shape.join(', ')}] has a negative size`);
    const grid = Grid.generate(shape, (indices) => {
      const inner = indices.map((at, dim) => at - low[dim]);
      const isInside = inner.every((at, dim) => at >= 0 && at < source.shape[dim]);
      return isInside ? source.at(inner) : machine.run(op.region, indices.map(toIndex))[0];
    });
    return ofType(grid, op.result.type);
  },
});
export type PadOp = OpOf<typeof Pad>;

/** The one value of the whole border: a constant, which may stand in the region, or a value from outside. */
export function paddingValue(op: PadOp): Value | undefined {
  const [value] = op.region.entry.terminator.operands;
  return value.constant || !op.encloses(value) ? value : undefined;
}

/** The `paddingValue` of a pad, for use outside it: a constant in its region is copied. */
export function paddingOutside(builder: Builder, op: PadOp, value: Value): Value {
  return value.op && op.encloses(value) ? builder.clone(value.op).results[0] : value;
}

export interface Padding {
  readonly source: Value;
  readonly low: readonly Mixed[];
  readonly high: readonly Mixed[];
  readonly value: Value;
  readonly nofold?: boolean;
  /** By default, what the static amounts give. */
  readonly result?: TensorType;
}

/** Pads with one value. */
export function pad(builder: Builder, { value, ...fields }: Padding): PadOp {
  const region = builder.region(
    fields.low.map(() => index),
    () => builder.create(Yield, { value }),
  );
  return builder.create(Pad, { ...fields, region });
}

ResultShapes.implement(Pad, ({ source, low, high, result }) => ({
  sizesOf: (builder) =>
    result.type.shape.map((size, dim) => {
      if (!isDynamic(size)) return size;
      const sum = dimExpr(0).add(dimExpr(1)).add(dimExpr(2));
      return affine.applyFolded(builder, sum, [sizeOf(builder, source, dim), low[dim], high[dim]]);
    }),
}));
