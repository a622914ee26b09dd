/** Large arrays of numbers go to LLVM as bytes: as text, a weight would take seven times its size, and long to parse. */
import * as llvm from '../../../dialects/llvm/index.ts';
import { byteWidth, fail, isNumberType, strideInBytes, type Type, toDense } from '../../../ir/index.ts';

const FEWEST_BYTES = 1 << 16;
/** Code reaches its data with 32-bit offsets. */
const MOST_BYTES = 2 ** 31 - 2 ** 24;

const innermostOf = (type: Type): Type => (llvm.FixedArrayType.test(type) ? innermostOf(type.params.element) : type);

/** The contents of a global as they lie in memory, if they are many plain numbers that are not all zero. */
export function rawDataOf(op: llvm.GlobalOp): { bytes: Uint8Array; alignment: number } | undefined {
  const dense = op.value && toDense(op.value);
  const element = innermostOf(op.globalType);
  if (!dense || dense.isComplex || !isNumberType(element) || !isNumberType(dense.type.element)) return undefined;
  const [width, { count }] = [strideInBytes(element), llvm.flatElements(op.globalType)];
  if (element.width !== 8 * width || byteWidth(dense.type.element) !== width) return undefined;
  const size = count * width;
  if (size < FEWEST_BYTES || (dense.isSplat ? dense.bytes.every((byte) => byte === 0) : dense.count !== count))
    return undefined;
  if (size > MOST_BYTES) fail(op, `native code can hold ${MOST_BYTES} bytes in a constant, not ${size}`);
  if (!dense.isSplat) return { bytes: dense.bytes, alignment: width };
  const bytes = new Uint8Array(size);
  bytes.set(dense.bytes);
  for (let filled = width; filled < size; filled *= 2) bytes.copyWithin(filled, 0, filled);
  return { bytes, alignment: width };
}
