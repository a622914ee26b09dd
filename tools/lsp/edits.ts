/** Renaming and formatting. Each reads its own result back, and declines if that is not the IR that it should be. */
import { printOp, quote, quoteUnlessKeyword, Source } from '../../ir/index.ts';
import { Analysis, type Mention } from './analysis.ts';
import type { Span } from './tokens.ts';

export interface Edit extends Span {
  readonly text: string;
}

/** `edits` are in the order of the text. */
function reread({ source, options }: Analysis, edits: readonly Edit[]): Analysis {
  const pieces = edits.map(({ start, text }, i) => source.text.slice(edits[i - 1]?.end ?? 0, start) + text);
  return new Analysis(new Source(source.name, pieces.join('') + source.text.slice(edits.at(-1)?.end ?? 0)), options);
}

function isSameIr(a: Analysis, b: Analysis): boolean {
  const [first, second] = [a, b].map(({ module }) => module && printOp(module, { generic: true }));
  return first === second;
}

/** For each mention in order, the position of the first mention of the same thing. */
function bindingsOf({ mentions }: Analysis): string {
  const targets = [...mentions.values()].sort((a, b) => a.start - b.start).map(({ target }) => target);
  const firsts = new Map(targets.map((target, i) => [target, i] as const).reverse());
  return targets.map((target) => firsts.get(target)).join();
}

/** The edits that give a thing a new name, with or without its sigil, or why there are none. */
export function rename(analysis: Analysis, mention: Mention, newName: string): Edit[] | string {
  if (!analysis.module) return 'the text has a syntax error, so some uses may be hidden';
  const sigil = mention.kind === 'symbol' ? '@' : mention.text[0];
  const name = newName.startsWith(sigil) ? newName.slice(1) : newName;
  const valid = { symbol: /./, alias: /^[A-Za-z_$][\w$-]*$/, value: /^(\d+|[A-Za-z_$.-][\w$.-]*)$/ };
  if (!valid[mention.kind === 'block' ? 'value' : mention.kind].test(name)) return `'${newName}' is not a valid name`;
  const spelled = sigil + (mention.kind === 'symbol' ? quoteUnlessKeyword(name) : name);
  const edits = analysis
    .mentionsOf(mention)
    .map(({ start, end, text }) => ({ start, end, text: text[0] === '"' ? quote(name) : spelled }));
  const result = reread(analysis, edits);
  const [problem] = result.module && analysis.diagnostics.length > 0 ? [] : result.diagnostics;
  if (problem) return problem.message;
  return bindingsOf(result) === bindingsOf(analysis) ? edits : `'${spelled}' already stands for something else`;
}

/**
 * Indents by nesting and trims the ends of lines. It changes nothing but that white space, since printing the IR would
 * lose comments, names and aliases. The later lines of an op keep their place relative to its first.
 */
export function format(analysis: Analysis, unit: string): Edit[] {
  if (!analysis.module) return [];
  const { source, tokens, mentions } = analysis;
  const opStarts = new Set(analysis.ops.map(({ start }) => start));
  const edits: Edit[] = [];
  /** How the line that each open op starts on was indented, and is now. */
  const indents = new Map<number, { old: string; now: string }>();
  let [depth, nextToken] = [0, 0];
  for (const { 0: line, index: start } of source.text.matchAll(/(?<=^|\n)[^\r\n]*/g)) {
    for (; tokens[nextToken]?.start < start; nextToken++)
      depth += /^\{/.test(tokens[nextToken].text) ? 1 : /^(#-)?\}/.test(tokens[nextToken].text) ? -1 : 0;
    const body = line.trim();
    const old = line.slice(0, line.length - line.trimStart().length);
    const at = start + old.length;
    const isLabel = body[0] === '^' && mentions.get(at)?.isDefinition === true;
    const owner = analysis.opAt(at);
    const isOuter = isLabel || /^(#-)?\}/.test(body);
    const isStatement =
      isOuter || opStarts.has(at) || body.startsWith('//') || (mentions.get(at)?.kind === 'alias' && !owner);
    const first = owner && indents.get(owner.start);
    const continued =
      first && old.startsWith(first.old) ? first.now + old.slice(first.old.length) : (first?.now ?? old);
    const now = body === '' ? '' : isStatement ? unit.repeat(Math.max(0, depth - Number(isOuter))) : continued;
    indents.set(at, { old, now });
    if (now + body !== line) edits.push({ start, end: start + line.length, text: now + body });
  }
  return edits.length === 0 || isSameIr(analysis, reread(analysis, edits)) ? edits : [];
}
