import '../../passes/index.ts';

export {
  Condition,
  ExecuteRegion,
  For,
  Forall,
  forallLoop,
  forLoop,
  If,
  IndexSwitch,
  InParallel,
  ifThenElse,
  loopNest,
  Parallel,
  parallelLoop,
  Reduce,
  ReduceReturn,
  While,
  whileLoop,
  Yield,
} from '../../dialects/scf/index.ts';
