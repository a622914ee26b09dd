/**
 * Named accessors without a class per op. `Operation.prototype` has one getter for each field name in use, shared by all
 * ops with a field of that name, and the getter calls the reader that the op's definition keeps under the name's number.
 */
import { Operation } from '../graph/operation.ts';
import { camelCase } from '../support/strings.ts';
import type { Fields } from './fields.ts';
import type { Layout, PropField, Slot } from './layout.ts';

export type Reader = (op: Operation) => unknown;

const numbers = new Map<string, number>();
const seenNames = new Set<string>();
/** A sole variadic group may go by the name of the whole list, which it equals. */
const WHOLE_LISTS = new Set(['operands', 'results', 'regions', 'successors']);
const DATA_MEMBERS = new Set(
  'def loc props attrs block previous next order uses isErased isVerified isFolded ownProps ownAttrs worklistSlot builderArgs'.split(
    ' ',
  ),
);

export function installAccessors(opName: string, fields: Fields): void {
  for (const declared of [fields.operands, fields.results, fields.props, fields.regions, fields.successors]) {
    for (const name in declared) if (!seenNames.has(name)) install(opName, name);
  }
}

function install(opName: string, name: string): void {
  const key = camelCase(name);
  if (!numbers.has(key) && !WHOLE_LISTS.has(key)) {
    if (DATA_MEMBERS.has(key) || key in Operation.prototype) {
      throw new TypeError(
        `'${opName}' cannot have a field '${name}', since every op has a member of that name; see 'writtenAs'`,
      );
    }
    const number = numbers.size;
    numbers.set(key, number);
    Object.defineProperty(Operation.prototype, key, {
      get(this: Operation): unknown {
        return this.def.readers[number]?.(this);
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
  for (const field of layout.declaredProps) add(field.key, propReader(field));
  for (const { key, index, form } of layout.regions) {
    add(key, form === 'variadic' ? (op) => op.regions.slice(index) : (op) => op.regions[index]);
  }
  for (const { key, index, form } of layout.successors) {
    add(key, form === 'variadic' ? (op) => op.successors.slice(index) : (op) => op.successors[index]);
  }
  return readers;
}

function slotReader(slot: Slot): Reader {
  const { side, position, arity } = slot;
  if (arity === 'mixed') return (op) => slot.mixed(op);
  if (arity === 'variadic') return (op) => slot.values(op);
  const hasFixedPlace = side.slots.slice(0, position + 1).every((earlier) => earlier.arity === 'one');
  if (!hasFixedPlace) return (op) => (side.sizeOf(op, position) > 0 ? side.values(op)[slot.start(op)] : undefined);
  return side.noun === 'operand' ? (op) => op.operands[position] : (op) => op.results[position];
}

function propReader({ index, kind }: PropField): Reader {
  return (op) => {
    const attr = op.props[index];
    return attr === undefined ? kind.fallback : kind.decode(attr);
  };
}
