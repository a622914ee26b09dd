import { PatternError } from './errors.ts';
import { formatName, type NumberFormat, parseFormat, UNSIGNED } from './number-format.ts';
import { isName, LEADING_NAME, type Variables } from './variables.ts';

type Evaluate = () => bigint;
type Operator = (left: bigint, right: bigint) => bigint;

/** The inside of `[[#%x,NAME: == expression]]`, where each part may be left out. */
export interface NumericBlock {
  readonly format: NumberFormat;
  readonly defines?: string;
  readonly evaluate?: Evaluate;
}

export interface NumericScope {
  readonly variables: Variables;
  /** The value of `@LINE`; patterns from the command line have none. */
  readonly line?: number;
}

const add: Operator = (left, right) => left + right;
const sub: Operator = (left, right) => left - right;
const FUNCTIONS: ReadonlyMap<string, Operator> = new Map(
  Object.entries<Operator>({
    add,
    sub,
    mul: (left, right) => left * right,
    div(left, right) {
      if (right === 0n) throw new PatternError('the expression divides by zero');
      return left / right;
    },
    min: (left, right) => (left - right < 0n ? left : right),
    max: (left, right) => (left - right > 0n ? left : right),
  }),
);

const LONGEST_EXPRESSION = 2000;

class ExpressionParser {
  /** The formats of the variables that the expression uses, by their spelling. */
  readonly formats = new Map<string, NumberFormat>();

  constructor(
    private rest: string,
    private readonly scope: NumericScope,
  ) {}

  parse(): Evaluate {
    if (this.rest.length > LONGEST_EXPRESSION) throw new PatternError('the numeric expression is too long');
    const evaluate = this.sum();
    if (this.rest) this.expected("'+' or '-'");
    return evaluate;
  }

  private expected(what: string): never {
    throw new PatternError(
      `expected ${what} in the numeric expression, found ${this.rest ? `'${this.rest}'` : 'its end'}`,
    );
  }

  private take(pattern: RegExp): string | undefined {
    const token = pattern.exec(this.rest)?.[0];
    if (token) this.rest = this.rest.slice(token.length).trimStart();
    return token;
  }

  private sum(): Evaluate {
    let total = this.operand();
    for (let sign = this.take(/^[+-]/); sign; sign = this.take(/^[+-]/)) {
      const [operator, left, right] = [sign === '+' ? add : sub, total, this.operand()];
      total = () => operator(left(), right());
    }
    return total;
  }

  private sumBefore(closer: ',' | ')'): Evaluate {
    const evaluate = this.sum();
    return this.take(closer === ',' ? /^,/ : /^\)/) ? evaluate : this.expected(`'${closer}'`);
  }

  private operand(): Evaluate {
    if (this.take(/^\(/)) return this.sumBefore(')');
    if (this.take(/^@LINE\b/)) return this.lineNumber();
    const name = this.take(LEADING_NAME);
    if (name) return this.take(/^\(/) ? this.call(name) : this.variable(name);
    const sign = this.take(/^-(?=\d)/) ? -1n : 1n;
    const digits = this.take(/^(0x[\da-f]+|0b[01]+|0o?[0-7]+|0|[1-9]\d*)/i) ?? this.expected('a number or a variable');
    const value = sign * BigInt(digits.replace(/^0(?=\d)/, '0o'));
    return () => value;
  }

  private lineNumber(): Evaluate {
    const { line } = this.scope;
    this.formats.set(formatName(UNSIGNED), UNSIGNED);
    return () => {
      if (line === undefined) throw new PatternError('@LINE has no value on the command line');
      return BigInt(line);
    };
  }

  private call(name: string): Evaluate {
    const operator = FUNCTIONS.get(name);
    if (!operator) throw new PatternError(`'${name}' is none of the functions ${[...FUNCTIONS.keys()].join(', ')}`);
    const [left, right] = [this.sumBefore(','), this.sumBefore(')')];
    return () => operator(left(), right());
  }

  private variable(name: string): Evaluate {
    const { variables, line } = this.scope;
    // A variable gets its value only once the whole pattern has matched.
    if (variables.isFirstDefinedOn(name, line))
      throw new PatternError(`the numeric variable '${name}' is used by the check that defines it`);
    const format = variables.formatOf(name);
    this.formats.set(formatName(format), format);
    return () => variables.number(name);
  }
}

/** Parses what stands between `[[#` and `]]`, and declares the variable that it defines. */
export function parseNumericBlock(text: string, scope: NumericScope): NumericBlock {
  const parts = /^(?:([^,(]*),)?(?:([^:]*):)?\s*(==)?(.*)$/s.exec(text) ?? [];
  const [, formatText, defines, constraint, expression] = Array.from(parts, (part): string | undefined => part?.trim());
  if (constraint && !expression) throw new PatternError("'==' needs an expression after it");
  const parser = expression ? new ExpressionParser(expression, scope) : undefined;
  const evaluate = parser?.parse();

  const stated = formatText === undefined ? undefined : parseFormat(formatText);
  const implied = parser?.formats ?? new Map<string, NumberFormat>();
  if (!stated?.format && implied.size > 1) {
    throw new PatternError(
      `the expression mixes the formats ${[...implied.keys()].join(' and ')}; state the one to match`,
    );
  }
  const format = stated?.format ?? [...implied.values()].at(0) ?? { ...UNSIGNED, precision: stated?.precision ?? 0 };

  if (defines !== undefined) {
    if (!isName(defines)) throw new PatternError(`'${defines}' is no name for a variable`);
    scope.variables.declareNumber(defines, format, scope.line);
  }
  return { format, defines, evaluate };
}

/** Carries out `-DNAME=text` or `-D#%x,NAME=expression`, given what follows the `-D`. */
export function defineVariable(definition: string, variables: Variables): void {
  const equals = definition.indexOf('=');
  if (equals < 0) throw new PatternError("a definition needs an '='");
  const [name, value] = [definition.slice(0, equals), definition.slice(equals + 1)];
  if (name.startsWith('#')) {
    const { defines, evaluate } = parseNumericBlock(`${name.slice(1)}:${value}`, { variables });
    if (!defines || !evaluate) throw new PatternError("a numeric variable needs an expression after its '='");
    variables.numbers.set(defines, evaluate());
  } else {
    if (!isName(name)) throw new PatternError(`'${name}' is no name for a variable`);
    variables.declareString(name);
    // Of two definitions, FileCheck keeps the first.
    if (!variables.strings.has(name)) variables.strings.set(name, value);
  }
}
