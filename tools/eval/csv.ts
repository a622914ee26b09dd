/** Reads CSV as people save it. What may be read in two ways is an error that names the flag which settles it. */
import { isUtf8 } from 'node:buffer';
import { normalizeEncoding } from '@exodus/bytes/encoding.js';
import type { Column } from '../../frontends/columns/host/column.ts';
import { didYouMean } from '../../ir/support/suggest.ts';
import { decodeText, UNDECODED } from '../decode.ts';
import { type Io, UserError } from '../io.ts';
import { type CellOptions, readColumn } from './cells.ts';
import {
  dataAtHeader,
  filled,
  findDelimiter,
  findHeader,
  findTotals,
  type Row,
  SAMPLE_ROWS,
  split,
} from './csv-layout.ts';
import { type InputTable, lazyColumns } from './input-table.ts';

export interface CsvOptions extends CellOptions {
  readonly delimiter?: string;
  readonly encoding?: string;
  readonly 'no-header'?: boolean;
  readonly 'header-line'?: number;
  readonly 'footer-rows'?: number;
  /** Each is `column=type`. */
  readonly type: readonly string[];
}

type Fail = (line: number, reason: string) => never;

/** Line 0 stands for no header. */
const headerLineOf = (options: CsvOptions): number | undefined => (options['no-header'] ? 0 : options['header-line']);

function textOf(bytes: Uint8Array, path: string, encoding: string | undefined, fail: Fail): string {
  if (encoding !== undefined && !normalizeEncoding(encoding))
    throw new UserError(`--encoding takes a name such as windows-1252, utf-16le or shift_jis, not '${encoding}'`);
  const text = decodeText(bytes, path, encoding);
  // Valid UTF-8 may hold that character as data.
  if (text.includes(UNDECODED) && !isUtf8(bytes))
    fail(
      text.slice(0, text.indexOf(UNDECODED)).split('\n').length,
      `this line is not ${encoding ?? 'UTF-8'} text; name the file's encoding, as in --encoding=windows-1252`,
    );
  // DOS ends a file with Ctrl-Z.
  return text.split(/(?<=\n)\p{Cc}(?<![\t\n])\n?$/u)[0];
}

function rowsOf(whole: string, path: string, options: CsvOptions): { all: Row[]; delimiter: string } {
  const [hint = '', declared] = /^"?sep=(.)"?$/im.exec(whole.split('\n', 1)[0]) ?? [];
  const text = whole.slice(hint.length);
  const delimiter =
    options.delimiter?.replace(/^(tab|\\t)$/, '\t') ?? declared ?? findDelimiter(text, path, headerLineOf(options));
  if (!/^[^"\n\r]$/.test(delimiter))
    throw new UserError(`--delimiter takes one character or 'tab', not '${delimiter}'`);
  return { all: split(text, delimiter), delimiter };
}

function headerOf(all: readonly Row[], line: number | undefined, fail: Fail): Row {
  if (line === 0) return { line, cells: all[0]?.cells.map(() => '') ?? [], followsBlank: false, hasBadQuotes: false };
  const header =
    (line ? all.find((row) => row.line === line) : findHeader(all)) ?? fail(line ?? 1, 'there is no header');
  const doubted = line === undefined && dataAtHeader(all, header);
  if (doubted)
    fail(
      doubted.line,
      'this looks like data, not like a header; give --no-header, or name the header with --header-line',
    );
  return header;
}

function bodyOf(all: readonly Row[], header: Row, footerRows: number | undefined, fail: Fail): Row[] {
  // Files that were joined have their headers in the middle.
  const repeatsHeader = ({ cells }: Row): boolean =>
    filled(header) > 1 && cells.length >= filled(header) && cells.every((cell, i) => cell === header.cells[i]);
  const rows = all.filter((row) => row.line > header.line && !repeatsHeader(row));
  const totals = footerRows === undefined ? findTotals(rows) : undefined;
  if (totals !== undefined)
    fail(
      rows[totals].line,
      `this looks like a row of totals; --footer-rows=${rows.length - totals} leaves the footer out, and --footer-rows=0 keeps it`,
    );
  return rows.slice(0, Math.max(0, rows.length - (footerRows ?? 0)));
}

/** A column that has data but no name is named by its position. */
function namesOf(header: Row, rows: readonly Row[], fail: Fail): string[] {
  const width = rows.reduce((most, row) => Math.max(most, Math.min(filled(row), header.cells.length)), filled(header));
  for (const row of [header, ...rows]) {
    if (row.hasBadQuotes) fail(row.line, 'a quoted field is not closed, or has text after its closing quote');
    if (row.cells.length >= width && filled(row) <= header.cells.length) continue;
    const model = header.line > 0 ? `the header in line ${header.line}` : 'the first row';
    fail(
      row.line,
      `this row has ${row.cells.length} fields, but ${model} has ${width} (see --delimiter, --header-line and --footer-rows)`,
    );
  }
  return header.cells.slice(0, width).map((name, i) => name.trim().normalize() || `column${i + 1}`);
}

/** By the column's name in lower case. */
function declaredTypes(entries: readonly string[], names: readonly string[]): Map<string, string> {
  return new Map(
    entries.map((entry) => {
      const [, name = entry, type = ''] = /^(.*)=(.*)$/.exec(entry) ?? [];
      if (!names.some((other) => other.toLowerCase() === name.toLowerCase()))
        throw new UserError(`--type: there is no column '${name}'${didYouMean(name, names)}`);
      return [name.toLowerCase(), type];
    }),
  );
}

export function readCsv(bytes: Uint8Array, path: string, options: CsvOptions, io: Io): InputTable {
  const fail: Fail = (line, reason) => {
    throw new UserError(`${path}:${line}: ${reason}`);
  };
  const { all, delimiter } = rowsOf(textOf(bytes, path, options.encoding, fail), path, options);
  const header = headerOf(all, headerLineOf(options), fail);
  const rows = bodyOf(all, header, options['footer-rows'], fail);
  const names = namesOf(header, rows, fail);
  const types = declaredTypes(options.type, names);
  const read = (name: string, position: number): Column =>
    readColumn(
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
  return { data: lazyColumns(path, names, read), rows: rows.length, lines: rows.map(({ line }) => line) };
}
