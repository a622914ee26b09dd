/** Where the loads and stores of a loop go from one iteration to the next. */
import * as memref from '../../dialects/memref/index.ts';
import { isDynamic, type MemRefType, type Operation, type Value } from '../../ir/index.ts';
import { constantStride, type Sequence, type Sequences } from './sequences.ts';
import { MemoryOp, type Step } from './steps.ts';

export interface Access extends Step {
  readonly buffer: Value<MemRefType>;
  readonly indices: readonly Value[];
  /** What is loaded or stored. */
  readonly value: Value;
  readonly isStore: boolean;
  /** One for each index; undefined where that is no sequence. */
  readonly subscripts: readonly (Sequence | undefined)[];
  /** The distance in elements between two iterations, if that is a constant. */
  readonly stride: number | undefined;
}

/** Loads, or stores, that take turns within one stretch of a buffer, such as the parts of complex numbers. */
export interface Group {
  /** In the order of the body, each with its distance from the lowest. */
  readonly members: ReadonlyMap<Access, number>;
  readonly lowest: Access;
  /** Where all of it is done: at the first load, or at the last store. */
  readonly leader: Access;
  readonly stride: number;
}

const LONGEST_GROUP = 8;

export const layoutStrides = ({ type }: Value<MemRefType>): readonly number[] => type.strided?.strides ?? [];

/** Vectors can be loaded from it and stored to it. */
export const hasDenseRows = (buffer: Value<MemRefType>): boolean => layoutStrides(buffer).at(-1) === 1;

/** The distance in elements that a move along each dim adds up to. */
function flatten(buffer: Value<MemRefType>, moves: readonly (bigint | undefined)[]): number | undefined {
  let total = 0;
  for (const [dim, stride] of layoutStrides(buffer).entries()) {
    const move = moves[dim];
    if (move === undefined || (move !== 0n && isDynamic(stride))) return undefined;
    if (move !== 0n) total += Number(move) * stride;
  }
  return Number.isSafeInteger(total) ? total : undefined;
}

/** How many elements after `a` the access `b` is in every iteration, if that is a constant. */
export function offsetBetween(a: Access, b: Access): number | undefined {
  if (a.buffer !== b.buffer) return undefined;
  const moves = a.subscripts.map((own, dim) => {
    const other = b.subscripts[dim];
    return own && other?.stride.distanceFrom(own.stride) === 0n ? other.start.distanceFrom(own.start) : undefined;
  });
  return flatten(a.buffer, moves);
}

export function accessesOf(steps: readonly Step[], sequences: Sequences): Map<Operation, Access> {
  const accesses = steps.flatMap(({ op, guard }): Access[] => {
    if (!op.is(MemoryOp)) return [];
    const { memref: buffer, indices } = op;
    const subscripts = indices.map((subscript) => sequences.of(subscript));
    const stride = flatten(
      buffer,
      subscripts.map((subscript) => subscript && constantStride(subscript)),
    );
    const isStore = op.def === memref.Store;
    const value = isStore ? op.operands[0] : op.results[0];
    return [{ op, guard, buffer, indices, value, isStore, subscripts, stride }];
  });
  // A load of what each iteration touches anyway cannot fault, so it needs no mask.
  const isSafe = (load: Access): boolean => accesses.some((other) => !other.guard && offsetBetween(other, load) === 0);
  return new Map(
    accesses.map((access) => [
      access.op,
      access.guard && !access.isStore && isSafe(access) ? { ...access, guard: undefined } : access,
    ]),
  );
}

/** The group of `first` and those that can join it from among the accesses after it. */
function groupFrom(first: Access, later: readonly Access[], stride: number): Group | undefined {
  const offsets = new Map([[first, 0]]);
  for (const other of later) {
    if (other.buffer !== first.buffer) continue;
    const offset = other.isStore === first.isStore && !other.guard ? offsetBetween(first, other) : undefined;
    const taken = [...offsets.values()];
    if (offset !== undefined && taken.every((own) => own !== offset && Math.abs(own - offset) < stride))
      offsets.set(other, offset);
    // Members move past all that lies between them.
    else if (first.isStore || other.isStore) break;
  }
  if (first.isStore && offsets.size < stride) return undefined;
  const [[lowest, least]] = [...offsets].sort(([, a], [, b]) => a - b);
  const members = new Map([...offsets].map(([member, offset]) => [member, offset - least]));
  return { members, lowest, stride, leader: first.isStore ? [...members.keys()][stride - 1] : first };
}

export function groupsOf(accesses: readonly Access[]): Map<Access, Group> {
  const groups = new Map<Access, Group>();
  for (const [position, access] of accesses.entries()) {
    const { stride = 0, guard, buffer } = access;
    if (groups.has(access) || guard || stride < 2 || stride > LONGEST_GROUP || !hasDenseRows(buffer)) continue;
    const later = accesses.slice(position + 1).filter((other) => other.isStore || access.isStore || !groups.has(other));
    const group = groupFrom(access, later, stride);
    if (group) for (const member of group.members.keys()) groups.set(member, group);
  }
  return groups;
}
