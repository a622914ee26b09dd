/** Takes dimensions of size 1 out of pads and slices, so that the reshapes around structured ops cancel. */
import { unitDimsOf, withoutDims } from '../../../dialects/common/slices.ts';
import * as tensor from '../../../dialects/tensor/index.ts';
import { type Pattern, pattern, sameIndex, toMixed } from '../../../ir/index.ts';
import { refinedPadType } from '../../tensor/pads.ts';
import { beforeInsertion } from '../../tensor/slices.ts';
import { checkCanSqueeze, type UnitDimOptions } from './loops.ts';
import { groupsWithout, squeeze, unsqueeze } from './rank-change.ts';

const NO_UNIT_DIM = 'no dimension has the size 1';

/** pad x : tensor<1x5> low[0, 1]  =>  expand (pad (collapse x) low[1]) */
export function unitPadPattern(options: UnitDimOptions): Pattern {
  return pattern('drop-unit-dims-of-pad', tensor.Pad, {
    match(op) {
      const value = tensor.paddingValue(op);
      if (!value) return 'the padding depends on the position';
      const dropped = unitDimsOf(op.source.type.shape).filter(
        (dim) => sameIndex(op.low[dim], 0) && sameIndex(op.high[dim], 0),
      );
      if (dropped.length === 0) return 'no dimension of size 1 is without padding';
      return checkCanSqueeze(op.source, options) ?? { value, dropped };
    },
    rewrite({ value, dropped }, rw, op) {
      const [low, high] = [op.low, op.high].map((amounts) => amounts.map(toMixed));
      const type = refinedPadType(op.source, low, high, op.result.type);
      const { result } = tensor.pad(rw, {
        source: squeeze(rw, op.source, dropped, options.how),
        low: withoutDims(low, dropped),
        high: withoutDims(high, dropped),
        value: tensor.paddingOutside(rw, op, value),
        nofold: op.nofold,
        result: type.withShape(withoutDims(type.shape, dropped)),
      });
      return tensor.castTo(rw, unsqueeze(rw, result, dropped, options.how), op.result.type);
    },
  });
}

/** extract_slice x to tensor<1x5>  =>  expand (extract_slice x to tensor<5>) */
const squeezeExtractedSlice = pattern('drop-unit-dims-of-extracted-slice', tensor.ExtractSlice, {
  match(op) {
    const dropped = unitDimsOf(op.result.type.shape);
    return dropped.length > 0 ? dropped : NO_UNIT_DIM;
  },
  rewrite(dropped, rw, op) {
    const { type } = op.result;
    const { result } = rw.recreate(op, { result: type.withShape(withoutDims(type.shape, dropped)) });
    return tensor.expandShape(rw, result, type, groupsWithout(type.rank, dropped, 'next'));
  },
});

/** insert_slice x : tensor<1x5>  =>  insert_slice (collapse x) */
const squeezeInsertedSlice = pattern('drop-unit-dims-of-inserted-slice', tensor.AnyInsertSlice, {
  match(op) {
    const dropped = unitDimsOf(op.source.type.shape);
    return dropped.length > 0 ? groupsWithout(op.source.type.rank, dropped, 'next') : NO_UNIT_DIM;
  },
  rewrite(reassociation, rw, op) {
    const src = op.source;
    rw.setOperand(
      op.uses[0],
      rw.at(beforeInsertion(op), () => rw.emit(tensor.CollapseShape, { src, reassociation })),
    );
  },
});

export const unitSlicePatterns: readonly Pattern[] = [squeezeExtractedSlice, squeezeInsertedSlice];
