import { dirname } from 'node:path';
import { readSource } from '../files.ts';
import { type Io, UserError } from '../io.ts';
import type { Terrace } from '../subcommand.ts';
import { type HasFeature, holds } from './conditions.ts';
import { describesMachine, hasFeature, toolsAreRequired } from './features.ts';
import { Timeout } from './outside.ts';
import { parseScript, type Script } from './script.ts';
import { Capture, Shell } from './shell.ts';
import { expandPaths, Substitutions } from './substitutions.ts';
import type { Test } from './suite.ts';

export type Verdict = 'PASS' | 'XFAIL' | 'UNSUPPORTED' | 'FAIL' | 'XPASS' | 'TIMEOUT' | 'UNRESOLVED';

export interface Result {
  readonly verdict: Verdict;
  /** The commands and their output, or the reason why there are none. */
  readonly log: string;
}

export interface Job {
  readonly test: Test;
  /** The folder for `%t`. */
  readonly scratch: string;
  /** 0 for no limit. */
  readonly timeoutSeconds: number;
}

const LONGEST_OUTPUT = 20_000;

function shortened(output: string): string {
  if (output.length <= LONGEST_OUTPUT) return output;
  return `${output.slice(0, LONGEST_OUTPUT / 2)}\n[...]\n${output.slice(-LONGEST_OUTPUT / 2)}`;
}

/** The result of a test that is not to be run on this machine. */
function skipResult({ conditions }: Script, has: HasFeature, env: Io['env']): Result | undefined {
  const excluding = conditions.UNSUPPORTED.find((condition) => holds(condition, has));
  if (excluding) return { verdict: 'UNSUPPORTED', log: `does not run with ${excluding}` };
  const unmet = conditions.REQUIRES.filter((condition) => !holds(condition, has));
  if (unmet.length === 0) return undefined;
  const log = `requires ${unmet.join(', ')}`;
  const lacksOnlyTools = unmet.every((condition) => holds(condition, (name) => has(name) || !describesMachine(name)));
  if (lacksOnlyTools && toolsAreRequired(env))
    return { verdict: 'FAIL', log: `${log}, and TERRACE_REQUIRE_TOOLS is set` };
  return { verdict: 'UNSUPPORTED', log };
}

async function runSteps(
  { steps }: Script,
  job: Job,
  has: HasFeature,
  env: Io['env'],
  terrace: Terrace,
): Promise<Result> {
  const { test, scratch, timeoutSeconds } = job;
  const deadline = performance.now() + (timeoutSeconds * 1000 || Infinity);
  const expandWord = (word: string): string => expandPaths(word, test.path, scratch);
  const { optFlags } = test.config;
  const shell = new Shell({ terrace, optFlags, cwd: dirname(test.path), env, deadline, scratch }, expandWord);
  const substitutions = new Substitutions(test.config.substitutions, has);
  let log = '';
  for (const step of steps) {
    const output = new Capture();
    const failure = (verdict: Verdict, reason: string): Result => ({
      verdict,
      log: `${log}${shortened(output.bytes().toString())}${test.name}:${step.line}: ${reason}`,
    });
    try {
      if (step.keyword !== 'RUN') {
        substitutions.define(step);
        continue;
      }
      const command = substitutions.expand(step.text);
      log += `$ ${expandWord(command)}\n`;
      const status = await shell.run(command, output);
      if (status !== 0) return failure('FAIL', `the command exited with status ${status}`);
      log += shortened(output.bytes().toString());
    } catch (error) {
      if (error instanceof Timeout) return failure('TIMEOUT', `stopped after ${timeoutSeconds} s`);
      if (error instanceof UserError) return failure('UNRESOLVED', error.message);
      throw error;
    }
  }
  return { verdict: 'PASS', log };
}

/** Runs one test. A test that is itself malformed is `UNRESOLVED`, which `XFAIL` does not excuse. */
export async function runTest(job: Job, io: Io, terrace: Terrace): Promise<Result> {
  const { path, config } = job.test;
  const env = { ...io.env, ...config.environment };
  const has: HasFeature = (name) => hasFeature(name, config.features, env);
  try {
    const script = parseScript(readSource(path, io).text);
    const skipped = skipResult(script, has, env);
    if (skipped) return skipped;
    const shouldFail = script.conditions.XFAIL.some((condition) => condition === '*' || holds(condition, has));
    const { verdict, log } = await runSteps(script, job, has, env, terrace);
    if (shouldFail && verdict === 'PASS')
      return { verdict: 'XPASS', log: `${log}the test passes, but is marked XFAIL` };
    return { verdict: shouldFail && verdict === 'FAIL' ? 'XFAIL' : verdict, log };
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    return { verdict: 'UNRESOLVED', log: error.message };
  }
}
