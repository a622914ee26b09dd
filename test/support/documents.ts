import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { root } from './commands.ts';

/** The fenced blocks of a page under docs/, in order. */
export function snippetsOf(page: string) {
  const text = readFileSync(join(root, 'docs', page), 'utf8');
  return [...text.matchAll(/^```(\w+)\n(.*?)^```$/gms)].map(([, language, code]) => ({ language, code }));
}

/** The commands of a `console` block, each with the output shown for it. */
export function sessionOf(code: string) {
  return code
    .split(/^\$ /m)
    .slice(1)
    .map((part) => ({ command: part.slice(0, part.indexOf('\n')), output: part.slice(part.indexOf('\n') + 1) }));
}
