import { type Diagnostic, fail } from '../diagnostics.ts';
import { type Location, type Source, SourceLocation } from '../location.ts';
import { bytesToString, hexDigit, stringToBytes } from '../support/strings.ts';
import { type CharCodes, charCodesOf, type Word, WordTable } from './words.ts';

export type TokenKind =
  'word' | 'integer' | 'float' | 'string' | '%name' | '^name' | '@name' | '#name' | '!name' | 'punctuation' | 'end';

const LETTER = 1;
const DIGIT = 2;
const WORD_TAIL = 4;
const NAME_TAIL = 8;
const SPACE = 16;
const PUNCTUATION = 32;
const CLASSES = new Uint8Array(128);
for (const [characters, classes] of [
  ['ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz_', LETTER | WORD_TAIL | NAME_TAIL],
  ['0123456789', DIGIT | WORD_TAIL | NAME_TAIL],
  ['$.', WORD_TAIL | NAME_TAIL],
  ['-', NAME_TAIL | PUNCTUATION],
  [' \t\r\n', SPACE],
  [':,()[]{}<>=+*?|/', PUNCTUATION],
] as const) {
  for (let i = 0; i < characters.length; i++) CLASSES[characters.charCodeAt(i)] = classes;
}
const classOf = (code: number): number => (code < 128 ? CLASSES[code] : 0);
const SIGILS: Readonly<Record<string, TokenKind>> = { '%': '%name', '^': '^name', '#': '#name', '!': '!name' };
const ESCAPES: Readonly<Record<string, number>> = { n: 10, t: 9, '"': 34, '\\': 92 };

