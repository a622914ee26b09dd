import type { Instrument } from '../../ir/index.ts';
import type { Io } from '../io.ts';

const QUIET_SECONDS = 2;
/** Just reading this many characters takes about as long. */
const LONG_INPUT = 10_000_000;

/** Once a command has taken a while, a terminal shows the running step on a line that is wiped afterwards. */
export class Progress {
  private readonly start: number;
  private quietSeconds = QUIET_SECONDS;

  constructor(
    private readonly io: Pick<Io, 'stderr' | 'stderrIsTerminal'>,
    private readonly now = Date.now,
  ) {
    this.start = now();
  }

  /** Nothing can be shown in the middle of a step, so on a long input even the first is. */
  expectInput(length: number): void {
    if (length >= LONG_INPUT) this.quietSeconds = 0;
  }

  step<Result>(name: string, work: () => Result): Result {
    const seconds = (this.now() - this.start) / 1000;
    const isShown = seconds >= this.quietSeconds && this.io.stderrIsTerminal;
    // The cursor goes back to the start of the line, so that a diagnostic overwrites it.
    if (isShown) this.io.stderr(`\x1b[K${seconds.toFixed(0)} s: ${name}\r`);
    try {
      return work();
    } finally {
      if (isShown) this.io.stderr('\x1b[K');
    }
  }

  readonly instrument: Instrument = ({ pass }, _, run) => this.step(pass.name, run);
}
