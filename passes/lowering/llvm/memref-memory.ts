import * as llvm from '../../../dialects/llvm/index.ts';
import * as memref from '../../../dialects/memref/index.ts';
import {
  type AnyMemRefType,
  type Attribute,
  type Builder,
  before,
  type ConversionPattern,
  type ConversionRewriter,
  DenseAttr,
  DenseResourceAttr,
  ElementsAttr,
  elementTypeOf,
  i8,
  i64,
  isMemRefType,
  lowering,
  MemRefType,
  type Mixed,
  mergeSizes,
  type NamedArgs,
  NONE,
  type OpOf,
  type Replacement,
  strideInBytes,
  type Type,
  toDense,
  UnitAttr,
  UnrankedMemRefType,
  type Value,
  VectorType,
  visibilityOf,
} from '../../../ir/index.ts';
import { storableElements } from './constants.ts';
import {
  type Descriptor,
  denseLayout,
  descriptorOf,
  elementAddress,
  inSpace,
  pack,
  packedValue,
  pointersOf,
  replaceWithView,
  staticView,
  unpack,
  unrankedParts,
} from './descriptors.ts';
import { extentOf, laidOut, layoutFor, whyNoExtent, whyNoPlaces } from './memref-layouts.ts';
import { ARENA_ATTR } from './names.ts';
import { rowType } from './rows.ts';
import { addressOf, callExternal } from './support.ts';
import { cellType, llvmTypes, packedType, pointerInto, toLlvm, whyUnconvertible } from './types.ts';
import {
  advance,
  apply,
  byteSize,
  callIntrinsic,
  convertedIndices,
  copyBytes,
  indexValue,
  plus,
  productOf,
  spill,
  times,
  withOwnStack,
} from './values.ts';

const MALLOC_ALIGNMENT = 16;

/** What a pointer to elements of this type is sure to be a multiple of. Vectors are only aligned as their lanes are. */
export function laneAlignment(type: Type): number {
  return Math.min(strideInBytes(packedType(elementTypeOf(type))), 8);
}

const accessProps = (op: OpOf<typeof memref.Load | typeof memref.Store>, type: Type): NamedArgs | undefined => {
  const alignment = op.alignment ?? (type instanceof VectorType ? laneAlignment(type) : undefined);
  return alignment || op.nontemporal ? { alignment, nontemporal: op.nontemporal } : undefined;
};

function allocateOnHeap(b: Builder, type: MemRefType, sizes: readonly Mixed[], alignment = 0): Descriptor {
  const { element } = type;
  // Others' code may count on vectors being aligned to their size.
  const wanted = alignment || (element instanceof VectorType ? strideInBytes(rowType(element)) : 0);
  const padding = wanted > MALLOC_ALIGNMENT ? wanted : 0;
  const size = plus(b, byteSize(b, cellType(element), productOf(b, sizes)), padding);
  const allocated = inSpace(
    b,
    callExternal(b, 'malloc', [indexValue(b, size)], llvm.ptr)[0],
    llvmTypes.convertAll([type])[0],
  );
  if (padding === 0) return { allocated, aligned: allocated, ...denseLayout(b, sizes) };
  const negated = apply(b, llvm.Sub, [indexValue(b, 0), apply(b, llvm.PtrToInt, [allocated], i64)]);
  const gap = apply(b, llvm.And, [negated, indexValue(b, padding - 1)]);
  return { allocated, aligned: advance(b, allocated, i8, gap), ...denseLayout(b, sizes) };
}

/** With a layout, the memory must reach the element that lies furthest. */
function lowerAllocation(op: OpOf<typeof memref.AllocLike>, rw: ConversionRewriter): void {
  const { type } = op.memref;
  const sizes = mergeSizes(type.shape, convertedIndices(rw, op.dynamicSizes));
  const layout = type.layout
    ? { sizes, ...layoutFor(rw, type, convertedIndices(rw, op.symbolOperands)) }
    : denseLayout(rw, sizes);
  const extent = type.layout
    ? [
        sizes.reduce(
          (sum: Mixed, size, dim) => plus(rw, sum, times(rw, size, layout.strides[dim])),
          plus(rw, layout.offset, 1),
        ),
      ]
    : sizes;
  if (op.def === memref.Alloc) {
    const fresh = allocateOnHeap(rw, type, extent, op.alignment);
    if (op.attrs.has(ARENA_ATTR)) fresh.allocated.op?.setAttr(ARENA_ATTR, UnitAttr.instance);
    replaceWithView(rw, op, { ...fresh, ...layout });
    return;
  }
  const count = indexValue(rw, productOf(rw, extent));
  const slot = apply(rw, llvm.Alloca, [count], llvm.ptr, {
    elemType: cellType(type.element),
    alignment: op.alignment || undefined,
  });
  const pointer = inSpace(rw, slot, llvmTypes.convertAll([type])[0]);
  replaceWithView(rw, op, { allocated: pointer, aligned: pointer, ...layout });
}

function free(rw: ConversionRewriter, buffer: Value<AnyMemRefType>): void {
  callExternal(rw, 'free', [inSpace(rw, pointersOf(rw, buffer).allocated, llvm.ptr)]);
}

