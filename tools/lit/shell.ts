import { closeSync, existsSync, openSync, readdirSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { readBytes } from '../files.ts';
import { attempt, type Io, UserError, writeAll } from '../io.ts';
import { type Context, runProgram } from './programs.ts';
import { parseCommandLine, type Redirect, type SimpleCommand, type Word } from './shell-syntax.ts';

/** Collects output in memory. */
export class Capture {
  private readonly chunks: Uint8Array[] = [];

  readonly write = (data: string | Uint8Array): void => {
    this.chunks.push(Buffer.from(data));
  };

  bytes(): Buffer {
    return Buffer.concat(this.chunks);
  }
}

type Streams = Pick<Io, 'readStdin' | 'stdout' | 'stderr'>;

function readOnce(bytes: Uint8Array): () => Uint8Array {
  const unread = [bytes];
  return () => unread.pop() ?? new Uint8Array();
}

/** Runs the `RUN` lines of one test. The commands of a pipeline run one after the other, through memory. */
export class Shell {
  constructor(
    private readonly context: Context,
    private readonly expandWord: (word: string) => string,
  ) {}

  /** Returns the line's exit status. Output that is not redirected goes to `log`. */
  async run(line: string, log: Capture): Promise<number> {
    let status = 0;
    for (const { after, commands } of parseCommandLine(line)) {
      if (after === ';' || (after === '&&') === (status === 0)) status = await this.runPipeline(commands, log);
    }
    return status;
  }

  /** A pipeline fails if any of its commands does. */
  private async runPipeline(commands: readonly SimpleCommand[], log: Capture): Promise<number> {
    let status = 0;
    let input: Uint8Array = new Uint8Array();
    for (const command of commands) {
      const pipe = new Capture();
      const stdout = command === commands.at(-1) ? log.write : pipe.write;
      const result = await this.runCommand(command, { readStdin: readOnce(input), stdout, stderr: log.write });
      status ||= result;
      input = pipe.bytes();
    }
    return status;
  }

  private async runCommand({ words, redirects }: SimpleCommand, streams: Streams): Promise<number> {
    const { cwd, env } = this.context;
    const opened: number[] = [];
    try {
      let io: Io = { cwd, env, stderrIsTerminal: false, ...streams };
      for (const redirect of redirects) io = { ...io, ...this.redirect(redirect, io, opened) };
      return await runProgram(
        words.flatMap((word) => this.expand(word)),
        io,
        this.context,
      );
    } finally {
      for (const descriptor of opened) closeSync(descriptor);
    }
  }

  private redirect({ operator, target }: Redirect, io: Io, opened: number[]): Partial<Streams> {
    const path = this.expandWord(target);
    if (operator === '<') return { readStdin: readOnce(readBytes(path, io)) };
    let write: Io['stdout'];
    if (operator.endsWith('&')) {
      if (path !== '1' && path !== '2') throw new UserError(`expected 1 or 2 after '${operator}', found '${path}'`);
      write = path === '1' ? io.stdout : io.stderr;
    } else if (path === '/dev/null') {
      write = () => {};
    } else {
      const descriptor = attempt(`write '${path}'`, () =>
        openSync(resolve(io.cwd, path), operator.endsWith('>>') ? 'a' : 'w'),
      );
      opened.push(descriptor);
      write = (data) => writeAll(descriptor, data);
    }
    if (operator.startsWith('&')) return { stdout: write, stderr: write };
    return operator.startsWith('2') ? { stderr: write } : { stdout: write };
  }

  /** Wildcards work in the last part of a path. One that matches nothing stays as it is. */
  private expand({ text, isGlob }: Word): string[] {
    const path = this.expandWord(text);
    const folder = resolve(this.context.cwd, dirname(path));
    if (!isGlob || !existsSync(`${folder}/.`)) return [path];
    const source = basename(path).replace(/\W/g, (symbol) => ({ '*': '.*', '?': '.' })[symbol] ?? `\\${symbol}`);
    const pattern = new RegExp(`^(?!\\.)${source}$`);
    const names = attempt(`list '${folder}'`, () => readdirSync(folder)).filter((name) => pattern.test(name));
    return names.length > 0 ? names.sort().map((name) => join(dirname(path), name)) : [path];
  }
}
