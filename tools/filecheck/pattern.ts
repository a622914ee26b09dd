import { Automaton } from './automaton.ts';
import { PatternError } from './errors.ts';
import { anyNumber, readNumber, spellNumber } from './number-format.ts';
import { parseNumericBlock } from './numeric.ts';
import { parseRegex } from './regex.ts';
import { type Piece, search } from './search.ts';
import { isName, type Variables } from './variables.ts';

export interface Range {
  readonly start: number;
  readonly end: number;
}

const lowerAscii = (text: string): string => text.replace(/[A-Z]+/g, (letters) => letters.toLowerCase());

/** The text under test. */
export class Input {
  /** What patterns are matched against. It has the same length as `text`. */
  readonly searched: string;

  constructor(
    readonly text: string,
    ignoreCase: boolean,
  ) {
    this.searched = ignoreCase ? lowerAscii(text) : text;
  }
}

export interface PatternOptions {
  readonly variables: Variables;
  readonly ignoreCase: boolean;
  readonly line?: number;
  /** `{{` and `[[` are ordinary text. */
  readonly literal?: boolean;
  /** Regular expressions that must match before and after the pattern. */
  readonly surround?: readonly [string, string];
}

/** Text that depends on variables, and so is known only when the pattern is matched. */
interface Substitution {
  readonly spelling: string;
  value(): string;
}

/** The index of the `]]` that closes a block whose inside starts at `from`. Brackets nest, as in `[[X:[a-z]]]`. */
function blockEnd(text: string, from: number): number {
  let depth = 0;
  for (let index = from; index < text.length; index++) {
    if (depth === 0 && text.startsWith(']]', index)) return index;
    if (text[index] === '\\') index++;
    else if (text[index] === '[') depth++;
    else if (text[index] === ']' && --depth < 0) throw new UnbalancedBracket();
  }
  throw new PatternError("'[[' has no ']]'; to match the brackets themselves, add {LITERAL} to the directive");
}

/** FileCheck ends with status 1 on this one fault of syntax, and with 2 on all others. */
export class UnbalancedBracket extends PatternError {
  constructor() {
    super("a ']' inside '[[...]]' has no '['; to match the brackets themselves, add {LITERAL} to the directive");
  }
}

/** The text of a check: fixed text, `{{regular expressions}}`, `[[variables]]` and `[[#numbers]]`. */
export class Pattern {
  private readonly parts: (Piece | Substitution)[] = [];
  /** The part that defines each string variable. */
  private readonly stringDefinitions = new Map<string, number>();
  private readonly numberDefinitions = new Map<string, (matched: (part: number) => string) => bigint>();

  constructor(
    readonly text: string,
    private readonly options: PatternOptions,
  ) {
    if (options.literal) {
      this.parts.push(text);
      return;
    }
    if (options.surround) this.addRegex(options.surround[0]);
    for (let position = 0; position < text.length; ) position = this.parsePart(position);
    if (options.surround) this.addRegex(options.surround[1]);
  }

  get hasStringDefinitions(): boolean {
    return this.stringDefinitions.size > 0;
  }

  get substitutions(): Substitution[] {
    return this.parts.filter(isSubstitution);
  }

  /** What the pattern's fixed text and variables spell, for comparing with lines that nearly match. */
  example(): string {
    return this.pieces()
      .filter((piece) => typeof piece === 'string')
      .join('');
  }

  /** The first match within `range`. It gives the variables that the pattern defines their values. */
  match(input: Input, range: Range): Range | undefined {
    const found = search(this.pieces(), input.searched.slice(range.start, range.end));
    if (!found) return undefined;
    const bounds = found.map((offset) => range.start + offset);
    const matched = (part: number): string => input.text.slice(bounds[part], bounds[part + 1]);
    const { strings, numbers } = this.options.variables;
    for (const [name, part] of this.stringDefinitions) strings.set(name, matched(part));
    for (const [name, read] of this.numberDefinitions) numbers.set(name, read(matched));
    return { start: bounds[0], end: bounds[this.parts.length] };
  }

  private pieces(): Piece[] {
    return this.parts.map((part) => {
      const piece = isSubstitution(part) ? part.value() : part;
      return typeof piece === 'string' && this.options.ignoreCase ? lowerAscii(piece) : piece;
    });
  }

  private addRegex(source: string): void {
    this.parts.push(new Automaton(parseRegex(source), this.options.ignoreCase));
  }

  /** Returns where the next part starts. */
  private parsePart(position: number): number {
    const { text } = this;
    // Of three opening brackets, the first is ordinary text.
    const fixedLength = text.slice(position).search(/\{\{|\[\[(?!\[)|$/);
    if (fixedLength > 0) {
      this.parts.push(text.slice(position, position + fixedLength));
      return position + fixedLength;
    }
    const isRegex = text[position] === '{';
    const end = isRegex ? text.indexOf('}}', position) : blockEnd(text, position + 2);
    if (end < 0) throw new PatternError("'{{' has no '}}'");
    const inside = text.slice(position + 2, end);
    if (isRegex) this.addRegex(inside);
    else if (inside.startsWith('#')) this.addNumber(inside.slice(1));
    else if (/^@LINE([+-]\d+)?$/.test(inside)) this.addNumber(inside.replace(/\b0+(?=\d)/, ''));
    else this.addString(inside);
    return end + 2;
  }

  private addString(inside: string): void {
    const { variables } = this.options;
    const [name] = inside.split(':', 1);
    if (!isName(name)) {
      throw new PatternError(
        `'${name}' is no name for a variable; to match '[[' itself, add {LITERAL} to the directive`,
      );
    }
    if (name === inside) {
      this.parts.push(this.stringDefinitions.get(name) ?? { spelling: name, value: () => variables.string(name) });
      return;
    }
    variables.declareString(name);
    this.stringDefinitions.set(name, this.parts.length);
    this.addRegex(inside.slice(name.length + 1) || '()');
  }

  private addNumber(inside: string): void {
    const { variables, line } = this.options;
    const { format, defines, evaluate } = parseNumericBlock(inside, { variables, line });
    const part = this.parts.length;
    if (defines) this.numberDefinitions.set(defines, (matched) => readNumber(matched(part), format));
    if (evaluate) this.parts.push({ spelling: inside, value: () => spellNumber(evaluate(), format) });
    else this.addRegex(anyNumber(format));
  }
}

function isSubstitution(part: Piece | Substitution): part is Substitution {
  return typeof part === 'object' && !(part instanceof Automaton);
}
