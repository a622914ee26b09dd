import { on } from 'node:events';
import type { Io } from '../io.ts';
import { loadEverything } from '../loading.ts';
import { LONGEST_TIMER, type ProcessGroup, startGroup } from '../processes.ts';
import { executablePath, type Terrace } from '../subcommand.ts';
import { type Job, type Result, runTest } from './run-test.ts';

/** The only argument of a `terrace lit` that is another one's worker. */
export const WORKER_FLAG = '--internal-worker';

/** A worker stops an outside program by itself, with a better report, so it gets a moment to do that. */
const GRACE_MILLISECONDS = 1000;
/** A test's time counts from this message, since a new worker on a busy machine may take seconds to load. */
const STARTED = 'started';

/** The worker's side: runs the jobs that the parent sends, for as long as there is a parent. */
export async function serveJobs(io: Io, terrace: Terrace): Promise<number> {
  // Or the order in which patterns are registered would depend on the tests that came before.
  const jobs = on(process, 'message');
  await loadEverything();
  for await (const [job] of jobs) {
    process.send?.(STARTED);
    process.send?.(await runTest(job, io, terrace));
  }
  return 0;
}

/** A process that runs many tests, one at a time. One that hangs or crashes costs a single test, and is replaced. */
class Worker {
  private group: ProcessGroup | undefined;

  constructor(private readonly io: Io) {}

  run(job: Job): Promise<Result> {
    const command = [process.execPath, ...process.execArgv, executablePath(), 'lit', WORKER_FLAG];
    this.group ??= startGroup(command, this.io, ['ignore', 'ignore', 'pipe', 'ipc']);
    const child = this.group.leader;
    return new Promise((resolve) => {
      let lastWords = '';
      let timer: NodeJS.Timeout | undefined;
      const finish = (result: Result): void => {
        clearTimeout(timer);
        child.removeAllListeners('message').removeAllListeners('close').stderr?.removeAllListeners('data');
        resolve(result);
      };
      const abandon = (result: Result): void => {
        this.stop();
        finish(result);
      };
      const giveUp = (): void => abandon({ verdict: 'TIMEOUT', log: `stopped after ${job.timeoutSeconds} s` });
      const patience = Math.min(LONGEST_TIMER, (job.timeoutSeconds * 1000 || Infinity) + GRACE_MILLISECONDS);
      child.stderr?.on('data', (data) => {
        lastWords += data;
      });
      child.on('message', (message: Result | typeof STARTED) => {
        if (message === STARTED) timer = setTimeout(giveUp, patience);
        // A program that ran out of time may have started others, which only go with the group.
        else if (message.verdict === 'TIMEOUT') abandon(message);
        else finish(message);
      });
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
    this.group?.end();
    this.group = undefined;
  }
}

/** Runs the jobs on `count` workers, and reports each result as it comes. It gives up once nobody reads the reports. */
export async function runJobs(
  jobs: readonly Job[],
  count: number,
  io: Io,
  report: (job: Job, result: Result) => void,
): Promise<void> {
  const queue = jobs.values();
  const workers = Array.from({ length: Math.min(count, jobs.length) }, () => new Worker(io));
  const stopAll = (): void => {
    for (const worker of workers) worker.stop();
  };
  const drain = async (worker: Worker): Promise<void> => {
    for (const job of queue) {
      report(job, await worker.run(job));
      if (io.isClosed?.('stdout')) return stopAll();
    }
    worker.stop();
  };
  await Promise.all(workers.map(drain)).finally(stopAll);
}