function lowerRealloc(op: OpOf<typeof memref.Realloc>, rw: ConversionRewriter): void {
  const { type } = op.result;
  const old = descriptorOf(rw, op.source);
  const sizes = op.dynamicResultSize ? [rw.converted(op.dynamicResultSize)] : type.shape;
  const fresh = allocateOnHeap(rw, type, sizes, op.alignment);
  const kept = callIntrinsic(rw, 'smin', [indexValue(rw, sizes[0]), indexValue(rw, old.sizes[0])]);
  copyBytes(rw, fresh.aligned, old.aligned, byteSize(rw, cellType(type.element), kept));
  free(rw, op.source);
  replaceWithView(rw, op, fresh);
}

function lowerCopy({ source, target }: OpOf<typeof memref.Copy>, rw: ConversionRewriter): Replacement {
  const element = cellType(source.type.element);
  if ([source, target].every(({ type }) => type instanceof MemRefType && memref.areTrailingDimsContiguous(type))) {
    const size = byteSize(rw, element, productOf(rw, descriptorOf(rw, source).sizes));
    copyBytes(rw, elementAddress(rw, target, NONE), elementAddress(rw, source, NONE), size);
    return [];
  }
  const unranked = UnrankedMemRefType.get(source.type.element);
  withOwnStack(rw, () => {
    const buffers = [source, target].map((buffer) => spill(rw, pack(rw, unrankedParts(rw, buffer), unranked)));
    callExternal(rw, 'memrefCopy', [indexValue(rw, byteSize(rw, element, 1)), ...buffers]);
  });
  return [];
}

const contentsType = (type: MemRefType): Type =>
  (type.layout ? [extentOf(type)] : type.shape).reduceRight<Type>(
    (inner, size) => llvm.arrayOf(size, inner),
    cellType(type.element),
  );

function inCells(dense: DenseAttr): DenseAttr {
  const { element } = dense.type;
  const isPadded = cellType(element) !== packedType(element);
  return isPadded ? DenseAttr.get(dense.type.withElement(cellType(element)), dense.values()) : storableElements(dense);
}

function loweredContents({ type, initialValue }: memref.GlobalOp): Attribute | undefined {
  const given = toDense(initialValue);
  if (!given) return initialValue instanceof ElementsAttr ? initialValue : undefined;
  const elements = inCells(type.layout ? laidOut(given, type) : given);
  if (type.rank === 0 && !type.layout && !elements.isComplex) return elements.attrAt(0);
  // A resource stays one, so that weights stay out of the text.
  return elements === given && initialValue instanceof DenseResourceAttr ? initialValue : elements;
}

function lowerGlobal(op: memref.GlobalOp, rw: ConversionRewriter): Replacement {
  const { type, initialValue } = op;
  const globalType = contentsType(type);
  const isUnset = initialValue instanceof UnitAttr;
  const [pointer] = llvmTypes.convertAll([type]);
  rw.create(llvm.Global, {
    symName: op.symName,
    globalType,
    isConstant: op.constant,
    linkage: visibilityOf(op) === 'public' || !initialValue ? 'external' : 'private',
    alignment: op.alignment,
    addrSpace: llvm.PointerType.test(pointer) ? pointer.params : 0,
    value: loweredContents(op),
    initializer: isUnset
      ? rw.region([], () => rw.create(llvm.Return, { arg: rw.emit(llvm.Zero, { res: globalType }) }))
      : undefined,
  });
  return [];
}

/** alloca_scope { body }  =>  stacksave; body; stackrestore */
export const lowerAllocaScope = lowering('inline-alloca-scope', memref.AllocaScope, (op, rw) =>
  withOwnStack(rw, () => rw.inlineBody(op.bodyRegion.entry, before(op))),
);

export const memoryPatterns: readonly ConversionPattern[] = [
  toLlvm(memref.Load, (op, rw) => {
    const { type } = op.result;
    const loaded = apply(
      rw,
      llvm.Load,
      [elementAddress(rw, op.memref, op.indices, true)],
      packedType(type),
      accessProps(op, type),
    );
    if (!isMemRefType(type)) return loaded;
    return rw.replaceWithParts(op, [unpack(rw, loaded, type)]);
  }),
  toLlvm(memref.Store, (op, rw) =>
    rw.createFlat(
      llvm.Store,
      [packedValue(rw, op.value), elementAddress(rw, op.memref, op.indices, true)],
      NONE,
      accessProps(op, op.value.type),
    ),
  ),
  toLlvm(memref.AllocLike, lowerAllocation, (op) => whyNoExtent(op.memref.type)),
  toLlvm(memref.Dealloc, (op, rw) => {
    free(rw, op.memref);
    return [];
  }),
  toLlvm(memref.Realloc, lowerRealloc),
  toLlvm(memref.Copy, lowerCopy),
  toLlvm(memref.Global, lowerGlobal, ({ type }) => whyUnconvertible(type) ?? (type.layout && whyNoPlaces(type))),
  toLlvm(memref.GetGlobal, (op, rw) => {
    const { type } = op.result;
    replaceWithView(rw, op, staticView(addressOf(rw, op.symbol, pointerInto(type)), type));
  }),
  toLlvm(memref.Prefetch, (op, rw) => {
    const props = { rw: Number(op.isWrite), hint: op.localityHint, cache: Number(op.isDataCache) };
    return rw.createFlat(llvm.intrinsic('prefetch'), [elementAddress(rw, op.memref, op.indices)], NONE, props);
  }),
  lowerAllocaScope,
];
