import type { Attribute } from '../attributes/attribute.ts';
import type { OpMatcher } from '../define/op-def.ts';
import { CachedChecks } from '../define/traits.ts';
import { type Location, UNKNOWN_LOCATION } from '../location.ts';
import { caches } from '../support/caches.ts';
import type { Type } from '../types/type.ts';
import type { Block } from './block.ts';
import { listOf, roomFor } from './lists.ts';
import type { Operation } from './operation.ts';

/** A class of types, such as `VectorType`, whose constructor may be private. */
export interface TypeClass<T> {
  readonly prototype: T;
  [Symbol.hasInstance](value: unknown): boolean;
}

let nextId = 0;

/**
 * @internal Uses are a third of the IR's memory, and reading, verifying and printing need none. So the parser puts them
 * off: the ops of each function wait in a batch, in order, until someone asks for a use of one of its values.
 */
export class UseBatch {
  /** The batch that new values belong to. */
  static open: UseBatch | undefined = undefined;
  private waiting: Operation[] | undefined = [];

  /** Says whether the op can wait, which it cannot if it uses a value from elsewhere. */
  take(op: Operation): boolean {
    const { operands } = op;
    for (let i = 0; i < operands.length; i++) if (operands[i].batch !== this) return false;
    this.waiting?.push(op);
    return this.waiting !== undefined;
  }

  link(): void {
    const { waiting } = this;
    if (waiting === undefined) return;
    this.waiting = undefined;
    for (let i = 0; i < waiting.length; i++) waiting[i].linkOperands();
  }
}

/** An SSA value: the result of an op or the argument of a block. */
export class Value<T extends Type = Type> {
  /** For hashing. It wraps round, so that it stays a small integer. */
  readonly id = nextId++ & 0x3fffffff;
  /** @internal The head of the intrusive use list, without the uses that wait in `batch`. */
  linkedUse: Use | undefined = undefined;
  /** @internal */
  readonly batch = UseBatch.open;
  /** @internal The name that the printer gave it last. A field is several times faster than a map. */
  label = '%<unknown>';

  /** @internal */
  constructor(
    /** To change it, use `setType`. */
    readonly type: T,
    /** The op whose result this is; undefined for a block argument. */
    readonly op: Operation | undefined,
    /** The block whose argument this is; undefined for a result. */
    readonly argumentOf: Block | undefined,
    /** The position among the op's results or the block's arguments. */
    public index: number,
    /** @internal */
    public argumentLoc: Location | undefined,
  ) {}

  /** @internal The use added last. */
  get firstUse(): Use | undefined {
    this.batch?.link();
    return this.linkedUse;
  }

  get loc(): Location {
    return this.op?.loc ?? this.argumentLoc ?? UNKNOWN_LOCATION;
  }

  /** The block that defines this value, either way. */
  get block(): Block | undefined {
    return this.op ? this.op.block : this.argumentOf;
  }

  /** The op that makes this value, if it is of the given kind. */
  producer<O>(kind: OpMatcher<O>): (O & Operation) | undefined {
    return this.op?.is(kind) ? this.op : undefined;
  }

  /** The value of the constant op that makes this. */
  get constant(): Attribute | undefined {
    const { op } = this;
    const read = op?.def.spec.constant;
    if (!op || !read) return undefined;
    const signature = op.knownSignature;
    if (!signature || !op.has(CachedChecks) || !caches.enabled) return read(op);
    signature.constant ??= read(op);
    return signature.constant;
  }

  /** Narrows by the class of the type: `value.is(VectorType)`. */
  is<Narrow extends Type>(kind: TypeClass<Narrow>): this is Value<Narrow> {
    return kind[Symbol.hasInstance](this.type);
  }

  /** This value, where an invariant guarantees the class of its type. Throws if the invariant is broken. */
  as<Narrow extends Type>(kind: TypeClass<Narrow>): Value<Narrow> {
    const type = this.type;
    if (this.is(kind)) return this;
    throw new TypeError(`a value has the unexpected type ${type}`);
  }

  /** For a block argument; a result has the location of its op. */
  setLocation(loc: Location): void {
    this.argumentLoc = loc;
  }

  setType(type: Type): void {
    if (type === this.type) return;
    Object.assign(this, { type });
    (this.op ?? this.argumentOf?.parentOp)?.markChanged();
    for (const { op } of this.uses) op.markChanged();
  }

  get isUnused(): boolean {
    return this.firstUse === undefined;
  }

  get hasOneUse(): boolean {
    return this.firstUse !== undefined && this.firstUse.next === undefined;
  }

  /** A snapshot, so the uses may be changed while going through it. */
  get uses(): Use[] {
    const uses: Use[] = [];
    for (let use = this.firstUse; use; use = use.next) uses.push(use);
    return uses;
  }

  /** The ops that use this value, each once. */
  get users(): Operation[] {
    return [...new Set(this.uses.map((use) => use.op))];
  }

  /** Tells no listener: in a pattern, use the rewriter. */
  replaceUsesWith(replacement: Value): void {
    if (replacement !== this) while (this.firstUse) this.firstUse.set(replacement);
  }
}

/** One operand of one op. */
export class Use {
  /** @internal */
  previous: Use | undefined = undefined;
  /** @internal */
  next: Use | undefined = undefined;

  /** @internal */
  constructor(
    readonly op: Operation,
    readonly index: number,
    /** To change it, use `set`. */
    public value: Value,
  ) {}

  set(value: Value): void {
    this.unlink();
    this.value = value;
    this.op.operandChanged(this);
    this.link();
  }

  /** @internal */
  link(): void {
    this.next = this.value.firstUse;
    if (this.next) this.next.previous = this;
    this.value.linkedUse = this;
  }

  /** @internal Takes this off its value's list. Doing it twice is harmless. */
  unlink(): void {
    this.value.batch?.link();
    if (this.previous) this.previous.next = this.next;
    else if (this.value.linkedUse === this) this.value.linkedUse = this.next;
    if (this.next) this.next.previous = this.previous;
    this.previous = this.next = undefined;
  }
}

/** @internal The results of an op, or the arguments of a block. */
export function newValues(
  types: readonly Type[],
  op: Operation | undefined,
  block: Block | undefined,
  loc: Location | undefined,
): readonly Value[] {
  const values = roomFor<Value>(types.length);
  for (let i = 0; i < types.length; i++) values[i] = new Value(types[i], op, block, i, loc);
  return listOf(values);
}

/** The type of each value. */
export function typesOf(values: readonly Value[]): Type[] {
  const types = new Array<Type>(values.length);
  for (let i = 0; i < values.length; i++) types[i] = values[i].type;
  return types;
}
