/** The ops of the bufferization dialect on buffers, in terms of `memref`. */

import * as arith from '../../../dialects/arith/index.ts';
import * as bufferization from '../../../dialects/bufferization/index.ts';
import * as memref from '../../../dialects/memref/index.ts';
import * as scf from '../../../dialects/scf/index.ts';
import {
  type AnyMemRefType,
  constantInt,
  DYNAMIC,
  i1,
  index,
  isDynamic,
  lowering,
  MemRefType,
  type Mixed,
  mergeSizes,
  pattern,
  type Rewriter,
  range,
  type UnrankedMemRefType,
  type Value,
} from '../../../ir/index.ts';

/** dealloc (a) if (p) retain (b)  =>  if (p && a != b) memref.dealloc a; p && a == b */
export const lowerDealloc = lowering(
  'lower-dealloc',
  bufferization.Dealloc,
  ({ memrefs, conditions, retained }, rw) => {
    const needsAddresses = memrefs.length > 0 && memrefs.length + retained.length > 1;
    const addressesOf = (buffers: readonly Value[]): Value[] =>
      needsAddresses ? buffers.map((source) => rw.emit(memref.ExtractAlignedPointerAsIndex, { source })) : [];
    const [freed, kept] = [addressesOf(memrefs), addressesOf(retained)];
    const and = (lhs: Value, rhs: Value): Value => rw.fold(arith.AndI, { lhs, rhs });
    const or = (lhs: Value, rhs: Value): Value => rw.fold(arith.OrI, { lhs, rhs });
    const compare = (lhs: Value, predicate: 'eq' | 'ne', rhs: Value): Value =>
      rw.emit(arith.CmpI, { predicate, lhs, rhs });
    /** Whether one of the first `count` buffers is owned and at this address. */
    const isOwned = (address: Value, count: number): Value =>
      count === 0
        ? rw.constant(0, i1)
        : range(count)
            .map((i) => and(compare(freed[i], 'eq', address), conditions[i]))
            .reduce(or);
    const decisions = conditions.map((condition, i) => {
      const isFirstOwner = i === 0 ? [] : [rw.emit(arith.XOrI, { lhs: isOwned(freed[i], i), rhs: rw.constant(1, i1) })];
      return [...kept.map((address) => compare(freed[i], 'ne', address)), ...isFirstOwner].reduce(and, condition);
    });
    const flags = retained.map((_, i) => isOwned(kept[i], memrefs.length));
    for (const [i, decision] of decisions.entries()) {
      const free = (): readonly Value[] => rw.create(memref.Dealloc, { memref: memrefs[i] }).results;
      if (constantInt(decision)) free();
      else scf.ifThenElse(rw, decision, free);
    }
    return flags;
  },
);

/** A new buffer for a layout that `memref.alloc` cannot give. Dynamic strides are chosen to clear the static ones. */
function allocateStrided(rw: Rewriter, type: MemRefType, sizes: readonly Mixed[]): Value {
  const layout = memref.stridedOf(type);
  const offset = isDynamic(layout.offset) ? 0 : layout.offset;
  const times = (a: Mixed, b: Mixed): Value => rw.fold(arith.MulI, { lhs: rw.index(a), rhs: rw.index(b) });
  const plus = (a: Mixed, b: Mixed): Value => rw.fold(arith.AddI, { lhs: rw.index(a), rhs: rw.index(b) });
  const strides: Mixed[] = [...layout.strides];
  let span = layout.strides.reduce<Mixed>(
    (sum, stride, dim) => (isDynamic(stride) ? sum : plus(sum, times(sizes[dim], stride))),
    1,
  );
  for (const dim of range(type.rank)
    .filter((i) => isDynamic(layout.strides[i]))
    .reverse()) {
    strides[dim] = rw.index(span);
    span = times(span, sizes[dim]);
  }
  const flat = MemRefType.get([DYNAMIC], type.element, undefined, type.space);
  const source = rw.emit(memref.Alloc, { dynamicSizes: [plus(span, offset)], memref: flat });
  const offsets = [isDynamic(layout.offset) ? rw.index(0) : offset];
  return rw.emit(memref.ReinterpretCast, { source, offsets, sizes, strides, result: type });
}

function allocateUnranked(rw: Rewriter, model: Value, type: UnrankedMemRefType): Value {
  const rank = rw.emit(memref.Rank, { memref: model });
  const shape = rw.emit(memref.Alloca, { dynamicSizes: [rank], memref: MemRefType.get([DYNAMIC], index) });
  const count = scf.forLoop(rw, { lower: 0, upper: rank, step: 1, inits: [rw.index(1)] }, (dim, [lhs]) => {
    const size = rw.emit(memref.Dim, { source: model, index: dim });
    rw.create(memref.Store, { value: size, memref: shape, indices: [dim] });
    return [rw.emit(arith.MulI, { lhs, rhs: size })];
  });
  const source = rw.emit(memref.Alloc, {
    dynamicSizes: count.results,
    memref: MemRefType.get([DYNAMIC], type.element, undefined, type.space),
  });
  return rw.emit(memref.Reshape, { source, shape, result: type });
}

function allocateLike(rw: Rewriter, model: Value, type: AnyMemRefType): Value {
  if (!(type instanceof MemRefType)) return allocateUnranked(rw, model, type);
  const dynamicSizes = bufferization.dynamicSizesOf(rw, model, type);
  const plain = type.withShape(type.shape);
  if (bufferization.castAlwaysHolds(plain, type))
    return memref.castTo(rw, rw.emit(memref.Alloc, { dynamicSizes, memref: plain }), type);
  return allocateStrided(rw, type, mergeSizes(type.shape, dynamicSizes));
}

/** clone a  =>  b = alloc; copy a, b */
export const lowerClone = pattern('lower-clone', bufferization.Clone, {
  match({ output: { type } }) {
    const isAllocatable =
      !(type instanceof MemRefType && type.layout) ||
      type.strided?.strides.every((stride) => isDynamic(stride) || stride > 0);
    return isAllocatable || 'no allocation has this layout';
  },
  rewrite(_, rw, { input, output }) {
    const target = allocateLike(rw, input, output.type);
    rw.create(memref.Copy, { source: input, target });
    return target;
  },
});
