/** Gives the text of the types and attributes nested in another. The printer's speller substitutes aliases. */
export interface Speller {
  spell(item: Interned): string;
  /** The number that this printout gives to a `distinct` attribute. */
  distinctId(item: Interned): number;
  /** Constants with more elements than this are left out. */
  readonly elementLimit: number;
  /** Constants with more elements than this are in hexadecimal; 100 by default. */
  readonly hexLimit?: number;
}

const plainSpeller: Speller = {
  spell: (item) => item.toString(),
  distinctId: (item) => item.id,
  elementLimit: Infinity,
};

let nextId = 0;

/** An immutable value that exists once per process, so that `===` compares it: a type or an attribute. */
export abstract class Interned {
  readonly id = nextId++;
  private text: string | undefined = undefined;

  abstract spell(speller: Speller): string;

  /** The stem of the alias that stands for this in a printed file, sigil included: `#map`. */
  get alias(): string | undefined {
    return undefined;
  }

  toString(): string {
    this.text ??= this.spell(plainSpeller);
    return this.text;
  }
}

export function spellPlainly(spell: (speller: Speller) => string): string {
  return spell(plainSpeller);
}

export function spellAll(items: readonly Interned[], speller: Speller): string {
  let text = '';
  for (let i = 0; i < items.length; i++) text += i > 0 ? `, ${speller.spell(items[i])}` : speller.spell(items[i]);
  return text;
}

/** A key that equal lists of types or attributes share. */
export function idsOf(items: readonly Interned[]): string {
  let key = '';
  for (let i = 0; i < items.length; i++) key += `${items[i].id},`;
  return key;
}

interface Table<Key, Item> {
  get(key: Key): Item | undefined;
  set(key: NoInfer<Key>, item: NoInfer<Item>): unknown;
}

/** The entry of a table, made when first asked for. */
export function memo<Key, Item>(table: Table<Key, Item>, key: Key, make: () => Item): Item {
  let item = table.get(key);
  if (item === undefined) {
    item = make();
    table.set(key, item);
  }
  return item;
}

/** `dialect.name<...>` where the body allows it, else `dialect<body>`. */
export function spellDialectSymbol(dialect: string, body: string): string {
  return /^[A-Za-z][\w.]*(<.*>)?$/s.test(body) ? `${dialect}.${body}` : `${dialect}<${body}>`;
}
