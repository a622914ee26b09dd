/** Memrefs as lowered code holds them: two pointers, an offset, the sizes and the strides. */
import {
  asInstance,
  asInt,
  i64,
  type Machine,
  MemRef,
  Pointer,
  type RuntimeValue,
  range,
  type Storage,
  type Type,
} from '../../../ir/index.ts';
import { ptr } from '../types.ts';
import { advanced, allocationOf, load, store } from './layout.ts';

const WORD = 8;
const fieldType = (position: number): Type => (position < 2 ? ptr : i64);
export const fieldCount = (rank: number): number => 3 + 2 * rank;

export function fieldsOf({ allocation, base, offset, shape, strides }: MemRef): RuntimeValue[] {
  return [new Pointer(allocation, 0), new Pointer(allocation, base), ...[offset, ...shape, ...strides].map(BigInt)];
}

export function memrefOf([, aligned, ...numbers]: readonly RuntimeValue[], element: Type): MemRef {
  const pointer = asInstance(Pointer, aligned);
  const [offset, ...rest] = numbers.map((field) => Number(asInt(field)));
  const rank = rest.length / 2;
  return new MemRef(allocationOf(pointer), element, rest.slice(0, rank), rest.slice(rank), offset, pointer.offset);
}

export function loadDescriptor(rank: RuntimeValue, address: RuntimeValue, element: Type, machine: Machine): MemRef {
  const start = asInstance(Pointer, address);
  const fields = range(fieldCount(Number(asInt(rank)))).map((i) =>
    load(advanced(start, i * WORD), fieldType(i), machine),
  );
  return memrefOf(fields, element);
}

/** By default the descriptor lasts to the end of the run, since a cast cannot know who will hold it. */
export function spillDescriptor(memref: MemRef, machine: Machine, storage: Storage = 'global'): Pointer {
  const fields = fieldsOf(memref);
  const start = new Pointer(machine.allocate(fields.length * WORD, storage), 0);
  for (const [i, field] of fields.entries()) store(advanced(start, i * WORD), fieldType(i), field, machine);
  return start;
}
