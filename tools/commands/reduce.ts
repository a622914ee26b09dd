import '../../passes/index.ts';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { extname, join } from 'node:path';
import { BytecodeSource, counted, parseModule } from '../../ir/index.ts';
import { showDiagnostics } from '../diagnose.ts';
import { readIr, writeOutput } from '../files.ts';
import { flag, parseFlags } from '../flags.ts';
import { attempt, type Io, UserError } from '../io.ts';
import { refuseOverwrites } from '../overwrites.ts';
import { Oracle } from '../reduce/oracle.ts';
import { reduceText } from '../reduce/reducer.ts';
import { printModule } from '../weights.ts';

const USAGE = 'terrace reduce [flags] [file] -- command [arguments]';
const FLAGS = {
  o: flag.string('Keep the smallest file so far here, so that stopping early loses nothing', { valueName: 'file' }),
  match: flag.string('Text that the command must print; by default its first error must stay the same'),
  timeout: flag.integer('Take a command that runs for this many seconds to hang; 60 by default', { min: 1 }),
};

export async function reduce(args: string[], io: Io): Promise<number> {
  const split = args.includes('--') ? args.indexOf('--') : args.length;
  const summary = "Shrinks a file while a command still fails on it. The file's name replaces {}, or comes last.";
  const line = parseFlags({ usage: USAGE, summary, flags: FLAGS }, args.slice(0, split), io);
  if (!line) return 0;
  const { flags, positionals } = line;
  const command = args.slice(split + 1);
  if (!command[0]) throw new UserError(`name the command that fails; usage: ${USAGE}`);
  const named = command.flatMap((word) => [word, word.replace(/^-.*?=/, '')]).filter((word) => word !== '-');
  refuseOverwrites([positionals[0] ?? '-', ...named], { '-o': flags.o }, io);
  const source = readIr(positionals[0], io);
  // Bytecode is reduced as its text.
  const isText = !(source instanceof BytecodeSource);
  const print = (): string =>
    printModule(parseModule(source, { allowUnregistered: true }), { debugInfo: true }).join('');
  const text = isText ? source.text : showDiagnostics(io, print);
  if (text === undefined) return 1;
  const folder = attempt('make a temporary folder', () => mkdtempSync(join(tmpdir(), 'terrace-reduce-')));
  try {
    // Commands see the copies' folder as their temporary one, so their reproducers go with it.
    const commandIo = { ...io, env: { ...io.env, TMPDIR: folder } };
    const test = { command, match: flags.match, seconds: flags.timeout ?? 60 };
    const oracle = await Oracle.start(
      test,
      text,
      join(folder, `input${(isText && extname(source.name)) || '.mlir'}`),
      commandIo,
    );
    io.stderr(`terrace reduce: keeping this failure: ${oracle.failure}\n`);
    const keep = (smaller: string): void => {
      if (flags.o !== undefined && !/^(-$|\/dev\/)/.test(flags.o)) writeOutput(flags.o, smaller, io);
    };
    const reduced = await reduceText(text, (candidate) => oracle.stillFails(candidate), keep);
    writeOutput(flags.o, reduced, io);
    const size = (whole: string): string => counted(whole.split('\n').filter((part) => part.trim()).length, 'line');
    io.stderr(`terrace reduce: from ${size(text)} to ${size(reduced)}, in ${counted(oracle.runs, 'run')}\n`);
    if (reduced.replace(/^module \{|\}/g, '').trim() === '')
      io.stderr('terrace reduce: note: the command fails in this way on an empty file too; --match can narrow it\n');
    return 0;
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
