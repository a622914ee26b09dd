import '../../passes/index.ts';
import { fail, lookupSymbol, parseModule, Source } from '../../ir/index.ts';
import { Interpreter } from '../../runtime/interpreter/interpreter.ts';
import { showDiagnostics } from '../diagnose.ts';
import { readSource } from '../files.ts';
import { flag, parseFlags } from '../flags.ts';
import type { Io } from '../io.ts';

const FLAGS = {
  e: flag.string('The function to call; main by default', { valueName: 'name' }),
  engine: flag.choice('How to run it', ['interpret']),
  vscale: flag.integer('The factor of scalable vector sizes', { min: 1 }),
};

export async function run(args: string[], io: Io): Promise<number> {
  const line = parseFlags(
    { usage: 'terrace run [flags] [file]', summary: 'Runs IR of any level.', flags: FLAGS },
    args,
    io,
  );
  if (!line) return 0;
  const { name, text } = readSource(line.positionals[0], io);
  const { e: entry = 'main', vscale } = line.flags;
  const results = showDiagnostics(io, () => {
    const module = parseModule(new Source(name, text));
    const callee = lookupSymbol(module, entry) ?? fail(module, `there is no function @${entry}`);
    return new Interpreter({ vscale, write: (printed) => io.stdout(printed) }).invoke(callee, []);
  });
  for (const result of results ?? []) io.stdout(`${result}\n`);
  return results ? 0 : 1;
}
