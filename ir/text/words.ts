import type { AnyOpDef } from '../define/op-def.ts';
import type { Value } from '../graph/value.ts';
import type { Type } from '../types/type.ts';

/** A piece of text that a file repeats, with what it means there. */
export class Word {
  /** The values in sight that go by this name. */
  values: readonly Value[] | undefined = undefined;
  def: AnyOpDef | undefined = undefined;
  type: Type | undefined = undefined;

  constructor(
    readonly text: string,
    /** Where it stands first. */
    readonly start: number,
    readonly hash: number,
  ) {}
}

/** One more character for a running hash. It is all that is done for most characters, so it has no more than it must. */
export const addToHash = (hash: number, code: number): number => (Math.imul(hash, 129) + code) | 0;

/** Finds a word by its place in the text. A `Map` would need a new string, and hash it, for each token. */
export class WordTable {
  private slots: (Word | undefined)[] = new Array(256).fill(undefined);
  private count = 0;

  constructor(
    private readonly text: string,
    private readonly codes: CharCodes,
  ) {}

  at(start: number, end: number): Word {
    const { codes, slots } = this;
    let hash = 0;
    for (let i = start; i < end; i++) hash = addToHash(hash, codes[i]);
    hash = Math.imul(hash, 0x9e3779b1);
    hash = (hash ^ (hash >>> 15)) & 0x3fffffff;
    let slot = hash & (slots.length - 1);
    for (let word = slots[slot]; word; word = slots[slot]) {
      if (word.hash === hash && word.text.length === end - start && this.agree(word.start, start, end)) return word;
      slot = (slot + 1) & (slots.length - 1);
    }
    const word = new Word(this.text.slice(start, end), start, hash);
    slots[slot] = word;
    if (++this.count * 2 > slots.length) this.grow();
    return word;
  }

  private agree(other: number, start: number, end: number): boolean {
    const { codes } = this;
    for (let i = 0; i < end - start; i++) if (codes[start + i] !== codes[other + i]) return false;
    return true;
  }

  private grow(): void {
    const words = this.slots.filter((word) => word !== undefined);
    const slots = new Array<Word | undefined>(this.slots.length * 4).fill(undefined);
    for (const word of words) {
      let slot = word.hash & (slots.length - 1);
      while (slots[slot]) slot = (slot + 1) & (slots.length - 1);
      slots[slot] = word;
    }
    this.slots = slots;
  }
}

export type CharCodes = Uint8Array | Uint16Array;

/** A text's code units and a closing zero. An array of them is read several times faster than a string. */
export function charCodesOf(text: string): CharCodes {
  const bytes = new Uint8Array(text.length + 1);
  const { read, written } = new TextEncoder().encodeInto(text, bytes);
  if (read === text.length && written === read) return bytes;
  const units = new Uint16Array(text.length + 1);
  for (let i = 0; i < text.length; i++) units[i] = text.charCodeAt(i);
  return units;
}
