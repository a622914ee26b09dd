/**
 * Integers that do not fill their bytes, such as `i1`, `i4` and `i24`. Programs read only the low bits, and write
 * anything above them. JavaScript reads all, so what it is to see is extended first.
 */
import { elementTypeOf, IntegerType, isArrayType, MemRefType, strideInBytes, type Type } from '../../ir/index.ts';
import type { Checked, PassedType, TypedArray } from './values.ts';

export const isNarrow = (type: Type): type is IntegerType =>
  type instanceof IntegerType && type.width < 8 * strideInBytes(type) && type.width < 64;

const isNarrowArray = (type: Type): boolean => isArrayType(type) && isNarrow(type.element);

export function passesNarrowArrays(signature: Record<'inputs' | 'results', readonly Type[]>): boolean {
  return [...signature.inputs, ...signature.results].some(isNarrowArray);
}

/** Extends in place, with the sign if the array's class has one. Elements that are as in `earlier` are left alone. */
export function extended(data: TypedArray, type: Type, earlier?: TypedArray): TypedArray {
  const element = elementTypeOf(type);
  if (!isNarrow(element)) return data;
  const extend = data[Symbol.toStringTag].includes('Uint') ? BigInt.asUintN : BigInt.asIntN;
  for (let i = 0; i < data.length; i++) {
    if (data[i] === earlier?.[i]) continue;
    const value = extend(element.width, BigInt(data[i]));
    data[i] = typeof data[i] === 'bigint' ? value : Number(value);
  }
  return data;
}

/** A `Buffer` is a `Uint8Array` whose own `slice` makes no copy. */
const copyOf = (data: TypedArray): TypedArray => Uint8Array.prototype.slice.call(data);

/** Gives a function that extends what has since been written to the buffers among `args`. */
export function watchWrites(types: readonly PassedType[], args: readonly Checked[]): () => void {
  const watched = args.flatMap((arg, i) =>
    typeof arg === 'object' && types[i] instanceof MemRefType && isNarrowArray(types[i])
      ? [{ data: arg.data, type: types[i], earlier: copyOf(arg.data) }]
      : [],
  );
  return () => {
    for (const { data, type, earlier } of watched) extended(data, type, earlier);
  };
}

/** The program's memory may be constant, so a callback gets copies, and only what it changes is written back. */
export function withExtendedCopies<Result>(
  types: readonly PassedType[],
  args: readonly Checked[],
  call: (args: readonly Checked[]) => Result,
): Result {
  const loans: Record<'own' | 'copy' | 'earlier', TypedArray>[] = [];
  const lent = args.map((arg, i) => {
    if (typeof arg !== 'object' || !isNarrowArray(types[i])) return arg;
    const copy = extended(copyOf(arg.data), types[i]);
    loans.push({ own: arg.data, copy, earlier: copyOf(copy) });
    return { ...arg, data: copy };
  });
  try {
    return call(lent);
  } finally {
    for (const { own, copy, earlier } of loans)
      for (let i = 0; i < copy.length; i++) if (copy[i] !== earlier[i]) own[i] = copy[i];
  }
}
