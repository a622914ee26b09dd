import * as vector from '../../../dialects/vector/index.ts';
import { type AffineExpr, constantExpr, type Dim, type Pattern, sameElements } from '../../../ir/index.ts';
import { sizeAlong, ValueBounds } from '../../analysis/value-bounds/index.ts';

/** The number of lanes in a dim, in the terms of `bounds`. */
export function laneCount(bounds: ValueBounds, { min, scalable }: Dim): AffineExpr {
  return scalable ? bounds.vscale.mul(min) : constantExpr(min);
}

/** for i in 0..(n - 3) { read x[i] }  =>  read x[i] {in_bounds = [true]}, where x has n elements and the vector 4. */
export const inferInBounds: Pattern = vector.transferPattern('infer-in-bounds', {
  masks: 'any',
  handlesVectorElements: true,
  match(transfer) {
    const { base, indices, type, inBounds } = transfer;
    const bounds = new ValueBounds();
    const proven = transfer.baseDims.map(
      (dim, i) =>
        dim === undefined ||
        vector.isDimInBounds(transfer, i) ||
        bounds.proves(bounds.of(indices[dim]).add(laneCount(bounds, type.dims[i])), '<=', sizeAlong(base, dim)),
    );
    return sameElements(proven, inBounds) ? 'no further dim is sure to be in bounds' : proven;
  },
  rewrite: (inBounds, rw, { op }) => rw.update(op, { inBounds }),
});
