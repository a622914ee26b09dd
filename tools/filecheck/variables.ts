import { didYouMean } from '../../ir/support/suggest.ts';
import { PatternError } from './errors.ts';
import { formatName, type NumberFormat, UNSIGNED } from './number-format.ts';

/** A variable's name at the start of a text. With a `$`, it outlives `--enable-var-scope`. */
export const LEADING_NAME = /^\$?[A-Za-z_]\w*/;

export const isName = (text: string): boolean => LEADING_NAME.exec(text)?.[0] === text;

/** The kind of each variable, settled while the checks are parsed, and its value, which changes as they match. */
export class Variables {
  readonly strings = new Map<string, string>();
  readonly numbers = new Map<string, bigint>();
  private readonly stringNames = new Set<string>();
  private readonly formats = new Map<string, NumberFormat>();
  private readonly firstLines = new Map<string, number>();

  declareString(name: string): void {
    if (this.formats.has(name)) throw new PatternError(`'${name}' is a numeric variable already`);
    this.stringNames.add(name);
  }

  declareNumber(name: string, format: NumberFormat, line: number | undefined): void {
    if (this.stringNames.has(name)) throw new PatternError(`'${name}' is a string variable already`);
    const earlier = formatName(this.formats.get(name) ?? format);
    if (earlier !== formatName(format)) {
      throw new PatternError(`'${name}' has the format ${formatName(format)} here, but had ${earlier} before`);
    }
    if (line !== undefined && !this.formats.has(name)) this.firstLines.set(name, line);
    this.formats.set(name, format);
  }

  isFirstDefinedOn(name: string, line: number | undefined): boolean {
    return line !== undefined && this.firstLines.get(name) === line;
  }

  /** A variable that is used before any definition is taken to be unsigned. */
  formatOf(name: string): NumberFormat {
    const format = this.formats.get(name) ?? UNSIGNED;
    this.formats.set(name, format);
    return format;
  }

  string(name: string): string {
    return lookUp(this.strings, name);
  }

  number(name: string): bigint {
    return lookUp(this.numbers, name);
  }

  forgetLocals(): void {
    for (const values of [this.strings, this.numbers]) {
      for (const name of values.keys()) if (!name.startsWith('$')) values.delete(name);
    }
  }
}

function lookUp<T>(values: Map<string, T>, name: string): T {
  const value = values.get(name);
  if (value === undefined)
    throw new PatternError(`the variable '${name}' has no value here${didYouMean(name, values.keys())}`);
  return value;
}
