import { floorDiv, gcd } from '../numbers/integers.ts';

/**
 * A linear form. Entry 0 is its constant and entry `c` the coefficient of column `c`. Entries past
 * the end are zero, so a row stays valid when columns are added.
 */
export type Row = readonly bigint[];

export function coefficient(row: Row, column: number): bigint {
  return column < row.length ? row[column] : 0n;
}

/** The row of one column on its own. */
export function unitRow(column: number): Row {
  const row = new Array<bigint>(column + 1).fill(0n);
  row[column] = 1n;
  return row;
}

/** `a * x + b * y` */
export function combineRows(a: bigint, x: Row, b: bigint, y: Row): Row {
  const row: bigint[] = [];
  for (let column = 0; column < x.length || column < y.length; column++) {
    const left = coefficient(x, column);
    const right = coefficient(y, column);
    row.push(left === 0n && right === 0n ? 0n : a * left + b * right);
  }
  return row;
}

export function scaleRow(row: Row, factor: bigint): Row {
  return row.map((entry) => entry * factor);
}

/** Divides every entry, rounding down. */
export function divideRow(row: Row, divisor: bigint): Row {
  return divisor === 1n ? row : row.map((entry) => floorDiv(entry, divisor));
}

export function addConstant(row: Row, constant: bigint): Row {
  return row.with(0, row[0] + constant);
}

/** The columns whose coefficient is not zero. */
export function usedColumns(row: Row): number[] {
  const columns: number[] = [];
  for (let column = 1; column < row.length; column++) if (row[column] !== 0n) columns.push(column);
  return columns;
}

/** The greatest common divisor of the coefficients, leaving out the constant; 0 for a constant row. */
export function coefficientGcd(row: Row): bigint {
  let divisor = 0n;
  for (let column = 1; column < row.length && divisor !== 1n; column++) {
    if (row[column] !== 0n) divisor = gcd(divisor, row[column]);
  }
  return divisor;
}

/** Equal for rows that differ at most in their constant. With `negate`, the key of the opposite row. */
export function directionKey(row: Row, negate = false): string {
  let key = '';
  for (let column = 1; column < row.length; column++) {
    if (row[column] !== 0n) key += `${column}:${negate ? -row[column] : row[column]} `;
  }
  return key;
}
