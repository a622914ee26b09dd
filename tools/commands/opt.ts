/** This file and those that it imports name the parts of the core that they use, so that only those load at start-up. */

import type { ModuleOp } from '../../ir/builtin.ts';
import { onDemand } from '../../ir/define/on-demand.ts';
import { dialects } from '../../ir/define/registry.ts';
import { type Diagnostic, fail, formatDiagnostic } from '../../ir/diagnostics.ts';
import type { Operation } from '../../ir/graph/operation.ts';
import { Source } from '../../ir/location.ts';
import { Timer } from '../../ir/pass/instruments.ts';
import { runPasses } from '../../ir/pass/manager.ts';
import { PipelineError } from '../../ir/pass/options.ts';
import type { Step } from '../../ir/pass/pass.ts';
import { parseModule } from '../../ir/text/parse.ts';
import { type PrintOptions, printOp } from '../../ir/text/printer.ts';
import { collectDiagnostics, showDiagnostics } from '../diagnose.ts';
import { isStdout, readSource, sourcesAt, writeOutput } from '../files.ts';
import { flag, parseFlags } from '../flags.ts';
import { type Io, UserError } from '../io.ts';
import { loadOnDemand } from '../loading.ts';
import { SPLIT_MARKER, splitSource } from '../opt/chunks.ts';
import { compareDiagnostics } from '../opt/expectations.ts';
import { instrumentFlags, instrumentsFor, passFlags, pipelineSteps } from '../opt/pipeline-flags.ts';
import { Progress } from '../opt/progress.ts';
import { watch, watcherFlags, watcherOutputs } from '../opt/watchers.ts';
import { refuseOverwrites } from '../overwrites.ts';
import { opGraph } from '../report/op-graph.ts';
import { pointAtWeights, printModule, readModule, weightsFlags, writeModule } from '../weights.ts';

const FLAGS = {
  o: flag.string('Write to this file, which is replaced only on success', { valueName: 'file' }),
  ...weightsFlags,
  'pass-pipeline': flag.string('Run a pipeline such as builtin.module(func.func(cse))', { aliases: ['p'] }),
  'allow-unregistered-dialect': flag.boolean('Read ops, types and attributes of unknown dialects'),
  'split-input-file': flag.optionalString(`Treat each part between '${SPLIT_MARKER}' lines as a file`, SPLIT_MARKER),
  'verify-diagnostics': flag.optionalString('Compare diagnostics with expected-* comments; or =only-expected', 'all'),
  'verify-each': flag.boolean('Verify the IR after each pass (on by default)', { initial: true }),
  'verify-roundtrip': flag.boolean('Check that the input survives printing and reading in both forms'),
  'mlir-print-op-generic': flag.boolean('Print ops in the generic form'),
  'mlir-print-debuginfo': flag.boolean('Print locations'),
  'mlir-print-local-scope': flag.boolean('Print no aliases'),
  'mlir-elide-elementsattrs-if-larger': flag.integer('Leave out constants with more elements than this'),
  'mlir-disable-threading': flag.boolean('Accepted for compatibility: passes run on one thread'),
  'show-dialects': flag.boolean('List the dialects'),
  'view-op-graph': flag.boolean('Print a Graphviz graph of the result, in place of its text'),
  ...instrumentFlags,
  ...watcherFlags,
};

/** With these, the output is not the whole of one module. */
const NOT_WITH_WEIGHTS = [
  'split-input-file',
  'verify-diagnostics',
  'view-op-graph',
  'mlir-print-local-scope',
  'mlir-elide-elementsattrs-if-larger',
] as const;

export async function opt(args: string[], io: Io): Promise<number> {
  await loadOnDemand();
  try {
    return await optimize(args, io);
  } catch (error) {
    throw error instanceof PipelineError ? new UserError(error.message) : error;
  }
}

