/** Child processes that cannot outlive the command, nor can anything that they start. */
import { type ChildProcess, type IOType, spawn } from 'node:child_process';
import type { Io } from './io.ts';

/** In milliseconds. Node takes a longer delay for none. */
export const LONGEST_TIMER = 2 ** 31 - 1;

export interface ProcessGroup {
  readonly leader: ChildProcess;
  /** Kills the leader and all that it has started. The leader's own end does that too. */
  end(): void;
}

/** How the shell's message starts when it cannot run the program. */
export const LAUNCHER = 'terrace-launcher';

/**
 * Leaves a guard in the group, and becomes the program. The guard waits on descriptor 4, a pipe that closes however this
 * process ends. A signal handler would miss SIGKILL, and would wait for as long as the event loop is busy.
 */
const LAUNCH = `( (trap '' INT TERM HUP; read -r _ <&4; kill -s KILL 0) >/dev/null 2>&1 3<&- & ); exec "$@" 4<&-`;

/** `streams` are the program's descriptors 0 to 3. */
export function startGroup(
  [program, ...args]: readonly string[],
  { cwd, env }: Io,
  streams: readonly [IOType, IOType, IOType, 'ipc' | 'ignore'],
): ProcessGroup {
  const hasGroups = process.platform !== 'win32';
  const leader = hasGroups
    ? spawn('/bin/sh', ['-c', LAUNCH, LAUNCHER, program, ...args], {
        cwd,
        env,
        stdio: [...streams, 'pipe'],
        detached: true,
      })
    : spawn(program, args, { cwd, env, stdio: [...streams] });
  let hasEnded = false;
  const end = (): void => {
    if (hasEnded || leader.pid === undefined) return;
    hasEnded = true;
    try {
      process.kill(hasGroups ? -leader.pid : leader.pid, 'SIGKILL');
    } catch {
      // Nothing is left to kill.
    }
  };
  return { leader: leader.on('exit', end), end };
}
