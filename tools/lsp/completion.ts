import { dialects, opDefs } from '../../ir/index.ts';
import type { Analysis, Mention } from './analysis.ts';
import type { Token } from './tokens.ts';

export interface Suggestion {
  readonly label: string;
  readonly kind: 'op' | 'type' | 'name';
  readonly detail?: string;
}

const BUILTIN_TYPES = 'i1 i8 i16 i32 i64 index f16 bf16 f32 f64 tensor memref vector complex tuple'.split(' ');

/** For each pair of braces that is open at `offset`, outermost first, the names that it defines before there. */
function valuesInSight({ tokens, mentions }: Analysis, offset: number): Mention[] {
  const scopes: Mention[][] = [[]];
  // An op declares the arguments of its region ahead of the brace, where the op's results are not yet in sight.
  const waiting: Mention[] = [];
  for (const { text, start } of tokens) {
    if (start >= offset) break;
    const mention = mentions.get(start);
    if (text === '{') scopes.push([]);
    else if (text === '}' && scopes.length > 1) scopes.pop();
    else if (mention?.kind === 'value' && mention.isDefinition)
      (mention.target.op ? scopes.at(-1) : waiting)?.push(mention);
  }
  return [...scopes.flat(), ...waiting];
}

function isInSight(analysis: Analysis, mention: Mention, offset: number): boolean {
  if (mention.kind !== 'value') return false;
  const owner = analysis.opAt(mention.start);
  // An op that the parser did not get to the end of is still open.
  if (!owner) return true;
  return mention.target.op ? owner.end <= offset : offset < owner.end;
}

/** The block labels of the function at hand, taken from the tokens since the parser stops at the first error. */
function labelsNear({ tokens }: Analysis, offset: number): Token[] {
  const open: Token[][] = [[]];
  let here: Token[] | undefined;
  for (const token of tokens) {
    if (token.start >= offset) here ??= open.at(-1);
    if (token.text === '{') open.push([]);
    else if (token.text === '}' && open.length > 1) open.pop();
    else if (token.text[0] === '^') open.at(-1)?.push(token);
  }
  return here ?? open.at(-1) ?? [];
}

function suggestNames(analysis: Analysis, sigil: string, start: number): Suggestion[] {
  if (sigil === '%')
    return valuesInSight(analysis, start)
      .filter((mention) => isInSight(analysis, mention, start))
      .map((mention) => ({
        label: mention.text,
        kind: 'name',
        detail: mention.kind === 'value' ? mention.values.map(({ type }) => type).join(', ') : '',
      }));
  const written = (sigil === '^' ? labelsNear(analysis, start) : analysis.tokens)
    .filter((token) => token.text[0] === sigil && token.start !== start && !/^#[\d-]/.test(token.text))
    .map(({ text }) => text);
  const declared = [...dialects.values()].flatMap(({ name, types, attributes }) =>
    [...(sigil === '!' ? types.keys() : sigil === '#' ? attributes.keys() : [])].map((key) => `${sigil}${name}.${key}`),
  );
  return [...new Set([...written, ...declared])].map((label) => ({ label, kind: 'name' }));
}

/** What could replace the word that ends at `offset`, and where that word starts. */
export function suggestAt(analysis: Analysis, offset: number): { start: number; suggestions: Suggestion[] } {
  const { text } = analysis.source;
  const line = text.slice(offset === 0 ? 0 : text.lastIndexOf('\n', offset - 1) + 1, offset);
  const [word] = /[%^@#!][\w$.-]*$|[\w$.]*$/.exec(line.slice(-200)) ?? [''];
  const [start, lead] = [offset - word.length, line.slice(0, line.length - word.length)];
  if (lead.replace(/"(?:[^"\\]|\\.)*"/g, '').includes('//')) return { start, suggestions: [] };
  if (/^[%^@#!]/.test(word)) return { start, suggestions: suggestNames(analysis, word[0], start) };
  const startsOp = /^\s*(%[^=]*=\s*)?"?$/.test(lead);
  const suggestions = startsOp
    ? [...opDefs.values()].map(({ name, spec }): Suggestion => ({ label: name, kind: 'op', detail: spec.summary }))
    : BUILTIN_TYPES.map((label): Suggestion => ({ label, kind: 'type' }));
  return { start, suggestions };
}
