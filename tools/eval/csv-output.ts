import Papa from 'papaparse';
import type { Column } from '../../frontends/columns/host/column.ts';
import { plainText, toJson } from '../../frontends/columns/host/text.ts';
import { looksLikeData } from './spellings.ts';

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
