import { DenseArrayAttr } from '../attributes/collections.ts';
import { NONE } from '../graph/lists.ts';
import type { Operation } from '../graph/operation.ts';
import type { Value } from '../graph/value.ts';
import { camelCase } from '../support/strings.ts';
import { DYNAMIC } from '../types/sizes.ts';
import { i32, type Type } from '../types/type.ts';
import { type Arity, type SlotSpec, type TypeConstraint, toConstraint } from './constraints.ts';
import type { Fields, Mixed, Slots } from './fields.ts';
import { intArrayProp, type Prop } from './props.ts';
import { EqualGroups, ExplicitSegments } from './traits.ts';

export interface PropField {
  /** In the text. */
  readonly name: string;
  /** In accessors and builder arguments. */
  readonly key: string;
  /** In `op.props`. */
  readonly index: number;
  readonly kind: Prop;
}

/** A declared region or successor. Only the last may be variadic. */
export interface ListField {
  readonly name: string;
  readonly key: string;
  readonly index: number;
  readonly form: string;
}

export type Field =
  | { readonly role: 'operand'; readonly slot: Slot }
  | { readonly role: 'result'; readonly slot: Slot }
  | { readonly role: 'prop'; readonly prop: PropField }
  | { readonly role: 'region'; readonly list: ListField }
  | { readonly role: 'successor'; readonly list: ListField };

/** A declared operand or result, or a group of them. */
export class Slot {
  readonly key: string;
  readonly arity: Arity;
  readonly constraint: TypeConstraint;
  /** The slot that the type is derived from. */
  source: Slot | undefined = undefined;
  /** Holds the numbers of a mixed list. */
  statics: PropField | undefined = undefined;
  /** The constraint's members, at hand. Constraints come in many shapes, which makes lookups in them slow. */
  readonly only: readonly Type[] | undefined;
  readonly derive: ((type: Type) => Type | undefined) | undefined;
  private lastAccepted: Type | undefined = undefined;

  constructor(
    readonly name: string,
    spec: SlotSpec,
    readonly side: Side,
    /** Among the slots of its side. */
    readonly position: number,
    /** Among the slots of both sides. */
    readonly id: number,
  ) {
    this.key = camelCase(name);
    this.arity = 'arity' in spec ? spec.arity : 'one';
    this.constraint = toConstraint('arity' in spec ? spec.item : spec);
    this.only = this.constraint.only && [this.constraint.only];
    this.derive = this.constraint.derivation?.derive;
  }

  accepts(type: Type): boolean {
    if (type !== this.lastAccepted && !this.constraint.test(type)) return false;
    this.lastAccepted = type;
    return true;
  }

  /** The place of its first value among the op's operands or results. */
  start(op: Operation): number {
    let start = 0;
    for (let position = 0; position < this.position; position++) start += this.side.sizeOf(op, position);
    return start;
  }

  /** Its share of a list that is in step with the op's operands or results. */
  partOf<Item>(op: Operation, all: readonly Item[]): readonly Item[] {
    const size = this.side.sizeOf(op, this.position);
    if (size === 0) return NONE;
    const start = this.start(op);
    return all.slice(start, start + size);
  }

  values(op: Operation): readonly Value[] {
    const all = this.side.values(op);
    return this.side.slots.length === 1 ? all : this.partOf(op, all);
  }

  /** The numbers of a mixed list, with DYNAMIC in the place of each value. */
  numbers(op: Operation): readonly number[] {
    const attr = this.statics && op.props[this.statics.index];
    return attr instanceof DenseArrayAttr ? attr.values : [];
  }

  mixed(op: Operation): Mixed[] {
    const values = this.values(op);
    let next = 0;
    return this.numbers(op).map((number) => (number === DYNAMIC ? values[next++] : number));
  }
}

/** The operands or the results of a kind of op, and how their flat list divides among the slots. */
export class Side {
  readonly slots: readonly Slot[];
  /** How many slots have a size that varies. */
  readonly groupCount: number;
  /** Holds the size of each slot, where counting cannot tell. */
  segments: PropField | undefined = undefined;
  /** Ops of one kind mostly agree. */
  private lastSizes: DenseArrayAttr | undefined = undefined;

  constructor(
    readonly noun: 'operand' | 'result',
    declared: Slots,
    firstId: number,
  ) {
    this.slots = Object.entries(declared).map(([name, spec], i) => new Slot(name, spec, this, i, firstId + i));
    this.groupCount = this.slots.filter((slot) => slot.arity !== 'one').length;
  }

  values(op: Operation): readonly Value[] {
    return this.noun === 'operand' ? op.operands : op.results;
  }

