/** `--explain`: what the patterns of each pass made of the chosen ops, and why. */
import {
  diagnostic,
  dialectNameOf,
  dialects,
  didYouMean,
  formatDiagnostic,
  type Instrument,
  memo,
  type Operation,
  observePatterns,
  opDefs,
  type PatternObserver,
  type Rewriter,
} from '../../ir/index.ts';

/** One run of one pass. */
interface Trial {
  /** The lines to show for each op, by pattern. A pattern that is tried again replaces its earlier refusal. */
  readonly outcomes: Map<Operation, Map<string, string>>;
  hasNestedPasses: boolean;
}

export class Explainer implements PatternObserver {
  private readonly running: Trial[] = [];
  private readonly patternsSeen = new Set<string>();
  private readonly answered = new Set<string>();
  private hasRunPasses = false;

  /** A subject is the name of an op, a dialect or a pattern, a line number, or `all`. */
  constructor(
    private readonly subjects: readonly string[],
    private readonly write: (text: string) => void,
  ) {}

  private subjectsFor(op: Operation, pattern?: string): string[] {
    const names = ['all', op.name, dialectNameOf(op.name), pattern, op.loc.position?.line.toString()];
    return this.subjects.filter((subject) => names.includes(subject));
  }

  private record(op: Operation, pattern: string | undefined, key: string, outcome: string): void {
    const [trial, subjects] = [this.running.at(-1), this.subjectsFor(op, pattern)];
    if (pattern !== undefined) this.patternsSeen.add(pattern);
    if (!trial || subjects.length === 0) return;
    for (const subject of subjects) this.answered.add(subject);
    const outcomes = memo(trial.outcomes, op, () => new Map<string, string>());
    outcomes.delete(key);
    outcomes.set(key, outcome);
  }

  declined({ name }: { readonly name: string }, op: Operation, reason: string): void {
    this.record(op, name, name, `declined  ${name}: ${reason}`);
  }

  firing({ name }: { readonly name: string }, op: Operation, rewriter: Rewriter, rewrite: () => void): void {
    const built = [...new Set(rewriter.track(rewrite).map((each) => each.name))];
    const effect = `${op.isErased ? 'replaced the op' : 'kept the op'}${built.length > 0 ? `, built ${built.join(', ')}` : ''}`;
    this.record(op, name, `fired ${name}`, `fired     ${name}: ${effect}`);
  }

  decided({ name }: { readonly name: string }, op: Operation, lines: readonly string[]): void {
    this.record(op, name, name, lines.join('\n  '));
  }

  readonly instrument: Instrument = (step, root, run) => {
    const outer = this.running.at(-1);
    if (outer) outer.hasNestedPasses = true;
    this.hasRunPasses = true;
    const chosen: Operation[] = [];
    root.walk((op) => {
      if (this.subjectsFor(op).length > 0) chosen.push(op);
    });
    const trial: Trial = { outcomes: new Map(), hasNestedPasses: false };
    this.running.push(trial);
    try {
      if (outer) run();
      else observePatterns(this, run);
    } finally {
      for (const op of trial.hasNestedPasses ? [] : chosen) {
        if (op.isErased && ![...(trial.outcomes.get(op)?.keys() ?? [])].some((key) => key.startsWith('fired ')))
          this.record(
            op,
            undefined,
            '',
            'removed   by no pattern of its own: dead, merged, or rewritten with other ops',
          );
      }
      this.running.pop();
      this.show(step.pass.name, trial);
    }
  };

  private show(pass: string, { outcomes }: Trial): void {
    const lineOf = (op: Operation): number => op.loc.position?.line ?? 0;
    for (const [op, lines] of [...outcomes].sort(([a], [b]) => lineOf(a) - lineOf(b))) {
      const heading = formatDiagnostic(diagnostic('remark', op, `${pass} on '${op.name}'`));
      this.write(heading + [...lines.values()].map((line) => `  ${line}\n`).join(''));
    }
  }

  private whySilent(subject: string): string {
    if (!this.hasRunPasses) return 'no pass ran';
    if (subject === 'all') return 'the passes tried no pattern';
    if (/^\d+$/.test(subject)) return `the passes tried no pattern on an op from line ${subject}`;
    if (opDefs.has(subject) || dialects.has(subject)) return `the passes tried no pattern on any '${subject}' op`;
    const hint = didYouMean(subject, [...this.patternsSeen, ...opDefs.keys(), ...dialects.keys()]);
    return `'${subject}' is no op, and no pattern of that name was tried${hint || ': the passes do not hold it, or met no op that it starts from'}`;
  }

  /** Answers for the subjects that never came up. */
  finish(): void {
    for (const subject of this.subjects)
      if (!this.answered.has(subject)) this.write(`remark: nothing to explain: ${this.whySilent(subject)}\n`);
  }
}
