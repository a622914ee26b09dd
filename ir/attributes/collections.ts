import { decodeFloat, printFloatLiteral } from '../numbers/floats.ts';
import { InternTable } from '../support/caches.ts';
import { idsOf, memo, type Speller } from '../support/interned.ts';
import { quoteUnlessKeyword } from '../support/strings.ts';
import { spellInteger } from '../types/sizes.ts';
import { FloatType, type IntegerType, i1, i64 } from '../types/type.ts';
import { Attribute } from './attribute.ts';
import { UnitAttr } from './builtin.ts';

/** `[a, b]`: a list of any attributes. */
export class ArrayAttr extends Attribute {
  private static readonly table = new InternTable<string, ArrayAttr>();

  private constructor(readonly items: readonly Attribute[]) {
    super();
  }

  static get(items: readonly Attribute[]): ArrayAttr {
    return memo(ArrayAttr.table, idsOf(items), () => new ArrayAttr([...items]));
  }

  spell(speller: Speller): string {
    return `[${this.items.map((item) => item.spellBriefly(speller)).join(', ')}]`;
  }
}

/** An entry of a dictionary. */
export type NamedAttr = readonly [name: string, value: Attribute];

/** Orders entries as a dictionary keeps them. */
export const compareByName = ([a]: NamedAttr, [b]: NamedAttr): number => (a < b ? -1 : a > b ? 1 : 0);

export function spellEntries(entries: readonly NamedAttr[], speller: Speller): string {
  const spellEntry = ([name, value]: NamedAttr): string =>
    quoteUnlessKeyword(name) + (value instanceof UnitAttr ? '' : ` = ${speller.spell(value)}`);
  return `{${entries.map(spellEntry).join(', ')}}`;
}

/** `{a = 1, b}`: attributes by name. */
export class DictionaryAttr extends Attribute {
  private static readonly table = new InternTable<string, DictionaryAttr>();
  static readonly empty = DictionaryAttr.get([]);

  private constructor(
    /** Sorted by name. */
    readonly entries: readonly NamedAttr[],
  ) {
    super();
  }

  /** Of two entries with one name, the later one counts. */
  static get(entries: Iterable<NamedAttr>): DictionaryAttr {
    const sorted = [...new Map(entries)].sort(compareByName);
    const key = sorted.map(([name, value]) => `${name.length}:${name}${value.id},`).join('');
    return memo(DictionaryAttr.table, key, () => new DictionaryAttr(sorted));
  }

  get size(): number {
    return this.entries.length;
  }

  get(name: string): Attribute | undefined {
    for (const entry of this.entries) if (entry[0] === name) return entry[1];
    return undefined;
  }

  has(name: string): boolean {
    return this.get(name) !== undefined;
  }

  with(name: string, value: Attribute): DictionaryAttr {
    return DictionaryAttr.get([...this.entries, [name, value]]);
  }

  without(...names: string[]): DictionaryAttr {
    return DictionaryAttr.get(this.entries.filter(([name]) => !names.includes(name)));
  }

  spell(speller: Speller): string {
    return spellEntries(this.entries, speller);
  }
}

/** `array<i64: 1, 2>`: a flat list of numbers, such as sizes or positions. */
export class DenseArrayAttr extends Attribute {
  private static readonly table = new InternTable<string, DenseArrayAttr>();

  private constructor(
    readonly element: IntegerType | FloatType,
    /** Rounded past 2^53; `literals` keeps every digit. */
    readonly values: readonly number[],
    readonly literals: string,
  ) {
    super();
  }

  static ofIntegers(values: readonly number[], element: IntegerType = i64): DenseArrayAttr {
    const literals = values.map(element === i1 ? (value) => `${value !== 0}` : spellInteger).join(', ');
    return DenseArrayAttr.intern(element, values, literals);
  }

  /** From exact integers, or from the bits of floats. */
  static fromBits(bits: readonly bigint[], element: IntegerType | FloatType): DenseArrayAttr {
    if (element instanceof FloatType) {
      const literals = bits.map((item) => printFloatLiteral(element.format, item)).join(', ');
      return DenseArrayAttr.intern(
        element,
        bits.map((item) => decodeFloat(element.format, item)),
        literals,
      );
    }
    if (element === i1)
      return DenseArrayAttr.ofIntegers(
        bits.map((bit) => Number(bit !== 0n)),
        i1,
      );
    return DenseArrayAttr.intern(element, bits.map(Number), bits.join(', '));
  }

  private static intern(element: IntegerType | FloatType, values: readonly number[], literals: string): DenseArrayAttr {
    return memo(
      DenseArrayAttr.table,
      `${element.id}:${literals}`,
      () => new DenseArrayAttr(element, [...values], literals),
    );
  }

  spell(): string {
    return `array<${this.element}${this.literals && `: ${this.literals}`}>`;
  }
}
