import { PatternError } from './errors.ts';

export type Anchor = 'line-start' | 'line-end' | 'word-start' | 'word-end';

/** Pairs of first and last character, such as `azAZ`. */
type Ranges = string;

export interface CharacterSet {
  readonly kind: 'set';
  readonly ranges: Ranges;
  readonly negated: boolean;
}

export type Regex =
  | CharacterSet
  | { readonly kind: 'anchor'; readonly anchor: Anchor }
  | { readonly kind: 'sequence'; readonly items: readonly Regex[] }
  | { readonly kind: 'choice'; readonly items: readonly Regex[] }
  | { readonly kind: 'repeat'; readonly item: Regex; readonly min: number; readonly max: number };

const NAMED_CLASSES: ReadonlyMap<string, Ranges> = new Map(
  Object.entries({
    alnum: 'azAZ09',
    alpha: 'azAZ',
    blank: '  \t\t',
    cntrl: '\x01\x1f\x7f\x7f',
    digit: '09',
    graph: '!~',
    lower: 'az',
    print: ' ~',
    punct: '!/:@[`{~',
    space: '  \t\r',
    upper: 'AZ',
    xdigit: '09afAF',
  }),
);

const MOST_REPEATS = 255;
const DEEPEST_NESTING = 200;
const REPETITION = /^(?:[*+?]|\{\d)/;

const character = (text: string): Regex => ({ kind: 'set', ranges: text + text, negated: false });

class RegexParser {
  private rest: string;

  constructor(private readonly source: string) {
    this.rest = source;
  }

  parse(): Regex {
    const regex = this.choice(0);
    if (this.rest) this.fail("')' has no '('");
    return regex;
  }

  private fail(reason: string): never {
    throw new PatternError(`in the regular expression '${this.source}', ${reason}`);
  }

  private take(pattern: RegExp): RegExpExecArray | null {
    const found = pattern.exec(this.rest);
    if (found) this.rest = this.rest.slice(found[0].length);
    return found;
  }

  private nextCharacter(whenMissing: string): string {
    return this.take(/^./s)?.[0] ?? this.fail(whenMissing);
  }

  private choice(depth: number): Regex {
    if (depth > DEEPEST_NESTING) this.fail(`parentheses nest more than ${DEEPEST_NESTING} deep`);
    const branches: Regex[] = [];
    do {
      const items: Regex[] = [];
      while (/^[^|)]/.test(this.rest)) items.push(this.repeated(depth));
      if (items.length === 0) this.fail('an alternative is empty');
      branches.push({ kind: 'sequence', items });
    } while (this.take(/^\|/));
    return { kind: 'choice', items: branches };
  }

  private repeated(depth: number): Regex {
    const isCaret = this.rest.startsWith('^');
    const item = this.atom(depth);
    if (isCaret || !REPETITION.test(this.rest)) return item;
    const operator = this.take(/^[*+?]/)?.[0];
    if (operator) return { kind: 'repeat', item, min: operator === '+' ? 1 : 0, max: operator === '?' ? 1 : Infinity };
    const [, low, comma, high] =
      this.take(/^\{(\d+)(,?)(\d*)\}/) ?? this.fail("a count is not closed; before '}}', write it as '(x{2})'");
    const min = Number(low);
    const max = high ? Number(high) : comma ? Infinity : min;
    if (min > max || Number(high || low) > MOST_REPEATS) this.fail(`counts must rise, and be ${MOST_REPEATS} at most`);
    return { kind: 'repeat', item, min, max };
  }

  private atom(depth: number): Regex {
    if (REPETITION.test(this.rest)) this.fail(`'${this.rest[0]}' has nothing to repeat`);
    if (this.take(/^\(\)/)) return { kind: 'sequence', items: [] };
    if (this.take(/^\(/)) {
      const group = this.choice(depth + 1);
      return this.take(/^\)/) ? group : this.fail("'(' is not closed");
    }
    if (this.take(/^\^/)) return { kind: 'anchor', anchor: 'line-start' };
    if (this.take(/^\$/)) return { kind: 'anchor', anchor: 'line-end' };
    if (this.take(/^\[\[:<:\]\]/)) return { kind: 'anchor', anchor: 'word-start' };
    if (this.take(/^\[\[:>:\]\]/)) return { kind: 'anchor', anchor: 'word-end' };
    if (this.take(/^\./)) return { kind: 'set', ranges: '', negated: true };
    if (this.take(/^\[/)) return this.bracket();
    if (/^\\[1-9]/.test(this.rest)) this.fail('a numbered back-reference stands; use [[NAME:...]] and [[NAME]]');
    this.take(/^\\/);
    return character(this.nextCharacter('a backslash ends it'));
  }

  /** Inside brackets a backslash is an ordinary character, and so are a leading `]` and a leading or final `-`. */
  private bracket(): Regex {
    const negated = this.take(/^\^/) !== null;
    let ranges = this.take(/^[\]-]/)?.[0].repeat(2) ?? '';
    while (!this.take(/^\]/)) {
      const name = this.take(/^\[:(\w*)(:\])?/);
      if (name) {
        ranges += (name[2] && NAMED_CLASSES.get(name[1])) || this.fail(`'${name[0]}' is no character class`);
        continue;
      }
      if (/^-[^\]]/.test(this.rest)) this.fail("a '-' in brackets must be first, last or part of a range");
      const first = this.bracketCharacter();
      const last = this.take(/^-(?!\])/) ? this.bracketCharacter() : first;
      if (first > last) this.fail(`the range '${first}-${last}' runs backwards`);
      ranges += first + last;
    }
    return { kind: 'set', ranges, negated };
  }

  private bracketCharacter(): string {
    if (!/^\[[.=]/.test(this.rest)) return this.nextCharacter("'[' is not closed");
    return this.take(/^\[([.=])(.)\1\]/)?.[2] ?? this.fail(`'${this.rest.slice(0, 2)}' must enclose one character`);
  }
}

/** Parses a POSIX extended regular expression. */
export function parseRegex(source: string): Regex {
  return new RegexParser(source).parse();
}
