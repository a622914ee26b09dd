/** How an op joins bufferization: it says what it does to the buffers of its tensors, and how to do that on memrefs. */

import type { Slice } from '../../dialects/common/slices.ts';
import {
  type AnyMemRefType,
  type Attribute,
  DYNAMIC,
  defineInterface,
  elementTypeOf,
  FunctionLike,
  isArrayType,
  isTensorType,
  MemRefType,
  type Operation,
  type Problem,
  type Replacement,
  type Rewriter,
  StridedLayoutAttr,
  type Type,
  UnrankedMemRefType,
  type Use,
  type Value,
} from '../../ir/index.ts';
import { type BufferizeOptions, isSelected } from './options.ts';

/** What an op does with an operand's buffer, if it is given that buffer and not a copy. */
export interface Role {
  /** The old contents matter. That includes a write that leaves some of them in the result. */
  readonly reads?: boolean;
  readonly writes?: boolean;
  /** The results or block arguments that are this very buffer, whenever this operand is what they come from. */
  readonly becomes?: readonly Value[];
  /** Those that may be this buffer, or a part of it. */
  readonly overlaps?: readonly Value[];
  /** A copy would not do. */
  readonly mustBeInPlace?: boolean;
}

/** What a function does with the buffers that it is given and gives back. Arguments and results are positions. */
export interface FunctionSummary {
  readonly args: readonly {
    readonly reads: boolean;
    readonly writes: boolean;
    readonly becomes: readonly number[];
    readonly overlaps: readonly number[];
  }[];
  readonly readOnlyResults: readonly number[];
  readonly sharedResults: readonly (readonly number[])[];
}

/** What is known before anything is decided. */
export interface Facts {
  readonly options: BufferizeOptions;
  /** Something depends on the contents of this tensor. */
  isRead(value: Value): boolean;
  /** Undefined for a declaration, and for a function in a cycle of calls. */
  summaryOf(func: Operation): FunctionSummary | undefined;
}

/** Which tensors share buffers, once each operand is decided. */
export interface Sharing {
  readonly options: BufferizeOptions;
  isInPlace(use: Use): boolean;
  areSame(a: Value, b: Value): boolean;
  mayOverlap(a: Value, b: Value): boolean;
  /** The tensors that may overlap this one, itself included. */
  aliasesOf(value: Value): readonly Value[];
  isWritten(value: Value): boolean;
  /** Its buffer may be one that its op forbids writing to, such as a constant's. */
  mayBeReadOnly(value: Value): boolean;
}

/** Gives the type of the buffer that a tensor will get. */
export interface BufferTypeLookup {
  readonly options: BufferizeOptions;
  typeOf(value: Value): AnyMemRefType;
  /** The memory space of a tensor's buffer where nothing else decides it. */
  defaultSpaceOf(value: Value): Attribute | undefined;
}

/** A rewriter that knows the buffer of each tensor. */
export interface BufferRewriter extends Rewriter {
  readonly types: BufferTypeLookup;
  buffer(tensor: Value): Value<AnyMemRefType>;
  /** A new buffer for a result of the op. */
  allocate(result: Value, dynamicSizes: readonly Value[]): Value<MemRefType>;
  copy(source: Value, target: Value): void;
  /** The buffer under `type`: a cast where that is sure to hold, and else a copy. */
  convert(buffer: Value<AnyMemRefType>, type: AnyMemRefType): Value;
  /** Turns a result or block argument into a buffer where it stands. */
  retype(value: Value): void;
  /** Converts an op ahead of its turn, or one that was just created. Gives what stands for its results. */
  bufferize(op: Operation): readonly Value[];
  /** A value that lasts for the whole run, such as an index of the globals made so far. */
  shared<Item>(key: new () => Item): Item;
}

/** `dest` with the elements of `source` in `slice`, or in all of it. */
export interface Insertion {
  readonly source: Use;
  readonly dest: Use;
  readonly slice?: Slice;
}

/** What an op does to the buffers of its tensors, and how it is built on them. */
export interface BufferizableView {
  /** For each operand that is a tensor. By default it is only read. */
  role?(use: Use, facts: Facts): Role;
  /** Whether the buffer of one of its results or block arguments may be written to. By default it may. */
  isWritable?(value: Value, facts: Facts): boolean;
  /** Its results have no elements set. */
  readonly isUnset?: boolean;
  /** Groups of results that may share a buffer without an operand being involved. */
  sharedResults?(facts: Facts): readonly (readonly Value[])[];
  /** It reads each element of one operand before it writes the same element of the other, and never after. */
  isElementwise?(read: Use, write: Use): boolean;
  readonly insertion?: Insertion;
  /** Each time the op runs, at most one of its regions does, once. Known without this for structured control flow. */
  readonly runsOnce?: boolean;
  /** The op comes out of this operand's role with the very same buffer in this result, going by its regions. */
  keepsBuffer?(use: Use, result: Value, sharing: Sharing): boolean;
  /** The operands, of the op or its terminators, that must be copied for its roles to be true. */
  extraCopies?(sharing: Sharing): readonly Use[];
  /** Why it cannot be bufferized as the options ask. */
  check?(sharing: Sharing): Problem;
  /** The type of the buffer of a result or block argument. By default it is that of the op's destination. */
  bufferType?(value: Value, types: BufferTypeLookup): AnyMemRefType | undefined;
  /** Builds the op on buffers, and gives a buffer for each tensor result. Gives nothing after changing the op in place. */
  bufferize(rewriter: BufferRewriter): Replacement | undefined | void;
}

/** An op that `--one-shot-bufferize` can move from tensors to buffers. See `BufferizableView`. */
export const Bufferizable = defineInterface<BufferizableView>('Bufferizable');

export const READS: Role = { reads: true };

export const isTensor = (value: Value): boolean => isTensorType(value.type);

/** The op through the interface, if the options ask for it to be converted. */
export function viewOf(op: Operation | undefined, options: BufferizeOptions): BufferizableView | undefined {
  return op && isSelected(op, options) ? Bufferizable.of(op) : undefined;
}

/** The op whose result or block argument this is. */
export const ownerOf = (value: Value): Operation | undefined => value.op ?? value.argumentOf?.parentOp;

/** The op's tensor results, and the tensor arguments of the blocks in its regions. */
export function tensorsDefinedBy(op: Operation): Value[] {
  const args = op.regions.flatMap((region) => region.blocks.flatMap((block) => block.args));
  return [...op.results, ...args].filter(isTensor);
}

export function touchesTensors(op: Operation): boolean {
  const signature = FunctionLike.of(op);
  if (signature && [...signature.inputs, ...signature.results].some(isTensorType)) return true;
  return (
    op.operands.some(isTensor) ||
    op.results.some(isTensor) ||
    op.regions.some((region) => region.first?.args.some(isTensor))
  );
}

/** A buffer for a tensor of this type: row-major, or with any offset and strides. */
export function bufferTypeFor(tensor: Type, layout: 'row-major' | 'any', space: Attribute | undefined): AnyMemRefType {
  if (!isArrayType(tensor)) return UnrankedMemRefType.get(elementTypeOf(tensor), space);
  const strides =
    layout === 'any'
      ? StridedLayoutAttr.get(
          DYNAMIC,
          tensor.shape.map(() => DYNAMIC),
        )
      : undefined;
  return MemRefType.get(tensor.shape, tensor.element, strides, space);
}

/** The `bufferType` of an op that allocates its result. */
export function newBufferType(value: Value, types: BufferTypeLookup): AnyMemRefType {
  return bufferTypeFor(value.type, 'row-major', types.defaultSpaceOf(value));
}
