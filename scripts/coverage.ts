/** Runs the `terrace opt` commands of lit tests in this process, and says what they never exercise. */
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { PatternSource, Transform } from '../dialects/transform/index.ts';
import { canonicalPatterns, type Interface, observePatterns, opDefs, passes } from '../ir/index.ts';
import '../passes/index.ts';
import { processIo } from '../tools/io.ts';
import { runTest } from '../tools/lit/run-test.ts';
import { findTests } from '../tools/lit/suite.ts';
import { main, subcommands } from '../tools/main.ts';
import type { Terrace } from '../tools/subcommand.ts';
import { patternsIn, reasonsIn, type SourceFile, sourcesIn } from './sources.ts';

interface Declared {
  readonly name: string;
  /** The heading that it is listed under. */
  readonly place: string;
}

function declaredPatterns(files: readonly SourceFile[]): (Declared & { readonly canDecline: boolean })[] {
  const spelled = files.flatMap((file) => patternsIn(file).map((declared) => ({ ...declared, place: file.place })));
  const computed = new Set(canonicalPatterns.map(({ name }) => name));
  for (const { name } of spelled) computed.delete(name);
  return [...spelled, ...[...computed].map((name) => ({ name, place: 'other canonical forms', canDecline: true }))];
}

/** Notes the name of each op that is asked for this interface, as the transform interpreter does to run it. */
function watch<View>(watched: Interface<View>, seen: Set<string>, isRunning: () => boolean): void {
  const of = watched.of.bind(watched);
  watched.of = (op) => {
    if (op && isRunning()) seen.add(op.name);
    return of(op);
  };
}

/** Gives the sets of names that later runs of passes add to. */
function record(): Record<'fired' | 'declined' | 'reasons' | 'ran', Set<string>> {
  const [fired, declined, ran] = [new Set<string>(), new Set<string>(), new Set<string>()];
  const reasons = new Set<string>();
  const observer: Parameters<typeof observePatterns>[0] = {
    declined({ name }, _op, reason) {
      declined.add(name);
      reasons.add(reason);
    },
    firing({ name }, _op, _rewriter, rewrite) {
      fired.add(name);
      rewrite();
    },
  };
  let depth = 0;
  for (const { name, spec } of passes.values()) {
    const run = Reflect.get(spec, 'run').bind(spec);
    Reflect.set(spec, 'run', (...args: unknown[]) => {
      ran.add(name);
      depth++;
      try {
        return observePatterns(observer, () => run(...args));
      } finally {
        depth--;
      }
    });
  }
  watch(Transform, ran, () => depth > 0);
  watch(PatternSource, ran, () => depth > 0);
  return { fired, declined, reasons, ran };
}

/** Every command but `opt` does nothing and succeeds. */
const optAlone: Terrace = {
  main: async (args, io) => (args[0] === 'opt' ? main(args, io) : 0),
  subcommands: new Map([...subcommands].map(([name, command]) => [name, { ...command, needsOwnProcess: undefined }])),
};

async function runOptCommands(paths: readonly string[]): Promise<void> {
  const io = processIo();
  const scratch = mkdtempSync(join(tmpdir(), 'terrace-coverage-'));
  try {
    for (const test of findTests(paths, io)) await runTest({ test, scratch, timeoutSeconds: 0 }, io, optAlone);
  } finally {
    rmSync(scratch, { recursive: true });
  }
}

function section(title: string, all: readonly Declared[], seen: ReadonlySet<string>): string {
  const missed = all.filter(({ name }) => !seen.has(name));
  const lines = [...new Set(missed.map(({ place }) => place))].map(
    (heading) => `  ${heading}: ${missed.flatMap(({ name, place }) => (place === heading ? name : [])).join(' ')}`,
  );
  return [`${title}: ${missed.length} of ${all.length}`, ...lines].join('\n');
}

export async function coverageReport(root: string, paths: readonly string[]): Promise<string> {
  const { fired, declined, reasons, ran } = record();
  await runOptCommands(paths);
  const files = sourcesIn(root, ['dialects', 'passes']);
  const patterns = declaredPatterns(files);
  const spelledReasons = files.flatMap((file) => reasonsIn(file).map((reason) => ({ ...reason, place: file.place })));
  const given = spelledReasons.filter(({ form }) => [...reasons].some((reason) => form.test(reason)));
  const conditional = patterns.filter(({ canDecline }) => canDecline);
  const allPasses = [...passes.keys()].map((name) => ({ name, place: name.split('-')[0] }));
  const transformOps = [...opDefs.values()]
    .filter((def) => Transform.covers(def) || PatternSource.covers(def))
    .map(({ name }) => ({ name, place: name.slice(0, name.lastIndexOf('.')) }));
  return [
    section('Patterns that never fire', patterns, fired),
    section('Patterns that never decline', conditional, declined),
    section('Reasons to decline that are never given', spelledReasons, new Set(given.map(({ name }) => name))),
    section('Passes that never run', allPasses, ran),
    section('Transform ops that never run', transformOps, ran),
  ].join('\n\n');
}
