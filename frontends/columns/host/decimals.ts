/**
 * Decimals that no machine number holds. They are kept as text with no exponent and no needless zero, so equal values
 * have equal bytes.
 */
import { reject } from '../errors.ts';

/** `units` over ten to the `scale`. */
export interface Scaled {
  readonly units: bigint;
  readonly scale: number;
}

export const MOST_DIGITS = 1000;
/** An f64 gives back any decimal of this many digits. */
export const FLOAT_DIGITS = 15;
const SPELLING = /^([+-]?)(?=\.?\d)(\d*)\.?(\d*)(?:e([+-]?\d{1,3}))?$/i;

const power = (exponent: number): bigint => 10n ** BigInt(exponent);

export function decimalText({ units, scale }: Scaled): string {
  if (scale <= 0) return `${units * power(-scale)}`;
  const digits = `${units < 0n ? -units : units}`.padStart(scale + 1, '0');
  const fraction = digits.slice(-scale).replace(/0+$/, '');
  return `${units < 0n ? '-' : ''}${digits.slice(0, -scale)}${fraction && `.${fraction}`}`;
}

function parseScaled(text: string): Scaled | undefined {
  const match = text.length <= MOST_DIGITS && SPELLING.exec(text);
  if (!match) return undefined;
  const [, sign, whole, fraction, exponent = '0'] = match;
  return { units: BigInt(sign + whole + fraction), scale: fraction.length - Number(exponent) };
}

/** Undefined if the text is no finite number. */
export function parseDecimal(text: string): string | undefined {
  const scaled = parseScaled(text);
  return scaled && decimalText(scaled);
}

export function scaledOf(decimal: string): Scaled {
  return parseScaled(decimal) ?? reject(undefined, `a decimal is over the limit of ${MOST_DIGITS} digits`);
}

export const unitsAt = ({ units, scale }: Scaled, wanted: number): bigint => units * power(wanted - scale);

export const significantDigits = (text: string): number => text.replace(/e.*|\D/gi, '').replace(/^0+|0+$/g, '').length;

/** Whether the text is what some f64 prints as, with the fewest digits or with a fixed number of them. */
export function spellsFloat(text: string): boolean {
  const digits = significantDigits(text);
  if (digits <= FLOAT_DIGITS) return true;
  const [value, exact] = [Number(text), parseDecimal(text)];
  return exact === parseDecimal(`${value}`) || exact === parseDecimal(value.toPrecision(Math.min(digits, 100)));
}

export type Operation = 'add' | 'sub' | 'mul' | 'div' | 'rem';

/** `div` gives the whole part of the quotient. */
export function calculateDecimal(operation: Operation, left: string, right: string): string {
  const [a, b] = [left, right].map(scaledOf);
  if (operation === 'mul') return decimalText({ units: a.units * b.units, scale: a.scale + b.scale });
  const scale = Math.max(a.scale, b.scale);
  const [x, y] = [unitsAt(a, scale), unitsAt(b, scale)];
  if (operation === 'add' || operation === 'sub')
    return decimalText({ units: operation === 'add' ? x + y : x - y, scale });
  if (y === 0n) reject(undefined, 'division by zero');
  return decimalText(operation === 'div' ? { units: x / y, scale: 0 } : { units: x % y, scale });
}

export type Rounding = 'floor' | 'ceil' | 'trunc' | 'round';

/** Keeps so many digits after the point. `round` takes halves away from zero. */
export function roundDecimal(mode: Rounding, decimal: string, digits = 0): string {
  const { units, scale } = scaledOf(decimal);
  if (digits >= scale) return decimal;
  const kept = Math.max(digits, -MOST_DIGITS);
  const unit = power(scale - kept);
  const rest = units % unit;
  const step = { floor: rest < 0n ? -1n : 0n, ceil: rest > 0n ? 1n : 0n, trunc: 0n, round: (2n * rest) / unit }[mode];
  return decimalText({ units: units / unit + step, scale: kept });
}
