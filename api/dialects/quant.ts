import '../../passes/index.ts';

export {
  AnyType,
  anyQuantized,
  type Blocks,
  CalibratedType,
  DCast,
  expressedTypeOf,
  QCast,
  SCast,
  type Scaling,
  type Storage,
  scalingAt,
  storageOf,
  storageTypeOf,
  type Uniform,
  UniformType,
  wholeStorage,
} from '../../dialects/quant/index.ts';
