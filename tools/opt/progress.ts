import type { Instrument } from '../../ir/index.ts';
import type { Io } from '../io.ts';

const QUIET_SECONDS = 2;

/** Once a command has taken a while, a terminal shows the running pass on a line that is wiped afterwards. */
export function showingProgress(io: Pick<Io, 'stderr' | 'stderrIsTerminal'>, now = Date.now): Instrument {
  const start = now();
  return (step, _, run) => {
    const seconds = (now() - start) / 1000;
    const isShown = seconds >= QUIET_SECONDS && io.stderrIsTerminal;
    // The cursor goes back to the start of the line, so that a diagnostic overwrites it.
    if (isShown) io.stderr(`\x1b[K${seconds.toFixed(0)} s: ${step.pass.name}\r`);
    try {
      run();
    } finally {
      if (isShown) io.stderr('\x1b[K');
    }
  };
}
