/** The checks and properties that several memref ops have. */

import {
  type AnyMemRefType,
  type ArrayType,
  counted,
  intProp,
  isDynamic,
  MemRefType,
  type Mixed,
  type Value,
} from '../../ir/index.ts';
import { hasIdentityLayout } from './layouts.ts';

export const isPowerOfTwo = (value: number): boolean => value > 0 && (BigInt(value) & BigInt(value - 1)) === 0n;

/** In bytes. */
export const alignmentProp = intProp().where('a power of two of type i64', isPowerOfTwo).optional();

export function checkIndexCount(type: ArrayType, indices: readonly Mixed[]): string | undefined {
  if (indices.length === type.rank) return undefined;
  return `needs ${counted(type.rank, 'index', 'indices')} for ${type}, but has ${indices.length}`;
}

export function checkDynamicSizeCount(type: MemRefType, sizes: readonly Value[]): string | undefined {
  const count = type.shape.filter(isDynamic).length;
  if (sizes.length === count) return undefined;
  return `needs ${counted(count, 'size')}, one for each '?' in ${type}, but has ${sizes.length}`;
}

export function checkSameElement(from: AnyMemRefType, to: AnyMemRefType): string | undefined {
  return from.element === to.element ? undefined : `needs one element type, but has ${from.element} and ${to.element}`;
}

export function checkSameSpace(from: AnyMemRefType, to: AnyMemRefType): string | undefined {
  return from.space === to.space ? undefined : `cannot change the memory space, as from ${from} to ${to}`;
}

export function checkNoLayout(...types: AnyMemRefType[]): string | undefined {
  const type = types.find((candidate) => candidate instanceof MemRefType && !hasIdentityLayout(candidate));
  return type && `needs the identity layout, not that of ${type}`;
}
