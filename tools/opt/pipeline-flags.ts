import { onDemand } from '../../ir/define/on-demand.ts';
import { type Diagnostic, formatDiagnostic } from '../../ir/diagnostics.ts';
import { Source } from '../../ir/location.ts';
import { printingIr, type Timer } from '../../ir/pass/instruments.ts';
import type { Instrument } from '../../ir/pass/manager.ts';
import { optionFlag } from '../../ir/pass/options.ts';
import { passAliases, passes, type Step } from '../../ir/pass/pass.ts';
import { isPassName, parsePipeline, stepsNamed } from '../../ir/pass/pipeline.ts';
import type { PrintOptions } from '../../ir/text/printer.ts';

import { sourcesAt } from '../files.ts';
import { type FlagValues, flag, helpTable, type OtherFlags } from '../flags.ts';
import { type Io, UserError } from '../io.ts';
import { Progress } from './progress.ts';

/** The flags that watch a pipeline, for every command that runs one. */
export const instrumentFlags = {
  'mlir-print-ir-before': flag.list('Print the IR before these passes', { commas: true, valueName: 'passes' }),
  'mlir-print-ir-after': flag.list('Print the IR after these passes', { commas: true, valueName: 'passes' }),
  'mlir-print-ir-before-all': flag.boolean('Print the IR before each pass'),
  'mlir-print-ir-after-all': flag.boolean('Print the IR after each pass'),
  'mlir-print-ir-after-change': flag.boolean('Print after a pass only if it changed the IR'),
  'check-patterns': flag.boolean('Fail when a pattern breaks the rules of rewriting; slow, for tests'),
  'check-semantics': flag.optionalString(
    'Run functions before and after each pass, and fail on a difference; or =quiet, =off',
    'on',
  ),
  'mlir-timing': flag.boolean('Show where the time went'),
};

async function semanticChecks(mode: string | undefined, io: Io): Promise<Instrument[]> {
  if (mode === undefined || mode === 'off') return [];
  if (mode !== 'on' && mode !== 'quiet') throw new UserError(`--check-semantics takes on, quiet or off, not '${mode}'`);
  const unchecked = (remark: Diagnostic): void => {
    if (mode === 'on') io.stderr(formatDiagnostic(remark));
  };
  const readSources = (path: string): Source[] => sourcesAt(path, io).map((file) => new Source(file.name, file.text));
  onDemand.everything();
  const { checkSemantics } = await import('../../runtime/checking/check-semantics.ts');
  return [checkSemantics({ unchecked, readSources })];
}

async function patternChecks(): Promise<Instrument> {
  const { checkPatterns } = await import('../../ir/rewrite/check-patterns.ts');
  return (_step, _op, run) => checkPatterns(run);
}

export async function instrumentsFor(
  flags: FlagValues<typeof instrumentFlags>,
  timer: Timer,
  io: Io,
  options?: PrintOptions,
  progress = new Progress(io),
): Promise<Instrument[]> {
  const selects = (all: boolean, names: readonly string[]): ((pass: string) => boolean) => {
    const chosen = names.flatMap((name) => stepsNamed(name)).map((step) => ('pass' in step ? step.pass.name : ''));
    return (pass) => all || chosen.includes(pass);
  };
  const printing = printingIr({
    before: selects(flags['mlir-print-ir-before-all'], flags['mlir-print-ir-before']),
    after: selects(flags['mlir-print-ir-after-all'], flags['mlir-print-ir-after']),
    onlyChanges: flags['mlir-print-ir-after-change'],
    options,
    write: (text) => io.stderr(text),
  });

  return [
    ...(await semanticChecks(flags['check-semantics'], io)),
    printing,
    progress.instrument,
    ...(flags['mlir-timing'] ? [timer.instrument] : []),
    ...(flags['check-patterns'] ? [await patternChecks()] : []),
  ];
}

function passHelp(): string {
  onDemand.everything();
  const rows = [...passes.values()]
    .sort((a, b) => (a.name < b.name ? -1 : 1))
    .flatMap(({ name, spec }): [string, string][] => [
      [`--${name}`, spec.summary],
      ...Object.entries(spec.options ?? {}).map(([key, { help, initial, spell }]): [string, string] => [
        `    ${optionFlag(key)}=${initial === undefined ? '<value>' : (spell?.(initial) ?? initial)}`,
        help,
      ]),
    ]);
  return `Passes run in the order given. Options follow as --pass='a=1 b=2'; the defaults are shown.\n${helpTable(rows)}`;
}

/** Makes each pass a flag, and collects them in `steps`. */
export function passFlags(steps: Step[]): OtherFlags {
  return {
    take(name, value) {
      if (isPassName(name)) steps.push(...stepsNamed(name, value));
      return isPassName(name);
    },
    names: () => [...passes.keys(), ...passAliases.keys()],
    help: passHelp,
  };
}

/** The steps of `--pass-pipeline`, which starts with the op that it is for. */
export function pipelineSteps(text: string): readonly Step[] {
  const steps = parsePipeline(text);
  const [root] = steps;
  if (steps.length === 1 && 'anchor' in root && (root.anchor === 'builtin.module' || root.anchor === 'any'))
    return root.steps;
  throw new UserError(`--pass-pipeline must start from the module: builtin.module(${text})`);
}
