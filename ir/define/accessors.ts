/**
 * Named accessors without a class per op. `Operation.prototype` has one getter for each field name in use, shared by all
 * ops with a field of that name, and the getter asks the reader that the op's definition keeps under the name's number.
 */
import { Operation } from '../graph/operation.ts';
import { camelCase } from '../support/strings.ts';
import type { Fields } from './fields.ts';
import type { Layout, Slot } from './layout.ts';
import type { Prop } from './props.ts';

/** Data rather than a closure for the common fields, since V8 cannot inline a call that has many targets. */
export interface Reader {
  readonly place: 'operand' | 'result' | 'prop' | 'elsewhere';
  readonly index: number;
  readonly kind: Prop | undefined;
  readonly compute: ((op: Operation) => unknown) | undefined;
}

const numbers = new Map<string, number>();
const seenNames = new Set<string>();
/** A sole variadic group may go by the name of the whole list, which it equals. */
const WHOLE_LISTS = new Set(['operands', 'results', 'regions', 'successors']);
const DATA_MEMBERS =
  'def locOrSource sourceOffset block previous next order ownUses isErased isVerified isFolded knownSignature ownProps ownAttrs worklistSlot builderArgs';
/** Listed up front: a lookup on the prototype between two additions would make V8 rebuild it each time. */
const MEMBERS = new Set([
  ...DATA_MEMBERS.split(' '),
  ...Object.getOwnPropertyNames(Operation.prototype),
  ...Object.getOwnPropertyNames(Object.prototype),
]);

export function installAccessors(opName: string, fields: Fields): void {
  for (const declared of [fields.operands, fields.results, fields.props, fields.regions, fields.successors]) {
    for (const name in declared) if (!seenNames.has(name)) install(opName, name);
  }
}

function install(opName: string, name: string): void {
  const key = camelCase(name);
  if (!numbers.has(key) && !WHOLE_LISTS.has(key)) {
    if (MEMBERS.has(key)) {
      throw new TypeError(
        `'${opName}' cannot have a field '${name}', since every op has a member of that name; see 'writtenAs'`,
      );
    }
    const number = numbers.size;
    numbers.set(key, number);
    Object.defineProperty(Operation.prototype, key, {
      get(this: Operation): unknown {
        const reader = this.def.readers[number];
        if (reader === undefined) return undefined;
        if (reader.place === 'operand') return this.operands[reader.index];
        if (reader.place === 'result') return this.results[reader.index];
        if (reader.place === 'elsewhere') return reader.compute?.(this);
        const attr = this.props[reader.index];
        return attr === undefined ? reader.kind?.fallback : reader.kind?.decode(attr);
      },
    });
  }
  seenNames.add(name);
}

export function makeReaders(layout: Layout): (Reader | undefined)[] {
  const readers = new Array<Reader | undefined>(numbers.size).fill(undefined);
  const add = (key: string, reader: Reader): void => {
    const number = numbers.get(key);
    if (number !== undefined) readers[number] = reader;
  };
  for (const slot of layout.slots) add(slot.key, slotReader(slot));
  for (const { key, index, kind } of layout.declaredProps) add(key, { place: 'prop', index, kind, compute: undefined });
  for (const { key, index, form } of layout.regions) {
    add(key, computed(form === 'variadic' ? (op) => op.regions.slice(index) : (op) => op.regions[index]));
  }
  for (const { key, index, form } of layout.successors) {
    add(key, computed(form === 'variadic' ? (op) => op.successors.slice(index) : (op) => op.successors[index]));
  }
  return readers;
}

function computed(compute: (op: Operation) => unknown): Reader {
  return { place: 'elsewhere', index: 0, kind: undefined, compute };
}

function slotReader(slot: Slot): Reader {
  const { side, position, arity } = slot;
  if (arity === 'mixed') return computed((op) => slot.mixed(op));
  if (arity === 'variadic') return computed((op) => slot.values(op));
  const hasFixedPlace = side.slots.slice(0, position + 1).every((earlier) => earlier.arity === 'one');
  if (hasFixedPlace) return { place: side.noun, index: position, kind: undefined, compute: undefined };
  return computed((op) => (side.sizeOf(op, position) > 0 ? side.values(op)[slot.start(op)] : undefined));
}
