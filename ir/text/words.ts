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
    readonly hash: number,
  ) {}
}

/** Finds a word by its place in the text. A `Map` would need a new string, and hash it, for each token. */
export class WordTable {
  private slots: (Word | undefined)[] = new Array(256).fill(undefined);
  private count = 0;

  constructor(private readonly text: string) {}

  get words(): Word[] {
    return this.slots.filter((word) => word !== undefined);
  }

  at(start: number, end: number): Word {
    const { text, slots } = this;
    let hash = 0;
    for (let i = start; i < end; i++) hash = Math.imul(hash ^ text.charCodeAt(i), 0x9e3779b1);
    hash = (hash ^ (hash >>> 15)) & 0x3fffffff;
    let slot = hash & (slots.length - 1);
    for (let word = slots[slot]; word; word = slots[slot]) {
      if (word.hash === hash && word.text.length === end - start && spells(text, start, word.text)) return word;
      slot = (slot + 1) & (slots.length - 1);
    }
    const word = new Word(text.slice(start, end), hash);
    slots[slot] = word;
    if (++this.count * 2 > slots.length) this.grow();
    return word;
  }

  private grow(): void {
    const { words } = this;
    const slots = new Array<Word | undefined>(this.slots.length * 4).fill(undefined);
    for (const word of words) {
      let slot = word.hash & (slots.length - 1);
      while (slots[slot]) slot = (slot + 1) & (slots.length - 1);
      slots[slot] = word;
    }
    this.slots = slots;
  }
}

/** `text.startsWith(token, start)`, without the cost of a call for a few characters. */
export function spells(text: string, start: number, token: string): boolean {
  for (let i = 0; i < token.length; i++) if (text.charCodeAt(start + i) !== token.charCodeAt(i)) return false;
  return true;
}
