/** Turns named fields into the flat lists that an op stores. Builders and parsers both come through here. */
import type { Attribute } from '../attributes/attribute.ts';
import { DenseArrayAttr, DictionaryAttr, type NamedAttr } from '../attributes/collections.ts';
import { Block, Region } from '../graph/block.ts';
import { NONE, roomFor } from '../graph/lists.ts';
import { Operation } from '../graph/operation.ts';
import { typesOf, Value } from '../graph/value.ts';
import { Location } from '../location.ts';
import { DYNAMIC } from '../types/sizes.ts';
import { Type } from '../types/type.ts';
import type { Changes } from './fields.ts';
import { itemsOf, type ListField, type PropField, type Side, type Slot } from './layout.ts';
import type { AnyOpDef } from './op-def.ts';

/** A builder's fields, for an op whose kind is not known to the type checker. */
export type NamedArgs = Readonly<Record<string, unknown>>;

/** For ops that declare no such field, so nothing is ever put in. */
const NO_LISTS: never[] = roomFor(0);

/** An op's fields while it is being put together. A slot has no entry until it is known. */
export class Parts {
  /** By slot id. */
  readonly values: (readonly Value[] | undefined)[];
  readonly types: (readonly Type[] | undefined)[];
  readonly regions: (readonly Region[] | undefined)[];
  readonly successors: (readonly Block[] | undefined)[];
  attrs = DictionaryAttr.empty;
  props: Operation['props'];

  constructor(
    readonly def: AnyOpDef,
    public loc: Location,
  ) {
    const { defaults, slots, regions, successors } = def.layout;
    this.props = defaults;
    this.values = roomFor(slots.length);
    this.types = roomFor(slots.length);
    this.regions = regions.length > 0 ? roomFor(regions.length) : NO_LISTS;
    this.successors = successors.length > 0 ? roomFor(successors.length) : NO_LISTS;
  }

  /** The fields of an existing op, without its regions. */
  static of(op: Operation): Parts {
    const parts = new Parts(op.def, op.loc);
    const { operands, results, successors } = op.def.layout;
    for (const slot of operands.slots) parts.values[slot.id] = slot.values(op);
    for (const slot of results.slots) parts.types[slot.id] = typesOf(slot.values(op));
    for (const field of successors) parts.successors[field.index] = itemsOf(field, op.successors);
    parts.props = op.props;
    parts.attrs = op.attrs;
    return parts;
  }

  /** Takes fields as a builder does. One that is given as undefined is cleared. */
  set(args: NamedArgs): this {
    const layout = this.def.layout;
    for (const key in args) {
      const given = args[key];
      const field = layout.fieldsByKey.get(key);
      if (!field) this.setCommon(key, given);
      else if (field.role === 'prop') this.setProp(field.prop, encode(field.prop, given));
      else if (field.role === 'operand') this.setOperands(field.slot, given);
      else if (field.role === 'result')
        this.types[field.slot.id] = given === undefined ? undefined : this.listOf(Type, key, given);
      else if (field.role === 'region')
        this.regions[field.list.index] = given === undefined ? undefined : this.listOf(Region, key, given);
      else this.successors[field.list.index] = this.listOf(Block, key, given);
    }
    return this;
  }

  setProp(field: PropField, attr: Attribute | undefined): void {
    if (this.props[field.index] !== attr) {
      const props = this.props.slice();
      props[field.index] = attr;
      this.props = props;
    }
  }

  /** Takes an attribute dictionary. Entries that the op declares become its properties. */
  addAttrs(dictionary: DictionaryAttr): void {
    if (dictionary.size === 0) return;
    const others: NamedAttr[] = [];
    for (const entry of dictionary.entries) {
      const field = this.def.layout.propsByName.get(entry[0]);
      if (field) this.setProp(field, entry[1]);
      else if (entry[0] !== this.def.spec.derivedAttr?.name) others.push(entry);
    }
    if (others.length > 0) this.attrs = DictionaryAttr.get([...this.attrs.entries, ...others]);
  }

  private setCommon(key: string, given: unknown): void {
    if (key === 'loc' && given instanceof Location) this.loc = given;
    else if (key === 'attrs' && given instanceof DictionaryAttr) this.attrs = given;
    else if (given !== undefined) throw new TypeError(`'${this.def.name}' has no field '${key}'`);
  }

  private setOperands(slot: Slot, given: unknown): void {
    if (slot.statics && Array.isArray(given)) {
      this.setProp(
        slot.statics,
        DenseArrayAttr.ofIntegers(given.map((item) => (typeof item === 'number' ? item : DYNAMIC))),
      );
      this.values[slot.id] = this.listOf(
        Value,
        slot.key,
        given.filter((item) => typeof item !== 'number'),
      );
    } else this.values[slot.id] = given === undefined ? NONE : this.listOf(Value, slot.key, given);
  }

  private listOf<Item>(kind: Class<Item>, key: string, given: unknown): readonly Item[] {
    if (given instanceof kind) return [given];
    if (Array.isArray(given) && areAll(kind, given)) return given;
    throw new TypeError(`'${key}' of '${this.def.name}' takes a ${kind.name.replace(/^_/, '')}, not ${given}`);
  }

