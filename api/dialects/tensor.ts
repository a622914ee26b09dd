import '../../passes/index.ts';

export { castTo, uncast } from '../../dialects/tensor/casts.ts';
export { destinationOf } from '../../dialects/tensor/destinations.ts';
export {
  Bitcast,
  Cast,
  CollapseShape,
  Concat,
  Dim,
  Empty,
  ExpandShape,
  Extract,
  ExtractSlice,
  empty,
  extractSlice,
  FromElements,
  Gather,
  Generate,
  Insert,
  InsertSlice,
  Pad,
  ParallelInsertSlice,
  pad,
  Rank,
  Reshape,
  Scatter,
  Splat,
  sizeOf,
  sizesOf,
  Yield,
} from '../../dialects/tensor/index.ts';
