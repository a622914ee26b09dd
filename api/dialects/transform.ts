import '../../passes/index.ts';

export {
  definePatternsOp,
  defineTransformOp,
  FUNCTIONAL_FORMAT,
  NamedSequence,
  opHandle,
  Sequence,
} from '../../dialects/transform/index.ts';
