import {
  type AnyMemRefType,
  anyMemRef,
  type Builder,
  CachedChecks,
  defineOp,
  fault,
  i32,
  intProp,
  isDynamic,
  like,
  type MemRef,
  MemRefType,
  type Operation,
  type OpOf,
  Pure,
  rankedMemRef,
  sameElements,
  spellSize,
  strideInBytes,
  type Type,
  typesOf,
  update,
  type Value,
  ViewLike,
  variadic,
} from '../../ir/index.ts';
import { checkSameElement, isPowerOfTwo } from './checks.ts';
import { checkCast, isAtLeastAsStatic } from './layouts.ts';

/** Stops the program unless the buffer is as its new type says. Strides that no access can use may differ. */
function checkedAgainst(buffer: MemRef, type: AnyMemRefType): MemRef {
  if (!(type instanceof MemRefType)) return buffer;
  const check = (noun: string, actual: number, stated: number): void => {
    if (!isDynamic(stated) && actual !== stated)
      fault(`a cast to ${type} of a buffer whose ${noun} is ${actual}, not ${spellSize(stated)}`);
  };
  check('rank', buffer.shape.length, type.rank);
  for (const [dim, size] of type.shape.entries()) check(`size in dimension ${dim}`, buffer.shape[dim], size);
  if (!type.strided || buffer.shape.includes(0)) return buffer;
  check('offset', buffer.offset, type.strided.offset);
  for (const [dim, stride] of type.strided.strides.entries())
    if (buffer.shape[dim] !== 1) check(`stride in dimension ${dim}`, buffer.strides[dim], stride);
  return buffer;
}

const castFormat = '$source attr-dict `:` type($source) `to` type($dest)';

export const Cast = defineOp('memref.cast', {
  summary: 'The same buffer under a type that states more or less of its rank, sizes and strides.',
  operands: { source: anyMemRef },
  results: { dest: anyMemRef },
  traits: Pure,
  speculatable: ({ source, dest }) =>
    !dest.is(MemRefType) || (source.is(MemRefType) && isAtLeastAsStatic(source.type, dest.type)),
  format: castFormat,
  resultNames: () => 'cast',
  verify({ source, dest }) {
    const reason = checkCast(source.type, dest.type);
    return reason && `cannot cast ${source.type} to ${dest.type}: ${reason}`;
  },
  evaluate: ({ source }, op) => checkedAgainst(source, op.dest.type),
});
export type CastOp = OpOf<typeof Cast>;

Cast.extend({
  fold(op) {
    if (op.source.type === op.dest.type) return op.source;
    const source = op.source.producer(Cast)?.source;
    return source?.is(MemRefType) && !checkCast(source.type, op.dest.type) ? update(op, { source }) : undefined;
  },
});

/** `value` as a `type`, with a cast if it is not one already. */
export function castTo(builder: Builder, value: Value, type: Type): Value {
  return value.type === type ? value : builder.emit(Cast, { source: value, dest: type });
}

/** The source of the cast that makes `value`, if that cast only forgets what the type said. */
export function beforeForgetfulCast(value: Value): Value<MemRefType> | undefined {
  const source = value.producer(Cast)?.source;
  const forgets = value.is(MemRefType) && source?.is(MemRefType) && isAtLeastAsStatic(source.type, value.type);
  return forgets ? source.as(MemRefType) : undefined;
}

/** A fold for ops that take a buffer of any ranked type: load (cast x)  =>  load x. A `kept` operand stays as it is. */
export function foldCastOperands(op: Operation, kept?: Value): Operation | undefined {
  let folded: Operation | undefined;
  for (const use of op.uses) {
    const source = use.value === kept ? undefined : use.value.producer(Cast)?.source;
    if (!source?.is(MemRefType)) continue;
    use.set(source);
    folded = op;
  }
  return folded;
}

export const MemorySpaceCast = defineOp('memref.memory_space_cast', {
  summary: 'The same buffer, addressed through another memory space.',
  operands: { source: anyMemRef },
  results: { dest: anyMemRef },
  traits: Pure,
  format: castFormat,
  resultNames: () => 'memspacecast',
  verify({ source: { type: from }, dest: { type: to } }) {
    const isSame =
      from instanceof MemRefType && to instanceof MemRefType
        ? sameElements(from.shape, to.shape) && from.layout === to.layout
        : from instanceof MemRefType === to instanceof MemRefType;
    return (
      checkSameElement(from, to) ?? (isSame ? undefined : `may change only the memory space, not ${from} to ${to}`)
    );
  },
  evaluate: ({ source }) => source,
});

MemorySpaceCast.extend({
  fold(op) {
    if (op.source.type === op.dest.type) return op.source;
    const source = op.source.producer(MemorySpaceCast)?.source;
    return source && update(op, { source });
  },
});

export const AssumeAlignment = defineOp('memref.assume_alignment', {
  summary: 'The same buffer, with the promise that its first element lies at a multiple of this many bytes.',
  operands: { memref: rankedMemRef },
  results: { result: like('memref') },
  props: { alignment: intProp(i32).where('a power of two of type i32', isPowerOfTwo) },
  traits: Pure,
  speculatable: () => false,
  format: '$memref `,` $alignment attr-dict `:` type($memref)',
  resultNames: () => 'assume_align',
  evaluate({ memref }, { alignment }) {
    // Only the distance from the start is checked: how a native allocator aligns that start is its own affair.
    const start = memref.base + memref.offset * strideInBytes(memref.element, memref.allocation.vscale);
    if (start % alignment !== 0) fault(`a buffer that starts at byte ${start} is not aligned to ${alignment} bytes`);
    return memref;
  },
});

AssumeAlignment.extend({
  fold: (op) => (op.memref.producer(AssumeAlignment)?.alignment === op.alignment ? op.memref : undefined),
});

export const DistinctObjects = defineOp('memref.distinct_objects', {
  summary: 'The same buffers, with the promise that no two of them overlap.',
  operands: { operands: variadic(rankedMemRef) },
  results: { results: variadic(rankedMemRef) },
  traits: Pure | CachedChecks,
  format: '$operands attr-dict `:` type($operands)',
  infer: (op) => typesOf(op.operands),
  verify: (op) => (op.operands.length > 0 ? undefined : 'needs at least one buffer'),
  evaluate: ({ operands }) => operands,
});

ViewLike.implement(Cast, (op) => op);
ViewLike.implement(MemorySpaceCast, (op) => op);
ViewLike.implement(AssumeAlignment, (op) => ({ source: op.memref }));
