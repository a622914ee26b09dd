import { type Dialect, dialectNameOf, dialects, findDialect } from '../define/registry.ts';
import { didYouMean } from '../support/suggest.ts';
import type { Parser } from './parser.ts';

/** What differs between reading `!dialect.type` and `#dialect.attribute`. */
export interface SymbolKind<Item> {
  readonly noun: string;
  aliases(p: Parser): ReadonlyMap<string, Item>;
  parsers(dialect: Dialect): ReadonlyMap<string, (p: Parser) => Item>;
  opaque(p: Parser, dialect: string, body: string): Item;
}

export function unregisteredDialect(name: string): string {
  const suggestion = didYouMean(name, dialects.keys());
  return `the dialect '${name}' is not registered${suggestion || '; --allow-unregistered-dialect reads it as opaque text'}`;
}

/** Reads an alias, `!dialect.name<...>` or `!dialect<name...>`. */
export function parseDialectSymbol<Item>(p: Parser, kind: SymbolKind<Item>): Item {
  const { start, token } = p;
  const name = token.slice(1);
  const hasBody = p.text[p.end] === '<';
  const isVerbose = !name.includes('.');
  if (isVerbose && !hasBody) {
    const aliases = kind.aliases(p);
    const item =
      aliases.get(token) ?? p.fail(`the alias '${token}' is not defined above${didYouMean(token, aliases.keys())}`);
    p.useAlias(token);
    p.advance();
    return item;
  }
  const dialectName = isVerbose ? name : dialectNameOf(name);
  const dialect = findDialect(dialectName);
  if (!dialect) {
    if (!p.options.allowUnregistered) p.fail(unregisteredDialect(dialectName));
    const end = hasBody ? endOfBrackets(p, p.end) : p.end;
    const body = isVerbose ? p.text.slice(p.end + 1, end - 1) : p.text.slice(start + dialectName.length + 2, end);
    p.seek(end);
    return kind.opaque(p, dialectName, body);
  }
  const parseBody = (mnemonic: string): Item => {
    const parsers = kind.parsers(dialect);
    const parse = parsers.get(mnemonic);
    if (!parse)
      p.fail(
        `the dialect '${dialectName}' has no ${kind.noun} '${mnemonic}'${didYouMean(mnemonic, parsers.keys())}`,
        start,
      );
    return p.nested(() => parse(p));
  };
  p.advance();
  return isVerbose ? p.enclosed('<', () => parseBody(p.keyword())) : parseBody(name.slice(dialectName.length + 1));
}

/** The offset after the bracket that closes the one at `open`. */
function endOfBrackets(p: Parser, open: number): number {
  const closers: string[] = [];
  for (let at = open; at < p.text.length; at++) {
    const char = p.text[at];
    if (char === '"') at = p.endOfString(at) - 1;
    else if (p.text.startsWith('->', at)) at++;
    else if ('<([{'.includes(char)) closers.push('>)]}'['<([{'.indexOf(char)]);
    else if ('>)]}'.includes(char)) {
      const wanted = closers.pop();
      if (char !== wanted) p.fail(`expected '${wanted}', but found '${char}'`, at);
      if (closers.length === 0) return at + 1;
    }
  }
  return p.fail(`this '<' is never closed`, open);
}
