/**
 * The lists that ops and blocks hold. V8 has a hidden class for each way that an array came about, and code which meets
 * only one of them is much faster.
 */

/** Shared by every empty list, to save an allocation each. */
export const NONE: readonly never[] = [null].filter((item) => item !== null);

/**
 * A copy that will stay. Once V8 has seen the arrays of a literal survive, it makes them in the old generation, where no
 * minor collection has to move them. It does that for nothing but literals.
 */
export function listOf<Item>(items: readonly Item[]): readonly Item[] {
  const { length } = items;
  if (length === 0) return NONE;
  if (length === 1) return [items[0]];
  if (length === 2) return [items[0], items[1]];
  const list = [items[0], items[1], items[2]];
  for (let i = 3; i < length; i++) list.push(items[i]);
  // Pushing leaves room to spare.
  return length === 3 ? list : list.slice();
}

/** Room for objects, to be filled by index. */
export function roomFor<Item>(length: number): Item[] {
  const list = new Array(length || 1);
  list[0] = undefined;
  if (length === 0) list.length = 0;
  return list;
}
