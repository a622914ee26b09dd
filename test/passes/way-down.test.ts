import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { folderWith, root, terrace } from '../support/commands.ts';
import { sessionOf, snippetsOf } from '../support/documents.ts';

const files = { 'layer.mlir': snippetsOf('way-down.md').find(({ language }) => language === 'mlir').code };
const page = readFileSync(join(root, 'docs/way-down.md'), 'utf8');
const excerpts = [...page.matchAll(/^## After `([\w-]+)`\n.*?^```mlir\n(.*?)\n```/gms)].map((match) => match.slice(1));

test.each(excerpts)('the manual shows the real IR after %s', async (pass, excerpt) => {
  const flags = ['--optimize=target=avx2', '--lower-to-llvm', `--mlir-print-ir-after=${pass}`];
  const { stderr } = await terrace(['opt', 'layer.mlir', ...flags], { cwd: folderWith(files) });
  const printed = stderr.split('\n').map((line) => line.trim());
  for (const line of excerpt.split('\n')) {
    const parts = line.trim().split('...');
    const wanted = new RegExp(`^${parts.map((part) => part.replace(/\W/g, '\\$&')).join('.*')}$`);
    const found = printed.findIndex((candidate) => wanted.test(candidate));
    expect(found, line).not.toBe(-1);
    printed.splice(0, found + 1);
  }
});

test('the manual shows the real schedule', async () => {
  const [{ command, output }] = sessionOf(snippetsOf('kernels.md').find(({ language }) => language === 'console').code);
  expect((await terrace(command.split(' ').slice(1, -2), { cwd: folderWith(files) })).stderr).toBe(output);
});
