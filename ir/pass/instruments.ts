import type { Operation } from '../graph/operation.ts';
import { type PrintOptions, printOp } from '../text/printer.ts';
import type { Instrument } from './manager.ts';

export interface IrPrinting {
  /** Both take the name of a pass. */
  before(pass: string): boolean;
  after(pass: string): boolean;
  /** Prints after a pass only if the IR differs. */
  readonly onlyChanges?: boolean;
  readonly options?: PrintOptions;
  write(text: string): void;
}

export function printingIr({ before, after, onlyChanges, options, write }: IrPrinting): Instrument {
  const show = (when: string, pass: string, text: string): void =>
    write(`// -----// IR Dump ${when} ${pass} //----- //\n${text.trimEnd()}\n\n`);
  const print = (op: Operation): string => printOp(op, options);
  return ({ pass: { name } }, op, run) => {
    const earlier = before(name) || (onlyChanges && after(name)) ? print(op) : '';
    if (before(name)) show('Before', name, earlier);
    run();
    const later = after(name) ? print(op) : undefined;
    if (later !== undefined && !(onlyChanges && later === earlier)) show('After', name, later);
  };
}

/** Adds up wall time by name, nesting as the measured work does. */
export class Timer {
  private readonly parts = new Map<string, Timer>();
  private seconds = 0;
  private running: Timer = this;

  measure<Result>(name: string, work: () => Result): Result {
    const outer = this.running;
    const part = outer.parts.get(name) ?? new Timer();
    outer.parts.set(name, part);
    this.running = part;
    // Node loads `performance` on first use, which would cost every run more than a short pass takes.
    const start = Date.now();
    try {
      return work();
    } finally {
      part.seconds += (Date.now() - start) / 1000;
      this.running = outer;
    }
  }

  get instrument(): Instrument {
    return (step, _, run) => this.measure(step.pass.name, run);
  }

  report(): string {
    const total = [...this.parts.values()].reduce((sum, part) => sum + part.seconds, 0);
    const row = (name: string, seconds: number): string =>
      `${seconds.toFixed(3).padStart(9)} s ${((100 * seconds) / (total || 1)).toFixed(1).padStart(5)}%  ${name}\n`;
    const rows = (timer: Timer, indent: string): string =>
      [...timer.parts].map(([name, part]) => row(indent + name, part.seconds) + rows(part, `${indent}  `)).join('');
    return `Wall time\n${rows(this, '')}${row('total', total)}`;
  }
}