  sizeOf(op: Operation, position: number): number {
    if (this.slots[position].arity === 'one') return 1;
    const sizes = this.segments && op.props[this.segments.index];
    return sizes instanceof DenseArrayAttr ? sizes.values[position] : this.groupSize(this.values(op).length);
  }

  /** What `segments` holds for groups like these, which are by slot id. */
  segmentSizesOf(groups: readonly (readonly unknown[] | undefined)[]): DenseArrayAttr {
    const { slots } = this;
    let agrees = this.lastSizes !== undefined;
    for (let i = 0; agrees && i < slots.length; i++)
      agrees = this.lastSizes?.values[i] === (groups[slots[i].id]?.length ?? 0);
    if (!agrees || !this.lastSizes)
      this.lastSizes = DenseArrayAttr.ofIntegers(
        slots.map((slot) => groups[slot.id]?.length ?? 0),
        i32,
      );
    return this.lastSizes;
  }

  /** The size of each group when there are `total` values and no segment sizes. */
  groupSize(total: number): number {
    return (total - (this.slots.length - this.groupCount)) / this.groupCount;
  }
}

/** Where each declared field of a kind of op is stored. */
export class Layout {
  readonly operands: Side;
  readonly results: Side;
  readonly slots: readonly Slot[];
  readonly props: PropField[] = [];
  readonly propsByName = new Map<string, PropField>();
  /** The properties that the declaration lists, without those that hold segment sizes and mixed lists. */
  readonly declaredProps: readonly PropField[];
  readonly regions: readonly ListField[];
  readonly successors: readonly ListField[];
  readonly fieldsByKey = new Map<string, Field>();
  /** The properties of an op that is given none. */
  readonly defaults: Operation['props'];

  constructor(
    readonly opName: string,
    fields: Fields,
    traits: number,
  ) {
    this.operands = new Side('operand', fields.operands ?? {}, 0);
    this.results = new Side('result', fields.results ?? {}, this.operands.slots.length);
    this.slots = [...this.operands.slots, ...this.results.slots];
    this.declaredProps = Object.entries(fields.props ?? {}).map(([name, kind]) => this.addProp(name, kind));
    for (const slot of this.slots) {
      const spec = (slot.side === this.operands ? fields.operands : fields.results)?.[slot.name];
      if (spec && 'arity' in spec && spec.statics) {
        slot.statics = this.propsByName.get(spec.statics) ?? this.addProp(spec.statics, intArrayProp());
      }
      if (slot.constraint.derivation) slot.source = this.slot(slot.constraint.derivation.from);
    }
    for (const side of [this.operands, this.results]) {
      const isAmbiguous = side.groupCount > 1 && !(traits & EqualGroups);
      const isRequested = side === this.operands && traits & ExplicitSegments;
      if (isAmbiguous || isRequested) side.segments = this.addProp(`${side.noun}SegmentSizes`, intArrayProp(i32));
    }
    this.regions = listFields(fields.regions);
    this.successors = listFields(fields.successors);
    this.defaults = this.props.map(({ kind }) => kind.stored);
    for (const slot of this.slots) this.fieldsByKey.set(slot.key, { role: slot.side.noun, slot });
    for (const prop of this.props) this.fieldsByKey.set(prop.key, { role: 'prop', prop });
    for (const list of this.regions) this.fieldsByKey.set(list.key, { role: 'region', list });
    for (const list of this.successors) this.fieldsByKey.set(list.key, { role: 'successor', list });
  }

  private addProp(name: string, kind: Prop): PropField {
    const field = { name: kind.textName ?? name, key: camelCase(name), index: this.props.length, kind };
    this.props.push(field);
    this.propsByName.set(field.name, field);
    return field;
  }

  /** By its declared name or its accessor's. */
  field(name: string): Field | undefined {
    return this.fieldsByKey.get(name) ?? this.fieldsByKey.get(camelCase(name));
  }

  slot(name: string): Slot {
    const { slots } = this;
    for (let i = 0; i < slots.length; i++) if (slots[i].name === name || slots[i].key === name) return slots[i];
    throw new TypeError(`'${this.opName}' declares no operand or result '${name}'`);
  }
}

function listFields(declared: Readonly<Record<string, string>> = {}): ListField[] {
  return Object.entries(declared).map(([name, form], index) => ({ name, key: camelCase(name), index, form }));
}

/** The regions or successors that a field stands for. */
export function itemsOf<Item>(field: ListField, all: readonly Item[]): readonly Item[] {
  return all.slice(field.index, field.form === 'variadic' ? undefined : field.index + 1);
}
