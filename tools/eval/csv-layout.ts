/** Where the table lies in a CSV file: its delimiter, its header and its footer. */
import Papa from 'papaparse';
import { UserError } from '../io.ts';
import { isNumber, kindOf, looksLikeData } from './spellings.ts';

export interface Row {
  readonly line: number;
  readonly cells: readonly string[];
  readonly followsBlank: boolean;
  readonly hasBadQuotes: boolean;
}

const DELIMITERS = ['\t', ';', ',', '|'];
const TOTAL = /^((grand |sub-?)?totals?|sum|summe|gesamt|totale|totaal)( \(.*\))?:?$/i;
export const SAMPLE_ROWS = 200;

/** The rows that are not empty. */
export function split(text: string, delimiter: string, preview = 0): Row[] {
  const rows: Row[] = [];
  let [line, start, followsBlank] = [1, 0, false];
  Papa.parse<string[]>(text, {
    delimiter,
    preview,
    newline: '\n',
    step({ data, errors, meta }) {
      const raw = text.slice(start, meta.cursor);
      const wasQuoted = (cell: string): boolean => raw.includes(`"${cell.replaceAll('"', '""')}"`);
      // In `a, "b"` the space keeps the parser from seeing the quotes.
      const unpadded = (cell: string): string =>
        cell.trim().replace(/^"((?:[^"]|"")*)"$/, (_, inner: string) => inner.replaceAll('""', '"'));
      const cells = data.map((cell) => (wasQuoted(cell) ? cell : unpadded(cell)));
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

/** The number of cells up to the last that holds something. */
export const filled = ({ cells }: Row): number => cells.findLastIndex((cell) => cell !== '') + 1;
const hasData = ({ cells }: Row): boolean => cells.some(looksLikeData);

/** The header is the first row that spans the table. One that a blank line sets off from more words is a title. */
export function findHeader(rows: readonly Row[]): Row | undefined {
  const sample = rows.slice(0, SAMPLE_ROWS);
  const firstData = sample.findIndex(
    (row, i) => i > 0 && hasData(row) && !hasData(sample[i - 1]) && filled(sample[i - 1]) >= filled(row),
  );
  const widths = sample
    .slice(Math.max(firstData, 0))
    .map(filled)
    .sort((a, b) => a - b);
  const spans = (row: Row): boolean => filled(row) >= widths[widths.length >> 1] && !row.cells[0].startsWith('# ');
  const last = sample[firstData - 1];
  return last?.followsBlank && spans(last) ? last : sample.find(spans);
}

/** Years and dates may head columns of something else. Any other number, or a cell like the one below it, is data. */
function mayBeData({ cells }: Row, below: Row | undefined): boolean {
  return cells.some((cell, i) => {
    const [own, next] = [cell, below?.cells[i] ?? ''].map(kindOf);
    return own === 'number' || (own !== 'text' && own === next);
  });
}

/** A row that would be lost if `header` named the columns, though it looks like data. */
export function dataAtHeader(rows: readonly Row[], header: Row): Row | undefined {
  const position = rows.indexOf(header);
  const above = rows.slice(0, position).find((row) => hasData(row) && filled(row) >= filled(header));
  const isAllData = header.cells.every(looksLikeData);
  return above ?? (isAllData || mayBeData(header, rows[position + 1]) ? header : undefined);
}

/** The position of a row of totals after which come only notes, which have fewer numbers, or further totals. */
export function findTotals(rows: readonly Row[]): number | undefined {
  const numbers = ({ cells }: Row): number => cells.filter(isNumber).length;
  const start = Math.max(1, rows.length - SAMPLE_ROWS);
  let [found, mostBelow]: [number | undefined, number] = [undefined, -1];
  for (let i = rows.length - 1; i >= start; i--) {
    if (!TOTAL.test(rows[i].cells.find((cell) => cell !== '') ?? '')) mostBelow = Math.max(mostBelow, numbers(rows[i]));
    else if (numbers(rows[i]) > mostBelow) found = i;
  }
  return found;
}

/** The delimiter is the one that gives the most rows as many fields as the header, or as the first row if there is none. */
export function findDelimiter(text: string, path: string, headerLine: number | undefined): string {
  const scored = DELIMITERS.flatMap((delimiter) => {
    const rows = split(text, delimiter, SAMPLE_ROWS + (headerLine ?? 0));
    const header = headerLine === undefined ? findHeader(rows) : rows.find(({ line }) => line >= headerLine);
    if (!header || header.cells.length < 2 || (header !== rows[0] && !headerLine && hasData(header))) return [];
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
