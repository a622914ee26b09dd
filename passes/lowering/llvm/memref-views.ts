import * as llvm from '../../../dialects/llvm/index.ts';
import * as memref from '../../../dialects/memref/index.ts';
import {
  type ConversionPattern,
  type ConversionRewriter,
  i1,
  i64,
  isDynamic,
  isMemRefType,
  MemRefType,
  type Mixed,
  mergeSizes,
  NONE,
  type OpOf,
  UnrealizedCast,
  type Value,
} from '../../../ir/index.ts';
import {
  denseLayout,
  descriptorOf,
  descriptorWords,
  elementAddress,
  FIRST_SIZE_WORD,
  inSpace,
  linearOffset,
  loadParts,
  packedValue,
  partsOf,
  pointersOf,
  replaceWithView,
  unpack,
  unrankedParts,
} from './descriptors.ts';
import { countedLoop, whyNoBlocks } from './support.ts';
import { llvmTypes, packedType, toLlvm } from './types.ts';
import {
  advance,
  apply,
  compare,
  convertedIndices,
  indexValue,
  number,
  plus,
  poison,
  resize,
  select,
  stackSlot,
  times,
} from './values.ts';

function lowerCast(op: memref.CastOp, rw: ConversionRewriter): void {
  const { source, dest } = op;
  const parts = !dest.is(MemRefType)
    ? unrankedParts(rw, source)
    : source.is(MemRefType)
      ? partsOf(rw, descriptorOf(rw, source))
      : loadParts(rw, rw.convertedParts(source)[1], dest.type);
  rw.replaceWithParts(op, [parts]);
}

/** Pointers of all address spaces have one size here, so an unranked descriptor stays as it is. */
function lowerSpaceCast(op: OpOf<typeof memref.MemorySpaceCast>, rw: ConversionRewriter): void {
  const types = llvmTypes.convertAll([op.dest.type]);
  rw.replaceWithParts(op, [rw.convertedParts(op.source).map((part, i) => inSpace(rw, part, types[i]))]);
}

function lowerDim(op: OpOf<typeof memref.Dim>, rw: ConversionRewriter): Value {
  const [dim] = convertedIndices(rw, [op.index]);
  if (!op.source.is(MemRefType)) {
    const address = advance(rw, rw.convertedParts(op.source)[1], i64, plus(rw, dim, FIRST_SIZE_WORD));
    return apply(rw, llvm.Load, [address], i64);
  }
  const { sizes } = descriptorOf(rw, op.source);
  if (typeof dim === 'number') return indexValue(rw, sizes[dim] ?? poison(rw, i64));
  return sizes.reduce(
    (rest: Value, size, i) => select(rw, compare(rw, 'eq', dim, indexValue(rw, i)), indexValue(rw, size), rest),
    poison(rw, i64),
  );
}

function lowerSubView(op: memref.SubViewOp, rw: ConversionRewriter): void {
  const source = descriptorOf(rw, op.source);
  const dropped = memref.droppedDimsOf(op);
  const kept = (items: readonly Mixed[]): Mixed[] => items.filter((_, dim) => !dropped.includes(dim));
  const offset = linearOffset(rw, source, convertedIndices(rw, op.offsets));
  const strides = convertedIndices(rw, op.strides).map((step, dim) => times(rw, step, source.strides[dim]));
  replaceWithView(rw, op, { ...source, offset, sizes: kept(convertedIndices(rw, op.sizes)), strides: kept(strides) });
}

function lowerReshape(op: OpOf<typeof memref.Reshape>, rw: ConversionRewriter): void {
  const { allocated, aligned } = pointersOf(rw, op.source);
  const readSize = (dim: Mixed): Value =>
    resize(
      rw,
      apply(rw, llvm.Load, [elementAddress(rw, op.shape, [dim])], packedType(op.shape.type.element)),
      i64,
      llvm.SExt,
    );
  const { type } = op.result;
  if (type instanceof MemRefType) {
    const sizes = type.shape.map((size, dim) => (isDynamic(size) ? readSize(dim) : size));
    replaceWithView(rw, op, { allocated, aligned, ...denseLayout(rw, sizes) });
    return;
  }
  const rank = indexValue(rw, descriptorOf(rw, op.shape).sizes[0]);
  const words = stackSlot(rw, i64, descriptorWords(rw, rank));
  const write = (word: Mixed, value: Value): unknown =>
    rw.create(llvm.Store, { value, addr: advance(rw, words, i64, word) });
  for (const [word, value] of [allocated, aligned, indexValue(rw, 0)].entries()) write(word, value);
  countedLoop(rw, rank, [indexValue(rw, 1)], (done, [stride]) => {
    const dim = apply(rw, llvm.Sub, [indexValue(rw, plus(rw, rank, -1)), done]);
    const [size, word] = [readSize(dim), plus(rw, dim, FIRST_SIZE_WORD)];
    write(word, size);
    write(plus(rw, word, rank), stride);
    return [indexValue(rw, times(rw, stride, size))];
  });
  rw.replaceWithParts(op, [[rank, words]]);
}

