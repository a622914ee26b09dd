/** One view of a transfer, whether it reads or writes and wherever its mask is, and the builders of transfers. */
import {
  type AffineMap,
  type ArrayType,
  type Builder,
  DictionaryAttr,
  isArrayType,
  type Mixed,
  type Operation,
  range,
  type Value,
  VectorType,
} from '../../ir/index.ts';
import { Mask, type MaskOp, maskedOpOf, maskingOpOf, maskOp } from './masking.ts';
import {
  defaultTransferMap,
  type TransferOp,
  TransferRead,
  type TransferReadOp,
  TransferWrite,
  type TransferWriteOp,
  transferMaskType,
  vectorTypeOf,
} from './transfer-ops.ts';
import type { VectorValue } from './types.ts';

/** Where a transfer goes. */
export interface TransferPlace {
  readonly base: Value;
  readonly indices: readonly Mixed[];
  /** By default the last dims of the base, in order. */
  readonly map?: AffineMap;
  /** A promise for each result of the map, or one for all. By default none is made. */
  readonly inBounds?: readonly boolean[] | boolean;
  /** In the order of the dims in memory, and without broadcast dims: see `transferMaskType`. */
  readonly mask?: Value;
  /** Whether the mask goes in a `vector.mask` around the op. By default it is an operand. */
  readonly maskEncloses?: boolean;
  readonly attrs?: DictionaryAttr;
}

export interface ReadArgs extends TransferPlace {
  readonly type: VectorType;
  readonly padding: Value;
}

export interface WriteArgs extends TransferPlace {
  readonly value: Value;
}

/** The fields that both ops have. A mask or flags that do not fit are a mistake of the caller, and throw at once. */
function commonFields(builder: Builder, place: TransferPlace, type: VectorType) {
  const { base, mask, inBounds = false, attrs = DictionaryAttr.empty } = place;
  const map = place.map ?? (isArrayType(base.type) ? defaultTransferMap(base.type, type) : undefined);
  if (!map) throw new TypeError(`a transfer between ${base.type} and ${type} needs a map`);
  const flags = typeof inBounds === 'boolean' ? map.results.map(() => inBounds) : inBounds;
  if (flags.length !== map.numResults) throw new TypeError(`${flags.length} in-bounds flags do not fit ${map}`);
  if (mask && mask.type !== transferMaskType(type, map))
    throw new TypeError(`${mask.type} cannot mask ${type} under ${map}`);
  const indices = place.indices.map((index) => builder.index(index));
  return { base, indices, permutationMap: map, inBounds: flags, mask: place.maskEncloses ? undefined : mask, attrs };
}

/** Builds a `vector.transfer_read`. */
export function readVector(builder: Builder, args: ReadArgs): VectorValue {
  const op = builder.create(TransferRead, {
    ...commonFields(builder, args, args.type),
    vector: args.type,
    padding: args.padding,
  });
  return maskOp(builder, op, args.maskEncloses ? args.mask : undefined).results[0].as(VectorType);
}

/** Gives the write, or the `vector.mask` around it. On a tensor, its one result is the new contents. */
export function writeVector(builder: Builder, args: WriteArgs): Operation {
  const { type } = args.value.as(VectorType);
  const op = builder.create(TransferWrite, { ...commonFields(builder, args, type), valueToStore: args.value });
  return maskOp(builder, op, args.maskEncloses ? args.mask : undefined);
}

/** What reads and writes share. It is a snapshot: take another after changing the op in place. */
abstract class TransferView<Op extends TransferOp> {
  readonly base: Value<ArrayType>;
  readonly indices: readonly Value[];
  readonly map: AffineMap;
  /** What the op promises. `isDimInBounds` knows more. */
  readonly inBounds: readonly boolean[];
  readonly type: VectorType;
  /** The `vector.mask` around the op. */
  readonly masking: MaskOp | undefined;
  /** The operand, or the mask of the `vector.mask` around the op. It is in memory order. */
  readonly mask: VectorValue | undefined;
  /** The op that stands in the block and whose results others use: the transfer, or the `vector.mask` around it. */
  readonly root: Operation;

  constructor(readonly op: Op) {
    this.base = op.base;
    this.indices = op.indices;
    this.map = op.permutationMap;
    this.inBounds = op.inBounds;
    this.type = vectorTypeOf(op);
    this.masking = maskingOpOf(op);
    this.mask = this.masking?.mask ?? op.mask;
    this.root = this.masking ?? op;
  }

  /** `mask` tells all: the op has neither a mask in both places nor a pass-through value. */
  get hasSimpleMask(): boolean {
    return !this.masking || !(this.op.mask || this.masking.passthru);
  }

