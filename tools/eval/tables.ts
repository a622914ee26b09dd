/** CSV and Arrow files. Each format's library is loaded only when such a file is met. */
import type { Column } from '../../frontends/columns/host/column.ts';
import type { Data } from '../../frontends/columns/host/inputs.ts';
import { readBytes, writeOutput } from '../files.ts';
import { type Io, UserError } from '../io.ts';
import type { CsvOptions } from './csv.ts';

export interface InputTable {
  readonly data: Data;
  /** For each row, the line that it starts on. */
  readonly lines?: readonly number[];
}

export async function readTable(path: string, options: CsvOptions, io: Io): Promise<InputTable> {
  const bytes = readBytes(path, io);
  const start = Buffer.from(bytes.subarray(0, 6)).toString('latin1');
  if (start.startsWith('PAR1'))
    throw new UserError(`cannot read '${path}': it is a Parquet file; save it as Arrow or CSV`);
  if (start !== 'ARROW1' && !start.startsWith('\xff\xff\xff\xff'))
    return (await import('./csv.ts')).readCsv(bytes, path, options, io);
  const { tableFromIPC } = await import('apache-arrow');
  try {
    const data = tableFromIPC(bytes);
    if (data.numCols === 0) throw new RangeError('it has no columns');
    return { data };
  } catch (error) {
    throw new UserError(
      `cannot read '${path}' as Arrow; it may be cut short or compressed: ${error instanceof Error ? error.message : error}`,
    );
  }
}

export async function writeTable(path: string, column: Column, io: Io): Promise<void> {
  if (/\.(arrows?|feather|ipc)$/i.test(path)) {
    const { toArrowTable } = await import('../../frontends/columns/host/arrow-output.ts');
    const { tableToIPC } = await import('apache-arrow');
    writeOutput(path, tableToIPC(toArrowTable(column), /s$/i.test(path) ? 'stream' : 'file'), io);
  } else if (/\.(csv|tsv|txt)$|^\/dev\//i.test(path)) {
    writeOutput(path, (await import('./csv.ts')).formatCsv(column, /\.tsv$/i.test(path) ? '\t' : ','), io);
  } else throw new UserError(`cannot tell the format of '${path}'; end its name in .csv, .tsv, .arrow or .json`);
}
