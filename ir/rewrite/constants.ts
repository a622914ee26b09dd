/** Questions about constants that folds and patterns ask all the time. */
import type { Attribute } from '../attributes/attribute.ts';
import { FloatAttr, IntegerAttr, PoisonAttr } from '../attributes/builtin.ts';
import { DenseAttr } from '../attributes/dense.ts';
import type { Mixed } from '../define/fields.ts';
import type { Value } from '../graph/value.ts';
import { TensorType } from '../types/shaped.ts';
import { DYNAMIC } from '../types/sizes.ts';
import { FloatType, isIntType, type Type } from '../types/type.ts';
import { VectorType } from '../types/vector.ts';

/** A number of a scalar type, or a splat of it. */
export function numberAttr(value: number | bigint, type: Type): IntegerAttr | FloatAttr | DenseAttr {
  if (isIntType(type)) return IntegerAttr.get(value, type);
  if (type instanceof FloatType) return FloatAttr.get(Number(value), type);
  if (type instanceof VectorType || type instanceof TensorType) return DenseAttr.splat(type, value);
  throw new TypeError(`a number cannot have the type ${type}`);
}

/** The number in a scalar attribute, or in every element of a splat. */
export function numberIn(attr: Attribute | undefined): bigint | number | undefined {
  if (attr instanceof IntegerAttr || attr instanceof FloatAttr) return attr.value;
  return attr instanceof DenseAttr && attr.isSplat && !attr.isComplex ? attr.at(0) : undefined;
}

/** The numbers in a scalar or dense attribute, where one stands for all of a splat. Other attributes have none. */
export function numbersIn(attr: Attribute | undefined): (bigint | number)[] {
  if (attr instanceof DenseAttr && !attr.isSplat) return attr.values();
  const number = numberIn(attr);
  return number === undefined ? [] : [number];
}

/** The attribute of a shaped constant whose elements are all the same. */
export function constantSplat({ constant }: Value): DenseAttr | undefined {
  return constant instanceof DenseAttr && constant.isSplat ? constant : undefined;
}

/** The value of an integer constant or splat, with its sign: `true` is -1n. */
export function constantInt(value: Value): bigint | undefined {
  const attr = value.constant;
  const number = attr && numberIn(attr);
  return typeof number === 'bigint' ? number : undefined;
}

/** The value of a float constant or splat. */
export function constantFloat(value: Value): number | undefined {
  const number = numberIn(value.constant);
  return typeof number === 'number' ? number : undefined;
}

/** An index that is known and fits a number exactly. */
export function constantIndex(item: Mixed): number | undefined {
  if (typeof item === 'number') return item;
  const attr = item.constant;
  return attr instanceof IntegerAttr && Number.isSafeInteger(Number(attr.value)) ? Number(attr.value) : undefined;
}

/** The value is the constant poison. */
export function isPoison(value: Value): boolean {
  return value.constant instanceof PoisonAttr;
}

/** A constant value as its number; anything else as it is. */
export function toMixed(item: Mixed): Mixed {
  return constantIndex(item) ?? item;
}

/** The two are the same value or the same number. */
export function sameIndex(a: Mixed, b: Mixed): boolean {
  return toMixed(a) === toMixed(b);
}

/** `sameIndex` for each pair of two lists. */
export function sameIndices(a: readonly Mixed[], b: readonly Mixed[]): boolean {
  return a.length === b.length && a.every((item, i) => sameIndex(item, b[i]));
}

/** The shape that a list of sizes spells: DYNAMIC for each value. */
export function staticPart(items: readonly Mixed[]): number[] {
  return items.map((item) => (typeof item === 'number' ? item : DYNAMIC));
}

/** The items of a mixed list that are values. */
export function dynamicPart(items: readonly Mixed[]): Value[] {
  return items.filter((item) => typeof item !== 'number');
}

/** A shape with its dynamic sizes filled in. */
export function mergeSizes<Size>(shape: readonly number[], dynamicSizes: readonly Size[]): (number | Size)[] {
  let next = 0;
  return shape.map((size) => (size === DYNAMIC ? dynamicSizes[next++] : size));
}
