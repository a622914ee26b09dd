import { UNDECODED } from '../decode.ts';
import type { SourceText } from '../files.ts';
import { UserError } from '../io.ts';
import { PatternError } from './errors.ts';
import { Pattern, UnbalancedBracket } from './pattern.ts';
import { lineEnd } from './search.ts';
import type { Variables } from './variables.ts';

const SUFFIXES = ['NEXT', 'SAME', 'NOT', 'DAG', 'LABEL', 'EMPTY'] as const;
export type CheckKind = 'PLAIN' | (typeof SUFFIXES)[number];

export interface Check {
  readonly kind: CheckKind;
  /** As written, such as `CHECK-NEXT`. */
  readonly directive: string;
  /** `file:line:column`, or the flag that the check came from. */
  readonly place: string;
  readonly pattern: Pattern;
  readonly count: number;
}

export interface CheckOptions {
  /** `CHECK` when empty. */
  readonly prefixes: readonly string[];
  /** `COM` and `RUN` when empty. */
  readonly commentPrefixes: readonly string[];
  readonly implicitNots: readonly string[];
  readonly allowUnusedPrefixes: boolean;
  readonly strictWhitespace: boolean;
  readonly matchFullLines: boolean;
  readonly ignoreCase: boolean;
  readonly variables: Variables;
}

export interface Checks {
  readonly written: readonly Check[];
  /** These stand before each check that must match in order, and at the end. */
  readonly implicitNots: readonly Check[];
}

/** The exit status when nothing could be checked. A mismatch is 1. */
export const CANNOT_CHECK = 2;

/** Runs `parse`, giving a fault in a pattern its place. */
export function parsingAt<T>(place: string, parse: () => T): T {
  try {
    return parse();
  } catch (error) {
    if (!(error instanceof PatternError)) throw error;
    throw new UserError(`${place}: ${error.message}`, error instanceof UnbalancedBracket ? 1 : CANNOT_CHECK);
  }
}

function validatePrefixes(prefixes: readonly string[]): void {
  for (const [index, prefix] of prefixes.entries()) {
    if (!/^[\w-]+$/.test(prefix)) {
      const hint = prefix.includes(',') ? '; --check-prefixes takes a list' : '';
      throw new UserError(`the prefix '${prefix}' must be made of letters, digits, '-' and '_'${hint}`, CANNOT_CHECK);
    }
    if (prefixes.indexOf(prefix) !== index) {
      throw new UserError(`'${prefix}' stands twice among the check and comment prefixes`, CANNOT_CHECK);
    }
  }
}

interface Suffix {
  readonly kind: CheckKind;
  readonly count: number;
  readonly literal: boolean;
  /** Its length, with the colon. */
  readonly length: number;
}

const SUFFIX = /^(?:([-_])(?:COUNT-(\d+)|([A-Z]+)))?(\{\s*LITERAL\s*(?:,\s*LITERAL\s*)*\})?:/;

