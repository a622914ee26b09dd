/** Finds the type of a CSV column, and the one way in which its numbers or dates are spelled. */
import { Column, type Datum } from '../../frontends/columns/host/column.ts';
import { spellsFloat } from '../../frontends/columns/host/decimals.ts';
import { parseValue } from '../../frontends/columns/host/text.ts';
import { ticksOf, unitOf } from '../../frontends/columns/host/times.ts';
import {
  BOOL,
  DATE,
  DataType,
  DECIMAL,
  F64,
  finerUnit,
  I64,
  NULL,
  STRING,
  TIMESTAMP,
  type TimeUnit,
  TYPE_NAMES,
  U64,
} from '../../frontends/columns/types.ts';
import { UserError } from '../io.ts';
import {
  type DateOrder,
  type DecimalMark,
  isBool,
  isDate,
  isNumber,
  MARKS,
  readNumber,
  readNumberAsTime,
  readTime,
  unitOfNumber,
} from './spellings.ts';

export interface CellOptions {
  readonly decimal?: DecimalMark;
  readonly 'date-order'?: DateOrder;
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
const TIME_NAME = /date|datum|day|time|when|_at$/i;
/** From 1982 to 2064. */
const isRecentSerial = (cell: string): boolean => /^[3-5]\d{4}([.,]\d+)?$/.test(cell);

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

/** Fails on the first cell for which `doubt` gives a reason. */
function refuse({ cells, fail }: Cells, doubt: (cell: string) => string | false): void {
  for (const [row, cell] of cells.entries()) {
    const reason = !MISSING.test(cell) && doubt(cell);
    if (reason) fail(row, reason);
  }
}

const asText = ({ name }: Cells): string => `read the column as text with --type '${name}=string'`;

function decimalMark(column: Cells): DecimalMark {
  const { cells, neighbours, delimiter } = column;
  const mark = demanded(cells, MARKS, readNumber) ?? demanded(neighbours, MARKS, readNumber);
  // Where commas part the fields they also part lists, and only a number like 1.234,5 is surely none.
  if (mark === 'comma' && delimiter === ',' && !neighbours.some((cell) => /\d\.\d{3},/.test(cell) && isNumber(cell)))
    refuse(
      column,
      (cell) => /[.,]/.test(cell) && `'${cell}' may be a number or a list; give --decimal=comma, or ${asText(column)}`,
    );
  if (mark) return mark;
  refuse(
    column,
    (cell) =>
      (cell.includes(',') || (cell.includes('.') && delimiter === ';')) &&
      isNumber(cell) &&
      `the decimal mark of '${cell}' is in doubt; give --decimal=point or --decimal=comma`,
  );
  return 'point';
}

/** Amounts in one currency are numbers. Nothing says how to add two currencies, or whether 5% is 5 or 0.05. */
function checkUnits(column: Cells): void {
  const unit = column.cells.map(unitOfNumber).find((each) => each !== '');
  if (unit === undefined) return;
  const choice = `--type '${column.name}=f64' reads the numbers without their signs, and --type '${column.name}=string' the text`;
  refuse(column, (cell) => {
    const own = unitOfNumber(cell);
    if (own === '%') return `'${cell}' is a percentage; ${choice}`;
    return own !== '' && own !== unit && `'${cell}' is in another currency than ${unit}; ${choice}`;
  });
}

/** The first type that keeps every digit. */
function numberType(numbers: readonly string[]): DataType {
  if (!numbers.every((text) => /^[+-]?\d+$/.test(text))) return numbers.every(spellsFloat) ? F64 : DECIMAL;
  return [I64, U64].find((whole) => numbers.every((text) => parseValue(text, whole) !== undefined)) ?? DECIMAL;
}

/** The column's type, and for each cell its value if it is one of that type. */
type Reading = readonly [type: DataType, values: readonly (Datum | undefined)[]];

function readNumbers(column: Cells, declared: DataType | undefined, options: CellOptions): Reading {
  if (!declared) checkUnits(column);
  const mark = options.decimal ?? decimalMark(column);
  const numbers = column.cells.map((cell) => readNumber(cell, mark));
  const type = declared ?? numberType(numbers.filter((text) => text !== undefined));
  if (
    !declared &&
    TIME_NAME.test(column.name) &&
    column.cells.every((cell) => MISSING.test(cell) || isRecentSerial(cell))
  )
    column.warn(`it is read as numbers; if those are a spreadsheet's dates, give --type '${column.name}=date'`);
  return [type, numbers.map((text) => text && parseValue(text, type))];
}

function dateOrder(column: Cells): DateOrder {
  const { cells, neighbours } = column;
  const orders = ['dmy', 'mdy'] as const;
  const order = demanded(cells, orders, readTime) ?? demanded(neighbours, orders, readTime);
  const isDotted = cells.some((cell) => /^\d\d?\.\d\d?\.\d{4}/.test(cell));
  if (!order && !isDotted)
    refuse(
      column,
      (cell) =>
        readTime(cell, 'dmy')?.getTime() !== readTime(cell, 'mdy')?.getTime() &&
        `'${cell}' may have the day or the month first; give --date-order=dmy or --date-order=mdy`,
    );
  return order ?? 'dmy';
}

function readTimes(column: Cells, type: DataType, options: CellOptions): Reading {
  const order = options['date-order'] ?? dateOrder(column);
  const times = column.cells.map(
    (cell) => readTime(cell, order) ?? (column.declared ? readNumberAsTime(cell) : undefined),
  );
  if (type === DATE) return [type, times];
  const unit = times.reduce((finest: TimeUnit, time) => (time ? finerUnit(finest, unitOf(time)) : finest), 'ms');
  return [
    DataType.timestamp(unit),
    times.map((time) => (time && I64.holds(ticksOf(time, unit) ?? 0n) ? time : undefined)),
  ];
}

/** As numbers, codes would lose a leading zero, and telephone numbers their plus. */
function areCodes(present: readonly string[]): boolean {
  const hasPhone = present.some((cell) => /^\+\d[\d ]{6,}$/.test(cell));
  return present.some((cell) => /^0\d+$/.test(cell)) || (hasPhone && !present.some((cell) => /^[-−]/.test(cell)));
}

/** What most cells are. Any kind of number counts as f64. */
function likelyType(present: readonly string[]): DataType {
  const most = (test: (cell: string) => boolean): boolean => 2 * present.filter(test).length > present.length;
  if (present.length === 0) return NULL;
  if (most(isNumber)) return areCodes(present) ? STRING : F64;
  if (most(isBool)) return BOOL;
  if (!most(isDate)) return STRING;
  return present.some((cell) => cell.includes(':')) ? TIMESTAMP : DATE;
}

function typeNamed(name: string): DataType {
  const type = TYPE_NAMES.get(name.toLowerCase());
  if (!type) throw new UserError(`--type takes one of ${[...TYPE_NAMES.keys()].join(', ')}, not '${name}'`);
  return type;
}

export function readColumn(saved: Cells, options: CellOptions): Column {
  const cells = saved.cells.map((cell) => cell.trim());
  const column = { ...saved, cells };
  const declared = saved.declared === undefined ? undefined : typeNamed(saved.declared);
  const kind = declared ?? likelyType(cells.filter((cell) => !MISSING.test(cell)));
  if (kind === STRING)
    return Column.from(
      saved.cells.map((cell) => (cell === '' ? null : cell)),
      STRING,
    );
  const [type, values]: Reading = kind.isTime
    ? readTimes(column, kind, options)
    : kind.isNumber || kind === DECIMAL
      ? readNumbers(column, declared, options)
      : [kind, cells.map((cell) => parseValue(cell, kind))];
  const items = cells.map((cell, row) =>
    MISSING.test(cell)
      ? null
      : (values[row] ?? saved.fail(row, `'${cell}' is not a valid ${type}; mend it, or ${asText(column)}`)),
  );
  return Column.from(items, type);
}
