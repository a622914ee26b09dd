import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, readdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { text } from 'node:stream/consumers';
import { expect, test } from 'vitest';
import { main, subcommands } from '../../tools/main.ts';
import { executable, folderWith, memoryIo, spawnTerrace, terrace } from '../support/commands.ts';

test.each([...subcommands.keys()])('%s is listed and has help', async (name) => {
  expect((await terrace(['--help'])).stdout).toContain(`  ${name} `);
  expect(await terrace([name, '--help'])).toMatchObject({
    status: 0,
    stdout: expect.stringContaining(`terrace ${name}`),
  });
});

test('a misspelt command gets a suggestion', async () => {
  expect(await terrace(['filechek'])).toEqual({
    status: 1,
    stdout: '',
    stderr: "terrace: error: unknown command 'filechek'; did you mean 'filecheck'?\n",
  });
});

test.each([
  ['', /^terrace: internal error: TypeError: broken .*\n$/],
  ['1', /broken\n +at /],
])('an internal error with TERRACE_DEBUG=%s', async (TERRACE_DEBUG, message) => {
  const { io, written } = memoryIo({ env: { TERRACE_DEBUG } });
  const stdout = () => {
    throw new TypeError('broken');
  };
  expect(await main(['--version'], { ...io, stdout })).toBe(70);
  expect(written().stderr).toMatch(message);
});

/** Starts a command that copies a megabyte to standard error. */
function startLongDump() {
  const cwd = folderWith({ checks: 'CHECK: line', input: `${'line\n'.repeat(100_000)}last\n` });
  return spawn(process.execPath, [executable, 'filecheck', 'checks', '--input-file=input', '--dump-input=always'], {
    cwd,
  });
}

test('long output arrives whole', async () => {
  expect((await text(startLongDump().stderr)).slice(-14)).toBe('100001 | last\n');
});

test('a closed pipe ends quietly', async () => {
  const child = startLongDump();
  child.stderr.destroy();
  expect(await once(child, 'close')).toEqual([0, null]);
});

test('a damaged code cache is ignored', async () => {
  const dist = folderWith();
  cpSync(dirname(executable), dist, { recursive: true });
  for (const name of readdirSync(join(dist, 'command')).filter((file) => file.endsWith('.cjs')))
    writeFileSync(join(dist, 'command', `${name}.cache`), 'not a cache');
  expect(await text(spawn(process.execPath, [join(dist, 'terrace.cjs'), 'absent']).stderr)).toContain(
    'unknown command',
  );
});

test('a huge input, which gets a thread of its own, keeps its messages and exit status', () => {
  const cwd = folderWith({ checks: 'GOOD: last\nBAD: absent', input: `${'x'.repeat(30_000_000)}\nlast\n` });
  const check = (prefix: string) =>
    spawnTerrace(['filecheck', 'checks', '--input-file', 'input', '--check-prefix', prefix], { cwd });
  expect(check('GOOD')).toMatchObject({ status: 0, stderr: '' });
  expect(check('BAD')).toMatchObject({ status: 1, stderr: expect.stringContaining('BAD: no match') });
});