async function optimize(args: string[], io: Io): Promise<number> {
  const flaggedSteps: Step[] = [];
  const summary = 'Reads MLIR text, runs passes on it and prints it.';
  const line = parseFlags(
    { usage: 'terrace opt [flags] [passes] [file]', summary, flags: FLAGS, other: passFlags(flaggedSteps) },
    args,
    io,
  );
  if (!line) return 0;
  const { flags, positionals } = line;
  if (flags['show-dialects']) {
    onDemand.everything();
    io.stdout(`Available Dialects: ${[...dialects.keys()].sort()}\n`);
    return 0;
  }
  if (flags['pass-pipeline'] !== undefined && flaggedSteps.length > 0)
    throw new UserError('give either --pass-pipeline or passes as flags, not both');
  const steps = flags['pass-pipeline'] === undefined ? flaggedSteps : pipelineSteps(flags['pass-pipeline']);
  const allowUnregistered = flags['allow-unregistered-dialect'];
  const printOptions: PrintOptions = {
    generic: flags['mlir-print-op-generic'],
    debugInfo: flags['mlir-print-debuginfo'],
    localScope: flags['mlir-print-local-scope'],
    elementLimit: flags['mlir-elide-elementsattrs-if-larger'],
  };
  const timer = new Timer();
  const progress = new Progress(io);
  const phase = <Result>(name: string, work: () => Result): Result =>
    progress.step(name, () => timer.measure(name, work));
  const instruments = await instrumentsFor(flags, timer, io, printOptions, progress);
  const [input = '-'] = positionals;
  const outputs = { '-o': flags.o ?? '-', '--weights': flags.weights, ...watcherOutputs(flags) };
  // The IR may replace the input, but not a graph, IR without its weights, or the nothing that an expected error leaves.
  const printsWholeIr =
    !flags['view-op-graph'] && !flags['verify-diagnostics'] && printOptions.elementLimit === undefined;
  refuseOverwrites([], outputs, io);
  refuseOverwrites([input], printsWholeIr ? { ...outputs, '-o': undefined } : outputs, io);
  const rival = flags.weights !== undefined && NOT_WITH_WEIGHTS.find((name) => (flags[name] ?? false) !== false);
  if (rival) throw new UserError(`give either --weights or --${rival}, not both`);
  const readSources = (path: string): Source[] => {
    const files = sourcesAt(path, io);
    refuseOverwrites(
      files.map(({ name }) => name),
      outputs,
      io,
    );
    return files.map((file) => new Source(file.name, file.text));
  };

  const files = { input, outputs };
  const transform = (source: Source): ModuleOp => {
    const module = phase('parse and verify', () => readModule(source, files, io, { allowUnregistered }));
    if (flags['verify-roundtrip']) verifyRoundTrip(module, allowUnregistered);
    runPasses(module, steps, { verifyEach: flags['verify-each'], instruments, readSources, write: io.stdout });
    return module;
  };
  const spell = (module: ModuleOp, source: Source): string => {
    if (flags['view-op-graph']) return `${opGraph(module)}\n`;
    pointAtWeights(module, source, files, io);
    return phase('print', () => printModule(module, printOptions));
  };
  let hasFailed = false;
  const processChunk = (source: Source): string => {
    const expectations = flags['verify-diagnostics'];
    const reported: Diagnostic[] = [];
    const work = (): string => spell(transform(source), source);
    // Where errors are expected, one that did not stop the passes does not hold back their output.
    let text: string | undefined;
    if (expectations)
      collectDiagnostics(
        (found) => reported.push(found),
        () => {
          text = work();
        },
      );
    else text = showDiagnostics(io, work);
    const mismatches = expectations ? compareDiagnostics(source, reported, expectations === 'only-expected') : [];
    for (const mismatch of mismatches) io.stderr(formatDiagnostic(mismatch));
    hasFailed ||= expectations ? mismatches.length > 0 : text === undefined;
    return text ?? '';
  };

  const { name, text } = readSource(input, io);
  progress.expectInput(text.length);
  const marker = flags['split-input-file'];
  const source = new Source(name, text);
  const chunks = marker ? splitSource(source, marker) : [source];
  const job = { source, chunks, steps: () => steps, options: { allowUnregistered, readSources } };
  const writeWithWeights = (): void => {
    const module = showDiagnostics(io, () => transform(source));
    const write = (module: ModuleOp): boolean => {
      phase('print', () => writeModule(module, flags, io, printOptions));
      return true;
    };
    hasFailed = !(module && showDiagnostics(io, () => write(module)));
  };
  const writeChunks = (): void => {
    const parts: string[] = [];
    // What passes print goes out at once, so each part of the IR must too.
    const write = isStdout(flags.o) ? io.stdout : (part: string) => parts.push(part);
    for (const [i, chunk] of chunks.entries()) {
      if (io.isClosed?.('stdout') && isStdout(flags.o)) break;
      if (i > 0) write(`${SPLIT_MARKER}\n`);
      write(processChunk(chunk));
    }
    if (!hasFailed && !isStdout(flags.o)) writeOutput(flags.o, parts.join(''), io);
  };
  return watch(flags, job, io, (watching) => {
    instruments.push(...watching);
    if (flags.weights === undefined) writeChunks();
    else writeWithWeights();
    if (flags['mlir-timing']) io.stderr(timer.report());
    return hasFailed ? 1 : 0;
  });
}

function verifyRoundTrip(module: Operation, allowUnregistered: boolean): void {
  // The custom form may leave out a property that is set to its default, so that form is the one compared.
  const wanted = printOp(module);
  for (const generic of [false, true]) {
    const reread = parseModule(new Source('<printed>', printOp(module, { generic, debugInfo: true })), {
      allowUnregistered,
    });
    if (printOp(reread) !== wanted) {
      fail(module, `the IR changes when it is printed in the ${generic ? 'generic' : 'custom'} form and read again`);
    }
  }
}