  /** For each dim of the vector that the map speaks of, the dim of the base that it runs along; undefined for a broadcast. */
  get baseDims(): (number | undefined)[] {
    return this.map.results.map((result) => result.asDim());
  }

  /** The dims of the base that the vector does not run along. Their indices must be in bounds. */
  get fixedDims(): number[] {
    return range(this.map.numDims).filter((dim) => !this.map.usesDim(dim));
  }

  /** The elements of the base are vectors themselves, which make up the last dims of `type`. */
  get movesVectors(): boolean {
    return this.base.type.element instanceof VectorType;
  }

  /** A minor identity is left out, so that it follows a change of rank. */
  protected get place(): TransferPlace {
    if (!this.hasSimpleMask) throw new TypeError('a transfer with two masks or a pass-through value cannot be rebuilt');
    const { base, indices, inBounds, mask, map } = this;
    return {
      base,
      indices,
      inBounds,
      mask,
      map: map.isMinorIdentity() ? undefined : map,
      maskEncloses: this.masking !== undefined,
    };
  }

  /**
   * Builds the transfer again at another place and in another vector type, and gives what replaces the root.
   * `convert` bridges the two types: it is given the vector that was read, or the one to write, and the type wanted.
   */
  abstract rebuildAs(
    builder: Builder,
    type: VectorType,
    changes: Partial<TransferPlace>,
    convert: Conversion,
  ): readonly Value[];
}

/** Turns a vector into one of another type, as `shapeCast` and `broadcast` do. */
export type Conversion = (builder: Builder, vector: VectorValue, type: VectorType) => Value;

export class ReadTransfer extends TransferView<TransferReadOp> {
  readonly isRead = true;

  get padding(): Value {
    return this.op.padding;
  }

  /** The vector that was read, as its users see it. */
  get vector(): VectorValue {
    return this.root.results[0].as(VectorType);
  }

  /** A read like this one, but for `changes`. The mask stays in its form; `mask: undefined` drops it. */
  rebuild(builder: Builder, changes: Partial<ReadArgs> = {}): VectorValue {
    return readVector(builder, { ...this.place, type: this.type, padding: this.padding, ...changes });
  }

  rebuildAs(
    builder: Builder,
    type: VectorType,
    changes: Partial<TransferPlace>,
    convert: Conversion,
  ): readonly Value[] {
    return [convert(builder, this.rebuild(builder, { ...changes, type }), this.type)];
  }
}

export class WriteTransfer extends TransferView<TransferWriteOp> {
  readonly isRead = false;

  /** The vector that is written. */
  get vector(): VectorValue {
    return this.op.valueToStore;
  }

  /** The new contents of a tensor, as its users see them. */
  get result(): Value | undefined {
    return this.root.results.at(0);
  }

  /** A write like this one, but for `changes`. The mask stays in its form; `mask: undefined` drops it. */
  rebuild(builder: Builder, changes: Partial<WriteArgs> = {}): Operation {
    return writeVector(builder, { ...this.place, value: this.vector, ...changes });
  }

  rebuildAs(
    builder: Builder,
    type: VectorType,
    changes: Partial<TransferPlace>,
    convert: Conversion,
  ): readonly Value[] {
    return this.rebuild(builder, { ...changes, value: convert(builder, this.vector, type) }).results;
  }
}

/** `isRead` tells which. */
export type Transfer = ReadTransfer | WriteTransfer;

/** The view of a transfer op, or of the one in a `vector.mask`. */
export function transferOf(op: TransferReadOp): ReadTransfer;
export function transferOf(op: TransferWriteOp): WriteTransfer;
export function transferOf(op: TransferOp): Transfer;
export function transferOf(op: Operation | undefined): Transfer | undefined;
export function transferOf(op: Operation | undefined): Transfer | undefined {
  const inner = op?.is(Mask) ? maskedOpOf(op) : op;
  if (inner?.is(TransferRead)) return new ReadTransfer(inner);
  return inner?.is(TransferWrite) ? new WriteTransfer(inner) : undefined;
}

/** The read that gives this vector, masked or not. */
export function readOf(vector: Value): ReadTransfer | undefined {
  const transfer = transferOf(vector.op);
  return transfer?.isRead ? transfer : undefined;
}

/** The write that gives this tensor, masked or not. */
export function writeOf(tensor: Value): WriteTransfer | undefined {
  const transfer = transferOf(tensor.op);
  return transfer && !transfer.isRead ? transfer : undefined;
}