/** Characters that arrive with text pasted from a web page, a word processor or a terminal. */
const LOOKALIKES: readonly (readonly [RegExp, string])[] = [
  [/[\u201c-\u201f\u00ab\u00bb]/, 'a curly quote; write a plain "'],
  [/[\u2018-\u201b']/, 'a single quote; strings take a plain "'],
  [/[\u00a0\u202f\u2007]/, 'a no-break space; write a plain space'],
  [/[\u2000-\u200a\u3000]/, 'a typographic space; write a plain space'],
  [/[\u200b-\u200d\u2060\ufeff\u00ad]/, 'an invisible character; delete it'],
  [/[\u2010-\u2015\u2212]/, 'a typographic dash; write a plain -'],
  [/\ufffd/, 'which stands for a byte that is not UTF-8; save the file as UTF-8, or write \\EF\\BF\\BD'],
  [/\u00d7/, 'a multiplication sign; write the letter x'],
  [/\u2192/, 'an arrow sign; write ->'],
  // biome-ignore lint/suspicious/noControlCharactersInRegex: it is the character to name.
  [/\u001b/, "the start of a terminal's colour code; save the text without colours"],
];

/** Splits text into tokens, one at a time and without allocating: the current one is `kind`, from `start` to `end`. */
export class Lexer {
  readonly text: string;
  /** @internal */
  readonly words: WordTable;
  /** @internal */
  readonly codes: CharCodes;
  kind: TokenKind = 'end';
  start = 0;
  end = 0;
  /** Where the token before the current one ended. */
  previousEnd = 0;

  constructor(readonly source: Source) {
    this.text = source.text;
    this.codes = charCodesOf(source.text);
    this.words = new WordTable(source.text, this.codes);
  }

  get token(): string {
    return this.text.slice(this.start, this.end);
  }

  /** @internal The current token, as the one object that stands for its text. */
  get word(): Word {
    return this.words.at(this.start, this.end);
  }

  locationAt(offset: number): Location {
    return new SourceLocation(this.source, offset);
  }

  /** Stops with an error at the current token, or at an earlier `start`. */
  fail(message: string, offset = this.start, ...notes: Diagnostic[]): never {
    return fail(this.locationAt(offset), message, ...notes);
  }

  /** Stops because the current token is not what must come here. */
  expected(wanted: string, hint = ''): never {
    const token = this.token.length > 40 ? `${this.token.slice(0, 40)}...` : this.token;
    const found = this.kind === 'end' ? 'the end of the input' : `'${token}'`;
    // What is missing at the end of a line is reported there, and not at the start of the next.
    const isOnLaterLine = this.previousEnd > 0 && this.text.slice(this.previousEnd, this.start).includes('\n');
    return this.fail(`expected ${wanted}, but found ${found}${hint}`, isOnLaterLine ? this.previousEnd : this.start);
  }

  /** Continues from another offset. */
  seek(offset: number): void {
    this.end = offset;
    this.advance();
  }

  /** Gives the text of the current token and moves on. */
  take(): string {
    const token = this.token;
    this.advance();
    return token;
  }

  advance(): void {
    const { codes } = this;
    const at = this.skipBlanks(this.end);
    const code = codes[at];
    const classes = classOf(code);
    this.previousEnd = this.end;
    this.start = at;
    if (classes & LETTER) this.found('word', this.skip(at + 1, WORD_TAIL));
    else if (classes & PUNCTUATION) {
      const isArrow = code === 45 && codes[at + 1] === 62;
      const opensMetadata = code === 123 && codes[at + 1] === 45 && codes[at + 2] === 35;
      this.found('punctuation', at + (isArrow ? 2 : opensMetadata ? 3 : 1));
    } else if (code === 37) this.scanName('%name', at);
    else this.scanRareToken(at);
  }

  /** The first offset from here that is neither white space nor comment. */
  skipBlanks(from: number): number {
    const { codes } = this;
    let at = this.skip(from, SPACE);
    while (codes[at] === 47 && codes[at + 1] === 47)
      at = this.skip(this.text.indexOf('\n', at) + 1 || this.text.length, SPACE);
    return at;
  }

  /** @internal The offset after the name whose sigil is at `at`. */
  endOfName(at: number): number {
    return this.skip(at + 1, classOf(this.codes[at + 1]) & DIGIT ? DIGIT : NAME_TAIL);
  }

  /** @internal The offset after the word that starts at `at`, or `at` if none does. */
  endOfWord(at: number): number {
    return classOf(this.codes[at]) & LETTER ? this.skip(at, WORD_TAIL) : at;
  }

  private found(kind: TokenKind, end: number): void {
    this.kind = kind;
    this.end = end;
  }

  private skip(from: number, classes: number): number {
    const { codes } = this;
    let at = from;
    while (classOf(codes[at]) & classes) at++;
    return at;
  }

  private scanRareToken(at: number): void {
    const { text } = this;
    const code = this.codes[at];
    if (at >= text.length) this.found('end', at);
    else if (classOf(code) & DIGIT) this.scanNumber(at);
    else if (code === 34) this.found('string', this.endOfString(at));
    else if (code === 64) this.scanSymbol(at);
    else if (text.startsWith('#-}', at) || text.startsWith('...', at)) this.found('punctuation', at + 3);
    else if (text[at] in SIGILS) this.scanName(SIGILS[text[at]], at);
    else this.rejectCharacter(at);
  }

  private scanName(kind: TokenKind, at: number): void {
    const end = this.endOfName(at);
    if (end === at + 1) this.fail(`a name must follow '${this.text[at]}'`, at);
    this.found(kind, end);
  }

  private scanSymbol(at: number): void {
    if (this.text[at + 1] === '"') this.found('@name', this.endOfString(at + 1));
    else if (classOf(this.text.charCodeAt(at + 1)) & LETTER) this.found('@name', this.skip(at + 1, WORD_TAIL));
    else if (this.text.charCodeAt(at + 1) > 127) this.rejectCharacter(at + 1);
    else this.fail(`a letter, '_' or a quoted name must follow '@'`, at);
  }

  private scanNumber(at: number): void {
    const { text } = this;
    let end = this.skip(at, DIGIT);
    if (end === at + 1 && text.startsWith('0x', at) && hexDigit(text.charCodeAt(at + 2)) >= 0) {
      for (end = at + 2; hexDigit(text.charCodeAt(end)) >= 0; ) end++;
    } else if (text.charCodeAt(end) === 46) {
      end = this.skip(end + 1, DIGIT);
      const exponent = /^[eE][-+]?(?=\d)/.exec(text.slice(end, end + 3));
      this.found('float', exponent ? this.skip(end + exponent[0].length, DIGIT) : end);
      return;
    }
    this.found('integer', end);
  }

  /** The offset after the string literal that opens at `open`. */
  endOfString(open: number): number {
    const { text } = this;
    for (let at = open + 1; at < text.length; at++) {
      const code = text.charCodeAt(at);
      if (code === 34) return at + 1;
      if (code === 10) break;
      if (code === 0xfffd) this.rejectCharacter(at);
      if (code !== 92) continue;
      const isByte = hexDigit(text.charCodeAt(at + 1)) >= 0 && hexDigit(text.charCodeAt(at + 2)) >= 0;
      if (!isByte && !(text[at + 1] in ESCAPES))
        this.fail('a backslash must be followed by n, t, ", \\ or two hexadecimal digits', at);
      at++;
    }
    const curly = /^[^\n]*[\u201c\u201d]/.test(text.slice(open, open + 1000))
      ? '; a curly quote does not close it'
      : '';
    return this.fail(`this string is not closed on its line${curly}`, open);
  }

  private rejectCharacter(at: number): never {
    const code = this.text.codePointAt(at) ?? 0;
    const char = String.fromCodePoint(code);
    const point = `U+${code.toString(16).toUpperCase().padStart(4, '0')}`;
    const lookalike = LOOKALIKES.find(([pattern]) => pattern.test(char));
    if (lookalike) return this.fail(`found ${point}, ${lookalike[1]}`, at);
    return this.fail(`${/\p{C}/u.test(char) ? point : `'${char}'`} can only stand in a string or a comment`, at);
  }
}

/** The contents of a string literal that the lexer has passed. */
export function unquote(literal: string): string {
  const body = literal.slice(1, -1);
  if (!body.includes('\\')) return body;
  const bytes = body
    .split(/\\([0-9A-Fa-f]{2}|.)/)
    .flatMap((part, i) => (i % 2 === 0 ? [...stringToBytes(part)] : (ESCAPES[part] ?? Number.parseInt(part, 16))));
  return bytesToString(Uint8Array.from(bytes));
}
