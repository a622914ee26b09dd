import { type ChildProcess, fork } from 'node:child_process';
import { on } from 'node:events';
import type { Io } from '../io.ts';
import { loadEverything } from '../loading.ts';
import { executablePath, type Terrace } from '../subcommand.ts';
import { type Job, type Result, runTest } from './run-test.ts';

/** The only argument of a `terrace lit` that is another one's worker. */
export const WORKER_FLAG = '--internal-worker';

/** A worker stops an outside program by itself, with a better report, so it gets a moment to do that. */
const GRACE_MILLISECONDS = 1000;
const LONGEST_TIMER = 2 ** 31 - 1;

/** The worker's side: runs the jobs that the parent sends, for as long as there is a parent. */
export async function serveJobs(io: Io, terrace: Terrace): Promise<number> {
  // Or the order in which patterns are registered would depend on the tests that came before.
  const jobs = on(process, 'message');
  await loadEverything();
  for await (const [job] of jobs) process.send?.(await runTest(job, io, terrace));
  return 0;
}

/** A process that runs many tests, one at a time. One that hangs or crashes costs a single test, and is replaced. */
class Worker {
  private child: ChildProcess | undefined;

  constructor(private readonly io: Io) {}

  run(job: Job): Promise<Result> {
    const { cwd, env } = this.io;
    this.child ??= fork(executablePath(), ['lit', WORKER_FLAG], {
      cwd,
      env,
      stdio: ['ignore', 'ignore', 'pipe', 'ipc'],
    });
    const { child } = this;
    return new Promise((resolve) => {
      let lastWords = '';
      const finish = (result: Result): void => {
        clearTimeout(timer);
        child.removeAllListeners('message').removeAllListeners('close').stderr?.removeAllListeners('data');
        resolve(result);
      };
      const abandon = (result: Result): void => {
        this.stop();
        finish(result);
      };
      const timer = setTimeout(
        () => abandon({ verdict: 'TIMEOUT', log: `stopped after ${job.timeoutSeconds} s` }),
        Math.min(LONGEST_TIMER, (job.timeoutSeconds * 1000 || Infinity) + GRACE_MILLISECONDS),
      );
      child.stderr?.on('data', (data) => {
        lastWords += data;
      });
      child.on('message', finish);
      child.on('close', (status, signal) =>
        abandon({
          verdict: 'FAIL',
          log: `${lastWords}the process that ran the test ended with ${signal ?? `status ${status}`}`,
        }),
      );
      child.send(job, (error) => error && abandon({ verdict: 'UNRESOLVED', log: error.message }));
    });
  }

  stop(): void {
    this.child?.kill('SIGKILL');
    this.child = undefined;
  }
}

/** Runs the jobs on `count` workers, and reports each result as it comes. */
export async function runJobs(
  jobs: readonly Job[],
  count: number,
  io: Io,
  report: (job: Job, result: Result) => void,
): Promise<void> {
  const queue = jobs.values();
  const drain = async (): Promise<void> => {
    const worker = new Worker(io);
    try {
      for (const job of queue) report(job, await worker.run(job));
    } finally {
      worker.stop();
    }
  };
  await Promise.all(Array.from({ length: Math.min(count, jobs.length) }, drain));
}
