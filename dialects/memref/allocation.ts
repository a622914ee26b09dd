import {
  AffineMapAttr,
  AllocationScope,
  allocates,
  anyMemRef,
  anyOp,
  anyType,
  constantExpr,
  counted,
  defineOp,
  fault,
  frees,
  ImplicitTerminator,
  index,
  isDynamic,
  type Machine,
  MemRef,
  type MemRefType,
  mergeSizes,
  NoRegionArguments,
  type Operation,
  type OpOf,
  optional,
  Pure,
  RecursiveEffects,
  RegionFlow,
  ReturnLike,
  rankedMemRef,
  rowMajorStrides,
  type Storage,
  type Strided,
  strideInBytes,
  stridesOfMap,
  typesOf,
  type Value,
  variadic,
  where,
  withTraits,
} from '../../ir/index.ts';
import { foldCastOperands } from './casts.ts';
import { alignmentProp, checkDynamicSizeCount, checkNoLayout, checkSameElement, checkSameSpace } from './checks.ts';

/** How many values it takes to fill in a layout. */
function symbolCount({ layout }: MemRefType): number {
  if (layout instanceof AffineMapAttr) return layout.value.numSymbols;
  return layout ? [layout.offset, ...layout.strides].filter(isDynamic).length : 0;
}

/** A layout that has no strides can only be seen through loads and stores, so row-major order serves for it. */
function layoutAtRunTime({ layout }: MemRefType, shape: readonly number[], symbols: readonly bigint[]): Strided {
  const rowMajor = { offset: 0, strides: rowMajorStrides(shape) };
  if (layout instanceof AffineMapAttr)
    return stridesOfMap(layout.value.replace([], symbols.map(constantExpr)), shape) ?? rowMajor;
  if (!layout) return rowMajor;
  const [offset, ...strides] = mergeSizes([layout.offset, ...layout.strides], symbols.map(Number));
  return { offset, strides };
}

interface BufferRequest {
  readonly dynamicSizes?: readonly bigint[];
  readonly symbolOperands?: readonly bigint[];
  readonly alignment?: number;
}

/** Run-time memory for a buffer of this type, just large enough for its layout. */
export function allocateBuffer(machine: Machine, type: MemRefType, storage: Storage, request: BufferRequest): MemRef {
  const shape = mergeSizes(type.shape, request.dynamicSizes?.map(Number) ?? []);
  if (shape.some((size) => size < 0)) fault(`an allocation has a negative size: [${shape.join(', ')}]`);
  const { offset, strides } = layoutAtRunTime(type, shape, request.symbolOperands ?? []);
  const last = shape.reduce((reach, size, dim) => reach + Math.max(0, (size - 1) * strides[dim]), offset);
  const bytes = shape.includes(0) ? 0 : (last + 1) * strideInBytes(type.element, machine.vscale);
  return new MemRef(machine.allocate(bytes, storage, request.alignment), type.element, shape, strides, offset);
}

const allocationFields = {
  operands: { dynamicSizes: variadic(index), symbolOperands: variadic(index) },
  results: { memref: rankedMemRef },
  props: { alignment: alignmentProp },
  format: '`(` $dynamicSizes `)` (`` `[` $symbolOperands^ `]`)? attr-dict `:` type($memref)',
};

function checkAllocation(type: MemRefType, sizes: readonly Value[], symbols: readonly Value[]): string | undefined {
  const count = symbolCount(type);
  if (symbols.length === count) return checkDynamicSizeCount(type, sizes);
  return `needs ${counted(count, 'symbol')} for the layout of ${type}, but has ${symbols.length}`;
}

export const Alloc = defineOp('memref.alloc', {
  summary: 'A new buffer on the heap.',
  ...allocationFields,
  resultNames: () => 'alloc',
  verify: (op) => checkAllocation(op.memref.type, op.dynamicSizes, op.symbolOperands),
  effects: (op) => [allocates(op.memref)],
  evaluate: (inputs, { memref, alignment }, machine) =>
    allocateBuffer(machine, memref.type, 'heap', { ...inputs, alignment }),
});
export type AllocOp = OpOf<typeof Alloc>;

/** The op whose end is also the end of the stack allocations at `op`. */
export const allocationScopeOf = (op: Operation): Operation | undefined => op.enclosing(withTraits(AllocationScope));