  /** The types of a slot: given, fixed by its constraint or derived from another slot. */
  typesOf(slot: Slot, count = 1): readonly Type[] | undefined {
    const known = this.types[slot.id];
    if (known) return known;
    const values = this.values[slot.id];
    if (values) return values.length === 1 ? [values[0].type] : typesOf(values);
    const { only, source, derive } = slot;
    if (only) return count === 1 ? only : new Array(count).fill(only[0]);
    const sources = source && this.typesOf(source);
    if (!sources || !derive) return undefined;
    if (sources.length === 1 && count === 1) {
      const type = derive(sources[0]);
      return type === sources[0] ? sources : type && [type];
    }
    const types = (source.arity === 'one' ? new Array<Type>(count).fill(sources[0]) : sources).map((type) =>
      derive(type),
    );
    return types.every((type) => type !== undefined) ? types : undefined;
  }

  /** All operands in order. Also notes the size of each group, where the op stores them. */
  flatOperands(): readonly Value[] {
    const side = this.def.layout.operands;
    for (let i = 0; i < side.slots.length; i++) {
      const slot = side.slots[i];
      if (slot.arity === 'one' && !this.values[slot.id]?.length)
        throw new TypeError(`'${this.def.name}' needs its operand '${slot.key}'`);
    }
    return this.flatten(side, this.values);
  }

  private flatten<Item>(side: Side, groups: readonly (readonly Item[] | undefined)[]): readonly Item[] {
    const { slots, segments } = side;
    if (segments) this.setProp(segments, side.segmentSizesOf(groups));
    if (slots.length === 1) return groups[slots[0].id] ?? NONE;
    let length = 0;
    for (let i = 0; i < slots.length; i++) length += groups[slots[i].id]?.length ?? 0;
    const flat = roomFor<Item>(length);
    for (let i = 0, next = 0; i < slots.length; i++) {
      const group = groups[slots[i].id] ?? NONE;
      for (let member = 0; member < group.length; member++) flat[next++] = group[member];
    }
    return flat;
  }

  /** The result types, or undefined if the op must infer them. */
  private flatResults(): readonly Type[] | undefined {
    const { layout, spec } = this.def;
    for (let i = 0; i < layout.results.slots.length; i++) {
      const slot = layout.results.slots[i];
      const isImplied = slot.arity === 'one' || (slot.source !== undefined && slot.source.arity !== 'one');
      this.types[slot.id] ??= isImplied ? this.typesOf(slot) : undefined;
      if (!this.types[slot.id] && (slot.arity === 'one' || spec.infer || spec.defaultResults)) return undefined;
    }
    return this.flatten(layout.results, this.types);
  }

  /**
   * The op, in no block, or why its result types cannot be inferred.
   * `precheck` guards the inference against fields that come from users' text.
   */
  assemble(precheck?: (op: Operation) => string | undefined): Operation | string {
    const { layout, spec } = this.def;
    const operands = this.flatOperands();
    let types: readonly Type[] | string | undefined = this.flatResults();
    const regions = layout.regions.length === 0 ? NONE : this.flatRegions();
    const op = new Operation(this.def, this.loc, operands, this.props, this.attrs, regions);
    if (layout.successors.length > 0) op.setSuccessors(this.flatSuccessors());
    types ??=
      precheck?.(op) ?? (spec.infer ?? spec.defaultResults)?.(op) ?? 'needs its result types, which cannot be inferred';
    if (typeof types === 'string') {
      op.erase();
      return types;
    }
    op.createResults(types);
    const gap = spec.complete && (precheck?.(op) ?? spec.complete(op));
    if (gap) op.erase();
    return gap ?? op;
  }

  /** For builders, where a failure is a mistake in the calling code. */
  build(): Operation {
    const op = this.assemble();
    if (typeof op === 'string') throw new TypeError(`'${this.def.name}' ${op}`);
    return op;
  }

  private flatRegions(): readonly Region[] {
    const fields = this.def.layout.regions;
    if (fields.length === 1) return this.regions[0] ?? emptyRegions(fields[0]);
    return fields.flatMap((field) => this.regions[field.index] ?? emptyRegions(field));
  }

  flatSuccessors(): readonly Block[] {
    const flat: Block[] = [];
    for (const blocks of this.successors) for (const block of blocks ?? NONE) flat.push(block);
    return flat;
  }
}

type Class<Item> = abstract new (...args: never[]) => Item;

function areAll<Item>(kind: Class<Item>, items: unknown[]): items is Item[] {
  for (let i = 0; i < items.length; i++) if (!(items[i] instanceof kind)) return false;
  return true;
}

const emptyRegions = (field: ListField): Region[] => (field.form === 'variadic' ? [] : [new Region()]);

function encode({ kind }: PropField, given: unknown): Attribute | undefined {
  return given === undefined || (given === false && kind.isFlag) ? kind.stored : kind.codec.encode(given);
}

/** Changes operands, properties, successors or result types in place. Tells no listener: this is for folds. */
export function update<O extends Operation>(op: O, changes: Changes<O>): O;
export function update(op: Operation, changes: NamedArgs): Operation {
  const parts = Parts.of(op).set(changes);
  const operands = parts.flatOperands();
  if (operands.length !== op.operands.length) op.setOperands(operands);
  else for (const use of op.uses) if (use.value !== operands[use.index]) use.set(operands[use.index]);
  if (op.def.layout.successors.length > 0) op.setSuccessors(parts.flatSuccessors());
  for (const slot of op.def.layout.results.slots) {
    for (const [i, result] of slot.values(op).entries()) result.setType(parts.types[slot.id]?.[i] ?? result.type);
  }
  op.props = parts.props;
  op.attrs = parts.attrs;
  op.loc = parts.loc;
  return op;
}
