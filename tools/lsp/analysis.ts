/** What each name in a text stands for. The real parser says so, which makes this hold for any dialect's syntax. */
import {
  type Block,
  type Diagnostic,
  diagnostic,
  lookupSymbol,
  type Operation,
  type ParseObserver,
  type ParseOptions,
  parseModule,
  type Source,
  SourceLocation,
  SymbolRefAttr,
  symbolNameOf,
  type Value,
} from '../../ir/index.ts';
import { unquote } from '../../ir/text/lexer.ts';
import { collectDiagnostics } from '../diagnose.ts';
import { type Span, scan, type Token } from './tokens.ts';

/** Two mentions are of one thing if their `target`s are the same. */
export type Meaning =
  | { readonly kind: 'value'; readonly target: Value; readonly values: readonly Value[] }
  | { readonly kind: 'block'; readonly target: Block }
  | { readonly kind: 'symbol'; readonly target: Operation }
  | { readonly kind: 'alias'; readonly target: string };

export type Mention = Token & Meaning & { readonly isDefinition: boolean };

export interface OpSpan extends Span {
  readonly op: Operation;
}

export class Analysis implements ParseObserver {
  readonly diagnostics: Diagnostic[] = [];
  readonly tokens: readonly Token[];
  /** By their offsets. An op that is read a second time, in an older syntax, replaces what the first try left. */
  readonly mentions = new Map<number, Mention>();
  /** Inner ops come before those around them. */
  readonly ops: OpSpan[] = [];
  /** The whole text has been read, though it may not verify. */
  module: Operation | undefined = undefined;
  private readonly tokensByStart: ReadonlyMap<number, Token>;

  constructor(
    readonly source: Source,
    readonly options: ParseOptions,
  ) {
    this.tokens = scan(source.text);
    this.tokensByStart = new Map(this.tokens.map((token) => [token.start, token]));
    try {
      collectDiagnostics(
        (found) => this.diagnostics.push(found),
        () => parseModule(source, { ...options, observer: this }),
      );
    } catch (error) {
      // A plugin's parser or verifier may throw, and the editor must still be served.
      this.diagnostics.push(diagnostic('error', new SourceLocation(source, 0), `internal error: ${error}`));
    }
    this.findSymbols();
    this.findAliases();
  }

  private mention(start: number, meaning: Meaning, isDefinition: boolean): void {
    const token = this.tokensByStart.get(start);
    if (token) this.mentions.set(start, { ...token, ...meaning, isDefinition });
  }

  valuesNamed(start: number, group: readonly Value[], used?: Value): void {
    this.mention(start, { kind: 'value', target: group[0], values: used ? [used] : group }, !used);
  }

  blockNamed(start: number, block: Block, isDefinition: boolean): void {
    this.mention(start, { kind: 'block', target: block }, isDefinition);
  }

  opRead(op: Operation, start: number, end: number): void {
    this.ops.push({ op, start, end });
  }

  finished(module: Operation): void {
    this.module = module;
  }

  /** The innermost op whose text holds an offset. */
  opAt(offset: number): OpSpan | undefined {
    // Ops are in the order of their ends, so the search starts at the first that ends late enough.
    let [low, high] = [0, this.ops.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (this.ops[middle].end <= offset) low = middle + 1;
      else high = middle;
    }
    while (low < this.ops.length && this.ops[low].start > offset) low++;
    return this.ops[low];
  }

  private findSymbols(): void {
    const defined = new Set<Operation>();
    let path: string[] = [];
    for (const [i, { text, start }] of this.tokens.entries()) {
      const isProperty = text[0] === '"' && this.tokens[i - 2]?.text === 'sym_name';
      const op = text[0] === '@' || isProperty ? this.opAt(start)?.op : undefined;
      if (!op) continue;
      const written = text.replace(/^@/, '');
      const name = written[0] === '"' ? unquote(written) : written;
      path = this.tokens[i - 1]?.text === '::' ? [...path, name] : [name];
      const isDefinition = path.length === 1 && symbolNameOf(op) === name && !defined.has(op);
      const target = isDefinition ? op : lookupSymbol(op, SymbolRefAttr.get(...path));
      if (isDefinition) defined.add(op);
      if (target) this.mention(start, { kind: 'symbol', target }, isDefinition);
    }
  }

  private findAliases(): void {
    const names = [...this.tokens.entries()].filter(([, { text }]) => /^[#!][^\d.][^.]*$/.test(text));
    const definitions = names.filter(([i, { start }]) => this.tokens[i + 1]?.text === '=' && !this.opAt(start));
    const starts = new Map(definitions.map(([, { text, start }]) => [text, start]));
    for (const [, { text, start }] of names)
      if (starts.has(text)) this.mention(start, { kind: 'alias', target: text }, starts.get(text) === start);
  }

  /** A cursor just after a name counts as on it. */
  mentionAt(offset: number): Mention | undefined {
    return [...this.mentions.values()].find(({ start, end }) => start <= offset && offset <= end);
  }

  mentionsOf({ target }: Meaning): Mention[] {
    return [...this.mentions.values()].filter((other) => other.target === target).sort((a, b) => a.start - b.start);
  }

  definitionOf(meaning: Meaning): Mention | undefined {
    return this.mentionsOf(meaning).find(({ isDefinition }) => isDefinition);
  }
}
