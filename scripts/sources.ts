/** What the sources declare. Many patterns are made only when their pass runs, so no registry has them all. */
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

export interface SourceFile {
  /** From the root of the project. */
  readonly place: string;
  readonly text: string;
}

export function sourcesIn(root: string, folders: readonly string[]): SourceFile[] {
  return folders
    .flatMap((folder) =>
      readdirSync(join(root, folder), { recursive: true, encoding: 'utf8' }).map((file) => join(folder, file)),
    )
    .filter((file) => file.endsWith('.ts'))
    .sort()
    .map((place) => ({ place, text: readFileSync(join(root, place), 'utf8') }));
}

const PATTERN =
  /\b(canonical|lowering|pattern|(?:maskable|transfer|read|write)Pattern|rowByRow|refolding|flattening|fireRewrite)(?:<[^(]*>)?\(\s*(?:\{ name: )?'([^']+)',?[^\n]*(\s*match: \(\) => true)?/g;

export function patternsIn({ text }: SourceFile): { name: string; canDecline: boolean }[] {
  return [...text.matchAll(PATTERN)].map(([, kind, name, always]) => ({
    name,
    canDecline: kind !== 'lowering' && kind !== 'fireRewrite' && !always,
  }));
}

export function passesIn({ text }: SourceFile): string[] {
  return [...text.matchAll(/\bdefine(?:Pass|PatternPass|PatternSet)\(\s*'([^']+)'/g)].map(([, name]) => name);
}

/** A phrase in quotes, and the words before it if those make it something else than a reason. */
const PHRASE = /(summary: |fail\(\w+, |Error\(\s*|\/\/.*|\/?\*.*)?(['"`])([a-z$][^\n]*?)\2/g;

/** In a file that declares patterns, the texts that look like their reasons to decline. */
export function reasonsIn(file: SourceFile): { name: string; form: RegExp }[] {
  if (patternsIn(file).length === 0) return [];
  const phrases = [...file.text.matchAll(PHRASE)].flatMap(([, other, , phrase]) =>
    !other && phrase.split(' ').length > 2 ? phrase : [],
  );
  const escaped = (text: string): string => text.replace(/[^\w ]/g, '\\$&');
  return [...new Set(phrases)].map((phrase) => ({
    name: `"${phrase}"`,
    form: new RegExp(
      `^${phrase
        .split(/\$\{[^}]*\}/)
        .map(escaped)
        .join('.*')}$`,
    ),
  }));
}
