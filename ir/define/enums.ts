import { IntegerAttr } from '../attributes/builtin.ts';
import { alternatives, quoteUnlessKeyword } from '../support/strings.ts';
import type { Parser } from '../text/parser.ts';
import { type IntegerType, i64 } from '../types/type.ts';
import { type AttrDef, defineAttr } from './parametric.ts';
import { defineProp, type RequiredProp } from './props.ts';

/** One of some words, stored as an integer: its position, or the number at that position of `numbers`. */
export function oneOf<const Word extends string>(
  words: readonly Word[],
  type: IntegerType = i64,
  numbers: readonly number[] = words.map((_, i) => i),
): RequiredProp<Word> {
  const encode = (word: Word): IntegerAttr => IntegerAttr.get(numbers[words.indexOf(word)], type);
  const decode = (attr: unknown): Word | undefined =>
    attr instanceof IntegerAttr && attr.type === type ? words[numbers.indexOf(Number(attr.value))] : undefined;
  return defineProp({
    summary: `an ${type} that stands for ${alternatives(words)}`,
    decode,
    encode,
    parse: (parser) => encode(parser.choice(words)),
    isNext: (parser) => words.some((word) => parser.at(word)),
    spell: (attr) => quoteUnlessKeyword(decode(attr) ?? ''),
  });
}

/** Declares `#dialect.name<word>`, or with `bare`, `#dialect<name word>`. */
export function defineEnumAttr<const Word extends string>(
  name: string,
  words: readonly Word[],
  form?: 'bare',
): AttrDef<Word> {
  return defineAttr(name, {
    parse: (parser) => (form ? parser.choice(words) : parser.enclosed('<', () => parser.choice(words))),
    spell: (word) => (form ? ` ${word}` : `<${word}>`),
  });
}

export interface FlagsSyntax {
  /** What is printed between two flags. */
  readonly separator?: string;
  /** A word that stands for every flag. */
  readonly all?: string;
}

/** Declares `#dialect.name<a, b>`: any of some words, or `none`. They are read as a list in the order of `words`. */
export function defineFlagsAttr<const Word extends string>(
  name: string,
  words: readonly Word[],
  { separator = ', ', all }: FlagsSyntax = {},
): AttrDef<readonly Word[]> {
  const choices = ['none', ...words, ...(all ? [all] : [])];
  const parse = (parser: Parser): Word[] => {
    const given = parser.enclosed('<', () => parser.separated(() => parser.choice(choices), separator.trim()));
    return words.filter((word) => given.includes(word) || (all !== undefined && given.includes(all)));
  };
  const spell = (flags: readonly Word[]): string => {
    const present = words.filter((word) => flags.includes(word));
    return `<${all && present.length === words.length ? all : present.join(separator) || 'none'}>`;
  };
  return defineAttr<readonly Word[]>(name, { parse, spell });
}
