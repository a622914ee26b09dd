import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { describe, expect, test } from 'vitest';
import { executable, folderWith, terrace } from '../support/commands.ts';

const GOOD = 'func.func private @f()\n';
const PRINTED = 'module {\n  func.func private @f()\n}\n\n';
const BAD = 'func.func @f() { arith.addj }\n';

describe('-o', () => {
  test('may name the input', async () => {
    const cwd = folderWith({ 'a.mlir': GOOD });
    expect(await terrace(['opt', 'a.mlir', '-o', 'a.mlir'], { cwd })).toEqual({ status: 0, stdout: '', stderr: '' });
    expect(readFileSync(join(cwd, 'a.mlir'), 'utf8')).toBe(PRINTED);
  });

  test.each([
    ['the input is invalid', BAD, []],
    ['one part is invalid', `${GOOD}// -----\n${BAD}`, ['--split-input-file']],
    ['a pass fails', GOOD, ['--transform-interpreter']],
    ['a pass is unknown', GOOD, ['--no-such-pass']],
    ['an expected error does not come', `// expected-error@+1 {{no}}\n${GOOD}`, ['--verify-diagnostics']],
  ])('changes and creates nothing if %s', async (_, input, flags) => {
    const cwd = folderWith({ 'a.mlir': input });
    for (const output of ['a.mlir', 'new.mlir'])
      expect((await terrace(['opt', 'a.mlir', '-o', output, ...flags], { cwd })).status).toBe(1);
    expect(readdirSync(cwd)).toEqual(['a.mlir']);
    expect(readFileSync(join(cwd, 'a.mlir'), 'utf8')).toBe(input);
  });
});

test('a reader that leaves early ends the output quietly', async () => {
  const cwd = folderWith({ 'a.mlir': `module attributes {x.long = "${'x'.repeat(1_000_000)}"} {}` });
  const child = spawn(process.execPath, [executable, 'opt', 'a.mlir'], { cwd });
  child.stdout.once('data', () => child.stdout.destroy());
  expect(await Promise.all([text(child.stderr), once(child, 'close')])).toEqual(['', [0, null]]);
});

test('--show-dialects lists the dialects in order', async () => {
  expect((await terrace(['opt', '--show-dialects'])).stdout).toMatch(/^Available Dialects: affine,arith,.*,vector\n$/);
});

describe('--verify-diagnostics', () => {
  const check = (input: string, flag = '--verify-diagnostics') => terrace(['opt', flag], { input });

  test.each([
    `${BAD.trim()} // expected-error {{arith.addj}}`,
    `// expected-error@+1 {{arith.addj}}\n${BAD}`,
    `${BAD}// expected-error @-1 {{arith.addj}}`,
    `// expected-error @below {{arith.addj}}\n${BAD}`,
    `${BAD}// expected-error @above {{arith.addj}}`,
    `// expected-error-re @below {{'arith.{{[a-z]+}}'}}\n${BAD}`,
    `// expected-note @below {{}}\n${GOOD}// expected-error @below {{@f}}\n${GOOD}`,
  ])('accepts %j', async (input) => {
    expect(await check(input)).toMatchObject({ status: 0, stderr: '' });
  });

  test.each([
    [BAD, 'this error was not expected'],
    [`// expected-error @+2 {{arith.addj}}\n${BAD}`, 'did not come'],
    [`// expected-warning @+1 {{arith.addj}}\n${BAD}`, 'the expected warning'],
    [`// expected-error @+1 {{arith.{{.*}}}}\n${BAD}`, 'did not come'],
  ])('refuses %j', async (input, message) => {
    expect(await check(input)).toMatchObject({ status: 1, stderr: expect.stringContaining(message) });
  });

  test('=only-expected lets other errors pass', async () => {
    expect((await check(BAD, '--verify-diagnostics=only-expected')).status).toBe(0);
  });
});
