import { floorDiv, gcd } from '../numbers/integers.ts';

/** An immutable linear form over numbered columns. It is sparse: a constraint mentions few of a system's variables. */
export class Row {
  private key: string | undefined = undefined;

  private constructor(
    readonly constant: bigint,
    /** The columns whose coefficient is not zero, ascending. */
    readonly columns: readonly number[],
    private readonly coefficients: readonly bigint[],
  ) {}

  static ofConstant(constant: bigint): Row {
    return new Row(constant, [], []);
  }

  static ofColumn(column: number): Row {
    return new Row(0n, [column], [1n]);
  }

  /** `a * x + b * y` */
  static combine(a: bigint, x: Row, b: bigint, y: Row): Row {
    const columns: number[] = [];
    const coefficients: bigint[] = [];
    for (let i = 0, j = 0; i < x.columns.length || j < y.columns.length; ) {
      const column = Math.min(x.columns.at(i) ?? Number.MAX_SAFE_INTEGER, y.columns.at(j) ?? Number.MAX_SAFE_INTEGER);
      const left = x.columns.at(i) === column ? a * x.coefficients[i++] : 0n;
      const sum = y.columns.at(j) === column ? left + b * y.coefficients[j++] : left;
      if (sum === 0n) continue;
      columns.push(column);
      coefficients.push(sum);
    }
    return new Row(a * x.constant + b * y.constant, columns, coefficients);
  }

  /** The coefficient of a column. */
  at(column: number): bigint {
    const index = this.columns.indexOf(column);
    return index < 0 ? 0n : this.coefficients[index];
  }

  uses(column: number): boolean {
    return this.columns.includes(column);
  }

  plus(constant: bigint): Row {
    return new Row(this.constant + constant, this.columns, this.coefficients);
  }

  times(factor: bigint): Row {
    if (factor === 0n) return Row.ofConstant(0n);
    const coefficients = this.coefficients.map((coefficient) => coefficient * factor);
    return new Row(this.constant * factor, this.columns, coefficients);
  }

  negated(): Row {
    return this.times(-1n);
  }

  /** Divides the constant and each coefficient, rounding down. */
  dividedBy(divisor: bigint): Row {
    if (divisor === 1n) return this;
    const quotients = this.coefficients.map((coefficient) => floorDiv(coefficient, divisor));
    const columns = this.columns.filter((_, index) => quotients[index] !== 0n);
    const coefficients = quotients.filter((quotient) => quotient !== 0n);
    return new Row(floorDiv(this.constant, divisor), columns, coefficients);
  }

  /** The greatest common divisor of the coefficients; 0 for a constant row. */
  commonFactor(): bigint {
    let factor = 0n;
    for (const coefficient of this.coefficients) {
      if (coefficient === 1n || coefficient === -1n) return 1n;
      factor = gcd(factor, coefficient);
    }
    return factor;
  }

  /** A key that is equal for rows that differ at most in their constant. */
  direction(): string {
    this.key ??= `${this.columns} ${this.coefficients}`;
    return this.key;
  }

  /** A key that is equal for equal rows. */
  toString(): string {
    return `${this.direction()} ${this.constant}`;
  }
}
