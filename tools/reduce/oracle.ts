/** Runs the user's command on candidates, and says whether they fail as the input does. */
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { attempt, type Io, UserError } from '../io.ts';
import { LAUNCHER, LONGEST_TIMER, startGroup } from '../processes.ts';
import { executablePath } from '../subcommand.ts';

export interface FailureTest {
  /** `{}` stands for the file, which otherwise comes last. */
  readonly command: readonly string[];
  /** Text that the command must print. Without it, the first error must stay the same. */
  readonly match?: string;
  readonly seconds: number;
}

interface Outcome {
  readonly ending: string;
  readonly stdout: string;
  readonly stderr: string;
}

const SUCCESS = 'status 0';
/** A shell's status for a program that is not there. */
const NOT_FOUND = 127;
const LONGEST_OUTPUT = 100_000_000;

/** The first error's message, less the place, names and numbers that change as the file shrinks. */
function firstError({ stderr }: Outcome): string {
  return (/error\b.*/i.exec(stderr)?.[0] ?? '').replace(/%[\w$.#-]+|\d+/g, '_');
}

/** Runs the command on a text, which it writes to `file`. What the command has started ends with it. */
async function tryOn(text: string, { command, seconds }: FailureTest, file: string, io: Io): Promise<Outcome> {
  attempt(`write '${file}'`, () => writeFileSync(file, text));
  const words = command.some((word) => word.includes('{}')) ? command : [...command, '{}'];
  const [name, ...rest] = words.map((word) => word.replaceAll('{}', () => file));
  const program = name === 'terrace' ? [process.execPath, executablePath()] : [name];
  const { leader, end } = startGroup([...program, ...rest], io, ['ignore', 'pipe', 'pipe', 'ignore']);
  const printed = { stdout: '', stderr: '' };
  for (const stream of ['stdout', 'stderr'] as const)
    leader[stream]?.setEncoding('utf8').on('data', (data: string) => {
      if (printed[stream].length < LONGEST_OUTPUT) printed[stream] += data;
    });
  let isLate = false;
  const stop = (): void => {
    isLate = leader.exitCode === null && leader.signalCode === null;
    end();
    // A process that has left the group may still hold the pipes.
    for (const stream of leader.stdio) stream?.destroy();
  };
  const timer = setTimeout(stop, Math.min(seconds * 1000, LONGEST_TIMER));
  try {
    const [status, signal] = await once(leader, 'close');
    if (printed.stderr.startsWith(`${LAUNCHER}:`))
      throw new UserError(
        `cannot run '${name}': ${status === NOT_FOUND ? 'no such file or folder' : 'permission denied'}`,
      );
    return { ending: isLate ? `no end within ${seconds} s` : (signal ?? `status ${status}`), ...printed };
  } catch (error) {
    return attempt(`run '${name}'`, () => {
      throw error;
    });
  } finally {
    clearTimeout(timer);
  }
}

export class Oracle {
  private readonly verdicts = new Map<string, boolean>();

  private constructor(
    private readonly test: FailureTest,
    private readonly run: (text: string) => Promise<Outcome>,
    private readonly original: Outcome,
  ) {}

  /** Candidates are written to `scratchFile`. */
  static async start(test: FailureTest, input: string, scratchFile: string, io: Io): Promise<Oracle> {
    const run = (text: string): Promise<Outcome> => tryOn(text, test, scratchFile, io);
    const oracle = new Oracle(test, run, await run(input));
    if (oracle.original.ending === SUCCESS)
      throw new UserError('the command succeeds on the input, so there is no failure to keep');
    if (!oracle.isSameFailure(oracle.original))
      throw new UserError(`the command fails on the input, but does not print '${test.match}'`);
    return oracle;
  }

  get runs(): number {
    return this.verdicts.size + 1;
  }

  get failure(): string {
    const message = this.test.match ?? /error\b.*/i.exec(this.original.stderr)?.[0];
    return this.original.ending + (message ? `, ${message}` : '');
  }

  private isSameFailure(outcome: Outcome): boolean {
    const { match } = this.test;
    if (outcome.ending !== this.original.ending) return false;
    if (match === undefined) return firstError(outcome) === firstError(this.original);
    return outcome.stdout.includes(match) || outcome.stderr.includes(match);
  }

  async stillFails(text: string): Promise<boolean> {
    const verdict = this.verdicts.get(text) ?? this.isSameFailure(await this.run(text));
    this.verdicts.set(text, verdict);
    return verdict;
  }
}
