/** `--report`: records each pass as it runs, and writes the page. */
import {
  DiagnosticError,
  type Instrument,
  Module,
  type ModuleOp,
  type Operation,
  observePatterns,
  type PatternObserver,
  symbolNameOf,
} from '../../ir/index.ts';
import { exportLlvmIr } from '../../runtime/llvm/export/index.ts';
import { emitAssembly, NativeError, whyNoLLVM } from '../../runtime/llvm/index.ts';
import { writeOutput } from '../files.ts';
import type { Io } from '../io.ts';
import type { Job } from '../opt/watchers.ts';
import { diffListings, type Line, listingOf } from './listing.ts';
import { renderPage, type Section } from './page.ts';

const sameText = (a: readonly Line[], b: readonly Line[]): boolean =>
  a.length === b.length && a.every(({ text }, i) => text === b[i].text);

function plainSection(title: string, text: string): Section {
  const lines = text.trimEnd().split('\n');
  return { title, depth: 0, lines: lines.map((line) => ({ text: line, origin: 0, change: ' ' })) };
}

function isLowered(op: Operation): op is ModuleOp {
  const isOther = (inner: Operation): 'stop' | undefined =>
    inner === op || inner.def.dialect?.name === 'llvm' ? undefined : 'stop';
  return op.is(Module) && !op.parentOp && op.walkTopDown(isOther);
}

export class Reporter implements PatternObserver {
  private readonly sections: Section[] = [];
  private readonly running: Map<string, number>[] = [];
  /** The milliseconds spent on the report itself, which the passes around are not charged for. */
  private overhead = 0;
  private sectionsWritten = -1;

  constructor(
    private readonly path: string,
    private readonly job: Job,
    private readonly io: Io,
  ) {}

  firing({ name }: { readonly name: string }, _op: Operation, _rewriter: unknown, rewrite: () => void): void {
    for (const fired of this.running) fired.set(name, (fired.get(name) ?? 0) + 1);
    rewrite();
  }

  private offTheClock<Result>(work: () => Result): Result {
    const start = performance.now();
    const result = work();
    this.overhead += performance.now() - start;
    return result;
  }

  readonly instrument: Instrument = (step, op, run) => {
    const file = this.job.source.name;
    const before = this.offTheClock(() => listingOf(op, file));
    const symbol = symbolNameOf(op);
    const section: Section = {
      title: step.pass.name + (symbol === undefined ? '' : ` @${symbol}`),
      detail: step.text,
      depth: this.running.length,
      lines: before.map((line) => ({ ...line, change: ' ' })),
    };
    const fired = new Map<string, number>();
    this.sections.push(section);
    this.running.push(fired);
    const start = performance.now() - this.overhead;
    try {
      if (section.depth > 0) run();
      else observePatterns(this, run);
    } catch (error) {
      section.error = error instanceof DiagnosticError ? error.message : String(error);
      throw error;
    } finally {
      section.milliseconds = performance.now() - this.overhead - start;
      section.patterns = [...fired].sort(([, a], [, b]) => b - a);
      this.running.pop();
    }
    this.offTheClock(() => {
      const after = listingOf(op, file);
      section.isUnchanged = sameText(before, after);
      section.lines = diffListings(before, after);
    });
    // The program may be run next, and may never return.
    if (section.depth === 0 && isLowered(op)) this.write(this.codeSections(op));
  };

  private codeSections(module: ModuleOp): Section[] {
    const sections: Section[] = [];
    const failure = (error: string): Section[] => [...sections, { title: 'Assembly', depth: 0, lines: [], error }];
    try {
      const llvmIr = exportLlvmIr(module);
      sections.push(plainSection('LLVM IR', llvmIr));
      const obstacle = whyNoLLVM();
      if (obstacle) return failure(obstacle);
      return [...sections, plainSection('Assembly', emitAssembly(llvmIr, this.job.code))];
    } catch (error) {
      if (error instanceof DiagnosticError || error instanceof NativeError) return failure(error.message);
      throw error;
    }
  }

  private write(code: readonly Section[]): void {
    const { name, text } = this.job.source;
    this.sectionsWritten = this.sections.length;
    writeOutput(this.path, renderPage(name, text, [...this.sections, ...code]), this.io);
  }

  finish(): void {
    if (this.sectionsWritten < this.sections.length) this.write([]);
  }
}
