/** CSV and Arrow files. Each format's library is loaded only when such a file is met. */
import type { Column } from '../../frontends/columns/host/column.ts';
import { readBytes, writeOutput } from '../files.ts';
import { type Io, UserError } from '../io.ts';
import type { CsvOptions } from './csv.ts';
import type { InputTable } from './input-table.ts';

export async function readTable(path: string, options: CsvOptions, io: Io): Promise<InputTable> {
  const bytes = readBytes(path, io);
  const start = Buffer.from(bytes.subarray(0, 6)).toString('latin1');
  if (start.startsWith('PAR1'))
    throw new UserError(`cannot read '${path}': it is a Parquet file; save it as Arrow or CSV`);
  if (start.startsWith('FEA1'))
    throw new UserError(`cannot read '${path}': it is Feather version 1; save it as version 2, which is Arrow`);
  if (start !== 'ARROW1' && !start.startsWith('\xff\xff\xff\xff'))
    return (await import('./csv.ts')).readCsv(bytes, path, options, io);
  return (await import('./arrow.ts')).readArrow(bytes, path);
}

export async function writeTable(path: string, column: Column, io: Io): Promise<void> {
  if (/\.(arrows?|feather|ipc)$/i.test(path)) {
    const { toArrowTable } = await import('../../frontends/columns/host/arrow-output.ts');
    const { tableToIPC } = await import('apache-arrow');
    writeOutput(path, tableToIPC(toArrowTable(column), /s$/i.test(path) ? 'stream' : 'file'), io);
  } else if (/\.(csv|tsv|txt)$|^\/dev\//i.test(path)) {
    writeOutput(path, (await import('./csv-output.ts')).formatCsv(column, /\.tsv$/i.test(path) ? '\t' : ','), io);
  } else throw new UserError(`cannot tell the format of '${path}'; end its name in .csv, .tsv, .arrow or .json`);
}
