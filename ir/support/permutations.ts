/** Permutations, and the index arithmetic of row-major shapes. */

/** `[0, end)` or `[start, end)`. */
export function range(startOrEnd: number, end?: number): number[] {
  const [first, limit] = end === undefined ? [0, startOrEnd] : [startOrEnd, end];
  const values: number[] = [];
  for (let value = first; value < limit; value++) values.push(value);
  return values;
}

/** The numbers multiplied together; 1 for none. */
export function product(values: readonly number[]): number {
  return values.reduce((total, value) => total * value, 1);
}

/** Whether two arrays hold identical elements in the same order. */
export function sameElements<T>(a: readonly T[], b: readonly T[]): boolean {
  if (a.length !== b.length) return false;
  for (let i = 0; i < a.length; i++) if (a[i] !== b[i]) return false;
  return true;
}

/** It leaves each item in its place. */
export function isIdentityPermutation(permutation: readonly number[]): boolean {
  return permutation.every((source, i) => source === i);
}

/** Whether each of `0 .. length - 1` appears exactly once. */
export function isPermutation(values: readonly number[]): boolean {
  return values.every((value) => value >= 0 && value < values.length) && new Set(values).size === values.length;
}

/** The permutation that undoes this one. */
export function invertPermutation(permutation: readonly number[]): number[] {
  const inverse = permutation.slice();
  permutation.forEach((source, i) => {
    inverse[source] = i;
  });
  return inverse;
}

/** `result[i] = values[permutation[i]]`. */
export function applyPermutation<T>(values: readonly T[], permutation: readonly number[]): T[] {
  return permutation.map((source) => values[source]);
}

/** The distance in elements between neighbours along each dimension. */
export function rowMajorStrides(shape: readonly number[]): number[] {
  const strides = shape.map(() => 1);
  for (let dim = shape.length - 2; dim >= 0; dim--) strides[dim] = strides[dim + 1] * shape[dim + 1];
  return strides;
}

/** The row-major position of `indices` within `shape` (sizes, not strides). */
export function linearize(indices: readonly number[], shape: readonly number[]): number {
  return indices.reduce((position, index, dim) => position * shape[dim] + index, 0);
}

/** The indices of a row-major position within `shape` (sizes, not strides). */
export function delinearize(position: number, shape: readonly number[]): number[] {
  const indices = shape.map(() => 0);
  let rest = position;
  for (let dim = shape.length - 1; dim >= 0; dim--) {
    indices[dim] = dim === 0 ? rest : rest % shape[dim];
    rest = Math.floor(rest / shape[dim]);
  }
  return indices;
}

/** Every index of `shape` in row-major order, each in an array of its own. Rank 0 has one index, the empty one. */
export function* allIndices(shape: readonly number[]): Generator<number[]> {
  const count = product(shape);
  for (let position = 0; position < count; position++) yield delinearize(position, shape);
}
