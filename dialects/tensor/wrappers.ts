/** Handles of the transform dialect follow an op to a replacement that stands behind one of these. */
import { anyOp, sameElements, type TensorType } from '../../ir/index.ts';
import { hasZeroOffsets } from '../common/slices.ts';
import { Wrapper } from '../transform/index.ts';
import { Cast } from './casts.ts';
import { CollapseShape, ExpandShape, Reshape } from './reshapes.ts';
import { ExtractSlice, InsertSlice } from './slices.ts';

Wrapper.implement(anyOp(Cast, CollapseShape, ExpandShape, Reshape), (op) => ({ wrapped: [op.operands[0]] }));

const withoutUnits = ({ shape }: TensorType): number[] => shape.filter((size) => size !== 1);

// A slice that only adds or drops dimensions of size 1 is as good as a cast.
Wrapper.implement(anyOp(ExtractSlice, InsertSlice), (op) =>
  hasZeroOffsets(op) && sameElements(withoutUnits(op.source.type), withoutUnits(op.result.type))
    ? { wrapped: [op.source] }
    : undefined,
);
