/** Values as text, and back. */
import { DATE, type DataType, F32 } from '../types.ts';
import { parseDecimal } from './decimals.ts';
import { instantAt, isZone, nanosecondsOf, offsetAt, timeAt } from './times.ts';

const ISO_TIME =
  /^(\d{4})-(\d\d?)-(\d\d?)(?:[T ](\d\d?):(\d\d?)(?::(\d\d?)(?:[.,](\d+))?)? ?(Z|UTC|[+-]\d\d?(?::?\d\d){0,2})?)?$/i;
const FLOAT = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;

/** Whether the text is a time that lies between two nanoseconds. */
export const isTooFine = (text: string): boolean => /[1-9]/.test(ISO_TIME.exec(text.trim())?.[7]?.slice(9) ?? '');

export function whyNoTime(text: string, type: DataType): string {
  return type !== DATE && isTooFine(text)
    ? `'${text}' has more digits than a timestamp, which keeps nine after the point`
    : `'${text}' is not a valid ${type}`;
}

/** With all its digits, whatever the unit of `type`. A time without an offset is in the zone of `type`. */
function parseTime(text: string, type: DataType): Date | undefined {
  const match = ISO_TIME.exec(text);
  if (!match) return undefined;
  const [year, month, day, hour, minute, second] = match.slice(1, 7).map((digits) => Number(digits ?? 0));
  const [fraction = '', zone = type.zone] = match.slice(7);
  const time = new Date(0);
  time.setUTCFullYear(year, month - 1, day);
  if (
    year < 1 ||
    time.getUTCMonth() !== month - 1 ||
    time.getUTCDate() !== day ||
    hour > 23 ||
    minute > 59 ||
    second > 59
  )
    return undefined;
  if (type === DATE) return time;
  if (!isZone(zone) || isTooFine(text)) return undefined;
  const digits = fraction.padEnd(9, '0');
  return timeAt(
    instantAt(zone, time.setUTCHours(hour, minute, second, Number(digits.slice(0, 3)))),
    Number(digits.slice(3, 9)),
  );
}

/** Undefined if the text is no such value. Times are in ISO 8601. */
export function parseValue(padded: string, type: DataType): boolean | bigint | number | string | Date | undefined {
  const text = padded.trim();
  if (type.isTime) return parseTime(text, type);
  if (type.kind === 'decimal') return parseDecimal(text);
  if (type.kind === 'bool') return /^(true|false)$/i.test(text) ? text.length === 4 : undefined;
  if (type.kind === 'int')
    return /^([+-]?\d{1,30}|0x[\da-f]{1,16})$/i.test(text) && type.holds(BigInt(text)) ? BigInt(text) : undefined;
  if (/^[+-]?inf(inity)?$/i.test(text)) return text.startsWith('-') ? -Infinity : Infinity;
  return FLOAT.test(text) || /^nan$/i.test(text) ? Number(text) : undefined;
}

/** The fewest digits that read back as the same f32. */
function shortestSingle(value: number): number {
  for (let digits = 1; digits <= 9; digits++) {
    const rounded = Number(value.toPrecision(digits));
    if (Math.fround(rounded) === value) return rounded;
  }
  return value;
}

/** A value that is no list or struct, as files hold it. */
export function plainText(value: unknown, type: DataType): string {
  if (value instanceof Date) return type === DATE ? value.toISOString().split('T')[0] : value.toISOString();
  return String(type === F32 && typeof value === 'number' ? shortestSingle(value) : value);
}

/** As in `2024-02-01 00:30:00+09`. */
function localText(time: Date, zone: string): string {
  const offset = offsetAt(zone, time.getTime());
  const reading = timeAt(time.getTime() + offset, nanosecondsOf(time)).toISOString();
  const distance = new Date(Math.abs(offset))
    .toISOString()
    .slice(11, 19)
    .replace(/(:00)+$/, '');
  return reading.replace('T', ' ').replace(/(\.000)?Z$/, `${offset < 0 ? '-' : '+'}${distance}`);
}

/** What CAST to string gives. */
export function formatValue(value: unknown, type: DataType): string {
  if (value instanceof Date && type !== DATE) return localText(value, type.zone);
  const text = plainText(value, type);
  return type.kind === 'float' ? text.replace('Infinity', 'inf').replace('NaN', 'nan') : text;
}

/** Decimals and 64-bit integers keep all their digits. Times, NaN and the infinities become strings. */
export function toJson(value: unknown, type: DataType): string {
  if (value === null) return 'null';
  if (Array.isArray(value)) return `[${value.map((item) => toJson(item, type.element))}]`;
  if (type.kind === 'struct')
    return `{${type.fields.map((field) => `${JSON.stringify(field.name)}:${toJson(Reflect.get(Object(value), field.name), field.type)}`)}}`;
  const isBare = type.kind === 'bool' || type.kind === 'int' || type.kind === 'decimal' || Number.isFinite(value);
  return isBare ? plainText(value, type) : JSON.stringify(plainText(value, type));
}
