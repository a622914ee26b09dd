/** The flags of `terrace opt`, and what follows from them alone. */
import { LATEST_VERSION } from '../../ir/bytecode/format.ts';
import { type Diagnostic, formatDiagnostic, type Severity } from '../../ir/diagnostics.ts';
import type { PrintOptions } from '../../ir/text/printer.ts';
import { type FlagValues, flag } from '../flags.ts';
import { type Io, UserError } from '../io.ts';
import { refuseOverwrites } from '../overwrites.ts';
import { type Encoder, printModule, weightsFlags } from '../weights.ts';
import { SPLIT_MARKER } from './chunks.ts';
import { instrumentFlags } from './pipeline-flags.ts';
import { watcherFlags, watcherOutputs } from './watchers.ts';

export const optFlags = {
  o: flag.string('Write to this file, which is replaced only on success', { valueName: 'file' }),
  ...weightsFlags,
  'emit-bytecode': flag.boolean('Write MLIR bytecode in place of text'),
  'emit-bytecode-version': flag.integer(`The version of its format, from 0 to ${LATEST_VERSION}, which is the default`),
  'elide-resource-data-from-bytecode': flag.boolean('Leave the bytes of resources out of it'),
  'pass-pipeline': flag.string('Run a pipeline such as builtin.module(func.func(cse))', { aliases: ['p'] }),
  'run-reproducer': flag.boolean('First run the pipeline that is stored in the input'),
  'dump-pass-pipeline': flag.boolean('Show the pipeline before it runs'),
  'allow-unregistered-dialect': flag.boolean('Read ops, types and attributes of unknown dialects'),
  'no-implicit-module': flag.boolean("Take the input's one op as the top, and put no module round it"),
  'split-input-file': flag.optionalString(`Treat each part between '${SPLIT_MARKER}' lines as a file`, SPLIT_MARKER),
  'output-split-marker': flag.string('The line between the outputs of those parts'),
  'verify-diagnostics': flag.optionalChoice('Compare diagnostics with expected-* comments; or =only-expected', [
    'all',
    'only-expected',
  ]),
  'verify-each': flag.boolean('Verify the IR after each pass (on by default)', { initial: true }),
  'verify-roundtrip': flag.boolean('Check that the input survives printing and reading in both forms'),
  'mlir-diagnostic-verbosity-level': flag.choice('The mildest diagnostics to show', ['errors', 'warnings', 'remarks']),
  'mlir-disable-diagnostic-notes': flag.boolean('Show diagnostics without their notes'),
  'mlir-print-op-on-diagnostic': flag.boolean('No effect: a diagnostic shows its line of the input, never the op'),
  'mlir-print-op-generic': flag.boolean('Print ops in the generic form'),
  'mlir-print-debuginfo': flag.boolean('Print locations'),
  'mlir-pretty-debuginfo': flag.boolean('Print those in a shorter form, which cannot be read back'),
  'mlir-print-value-users': flag.boolean('Say in comments which ops use each value'),
  'mlir-print-local-scope': flag.boolean('Print no aliases'),
  'mlir-print-skip-regions': flag.boolean('Print each region as {...}'),
  'mlir-print-unique-ssa-ids': flag.boolean('Give no two values the same number'),
  'mlir-use-nameloc-as-prefix': flag.boolean('Name values after their locations: %sum for loc("sum")'),
  'mlir-print-elementsattrs-with-hex-if-larger': flag.integer(
    'Print constants with more elements than this in hexadecimal; -1 for none',
    { min: -1 },
  ),
  'mlir-elide-elementsattrs-if-larger': flag.integer('Leave out constants with more elements than this'),
  'mlir-elide-resource-strings-if-larger': flag.integer('Leave out resources with more characters than this'),
  'mlir-disable-threading': flag.boolean('No effect: passes run on one thread'),
  'show-dialects': flag.boolean('List the dialects'),
  'list-passes': flag.boolean('List the passes and their options'),
  'view-op-graph': flag.optionalString("Print that pass's Graphviz graph of the result, in place of its text", ''),
  ...instrumentFlags,
  'mlir-print-ir-tree-dir': flag.string('Print the IR before and after passes to files here', { valueName: 'folder' }),
  'mlir-pass-statistics': flag.boolean('Show what each pass counted, and how many ops it added and erased'),
  'mlir-pass-statistics-display': flag.choice('Show those by step, or merged by name', ['pipeline', 'list']),
  'mlir-generate-reproducer': flag.string('Write the input with its pipeline here', { valueName: 'file' }),
  ...watcherFlags,
};

