import type { Attribute } from '../attributes/attribute.ts';
import { ArrayAttr, DictionaryAttr } from '../attributes/collections.ts';
import { type NamedArgs, Parts } from '../define/assemble.ts';
import type { Args, Changes, FirstResult, Mixed, Op } from '../define/fields.ts';
import { itemsOf } from '../define/layout.ts';
import type { AnyOpDef, OpDef } from '../define/op-def.ts';
import { constantLenders, type Dialect } from '../define/registry.ts';
import { Block, Region } from '../graph/block.ts';
import { cloneOp, type Mapping } from '../graph/clone.ts';
import { NONE, roomFor } from '../graph/lists.ts';
import { Operation } from '../graph/operation.ts';
import { Value } from '../graph/value.ts';
import { type Location, UNKNOWN_LOCATION } from '../location.ts';
import { ComplexType, type IndexType, index, type Type } from '../types/type.ts';
import { numberAttr } from './constants.ts';
import { foldOp } from './fold.ts';

/** Where new ops go: before `anchor`, or at the end of the block. */
export interface InsertionPoint {
  readonly block: Block;
  readonly anchor: Operation | undefined;
}

function blockOf(item: Operation | Value): Block {
  if (!item.block) throw new RangeError('an op that is in no block has no place next to it');
  return item.block;
}

/** The insertion point just before an op. */
export const before = (op: Operation): InsertionPoint => ({ block: blockOf(op), anchor: op });
/** The insertion point just after an op. */
export const after = (op: Operation): InsertionPoint => ({ block: blockOf(op), anchor: op.next });
/** The insertion point before the first op of a block. */
export const startOf = (block: Block): InsertionPoint => ({ block, anchor: block.first });
/** The insertion point after the last op of a block. */
export const endOf = (block: Block): InsertionPoint => ({ block, anchor: undefined });
/** The first insertion point at which a value is defined. */
export const afterValue = (value: Value): InsertionPoint => (value.op ? after(value.op) : startOf(blockOf(value)));

/** Hears of each change that goes through a builder or a rewriter. */
export interface Listener {
  /** The op is new or was moved, with all that is nested in it. */
  inserted?(op: Operation): void;
  modified?(op: Operation): void;
  /** Called before the uses move. */
  replaced?(op: Operation, replacements: readonly Value[]): void;
  /** Called for nested ops too, while the op still has its operands. */
  erased?(op: Operation): void;
}

/** Creates ops at an insertion point. */
export class Builder {
  constructor(
    /** Undefined makes ops that are in no block. */
    public point: InsertionPoint | undefined = undefined,
    /** Given to new ops. */
    public loc: Location = UNKNOWN_LOCATION,
    public listener: Listener | undefined = undefined,
  ) {}

  /** Runs `work`, and gives the ops that it builds or moves and that are still there. */
  track(work: () => void): Operation[] {
    const outer = this.listener;
    const built = new Set<Operation>();
    this.listener = {
      inserted(op) {
        built.add(op);
        outer?.inserted?.(op);
      },
      modified: (op) => outer?.modified?.(op),
      replaced: (op, values) => outer?.replaced?.(op, values),
      erased: (op) => outer?.erased?.(op),
    };
    try {
      work();
    } finally {
      this.listener = outer;
    }
    return [...built].filter((op) => !op.isErased);
  }

  /** Builds before `op`, with its location. */
  focus(op: Operation): this {
    this.point = before(op);
    this.loc = op.loc;
    return this;
  }

  /** Builds at another place for a while. */
  at<Result>(point: InsertionPoint, build: () => Result): Result {
    const outer = this.point;
    this.point = point;
    const result = build();
    this.point = outer;
    return result;
  }

  insert<O extends Operation>(op: O): O {
    this.point?.block.insert(op, this.point.anchor);
    this.listener?.inserted?.(op);
    return op;
  }

  create<F>(def: OpDef<F>, args: NoInfer<Args<F>>): Op<F>;
  create(def: AnyOpDef, args: NamedArgs): Operation {
    return this.createNamed(def, args);
  }

  /** For code that picks the kind of op at run time. The arguments are checked then, too. */
  createNamed(def: AnyOpDef, args: NamedArgs): Operation {
    return this.insert(new Parts(def, this.loc).set(args).build());
  }

  /** The quickest way, for lowerings that work from tables: operands in order, for an op with no regions or segments. */
  createFlat(def: AnyOpDef, operands: readonly Value[], resultTypes: readonly Type[], props?: NamedArgs): Operation {
    const attrs = props ? new Parts(def, this.loc).set(props).props : def.layout.defaults;
    const op = new Operation(def, this.loc, operands, attrs, DictionaryAttr.empty, NONE);
    op.createResults(resultTypes);
    return this.insert(op);
  }

