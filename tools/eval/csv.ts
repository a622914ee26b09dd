/** CSV as people save it: finds the encoding, the delimiter and the header. */
import { isUtf8 } from 'node:buffer';
import Papa from 'papaparse';
import type { Column } from '../../frontends/columns/host/column.ts';
import { plainText, toJson } from '../../frontends/columns/host/text.ts';
import { didYouMean } from '../../ir/support/suggest.ts';
import { decodeText } from '../decode.ts';
import { type Io, UserError } from '../io.ts';
import { type CellOptions, looksLikeData, readColumn } from './cells.ts';

export interface CsvOptions extends CellOptions {
  readonly delimiter?: string;
  readonly encoding?: string;
  readonly 'header-line'?: number;
  readonly 'footer-rows'?: number;
  /** Each is `column=type`. */
  readonly type: readonly string[];
}

interface Row {
  readonly line: number;
  readonly cells: readonly string[];
  readonly followsBlank: boolean;
  readonly hasBadQuotes: boolean;
}

const DELIMITERS = ['\t', ';', ',', '|'];
const TOTAL = /^((grand )?totals?|sum|summe|gesamt|totale|totaal):?$/i;
const SAMPLE_ROWS = 200;

function decode(bytes: Uint8Array, path: string, encoding: string | undefined, io: Io): string {
  if (encoding !== undefined && !/^(windows-|cp)1252$/i.test(encoding)) {
    try {
      return new TextDecoder(encoding, { fatal: true }).decode(bytes).replace(/\r\n?/g, '\n');
    } catch {
      throw new UserError(`cannot read '${path}' in the encoding '${encoding}'`);
    }
  }
  const text = decodeText(bytes, path);
  if (encoding === undefined && !isUtf8(bytes) && !bytes.includes(0))
    io.stderr(
      `terrace eval: warning: '${path}' is not UTF-8, so it is read as windows-1252; --encoding names another code page\n`,
    );
  return text;
}

