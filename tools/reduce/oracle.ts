/** Runs the user's command on candidates, and says whether they fail as the input does. */
import { spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { attempt, errorCode, INPUT_LIMIT, type Io, UserError } from '../io.ts';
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

/** The first error's message, less the place, names and numbers that change as the file shrinks. */
function firstError({ stderr }: Outcome): string {
  return (/error\b.*/i.exec(stderr)?.[0] ?? '').replace(/%[\w$.#-]+|\d+/g, '_');
}

export class Oracle {
  runs = 0;
  private readonly original: Outcome;
  private readonly verdicts = new Map<string, boolean>();

  /** Candidates are written to `scratchFile`. */
  constructor(
    private readonly test: FailureTest,
    input: string,
    private readonly scratchFile: string,
    private readonly io: Io,
  ) {
    this.original = this.run(input);
    if (this.original.ending === SUCCESS)
      throw new UserError('the command succeeds on the input, so there is no failure to keep');
    if (!this.isSameFailure(this.original))
      throw new UserError(`the command fails on the input, but does not print '${test.match}'`);
  }

  get failure(): string {
    const message = this.test.match ?? /error\b.*/i.exec(this.original.stderr)?.[0];
    return this.original.ending + (message ? `, ${message}` : '');
  }

  private run(text: string): Outcome {
    const { test, scratchFile, io } = this;
    this.runs++;
    attempt(`write '${scratchFile}'`, () => writeFileSync(scratchFile, text));
    const words = test.command.some((word) => word.includes('{}')) ? test.command : [...test.command, '{}'];
    const [name, ...rest] = words.map((word) => word.replaceAll('{}', () => scratchFile));
    const [program, ...args] = name === 'terrace' ? [process.execPath, executablePath(), ...rest] : [name, ...rest];
    const { error, status, signal, stdout, stderr } = spawnSync(program, args, {
      cwd: io.cwd,
      env: io.env,
      stdio: ['ignore', 'pipe', 'pipe'],
      encoding: 'utf8',
      timeout: test.seconds * 1000,
      killSignal: 'SIGKILL',
      maxBuffer: INPUT_LIMIT,
    });
    if (errorCode(error) === 'ETIMEDOUT') return { ending: `no end within ${test.seconds} s`, stdout, stderr };
    if (error && !signal)
      attempt(`run '${name}'`, () => {
        throw error;
      });
    return { ending: signal ?? `status ${status}`, stdout, stderr };
  }

  private isSameFailure(outcome: Outcome): boolean {
    const { match } = this.test;
    if (outcome.ending !== this.original.ending) return false;
    if (match === undefined) return firstError(outcome) === firstError(this.original);
    return outcome.stdout.includes(match) || outcome.stderr.includes(match);
  }

  stillFails(text: string): boolean {
    const verdict = this.verdicts.get(text) ?? this.isSameFailure(this.run(text));
    this.verdicts.set(text, verdict);
    return verdict;
  }
}
