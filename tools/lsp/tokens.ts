/** A scan that never fails, for text that is being typed. */
export interface Span {
  readonly start: number;
  readonly end: number;
}

export interface Token extends Span {
  readonly text: string;
}

const STRING = String.raw`"(?:[^"\\\n]|\\.)*"?`;
const TOKEN = new RegExp(
  String.raw`//[^\n]*|@?${STRING}|@[\w$.]+|\{-#|#-\}|[%^#!](?:\d+|[\w$.-]+)|[\w$.]+|::|[{}=]`,
  'g',
);

/** The names, words, strings, braces, `=` and `::` of a text, without its comments. */
export function scan(text: string): Token[] {
  return [...text.matchAll(TOKEN)]
    .filter(([token]) => !token.startsWith('//'))
    .map(({ 0: token, index }) => ({ text: token, start: index, end: index + token.length }));
}
