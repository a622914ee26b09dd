import * as vector from '../../../dialects/vector/index.ts';
import { type Pattern, pattern } from '../../../ir/index.ts';
import { type BoundsOptions, ValueBounds } from '../../analysis/value-bounds/index.ts';
import { laneCount } from '../transfers/in-bounds.ts';

/** create_mask n : vector<[4]xi1>  =>  constant_mask [4], where n is sure to be at least 4 * vscale. */
export function allTrueMaskPattern(options: BoundsOptions): Pattern {
  return pattern('prove-mask-all-true', vector.CreateMask, {
    match({ operands, result: { type } }) {
      if (type.rank === 0) return 'it has no dims';
      const bounds = new ValueBounds(options);
      return (
        operands.every((bound, dim) => bounds.proves(laneCount(bounds, type.dims[dim]), '<=', bound)) ||
        'a bound may be less than its dim'
      );
    },
    rewrite: (_, rw, { result: { type } }) =>
      rw.create(vector.ConstantMask, { maskDimSizes: type.dims.map(({ min }) => min), result: type }),
  });
}