  /** Creates an op and gives its first result. */
  emit<F>(def: OpDef<F>, args: NoInfer<Args<F>>): FirstResult<F>;
  emit(def: AnyOpDef, args: NamedArgs): Value {
    return this.createNamed(def, args).results[0];
  }

  /** Like `emit`, but if the op folds, gives what it folds to and creates no more than a constant. */
  fold<F>(def: OpDef<F>, args: NoInfer<Args<F>>): FirstResult<F>;
  fold(def: AnyOpDef, args: NamedArgs): Value {
    return this.foldNamed(def, args);
  }

  /** Like `fold`, for code that picks the kind of op at run time. */
  foldNamed(def: AnyOpDef, args: NamedArgs): Value {
    return this.insertFolded(new Parts(def, this.loc).set(args).build())[0];
  }

  /** Like `clone`, but gives the results, or what they fold to. */
  cloneFolded(op: Operation, mapping?: Mapping): readonly Value[] {
    return this.insertFolded(cloneOp(op, mapping));
  }

  private insertFolded(op: Operation): readonly Value[] {
    // A fold may look at the op's surroundings. The listener hears of the op only if it stays.
    this.point?.block.insert(op, this.point.anchor);
    let folded = foldOp(op);
    while (folded === 'in place') folded = foldOp(op);
    const replacements = folded && this.materializeResults(op, folded);
    if (!replacements) return this.insert(op).results;
    op.erase();
    return replacements;
  }

  /** An op like `op` with some fields changed. It takes over the regions that are not given, leaving those of `op` empty. */
  recreate<O extends Operation>(op: O, changes: Changes<O>): O;
  recreate(op: Operation, changes: NamedArgs): Operation {
    const parts = Parts.of(op).set(changes);
    for (const field of op.def.layout.regions)
      parts.regions[field.index] ??= itemsOf(field, op.regions).map(takeRegion);
    return this.insert(parts.build());
  }

  clone<O extends Operation>(op: O, mapping?: Mapping): O {
    return this.insert(cloneOp(op, mapping));
  }

  /** A region of one block, for an op that is about to be created. `build` fills it, terminator included. */
  region(argTypes: readonly Type[], build?: (args: readonly Value[], block: Block) => void): Region {
    const block = new Block(argTypes, this.loc);
    const region = new Region(block);
    if (build) this.at(endOf(block), () => build(block.args, block));
    return region;
  }

  /** A constant. A number is given to every element of a vector or tensor type, or to the real part of a complex one. */
  constant<T extends Type>(value: Attribute | number | bigint, type: T): Value<T>;
  constant(value: Attribute | number | bigint, type: Type): Value {
    const attrOf = (number: number | bigint): Attribute =>
      type instanceof ComplexType
        ? ArrayAttr.get([number, 0].map((part) => numberAttr(part, type.part)))
        : numberAttr(number, type);
    const attr = typeof value === 'object' ? value : attrOf(value);
    const op = this.materializeConstant(attr, type);
    if (!op) throw new TypeError(`no dialect can make the constant ${attr} of type ${type}`);
    return op.results[0];
  }

  /** An index as a value: a number becomes a constant. */
  index(value: Mixed | bigint): Value<IndexType>;
  index(value: Mixed | bigint): Value {
    return value instanceof Value ? value : this.constant(value, index);
  }

  /** The op for a constant, from the preferred dialect or one that lends its own; undefined if none can make it. */
  materializeConstant(value: Attribute, type: Type, preferred?: Dialect): Operation | undefined {
    const own = preferred?.spec.materialize?.(this, value, type);
    if (own) return own;
    for (let i = 0; i < constantLenders.length; i++) {
      const lent = constantLenders[i].spec.materialize?.(this, value, type);
      if (lent) return lent;
    }
    return undefined;
  }

  /** Values for what `op` folded to; undefined, with nothing created, if a constant cannot be made. */
  materializeResults(op: Operation, folded: readonly (Value | Attribute)[]): Value[] | undefined {
    const values = roomFor<Value>(folded.length);
    for (let i = 0; i < folded.length; i++) {
      const item = folded[i];
      const value =
        item instanceof Value
          ? item
          : new Builder(undefined, op.loc).materializeConstant(item, op.results[i].type, op.def.dialect)?.results[0];
      if (!value) return undefined;
      values[i] = value;
    }
    for (let i = 0; i < values.length; i++) {
      const made = values[i] === folded[i] ? undefined : values[i].op;
      if (made) this.insert(made);
    }
    return values;
  }
}

/** Moves a region's blocks into a new region, for an op that is about to be created. */
export function takeRegion(source: Region): Region {
  const region = new Region();
  for (const block of source.blocks) region.insert(block);
  return region;
}
