/** Finds the type of a CSV column, and how its numbers and dates are spelled. */
import { Column, DAY, type Datum } from '../../frontends/columns/host/column.ts';
import { parseValue } from '../../frontends/columns/host/text.ts';
import {
  BOOL,
  DATE,
  type DataType,
  F64,
  I64,
  NULL,
  STRING,
  TIMESTAMP,
  TYPE_NAMES,
  U64,
} from '../../frontends/columns/types.ts';
import { UserError } from '../io.ts';

export interface CellOptions {
  readonly decimal?: 'point' | 'comma';
  readonly 'date-order'?: 'dmy' | 'mdy' | 'ymd';
}

export interface Cells {
  readonly name: string;
  readonly cells: readonly string[];
  /** Some cells of all columns, which may show how the file spells things. */
  readonly neighbours: readonly string[];
  readonly delimiter: string;
  readonly declared: string | undefined;
  fail(row: number, reason: string): never;
  warn(reason: string): void;
}

const MISSING = /^(|null|na|n\/a|#n\/a|\\n|none|-)$/i;
const MONTHS = 'january february march april may june july august september october november december'.split(' ');
const numberPattern = (group: string, mark: string): RegExp =>
  new RegExp(
    `^[+-]?((\\d+|[1-9]\\d{0,2}([${group}'’ \\u00a0\\u202f]\\d{3})+)(${mark}\\d*)?|${mark}\\d+)(e[+-]?\\d+)?$|^[+-]?(inf|infinity|nan)$`,
    'i',
  );
const NUMBERS = { point: numberPattern(',', '\\.'), comma: numberPattern('.', ',') };
const DATE_PARTS =
  /^(\d{1,4}|[a-z]{3,9})[-/. ]+(\d\d?|[a-z]{3,9})[-/., ]+(\d{1,4})(?:(?:T|,? )(\d\d?)(:\d\d(?::\d\d(?:[.,]\d+)?)?) ?([ap]m)?(.*))?$/i;

/** Spreadsheets show a typographic minus, and accountants put it last or use brackets. */
const withPlainSign = (cell: string): string =>
  cell
    .replace(/^[−–]/, '-')
    .replace(/^([\d.,]+)-$/, '-$1')
    .replace(/^\(([\d.,]+)\)$/, '-$1');
const isNumber = (cell: string): boolean => Object.values(NUMBERS).some((pattern) => pattern.test(withPlainSign(cell)));
const isBool = (cell: string): boolean => /^(true|false)$/i.test(cell);
const isDate = (cell: string): boolean => (['ymd', 'dmy', 'mdy'] as const).some((order) => readTime(cell, order));

export const looksLikeData = (cell: string): boolean => (/\d/.test(cell) && isNumber(cell)) || isDate(cell);

/** The order that a date's own spelling shows. */
function evidentOrder([, first, second, third]: RegExpExecArray): CellOptions['date-order'] {
  if (/^\d{4}$/.test(first)) return 'ymd';
  if (/^\D/.test(first)) return 'mdy';
  return /^\D/.test(second) && third.length !== 1 ? 'dmy' : undefined;
}

function readTime(cell: string, assumed: NonNullable<CellOptions['date-order']>): Date | undefined {
  const match = DATE_PARTS.exec(cell);
  if (!match) return undefined;
  const order = evidentOrder(match) ?? assumed;
  const [year, month, day] = [...'ymd'].map((part) => match[1 + order.indexOf(part)]);
  const [hour, rest, half, zone] = match.slice(4);
  // Three short numbers with points between them are more often a version.
  if (year.length % 2 === 1 || (year.length === 2 && /^\d+\.\d+\.\d+$/.test(cell) && cell.length < 8)) return undefined;
  const fullYear = year.length === 2 ? Number(year) + (Number(year) < 69 ? 2000 : 1900) : year;
  const monthNumber = /^\d/.test(month) ? month : MONTHS.findIndex((name) => name.startsWith(month.toLowerCase())) + 1;
  const clock = hour ? ` ${half ? (Number(hour) % 12) + (/p/i.test(half) ? 12 : 0) : hour}${rest}${zone}` : '';
  const time = parseValue(`${fullYear}-${monthNumber}-${day}${clock}`, TIMESTAMP);
  return time instanceof Date ? time : undefined;
}

/** Spreadsheets count days from here. */
const SERIAL_EPOCH = Date.UTC(1899, 11, 30);

const TIME_NAME = /date|datum|day|time|when|_at$/i;
/** From 1982 to 2064. */
const isRecentSerial = (cell: string): boolean => /^[3-5]\d{4}([.,]\d+)?$/.test(cell);

/** `20240131`, or a spreadsheet's serial number such as `45322.5`. Only `--type` can say that a number is a time. */
function readNumberAsTime(cell: string): Date | undefined {
  if (/^\d{8}$/.test(cell)) return readTime(cell.replace(/(....)(..)/, '$1-$2-'), 'ymd');
  // Four digits are more likely a year.
  if (!/^\d{5}([.,]\d+)?$/.test(cell)) return undefined;
  return new Date(SERIAL_EPOCH + Math.round(Number(cell.replace(',', '.')) * DAY));
}

/** The one reading that some cell demands, if the cells agree. */
function demanded<Reading>(
  cells: readonly string[],
  readings: readonly Reading[],
  fits: (cell: string, reading: Reading) => unknown,
): Reading | undefined {
  const needed = readings.filter((reading) =>
    cells.some((cell) => fits(cell, reading) && !readings.some((other) => other !== reading && fits(cell, other))),
  );
  return needed.length === 1 ? needed[0] : undefined;
}

function numberReader(
  { cells, neighbours, delimiter, fail }: Cells,
  options: CellOptions,
): (cell: string) => string | undefined {
  const marks = ['point', 'comma'] as const;
  const fits = (cell: string, mark: 'point' | 'comma'): boolean => NUMBERS[mark].test(withPlainSign(cell));
  const mark = options.decimal ?? demanded(cells, marks, fits) ?? demanded(neighbours, marks, fits);
  const doubtful = mark
    ? -1
    : cells.findIndex((cell) => isNumber(cell) && (cell.includes(',') || (cell.includes('.') && delimiter === ';')));
  if (doubtful >= 0)
    fail(doubtful, `the decimal mark of '${cells[doubtful]}' is in doubt; give --decimal=point or --decimal=comma`);
  const groups = mark === 'comma' ? /[.'’\s]/g : /[,'’\s]/g;
  return (cell) =>
    fits(cell, mark ?? 'point') ? withPlainSign(cell).replace(groups, '').replace(',', '.') : undefined;
}

function timeReader(
  { cells, neighbours, declared, fail }: Cells,
  options: CellOptions,
): (cell: string) => Date | undefined {
  const orders = ['dmy', 'mdy'] as const;
  const dotted = cells.some((cell) => /^\d\d?\.\d\d?\.\d{4}/.test(cell)) ? 'dmy' : undefined;
  const order =
    options['date-order'] ?? demanded(cells, orders, readTime) ?? demanded(neighbours, orders, readTime) ?? dotted;
  const doubtful = order
    ? -1
    : cells.findIndex((cell) => readTime(cell, 'dmy')?.getTime() !== readTime(cell, 'mdy')?.getTime());
  if (doubtful >= 0)
    fail(
      doubtful,
      `'${cells[doubtful]}' may have the day or the month first; give --date-order=dmy or --date-order=mdy`,
    );
  return (cell) => readTime(cell, order ?? 'dmy') ?? (declared ? readNumberAsTime(cell) : undefined);
}

/** What most cells are. Codes with leading zeros are text. */
function likelyType(present: readonly string[]): DataType {
  const most = (test: (cell: string) => boolean): boolean => 2 * present.filter(test).length > present.length;
  if (present.length === 0) return NULL;
  if (most(isNumber)) return present.some((cell) => /^0\d+$/.test(cell)) ? STRING : F64;
  if (most(isBool)) return BOOL;
  if (!most(isDate)) return STRING;
  return present.some((cell) => cell.includes(':')) ? TIMESTAMP : DATE;
}

export function readColumn(column: Cells, options: CellOptions): Column {
  const { name, declared, fail } = column;
  const cells = column.cells.map((cell) => cell.trim());
  const present = cells.filter((cell) => !MISSING.test(cell));
  let type = declared === undefined ? likelyType(present) : TYPE_NAMES.get(declared.toLowerCase());
  if (!type) throw new UserError(`--type takes one of ${[...TYPE_NAMES.keys()].join(', ')}, not '${declared}'`);
  if (type === STRING)
    return Column.from(
      column.cells.map((cell) => (cell === '' ? null : cell)),
      STRING,
    );
  if (declared === undefined && TIME_NAME.test(name) && present.length > 0 && present.every(isRecentSerial))
    column.warn(`it is read as numbers; if those are a spreadsheet's dates, give --type '${name}=date'`);
  const plainNumber = type.isNumber ? numberReader({ ...column, cells }, options) : undefined;
  const readDate = type.isTime ? timeReader({ ...column, cells }, options) : undefined;
  if (plainNumber && declared === undefined) {
    const numbers = present.flatMap((cell) => plainNumber(cell) ?? []);
    type = [I64, U64].find((whole) => numbers.every((text) => parseValue(text, whole) !== undefined)) ?? F64;
  }
  const settled = type;
  const items = cells.map((cell, row): Datum => {
    if (MISSING.test(cell)) return null;
    const value = readDate ? readDate(cell) : parseValue(plainNumber ? (plainNumber(cell) ?? '') : cell, settled);
    return (
      value ??
      fail(row, `'${cell}' is not a valid ${settled}; mend it, or read the column as text with --type '${name}=string'`)
    );
  });
  return Column.from(items, settled);
}
