/** Reads the assembly format language into a tree. `docs/dialects.md` describes the language. */

export type FormatElement =
  | { readonly kind: 'literal'; readonly text: string }
  /** `$name`, or with `qualified($name)` an attribute that keeps its dialect prefix. */
  | { readonly kind: 'field'; readonly name: string; readonly isQualified: boolean }
  | { readonly kind: 'type'; readonly name: string }
  | { readonly kind: 'functional-type'; readonly inputs: string; readonly results: string }
  | { readonly kind: 'attr-dict'; readonly withKeyword: boolean }
  | { readonly kind: 'custom'; readonly name: string; readonly fields: readonly string[] }
  | {
      readonly kind: 'optional';
      readonly anchor: FormatElement;
      readonly present: FormatElement[];
      readonly absent: FormatElement[];
    }
  | { readonly kind: 'oilist'; readonly clauses: FormatElement[][] };

class FormatReader {
  private readonly tokens: string[];
  private position = 0;
  private anchor: FormatElement | undefined = undefined;

  constructor(
    private readonly opName: string,
    format: string,
  ) {
    // Single quotes may stand for back quotes, which a template literal would have to escape.
    this.tokens = format.match(/`[^`]*`|'[^']*'|\$?[\w-]+|\S/g) ?? [];
  }

  read(): FormatElement[] {
    const elements = this.sequence();
    return this.position < this.tokens.length ? this.reject('an element') : elements;
  }

  private reject(wanted: string): never {
    throw new SyntaxError(
      `in the format of '${this.opName}': expected ${wanted}, but found ${this.tokens[this.position] ?? 'the end'}`,
    );
  }

  private accept(token: string): boolean {
    if (this.tokens[this.position] !== token) return false;
    this.position++;
    return true;
  }

  private between<Result>(open: string, close: string, read: () => Result): Result {
    if (!this.accept(open)) this.reject(open);
    const result = read();
    return this.accept(close) ? result : this.reject(close);
  }

  private separated<Item>(separator: string, read: () => Item): Item[] {
    const items = [read()];
    while (this.accept(separator)) items.push(read());
    return items;
  }

  private name(): string {
    return /^\$?\w+$/.test(this.tokens[this.position] ?? '')
      ? this.tokens[this.position++].replace('$', '')
      : this.reject('a name');
  }

  private sequence(): FormatElement[] {
    const elements: FormatElement[] = [];
    while (!/^[)|]?$/.test(this.tokens[this.position] ?? '')) {
      const element = this.element();
      if (this.accept('^')) this.anchor = element;
      elements.push(element);
    }
    return elements;
  }

  private element(): FormatElement {
    const token = this.tokens[this.position];
    const argument = <Result>(read: () => Result): Result => this.between('(', ')', read);
    if (/^[`']/.test(token))
      return { kind: 'literal', text: this.tokens[this.position++].slice(1, -1).replace('\\n', '\n') };
    if (token === '(') return this.optionalGroup();
    if (this.accept('attr-dict')) return { kind: 'attr-dict', withKeyword: false };
    if (this.accept('attr-dict-with-keyword')) return { kind: 'attr-dict', withKeyword: true };
    if (this.accept('type')) return { kind: 'type', name: argument(() => this.name()) };
    if (this.accept('oilist'))
      return { kind: 'oilist', clauses: argument(() => this.separated('|', () => this.sequence())) };
    if (this.accept('qualified')) {
      const inner = argument(() => this.element());
      return inner.kind === 'field' ? { ...inner, isQualified: true } : inner;
    }
    if (this.accept('functional-type')) {
      const [inputs, results] = argument(() => this.separated(',', () => this.name()));
      return { kind: 'functional-type', inputs, results };
    }
    if (this.accept('custom')) {
      const name = this.between('<', '>', () => this.name());
      const fields = argument(() => (this.tokens[this.position] === ')' ? [] : this.separated(',', () => this.name())));
      return { kind: 'custom', name, fields };
    }
    return { kind: 'field', name: this.name(), isQualified: false };
  }

  private optionalGroup(): FormatElement {
    const outerAnchor = this.anchor;
    const takeAnchor = (): FormatElement | undefined => this.anchor;
    this.anchor = undefined;
    const present = this.between('(', ')', () => this.sequence());
    const anchor = takeAnchor() ?? this.reject('a ^ in the optional group');
    const absent = this.accept(':') ? this.between('(', ')', () => this.sequence()) : [];
    this.anchor = outerAnchor;
    return this.accept('?') ? { kind: 'optional', anchor, present, absent } : this.reject('?');
  }
}

export function readFormat(opName: string, format: string): FormatElement[] {
  return new FormatReader(opName, format).read();
}
