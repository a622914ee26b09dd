import '../../passes/index.ts';

export {
  Apply,
  applyFolded,
  buildFor,
  DelinearizeIndex,
  For,
  If,
  LinearizeIndex,
  Load,
  Max,
  Min,
  maxFolded,
  minFolded,
  Parallel,
  Prefetch,
  Store,
  VectorLoad,
  VectorStore,
  Yield,
} from '../../dialects/affine/index.ts';
