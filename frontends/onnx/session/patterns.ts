/** The inputs that one program is right for, and how that is widened when they keep changing. */
import { memo, sameElements } from '../../../api/light.ts';
import { bytesOf, type Feed } from '../feeds.ts';

export interface InputPattern {
  readonly name: string;
  /** A string stands for any size, the same wherever it appears. */
  readonly dims: readonly (number | string)[];
  /** The elements, if they decided what was built. */
  readonly bytes?: Uint8Array;
}

/** One for each feed, in their order. */
export type Pattern = readonly InputPattern[];

export const exactly = (feeds: readonly Feed[]): Pattern => feeds.map(({ name, shape }) => ({ name, dims: shape }));

export const openSizes = (pattern: Pattern): number =>
  pattern.flatMap(({ dims }) => dims).filter((dim) => typeof dim === 'string').length;

function sameBytes(bytes: Uint8Array, { data }: Feed): boolean {
  return Buffer.compare(bytes, bytesOf(data)) === 0;
}

export const valuesDiffer = (pattern: Pattern, feeds: readonly Feed[]): boolean =>
  pattern.some(({ bytes }, i) => bytes && !sameBytes(bytes, feeds[i]));

/** The feeds are the same inputs, with the same ranks. */
export function isComparable(pattern: Pattern, feeds: readonly Feed[]): boolean {
  return (
    pattern.length === feeds.length &&
    pattern.every(({ name, dims }, i) => name === feeds[i].name && dims.length === feeds[i].shape.length)
  );
}

/** The number of sizes and values in which comparable feeds differ from a pattern. */
export function distance(pattern: Pattern, feeds: readonly Feed[]): number {
  let sizes: Map<string, number> | undefined;
  let count = 0;
  for (let i = 0; i < pattern.length; i++) {
    const [{ dims, bytes }, { shape }] = [pattern[i], feeds[i]];
    if (bytes && !sameBytes(bytes, feeds[i])) count++;
    if (sameElements(dims, shape)) continue;
    sizes ??= new Map();
    for (const [at, dim] of dims.entries())
      if (shape[at] !== (typeof dim === 'number' ? dim : memo(sizes, dim, () => shape[at]))) count++;
  }
  return count;
}

/**
 * The narrowest pattern of sizes that takes in the feeds too. Sizes that have changed alike are taken to be one.
 *
 * [1, 7], [1, 7, 64] and [1, 9], [1, 9, 64]  =>  [1, n], [1, n, 64]
 */
export function widened(pattern: Pattern, feeds: readonly Feed[]): Pattern {
  const labels = new Map<string, string>();
  const join = (dim: number | string, size: number): number | string =>
    dim === size ? dim : memo(labels, `${dim} ${size}`, () => `n${labels.size}`);
  return pattern.map(({ name, dims }, i) => ({ name, dims: dims.map((dim, at) => join(dim, feeds[i].shape[at])) }));
}
