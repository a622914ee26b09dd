/** The ops that make masks and lane numbers. */
import {
  counted,
  Dim,
  defineOp,
  fromBool,
  Grid,
  index,
  intArrayProp,
  type OpOf,
  of,
  Pure,
  type VectorType,
  variadic,
} from '../../ir/index.ts';
import { anyMask, flatVector } from './types.ts';

/** True in the lanes that lie below every bound. A mask of rank 0 has one bound. */
function leadingLanes(shape: readonly number[], bounds: readonly (number | bigint)[]): Grid {
  return Grid.generate(shape, (lane) => fromBool(bounds.every((bound, dim) => (lane[dim] ?? 0) < bound)));
}

function checkBoundCount(count: number, type: VectorType): string | undefined {
  const wanted = Math.max(type.rank, 1);
  return count === wanted ? undefined : `needs ${counted(wanted, 'bound')} for ${type}, not ${count}`;
}

export const ConstantMask = defineOp('vector.constant_mask', {
  summary: 'A mask that is true in a leading box of constant size.',
  results: { result: anyMask },
  props: { mask_dim_sizes: intArrayProp() },
  traits: Pure,
  format: '$mask_dim_sizes attr-dict `:` type($result)',
  verify({ maskDimSizes: sizes, result: { type } }) {
    const problem = checkBoundCount(sizes.length, type);
    if (problem) return problem;
    for (const [i, size] of sizes.entries()) {
      const { min, scalable } = type.dims[i] ?? Dim.unit;
      if (size < 0 || size > min) return `needs a bound from 0 to ${min} in dim ${i}, not ${size}`;
      if (scalable && size !== 0 && size !== min) return `must set all or none of the scalable dim ${i}`;
    }
    return sizes.includes(0) && sizes.some((size) => size !== 0) ? 'needs all bounds to be 0 if one is' : undefined;
  },
  evaluate(_, { maskDimSizes, result: { type } }, { vscale }) {
    const bounds = maskDimSizes.map((size, i) => (type.dims[i]?.scalable ? size * vscale : size));
    return leadingLanes(type.shapeAt(vscale), bounds);
  },
});
export type ConstantMaskOp = OpOf<typeof ConstantMask>;

export const CreateMask = defineOp('vector.create_mask', {
  summary: 'A mask that is true in a leading box, whose sizes are clamped to the vector.',
  operands: { operands: variadic(index) },
  results: { result: anyMask },
  traits: Pure,
  format: '$operands attr-dict `:` type($result)',
  verify: (op) => checkBoundCount(op.operands.length, op.result.type),
  evaluate: ({ operands }, op, { vscale }) => leadingLanes(op.result.type.shapeAt(vscale), operands),
});
export type CreateMaskOp = OpOf<typeof CreateMask>;

export const Step = defineOp('vector.step', {
  summary: 'The number of each lane: 0, 1, 2 and so on.',
  results: { result: of(flatVector, index) },
  traits: Pure,
  format: 'attr-dict `:` type($result)',
  evaluate: (_, op, { vscale }) => Grid.generate(op.result.type.shapeAt(vscale), ([lane]) => BigInt(lane)),
});
export type StepOp = OpOf<typeof Step>;

export const VectorScale = defineOp('vector.vscale', {
  summary: 'The factor by which this machine multiplies each scalable dimension.',
  results: { res: index },
  traits: Pure,
  format: 'attr-dict',
  resultNames: () => 'vscale',
  evaluate: (_, _op, { vscale }) => BigInt(vscale),
});
