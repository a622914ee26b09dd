// usage: node scripts/test.mjs
// Runs the vitest tests and the lit tests on a finished build, and ends with one line that counts both.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const root = fileURLToPath(new URL('..', import.meta.url));

/** Runs a Node script, showing its output as it comes. */
async function node(args) {
  const child = spawn(process.execPath, args, { cwd: root, stdio: ['ignore', 'pipe', 'inherit'] });
  let output = '';
  child.stdout.on('data', (data) => {
    output += data;
    process.stdout.write(data);
  });
  const [status] = await once(child, 'close');
  return { status, output };
}

/** A runner that fails outside any test, as on a file that does not load, counts as one failure. */
function tally(status, passed = 0, failed = 0, skipped = 0) {
  return { passed: Number(passed), failed: Math.max(Number(failed), status === 0 ? 0 : 1), skipped: Number(skipped) };
}

async function vitest() {
  const folder = mkdtempSync(join(tmpdir(), 'terrace-test-'));
  const file = join(folder, 'report.json');
  const reporters = ['--reporter=default', '--reporter=json', `--outputFile.json=${file}`];
  const { status } = await node(['node_modules/vitest/vitest.mjs', 'run', ...reporters]);
  const report = existsSync(file) ? JSON.parse(readFileSync(file, 'utf8')) : {};
  rmSync(folder, { recursive: true });
  return tally(status, report.numPassedTests, report.numFailedTests, report.numPendingTests);
}

async function lit() {
  const { status, output } = await node(['dist/terrace.cjs', 'lit', 'lit-tests']);
  const [, ...counts] = /(\d+) passed, (\d+) failed(?:, (\d+) skipped)?\n$/.exec(output) ?? [];
  return tally(status, ...counts);
}

const tallies = [await vitest(), await lit()];
const total = (kind) => tallies.reduce((sum, counts) => sum + counts[kind], 0);
console.log(`\nvitest and lit together${total('skipped') ? ` (${total('skipped')} skipped)` : ''}:`);
console.log(`${total('passed')} passed, ${total('failed')} failed`);
process.exitCode = total('failed') === 0 ? 0 : 1;