/** Reads what follows a prefix on its line. Returns nothing when the prefix is only a word in the text. */
function parseSuffix(rest: string): Suffix | undefined {
  if (/^[-_]((DAG|NEXT|SAME|EMPTY)-NOT|NOT-(DAG|NEXT|SAME|EMPTY)):/.test(rest)) {
    throw new PatternError('-NOT does not combine with another suffix');
  }
  if (/^[-_]COUNT-(?!0*[1-9]\d{0,8}[:{])/.test(rest))
    throw new PatternError('-COUNT- needs a number above 0 and a colon');
  const found = SUFFIX.exec(rest);
  if (!found) return undefined;
  const [whole, separator, count, word, modifiers] = found;
  const kind = word ? SUFFIXES.find((suffix) => suffix === word) : 'PLAIN';
  if (!kind) return undefined;
  if (separator === '_') throw new PatternError("a directive's suffix follows a '-', not a '_'");
  return { kind, count: Number(count ?? 1), literal: modifiers !== undefined, length: whole.length };
}

function parsePattern(
  written: string,
  suffix: Pick<Suffix, 'kind' | 'literal'>,
  options: CheckOptions,
  line?: number,
): Pattern {
  const { variables, ignoreCase, strictWhitespace, matchFullLines } = options;
  const { kind, literal } = suffix;
  const text = strictWhitespace && matchFullLines ? written : written.replace(/(?<![ \t])[ \t]+$/, '');
  if (text.includes(UNDECODED))
    throw new PatternError('the pattern has a byte that is not UTF-8; save the file as UTF-8');
  if (kind === 'EMPTY' && text) throw new PatternError('-EMPTY takes no pattern');
  if (kind !== 'EMPTY' && !text) throw new PatternError('the pattern is empty; -EMPTY matches an empty line');
  if (kind === 'EMPTY') return new Pattern('', { variables, ignoreCase, surround: ['\n', '$'] });

  const margin = strictWhitespace ? '' : ' *';
  const surround = matchFullLines && kind !== 'NOT' ? ([`^${margin}`, `${margin}$`] as const) : undefined;
  const pattern = new Pattern(text, { variables, ignoreCase, line, literal, surround });
  if (kind === 'LABEL' && (pattern.hasStringDefinitions || pattern.substitutions.length > 0)) {
    throw new PatternError('a -LABEL can neither define nor use a variable');
  }
  return pattern;
}

/** Without `--strict-whitespace`, any run of spaces and tabs is one space, in the checks and in the input. */
export function normalizeBlanks(text: string, strictWhitespace: boolean): string {
  return strictWhitespace ? text : text.replace(/[ \t]{2,}|\t/g, ' ');
}

export const isOrdered = ({ kind }: Check): boolean => kind !== 'DAG' && kind !== 'NOT';

/** Finds and parses the directives of a check file. */
export function parseChecks({ name, text }: SourceText, options: CheckOptions): Checks {
  const prefixes = options.prefixes.length > 0 ? options.prefixes : ['CHECK'];
  const comments = options.commentPrefixes.length > 0 ? options.commentPrefixes : ['COM', 'RUN'];
  validatePrefixes([...prefixes, ...comments]);
  const implicitNots = options.implicitNots.map((source): Check => {
    const place = `--implicit-check-not='${source}'`;
    const pattern = parsingAt(place, () => parsePattern(source, { kind: 'NOT', literal: false }, options));
    return { kind: 'NOT', directive: 'implicit NOT', place, pattern, count: 1 };
  });

  const longestFirst = [...prefixes, ...comments].sort((a, b) => b.length - a.length);
  const anyPrefix = new RegExp(`(?<![\\w-])(?:${longestFirst.join('|')})`, 'g');
  const keepsMargins = options.strictWhitespace && options.matchFullLines;
  const unused = new Set(prefixes);
  const written: Check[] = [];
  let [line, endOfLine, startOfLine] = [0, -1, 0];
  for (let found = anyPrefix.exec(text); found; found = anyPrefix.exec(text)) {
    for (; endOfLine < found.index; line++) [startOfLine, endOfLine] = [endOfLine + 1, lineEnd(text, endOfLine + 1)];
    const [prefix] = found;
    const rest = text.slice(anyPrefix.lastIndex, endOfLine);
    if (comments.includes(prefix)) {
      if (rest.startsWith(':')) anyPrefix.lastIndex = endOfLine;
      continue;
    }
    const place = `${name}:${line}:${found.index - startOfLine + 1}`;
    const suffix = parsingAt(place, () => parseSuffix(rest));
    if (!suffix) continue;
    const { kind, count, length } = suffix;
    const directive = prefix + rest.slice(0, length - 1);
    const source = normalizeBlanks(rest.slice(length), options.strictWhitespace).replace(
      keepsMargins ? /^/ : /^[ \t]+/,
      '',
    );
    const pattern = parsingAt(place, () => parsePattern(source, suffix, options, line));
    if ((kind === 'NEXT' || kind === 'SAME' || kind === 'EMPTY') && !written.some(isOrdered)) {
      throw new UserError(`${place}: ${directive} needs an earlier '${prefix}:' to follow`, CANNOT_CHECK);
    }
    written.push({ kind, directive, place, pattern, count });
    unused.delete(prefix);
    anyPrefix.lastIndex = endOfLine;
  }

  const onlyImplicit = implicitNots.length > 0 && options.prefixes.length === 0;
  if ((written.length === 0 || (unused.size > 0 && !options.allowUnusedPrefixes)) && !onlyImplicit) {
    throw new UserError(`'${name}' has no check that starts with ${[...unused].join(' or ')}`, CANNOT_CHECK);
  }
  return { written, implicitNots };
}
