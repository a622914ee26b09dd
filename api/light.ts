/**
 * The part of `terrace-ir` and `terrace-ir/jit` that loads no dialect and no pass. A front end that keeps to it until the
 * cache misses starts several times as fast.
 */
export {
  alternatives,
  byteWidth,
  ConstantData,
  counted,
  DenseAttr,
  DiagnosticError,
  didYouMean,
  FloatType,
  IntegerType,
  linearize,
  literalShape,
  memo,
  product,
  range,
  sameElements,
  TensorType,
  Type,
} from '../ir/index.ts';
export { findKeyed } from '../runtime/cache/find.ts';
export { remembered } from '../runtime/cache/programs.ts';
export { hostTarget } from '../runtime/host.ts';
export { whyNoLLVM } from '../runtime/llvm/library.ts';
export { DataFile } from '../runtime/weights/data-file.ts';
