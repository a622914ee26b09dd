import { counted, FunctionLike, type Operation, opDefs, type Value } from '../../ir/index.ts';
import type { Analysis, Mention } from './analysis.ts';
import type { Span } from './tokens.ts';

export interface Description extends Span {
  readonly markdown: string;
}

/** Indented, since no text can break out of such a block. */
const code = (text: string): string => text.slice(0, 2000).replace(/^/gm, '    ');

function describeValue({ op, argumentOf, index, type, uses }: Value): string {
  const owner = op ?? argumentOf?.parentOp;
  const role = `${op ? 'result' : 'argument'} ${index}${owner ? ` of ${owner.name}` : ''}`;
  return code(`${type}\n${role}, ${counted(uses.length, 'use')}`);
}

function describeSymbol(op: Operation, name: string): string {
  const view = FunctionLike.of(op);
  return code(`${op.name} ${name}${view ? `(${view.inputs.join(', ')}) -> (${view.results.join(', ')})` : ''}`);
}

function describeMention(analysis: Analysis, mention: Mention): string {
  if (mention.kind === 'value') return mention.values.map(describeValue).join('\n\n');
  if (mention.kind === 'symbol') return describeSymbol(mention.target, mention.text);
  if (mention.kind === 'alias') {
    const { source } = analysis;
    return code(source.line(source.positionOf((analysis.definitionOf(mention) ?? mention).start).line).trim());
  }
  const { args, predecessors } = mention.target;
  return code(
    `${mention.text}(${args.map(({ type }) => type).join(', ')})\n${counted(predecessors.length, 'predecessor')}`,
  );
}

export function describeAt(analysis: Analysis, offset: number): Description | undefined {
  const mention = analysis.mentionAt(offset);
  if (mention) return { ...mention, markdown: describeMention(analysis, mention) };
  const token = analysis.tokens.find(({ start, end }) => start <= offset && offset <= end);
  if (!token) return undefined;
  const word = token.text.replaceAll('"', '');
  const around = analysis.opAt(token.start)?.op.def;
  const def = opDefs.get(word) ?? (around?.name.endsWith(`.${word}`) ? around : undefined);
  if (!def) return undefined;
  const { summary = '', format } = def.spec;
  const fields = (['operands', 'results'] as const).flatMap((side) =>
    def.layout[side].slots.map(({ name, constraint }) => `${side.slice(0, -1)} ${name}: ${constraint.summary}`),
  );
  const lines = [...fields, ...(format ? [`format: ${format.replace(/\s+/g, ' ')}`] : [])];
  return {
    ...token,
    markdown: [code(def.name), summary, ...(lines.length > 0 ? [code(lines.join('\n'))] : [])].join('\n\n'),
  };
}
