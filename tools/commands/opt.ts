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
import { stepsNamed } from '../../ir/pass/pipeline.ts';
import { parseModule } from '../../ir/text/parse.ts';
import { printOp } from '../../ir/text/printer.ts';
import { collectDiagnostics } from '../diagnose.ts';
import { isStdout, readIr, sourcesAt, writeOutput } from '../files.ts';
import { parseFlags } from '../flags.ts';
import { type Io, UserError } from '../io.ts';
import { loadOnDemand } from '../loading.ts';
import { SPLIT_MARKER, splitSource } from '../opt/chunks.ts';
import { compareDiagnostics } from '../opt/expectations.ts';
import { encoderFor, optFlags, outputsOf, printOptionsOf, spellDiagnostic } from '../opt/flags.ts';
import { describePipeline, Pipeline, printReproducer } from '../opt/pipeline.ts';
import { instrumentsFor, passFlags, passHelp, showTimes } from '../opt/pipeline-flags.ts';
import { Progress } from '../opt/progress.ts';
import { watch } from '../opt/watchers.ts';
import { refuseOverwrites } from '../overwrites.ts';
import { type Output, pointAtWeights, readModule, writeModule } from '../weights.ts';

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
  const summary = 'Reads MLIR text or bytecode, runs passes on it and prints it.';
  const line = parseFlags(
    { usage: 'terrace opt [flags] [passes] [file]', summary, flags: optFlags, other: passFlags(flaggedSteps) },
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
  if (flags['list-passes']) {
    io.stdout(passHelp());
    return 0;
  }
  const pipeline = new Pipeline(flags, flaggedSteps);
  const allowUnregistered = flags['allow-unregistered-dialect'];
  const printOptions = printOptionsOf(flags);
  const encode = await encoderFor(flags);
  const timer = new Timer();
  const progress = new Progress(io);
  const phase = <Result>(name: string, work: () => Result): Result =>
    progress.step(name, () => timer.measure(name, work));
  const [input = '-'] = positionals;
  const outputs = outputsOf(flags, input, io);
  const writeFile = (path: string, text: string): void => {
    refuseOverwrites([input], { ...outputs, '-o': undefined, [`'${path}'`]: path }, io);
    refuseOverwrites([], { '-o': outputs['-o'], [`'${path}'`]: path }, io);
    writeOutput(path, text, io);
  };
  const folder = flags['mlir-print-ir-tree-dir'];
  const write =
    folder === undefined ? undefined : (await import('../opt/dump-tree.ts')).dumpTree(folder, writeFile, io);
  const instruments = await instrumentsFor(flags, timer, io, { options: printOptions, write }, progress);
  const statistics = flags['mlir-pass-statistics']
    ? new (await import('../opt/statistics.ts')).Statistics()
    : undefined;
  if (statistics) instruments.push(statistics.instrument);
  const graph = flags['view-op-graph'] === undefined ? undefined : stepsNamed('view-op-graph', flags['view-op-graph']);
  const readSources = (path: string): Source[] => {
    const files = sourcesAt(path, io);
    refuseOverwrites(
      files.map(({ name }) => name),
      outputs,
      io,
    );
    return files;
  };

  const files = { input, outputs };
  const transform = (source: Source): ModuleOp => {
    const module = phase('parse and verify', () => readModule(source, files, io, { allowUnregistered }));
    if (flags['verify-roundtrip']) verifyRoundTrip(module, allowUnregistered);
    const { root, steps, text } = pipeline.planFor(module);
    if (flags['dump-pass-pipeline']) io.stderr(describePipeline(root, steps));
    const reproducer = flags['mlir-generate-reproducer'];
    if (reproducer !== undefined) writeOutput(reproducer, printReproducer(module, text, pipeline.verifiesEach), io);
    const context = { readSources, writeFile, write: io.stdout, log: io.stderr, count: statistics?.count };
    runPasses(root, steps, { ...context, verifyEach: pipeline.verifiesEach, instruments });
    return module;
  };
  const spell = (module: ModuleOp): Output => {
    pointAtWeights(module, files, io);
    const root = pipeline.takeRoot(module);
    if (!graph) return phase('print', () => encode(root));
    const parts: string[] = [];
    runPasses(root, graph, { log: (part) => parts.push(part) });
    return parts;
  };
  const show = <Result>(work: () => Result): Result | undefined =>
    collectDiagnostics((found) => io.stderr(spellDiagnostic(found, flags)), work);
  let hasFailed = false;
  const processChunk = (source: Source): Output => {
    const expectations = flags['verify-diagnostics'];
    const reported: Diagnostic[] = [];
    const work = (): Output => spell(transform(source));
    // Where errors are expected, one that did not stop the passes does not hold back their output.
    let text: Output | undefined;
    if (expectations)
      collectDiagnostics(
        (found) => reported.push(found),
        () => {
          text = work();
        },
      );
    else text = show(work);
    const mismatches = expectations ? compareDiagnostics(source, reported, expectations === 'only-expected') : [];
    for (const mismatch of mismatches) io.stderr(formatDiagnostic(mismatch));
    hasFailed ||= expectations ? mismatches.length > 0 : text === undefined;
    return text ?? [];
  };

  const source = readIr(input, io);
  progress.expectInput(source.text.length);
  const marker = flags['split-input-file'];
  const chunks = marker ? splitSource(source, marker) : [source];
  const job = { source, chunks, steps: () => pipeline.steps, options: { allowUnregistered, readSources } };
  const writeWithWeights = (): void => {
    const module = show(() => transform(source));
    const write = (module: ModuleOp): boolean => {
      phase('print', () => writeModule(module, flags, io, encode));
      return true;
    };
    hasFailed = !(module && show(() => write(module)));
  };
  const writeChunks = (): void => {
    const separator = flags['output-split-marker'] ?? SPLIT_MARKER;
    const parts: Output[] = [];
    // What passes print goes out at once, so each part of the IR must too.
    const write = (part: Output): unknown => (isStdout(flags.o) ? writeOutput(flags.o, part, io) : parts.push(part));
    for (const [i, chunk] of chunks.entries()) {
      if (io.isClosed?.('stdout') && isStdout(flags.o)) break;
      if (i > 0) write([separator && `${separator}\n`]);
      write(processChunk(chunk));
    }
    if (!hasFailed && !isStdout(flags.o)) writeOutput(flags.o, parts.flat(), io);
  };
  return watch(flags, job, io, (watching) => {
    instruments.push(...watching);
    if (flags.weights === undefined) writeChunks();
    else writeWithWeights();
    if (statistics) io.stderr(statistics.report(flags['mlir-pass-statistics-display']));
    showTimes(flags, timer, io);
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