function lowerAssumeAlignment(op: OpOf<typeof memref.AssumeAlignment>, rw: ConversionRewriter): void {
  if (op.memref.is(MemRefType)) {
    const opBundleOperands = [elementAddress(rw, op.memref, NONE), indexValue(rw, op.alignment)];
    rw.create(llvm.Assume, { cond: number(rw, 1, i1), opBundleOperands, opBundleSizes: [2], opBundleTags: ['align'] });
  }
  rw.replace(op, op.memref);
}

/** A cast between a memref and the struct of its descriptor, as programs write to reach the fields. */
const lowerDescriptorCast = toLlvm(
  UnrealizedCast,
  (op, rw) => {
    const [[input], [{ type }]] = [op.inputs, op.outputs];
    rw.replaceWithParts(op, [isMemRefType(type) ? unpack(rw, input, type) : [packedValue(rw, input)]]);
  },
  ({ inputs, outputs }) => {
    if (inputs.length !== 1 || outputs.length !== 1) return 'it does not cast one value to another';
    const describes = (struct: Value, buffer: Value): boolean =>
      isMemRefType(buffer.type) && packedType(buffer.type) === struct.type;
    return describes(inputs[0], outputs[0]) || describes(outputs[0], inputs[0])
      ? undefined
      : 'it is not between a memref and its descriptor';
  },
);

export const viewPatterns: readonly ConversionPattern[] = [
  toLlvm(memref.Cast, lowerCast),
  toLlvm(memref.MemorySpaceCast, lowerSpaceCast),
  toLlvm(memref.Dim, lowerDim),
  toLlvm(memref.Rank, ({ memref: buffer }, rw) =>
    buffer.is(MemRefType) ? indexValue(rw, buffer.type.rank) : rw.convertedParts(buffer)[0],
  ),
  toLlvm(memref.SubView, lowerSubView),
  toLlvm(memref.Reshape, lowerReshape, (op) => (op.result.is(MemRefType) ? undefined : whyNoBlocks(op))),
  toLlvm(memref.ReinterpretCast, (op, rw) => {
    const [[offset], sizes, strides] = [op.offsets, op.sizes, op.strides].map((items) => convertedIndices(rw, items));
    replaceWithView(rw, op, { ...pointersOf(rw, op.source), offset, sizes, strides });
  }),
  toLlvm(memref.Transpose, (op, rw) => {
    const source = descriptorOf(rw, op.in);
    replaceWithView(rw, op, {
      ...source,
      sizes: op.permutation.apply(source.sizes),
      strides: op.permutation.apply(source.strides),
    });
  }),
  toLlvm(memref.View, (op, rw) => {
    const sizes = mergeSizes(op.result.type.shape, convertedIndices(rw, op.sizes));
    const aligned = elementAddress(rw, op.source, [op.byteShift]);
    replaceWithView(rw, op, { allocated: descriptorOf(rw, op.source).allocated, aligned, ...denseLayout(rw, sizes) });
  }),
  toLlvm(memref.ExtractAlignedPointerAsIndex, (op, rw) =>
    apply(rw, llvm.PtrToInt, [pointersOf(rw, op.source).aligned], i64),
  ),
  toLlvm(memref.ExtractStridedMetadata, (op, rw) => {
    const [allocated, aligned, ...numbers] = partsOf(rw, descriptorOf(rw, op.source));
    rw.replaceWithParts(op, [[allocated, aligned, indexValue(rw, 0)], ...numbers.map((part) => [part])]);
  }),
  toLlvm(memref.AssumeAlignment, lowerAssumeAlignment),
  toLlvm(memref.DistinctObjects, (op) => op.operands),
  lowerDescriptorCast,
];
