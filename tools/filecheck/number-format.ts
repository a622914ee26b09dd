import { PatternError } from './errors.ts';

/** How a number is spelt in the input, as `%#.8x` says. */
export interface NumberFormat {
  readonly conversion: string;
  /** The fewest digits. */
  readonly precision: number;
  readonly prefix: '' | '0x';
}

export const UNSIGNED: NumberFormat = { conversion: 'u', precision: 0, prefix: '' };

const isHex = ({ conversion }: NumberFormat): boolean => conversion === 'x' || conversion === 'X';

/** Parses `%#.8x`. Without a conversion letter there is only a precision. */
export function parseFormat(text: string): { format?: NumberFormat; precision: number } {
  const found = /^%(#?)(?:\.(\d+))?([udxX]?)$/.exec(text);
  if (!found) throw new PatternError(`'${text}' is no number format; those are %u, %d, %x and %X, as in %#.8x`);
  const precision = Number(found[2] ?? 0);
  const format: NumberFormat = { conversion: found[3], precision, prefix: found[1] ? '0x' : '' };
  if (format.prefix && !isHex(format)) throw new PatternError("the '#' of a format goes only with x and X");
  return format.conversion ? { format, precision } : { precision };
}

export function formatName({ conversion, precision, prefix }: NumberFormat): string {
  return `%${prefix ? '#' : ''}${precision ? `.${precision}` : ''}${conversion}`;
}

/** A regular expression for any number in this format. */
export function anyNumber(format: NumberFormat): string {
  const letters = isHex(format) ? (format.conversion === 'x' ? 'a-f' : 'A-F') : '';
  const digit = `[0-9${letters}]`;
  const digits = format.precision ? `([1-9${letters}]${digit}*)?${digit}{${format.precision}}` : `${digit}+`;
  return `${format.conversion === 'd' ? '-?' : ''}${format.prefix}${digits}`;
}

export function spellNumber(value: bigint, format: NumberFormat): string {
  if (value < 0n && format.conversion !== 'd') {
    throw new PatternError(`${value} is negative, which the format ${formatName(format)} cannot spell; use %d`);
  }
  const digits = (value < 0n ? -value : value).toString(isHex(format) ? 16 : 10).padStart(format.precision, '0');
  return `${value < 0n ? '-' : ''}${format.prefix}${format.conversion === 'X' ? digits.toUpperCase() : digits}`;
}

export function readNumber(text: string, format: NumberFormat): bigint {
  return BigInt(isHex(format) && !format.prefix ? `0x${text}` : text);
}
