import { alternatives } from '../support/strings.ts';
import { didYouMean } from '../support/suggest.ts';

/** A mistake in a pipeline or in a pass's options. */
export class PipelineError extends Error {
  override readonly name = 'PipelineError';
}

/** One option of a pass: its help, its default and its text. */
export interface PassOption<T> {
  readonly help: string;
  readonly initial: T;
  /** Completes "takes ...". */
  readonly summary: string;
  /** Undefined if the text is no such value. A name with no `=` gives the empty text. */
  read(text: string): T | undefined;
  /** For a value that `String` does not turn back into its text. */
  spell?(value: T): string;
}

/** Splits at each separator that is outside brackets and quotes. */
export function splitOutside(text: string, separator: RegExp): string[] {
  const parts = [''];
  let [depth, quote] = [0, ''];
  for (const char of text) {
    if (quote) quote = char === quote ? '' : quote;
    else if (char === '"' || char === "'") quote = char;
    else if (char === '(' || char === '{') depth++;
    else if ((char === ')' || char === '}') && --depth < 0) break;
    if (!quote && depth === 0 && separator.test(char)) parts.push('');
    else parts[parts.length - 1] += char;
  }
  if (depth !== 0 || quote) throw new PipelineError(`the brackets or quotes in '${text}' do not pair up`);
  return parts.map((part) => part.trim()).filter((part) => part !== '');
}

const unwrap = (text: string): string => (/^(\{.*\}|".*"|'.*')$/s.test(text) ? text.slice(1, -1).trim() : text);

/** `a=1 b` as names and texts. */
export function readOptionTexts(text: string): [name: string, value: string][] {
  return splitOutside(text, /\s/).map((item) => {
    const equals = item.indexOf('=');
    return equals < 0 ? [item, ''] : [item.slice(0, equals), unwrap(item.slice(equals + 1))];
  });
}

const readInteger = (text: string): number | undefined => (/^-?\d+$/.test(text) ? Number(text) : undefined);
const readBoolean = (text: string): boolean | undefined =>
  /^(true|1|)$/i.test(text) ? true : /^(false|0)$/i.test(text) ? false : undefined;

function readList<Item>(text: string, read: (item: string) => Item | undefined): Item[] | undefined {
  const items = splitOutside(text, /,/).map((item) => read(unwrap(item)));
  return items.every((item) => item !== undefined) ? items : undefined;
}

/** The kinds of option that `definePass` takes. Each needs a line of help. */
export const option = {
  boolean: (help: string, initial = false): PassOption<boolean> => ({
    help,
    initial,
    summary: 'true or false',
    read: readBoolean,
  }),
  integer: (help: string, initial: number): PassOption<number> => ({
    help,
    initial,
    summary: 'an integer',
    read: readInteger,
  }),
  number: (help: string, initial: number): PassOption<number> => ({
    help,
    initial,
    summary: 'a number',
    read: (text) => (text === '' || Number.isNaN(Number(text)) ? undefined : Number(text)),
  }),
  string: (help: string, initial = ''): PassOption<string> => ({
    help,
    initial,
    summary: 'a text',
    read: (text) => text,
  }),
  /** The first word is the default. */
  choice: <const Word extends string>(help: string, words: readonly Word[]): PassOption<Word> => ({
    help,
    initial: words[0],
    summary: alternatives(words),
    read: (text) => words.find((word) => word === text),
  }),
  integers: (help: string, initial: readonly number[] = []): PassOption<readonly number[]> => ({
    help,
    initial,
    summary: 'integers with commas between them',
    read: (text) => readList(text, readInteger),
  }),
  strings: (help: string, initial: readonly string[] = []): PassOption<readonly string[]> => ({
    help,
    initial,
    summary: 'texts with commas between them',
    read: (text) => readList(text, (item) => item),
  }),
};

export type PassOptions = Readonly<Record<string, PassOption<unknown>>>;
/** The values that a pass's `run` gets for its options. */
export type OptionValues<Options extends PassOptions> = { readonly [Key in keyof Options]: Options[Key]['initial'] };

/** The value of every option: the given one, or else its default. */
export function withDefaults<Options extends PassOptions>(
  options: Options | undefined,
  given: Readonly<Record<string, unknown>> = {},
): OptionValues<Options> {
  const entries = Object.entries(options ?? {}).map(([key, { initial }]) => [key, given[key] ?? initial]);
  return Object.fromEntries(entries);
}

/** `maxIterations` is written `max-iterations`. A name that has a dash or an underscore already is written as it is. */
export function optionFlag(key: string): string {
  return /[-_]/.test(key) ? key : key.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);
}

/** The options that a text gives, by their keys. */
export function readOptions(passName: string, options: PassOptions, text: string): Record<string, unknown> {
  const keys = new Map(Object.keys(options).map((key) => [optionFlag(key), key]));
  const values: Record<string, unknown> = {};
  for (const [name, given] of readOptionTexts(text)) {
    const key = keys.get(name);
    if (key === undefined)
      throw new PipelineError(`the pass '${passName}' has no option '${name}'${didYouMean(name, keys.keys())}`);
    const [earlier, value] = [values[key], options[key].read(given)];
    if (value === undefined)
      throw new PipelineError(`the option '${name}' of '${passName}' takes ${options[key].summary}, not '${given}'`);
    values[key] = Array.isArray(earlier) ? earlier.concat(value) : value;
  }
  return values;
}