export const Alloca = defineOp('memref.alloca', {
  summary: 'A new buffer on the stack, which ends with the function or scope around it.',
  ...allocationFields,
  resultNames: () => 'alloca',
  verify: (op) =>
    allocationScopeOf(op)
      ? checkAllocation(op.memref.type, op.dynamicSizes, op.symbolOperands)
      : 'must be within a function, or another op that ends stack allocations',
  effects: (op) => [allocates(op.memref, true)],
  evaluate: (inputs, { memref, alignment }, machine) =>
    allocateBuffer(machine, memref.type, 'stack', { ...inputs, alignment }),
});
export type AllocaOp = OpOf<typeof Alloca>;

export const AllocLike = anyOp(Alloc, Alloca);

export const Dealloc = defineOp('memref.dealloc', {
  summary: 'Frees a buffer on the heap.',
  operands: { memref: anyMemRef },
  format: '$memref attr-dict `:` type($memref)',
  effects: (op) => [frees(op.memref)],
  fold: (op) => foldCastOperands(op),
  evaluate: ({ memref }, _, machine) => machine.free(memref.allocation),
});
export type DeallocOp = OpOf<typeof Dealloc>;

const rowMemRef = where(rankedMemRef, 'a memref of rank 1', (type) => type.rank === 1);

export const Realloc = defineOp('memref.realloc', {
  summary: 'Frees a buffer on the heap, and gives one of another size that starts with the same elements.',
  operands: { source: rowMemRef, dynamicResultSize: optional(index) },
  results: { result: rowMemRef },
  props: { alignment: alignmentProp },
  format: '$source (`(` $dynamicResultSize^ `)`)? attr-dict `:` type($source) `to` type($result)',
  verify: ({ source: { type: from }, result: { type: to }, operands }) =>
    checkNoLayout(from, to) ??
    checkSameSpace(from, to) ??
    checkSameElement(from, to) ??
    checkDynamicSizeCount(to, operands.slice(1)),
  effects: (op) => [frees(op.source), allocates(op.result)],
  evaluate({ source, dynamicResultSize }, { result, alignment }, machine) {
    const dynamicSizes = dynamicResultSize === undefined ? [] : [dynamicResultSize];
    const buffer = allocateBuffer(machine, result.type, 'heap', { dynamicSizes, alignment });
    const bytes = Math.min(source.shape[0], buffer.shape[0]) * strideInBytes(source.element, machine.vscale);
    buffer.allocation.copyFrom(0, source.allocation, source.byteOffsetOf([]), bytes);
    machine.free(source.allocation);
    return buffer;
  },
});

export const AllocaScopeReturn = defineOp('memref.alloca_scope.return', {
  summary: 'Leaves a scope for stack allocations with its results.',
  operands: { values: variadic(anyType) },
  traits: ReturnLike | Pure,
  parents: ['memref.alloca_scope'],
  format: 'attr-dict ($values^ `:` type($values))?',
});

export const AllocaScope = defineOp('memref.alloca_scope', {
  summary: 'Runs its body once, and then ends the stack allocations made in it.',
  results: { results: variadic(anyType) },
  regions: { bodyRegion: 'block' },
  traits: AllocationScope | RecursiveEffects | NoRegionArguments | ImplicitTerminator,
  endsWith: AllocaScopeReturn,
  syntax: {
    parse(p, draft) {
      draft.set({ results: p.arrowTypes(), bodyRegion: p.region() });
      draft.addAttrs(p.attrDict());
    },
    print(out, op) {
      out.write(op.results.length > 0 ? `  -> (${out.types(typesOf(op.results))}) ` : '  ');
      out.region(op.bodyRegion, { args: false, terminator: op.results.length > 0 });
      out.write(out.attrDict(op));
    },
  },
  evaluate: (_, op, machine) => machine.run(op.bodyRegion, []),
});
export type AllocaScopeOp = OpOf<typeof AllocaScope>;

RegionFlow.implement(AllocaScope, (op) => ({
  edges() {
    const { terminator } = op.bodyRegion.entry;
    return [
      { from: op, to: op.bodyRegion, sources: [], targets: [] },
      { from: terminator, to: undefined, sources: terminator.uses, targets: op.results },
    ];
  },
}));