export type OptFlags = FlagValues<typeof optFlags>;

/** With these, the output is not the whole of the IR. */
const LOSSY = [
  'verify-diagnostics',
  'view-op-graph',
  'elide-resource-data-from-bytecode',
  'mlir-print-skip-regions',
  'mlir-pretty-debuginfo',
  'mlir-elide-elementsattrs-if-larger',
  'mlir-elide-resource-strings-if-larger',
] as const;
const NOT_WITH_WEIGHTS = [...LOSSY, 'split-input-file', 'mlir-print-local-scope', 'no-implicit-module'] as const;

/** The files that the flags name for writing, once it is clear that they replace nothing that is needed. */
export function outputsOf(flags: OptFlags, input: string, io: Io): Record<string, string | undefined> {
  const isGiven = (name: keyof OptFlags): boolean => (flags[name] ?? false) !== false;
  const outputs = {
    '-o': flags.o ?? '-',
    '--weights': flags.weights,
    '--mlir-generate-reproducer': flags['mlir-generate-reproducer'],
    ...watcherOutputs(flags),
  };
  refuseOverwrites([], outputs, io);
  // The whole IR may replace the input.
  refuseOverwrites([input], LOSSY.some(isGiven) ? outputs : { ...outputs, '-o': undefined }, io);
  const rival = isGiven('weights') && NOT_WITH_WEIGHTS.find(isGiven);
  if (rival) throw new UserError(`give either --weights or --${rival}, not both`);
  return outputs;
}

export function printOptionsOf(flags: OptFlags): PrintOptions {
  const hexLimit = flags['mlir-print-elementsattrs-with-hex-if-larger'];
  return {
    generic: flags['mlir-print-op-generic'],
    debugInfo: flags['mlir-print-debuginfo'],
    prettyLocations: flags['mlir-pretty-debuginfo'],
    showUsers: flags['mlir-print-value-users'],
    localScope: flags['mlir-print-local-scope'],
    skipRegions: flags['mlir-print-skip-regions'],
    uniqueNames: flags['mlir-print-unique-ssa-ids'],
    namesFromLocations: flags['mlir-use-nameloc-as-prefix'],
    hexLimit: hexLimit === -1 ? Infinity : hexLimit,
    elementLimit: flags['mlir-elide-elementsattrs-if-larger'],
    resourceLimit: flags['mlir-elide-resource-strings-if-larger'],
  };
}

/** Gives the output for an op, as text or as bytecode. */
export async function encoderFor(flags: OptFlags): Promise<Encoder> {
  const [version, elideResources] = [flags['emit-bytecode-version'], flags['elide-resource-data-from-bytecode']];
  if (!flags['emit-bytecode']) {
    if (version !== undefined) throw new UserError('--emit-bytecode-version goes with --emit-bytecode');
    const options = printOptionsOf(flags);
    return (op) => printModule(op, options);
  }
  if (flags['view-op-graph'] !== undefined)
    throw new UserError('give either --emit-bytecode or --view-op-graph, not both');
  if (version !== undefined && version > LATEST_VERSION)
    throw new UserError(`--emit-bytecode-version takes 0 to ${LATEST_VERSION}, not ${version}`);
  const { writeBytecode } = await import('../../ir/bytecode/write.ts');
  return (op) => [writeBytecode(op, { version, elideResources })];
}

const HIDDEN: Readonly<Record<string, readonly Severity[]>> = { errors: ['warning', 'remark'], warnings: ['remark'] };

/** As much of a diagnostic as the flags ask for, which may be nothing. */
export function spellDiagnostic(found: Diagnostic, flags: OptFlags): string {
  if (HIDDEN[flags['mlir-diagnostic-verbosity-level'] ?? '']?.includes(found.severity)) return '';
  return formatDiagnostic(flags['mlir-disable-diagnostic-notes'] ? { ...found, notes: [] } : found);
}