/** The rows that are not empty. */
function split(text: string, delimiter: string, preview = 0): Row[] {
  const rows: Row[] = [];
  let [line, start, followsBlank] = [1, 0, false];
  Papa.parse<string[]>(text, {
    delimiter,
    preview,
    newline: '\n',
    step({ data, errors, meta }) {
      const raw = text.slice(start, meta.cursor);
      const cells = data.map((cell) => (raw.includes(`"${cell}"`) ? cell : cell.trim().replace(/^"([^"]*)"$/, '$1')));
      // A row of NULLs is written with quotes, which an empty row lacks.
      const isBlank = cells.every((cell) => cell === '') && !raw.includes('"');
      if (!isBlank) rows.push({ line, cells, followsBlank, hasBadQuotes: errors.length > 0 });
      followsBlank = isBlank;
      line += raw.split('\n').length - 1;
      start = meta.cursor;
    },
  });
  return rows;
}

const filled = ({ cells }: Row): number => cells.findLastIndex((cell) => cell !== '') + 1;

/** The header is the first row of words that spans the table. One that a blank line sets off from more words is a title. */
function findHeader(rows: readonly Row[]): Row | undefined {
  const sample = rows.slice(0, SAMPLE_ROWS);
  const firstData = sample.findIndex(
    ({ cells }, i) =>
      i > 0 &&
      cells.some(looksLikeData) &&
      filled(sample[i - 1]) >= filled(sample[i]) &&
      !sample[i - 1].cells.some(looksLikeData),
  );
  const widths = sample
    .slice(Math.max(firstData, 0))
    .map(filled)
    .sort((a, b) => a - b);
  const spans = (row: Row): boolean => filled(row) >= widths[widths.length >> 1] && !row.cells[0].startsWith('# ');
  const last = sample[firstData - 1];
  return last?.followsBlank && spans(last) ? last : sample.find(spans);
}

function findDelimiter(text: string, path: string, headerLine: number | undefined): string {
  const scored = DELIMITERS.flatMap((delimiter) => {
    const rows = split(text, delimiter, SAMPLE_ROWS + (headerLine ?? 0));
    const header = headerLine ? rows.find(({ line }) => line === headerLine) : findHeader(rows);
    if (!header || header.cells.length < 2 || (header !== rows[0] && !headerLine && header.cells.some(looksLikeData)))
      return [];
    const fitting = rows.filter(({ cells, hasBadQuotes }) => cells.length === header.cells.length && !hasBadQuotes);
    return [{ delimiter, score: fitting.length * 1000 + Math.min(header.cells.length, 999) }];
  }).sort((a, b) => b.score - a.score);
  const [best, next] = scored;
  if (next && best.score === next.score && best.delimiter !== '\t')
    throw new UserError(
      `'${path}' may have '${best.delimiter}' or '${next.delimiter}' between its fields; say which with --delimiter`,
    );
  if (best) return best.delimiter;
  // One column, unless a row has more fields than decimal commas explain.
  const isRagged = split(text, ',', SAMPLE_ROWS).some(
    ({ cells }) => cells.length > 1 && !looksLikeData(cells.join(',')),
  );
  return isRagged ? ',' : '\t';
}

export function readCsv(
  bytes: Uint8Array,
  path: string,
  options: CsvOptions,
  io: Io,
): { data: Record<string, Column>; lines: number[] } {
  const fail = (line: number, reason: string): never => {
    throw new UserError(`${path}:${line}: ${reason}`);
  };
  // DOS ends a file with Ctrl-Z.
  const [whole] = decode(bytes, path, options.encoding, io).split(/(?<=\n)\p{Cc}(?<![\t\n])\n?$/u);
  const [hint = '', declared] = /^"?sep=(.)"?$/im.exec(whole.split('\n', 1)[0]) ?? [];
  const text = whole.slice(hint.length);
  const headerLine = options['header-line'];
  const delimiter =
    options.delimiter?.replace(/^(tab|\\t)$/, '\t') ?? declared ?? findDelimiter(text, path, headerLine);
  if (!/^[^"\n\r]$/.test(delimiter))
    throw new UserError(`--delimiter takes one character or 'tab', not '${delimiter}'`);
  const all = split(text, delimiter);
  const header =
    (headerLine ? all.find(({ line }) => line === headerLine) : findHeader(all)) ??
    fail(headerLine ?? 1, 'there is no header');
  const rows = all.filter(
    ({ line, cells }) => line > header.line && !cells.every((cell, i) => cell === header.cells[i]),
  );
  const last = rows.at(-1);
  const footerRows = options['footer-rows'];
  if (last && footerRows === undefined && rows.length > 1 && TOTAL.test(last.cells.find((cell) => cell !== '') ?? ''))
    fail(last.line, 'this looks like a row of totals; --footer-rows=1 leaves it out, and --footer-rows=0 keeps it');
  rows.length = Math.max(0, rows.length - (footerRows ?? 0));
  const doubted = all.find(
    (row) =>
      row.line <= header.line &&
      row.cells.some(looksLikeData) &&
      row.cells.length >= header.cells.length &&
      (row !== header || row !== all[0] || row.cells.every(looksLikeData)),
  );
  if (doubted && !headerLine && (doubted === header || filled(doubted) >= filled(header)))
    fail(
      doubted.line,
      'this looks like data, but no header as wide comes before it; name the header with --header-line',
    );
  const width = filled(header);
  for (const row of [header, ...rows]) {
    if (row.hasBadQuotes) fail(row.line, 'a quoted field is not closed, or has text after its closing quote');
    if (row.cells.length < width || filled(row) > header.cells.length)
      fail(
        row.line,
        `this row has ${row.cells.length} fields, but the header in line ${header.line} has ${width} (see --delimiter and --header-line)`,
      );
  }
  const names = header.cells.slice(0, width).map((name, i) => name.trim().normalize() || `column${i + 1}`);
  const types = new Map<string, string>();
  for (const entry of options.type) {
    const [, name = entry, type = ''] = /^(.*)=(.*)$/.exec(entry) ?? [];
    if (!names.some((other) => other.toLowerCase() === name.toLowerCase()))
      throw new UserError(`--type: there is no column '${name}'${didYouMean(name, names)}`);
    types.set(name.toLowerCase(), type);
  }
  const data: Record<string, Column> = {};
  for (const name of new Set(names)) {
    let column: Column | undefined;
    // A column is read when it is first used, so that what is wrong with another does not matter.
    const get = (): Column => {
      const position = names.indexOf(name);
      if (names.lastIndexOf(name) !== position) fail(header.line, `two columns are named '${name}'`);
      column ??= readColumn(
        {
          name,
          cells: rows.map(({ cells }) => cells[position]),
          neighbours: rows.slice(0, SAMPLE_ROWS).flatMap(({ cells }) => cells),
          delimiter,
          declared: types.get(name.toLowerCase()),
          fail: (row, reason) => fail(rows[row].line, `column '${name}': ${reason}`),
          warn: (reason) => io.stderr(`terrace eval: warning: ${path}: column '${name}': ${reason}\n`),
        },
        options,
      );
      return column;
    };
    Object.defineProperty(data, name, { enumerable: true, get });
  }
  return { data, lines: rows.map(({ line }) => line) };
}

/** A spreadsheet would run text that starts like a formula, so an apostrophe goes in front of it. */
const asText = (text: string): string =>
  /^[=+\-@\t\r]/.test(text) && !looksLikeData(text) && text.length > 1 ? `'${text}` : text;

export function formatCsv(table: Column, delimiter: string): string {
  const fields = table.fields();
  const cell = (column: Column, row: number): string => {
    const [value, { type }] = [column.get(row), column];
    if (value === null) return '';
    return typeof value === 'string' ? asText(value) : type.isReference ? toJson(value, type) : plainText(value, type);
  };
  const rows = Array.from({ length: table.length }, (_, row) => fields.map(([, column]) => cell(column, row)));
  const lines = [fields.map(([name]) => asText(name)), ...rows];
  return lines
    .map((cells) => `${Papa.unparse([cells], { delimiter, quotes: cells.every((text) => text === '') })}\n`)
    .join('');
}
