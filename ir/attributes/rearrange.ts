import { product } from '../support/permutations.ts';
import { type DenseAttr, type ElementsType, elementBytes, literalShape } from './dense.ts';

type Words = Uint8Array | Uint16Array | Uint32Array;

/** Rows are copied in pieces of this many words, so that a transposition finds its source in the cache. */
const STRIP = 64;

/** The bytes as the widest words of which an element of `size` bytes has a whole number. Both must be aligned. */
export function wordsOfElements({ buffer, byteOffset, length }: Uint8Array, size: number): Words {
  if (size % 4 === 0) return new Uint32Array(buffer, byteOffset, length / 4);
  return size % 2 === 0 ? new Uint16Array(buffer, byteOffset, length / 2) : new Uint8Array(buffer, byteOffset, length);
}

function gather(into: Words, from: Words, offset: number, shape: number[], strides: number[]): void {
  const last = shape.length - 1;
  const [length, step] = [shape[last], strides[last]];
  const steps = shape.map((_, dim) => product(shape.slice(dim + 1)));
  const copy = (dim: number, to: number, at: number, count: number): void => {
    if (dim === last) for (let i = 0; i < count; i++) into[to + i] = from[at + i * step];
    else for (let i = 0; i < shape[dim]; i++) copy(dim + 1, to + i * steps[dim], at + i * strides[dim], count);
  };
  const strip = step === 1 ? length : STRIP;
  for (let start = 0; start < length; start += strip)
    copy(0, start, offset + start * step, Math.min(strip, length - start));
}

/**
 * A transposition, slice or broadcast of a constant: its element at some indices is that of `source` at `offset` plus
 * their products with `strides`. A large one is deferred.
 */
export function rearranged(source: DenseAttr, type: ElementsType, strides: readonly number[], offset = 0): DenseAttr {
  if (source.isSplat) return source.withType(type);
  const [shape, size] = [literalShape(type), elementBytes(type)];
  return source.derive(type, `rearranged ${shape} ${strides} ${offset} ${size}`, (into, from) => {
    const [target, words] = [wordsOfElements(into, size), wordsOfElements(from, size)];
    const each = size / words.BYTES_PER_ELEMENT;
    if (each === 1 && shape.length > 0) gather(target, words, offset, [...shape], [...strides]);
    else gather(target, words, offset * each, [...shape, each], [...strides.map((stride) => stride * each), 1]);
  });
}
