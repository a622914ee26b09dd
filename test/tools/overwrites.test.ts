import { spawnSync } from 'node:child_process';
import { closeSync, linkSync, openSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { executable, folderWith, terrace } from '../support/commands.ts';

const IR = 'func.func @main() { return }\n';
const FILES = {
  'in.mlir': IR,
  'in.html': IR,
  'a.csv': 'x\n1\n',
  'f.json': '1',
  'lib.so': '',
  'script.mlir': 'module {}',
};

function folder() {
  const cwd = folderWith(FILES);
  symlinkSync('in.mlir', join(cwd, 'soft'));
  symlinkSync('new.html', join(cwd, 'ahead'));
  symlinkSync('.', join(cwd, 'here'));
  linkSync(join(cwd, 'in.mlir'), join(cwd, 'hard'));
  return cwd;
}

test.for([
  'compile in.mlir -o in.mlir',
  'compile in.mlir -o soft',
  'compile soft --header=hard',
  'compile in.mlir -o here/./in.mlir',
  'compile in.mlir -o new --header=here/new',
  'compile in.mlir -o ahead --report=new.html',
  'compile in.mlir --shared-libs=lib.so -o lib.so',
  'translate --mlir-to-llvmir in.mlir -o hard',
  'run in.html --report=in.html',
  'opt in.html --report=here/in.html',
  'opt in.mlir -o new.html --report=new.html',
  'opt in.mlir --mlir-pass-pipeline-crash-reproducer=soft',
  'opt in.mlir --view-op-graph -o in.mlir',
  'opt in.mlir --verify-diagnostics -o in.mlir',
  'opt in.mlir --mlir-elide-elementsattrs-if-larger=1 -o in.mlir',
  'opt in.mlir --transform-preload-library=transform-library-paths=script.mlir -o script.mlir',
  'reduce in.mlir -o soft -- false',
  'reduce in.mlir -o script.mlir -- sh script.mlir',
  'eval --input=a.csv -o here/a.csv x',
  'eval -f f.json -o f.json',
])('%s is refused', async (line) => {
  const cwd = folder();
  const before = readdirSync(cwd);
  expect(await terrace(line.split(' '), { cwd })).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('would overwrite'),
  });
  expect(readdirSync(cwd)).toEqual(before);
  for (const [name, text] of Object.entries(FILES)) expect(readFileSync(join(cwd, name), 'utf8')).toBe(text);
});

test('a file on standard input is an input too', () => {
  const cwd = folder();
  const input = openSync(join(cwd, 'in.mlir'), 'r');
  const args = [executable, 'translate', '--mlir-to-llvmir', '-o', 'in.mlir'];
  const { stderr } = spawnSync(process.execPath, args, { cwd, stdio: [input, 'pipe', 'pipe'], encoding: 'utf8' });
  closeSync(input);
  expect(stderr).toContain('would overwrite the standard input');
});

test('opt rewrites a file in place, and outputs may share a device', async () => {
  const cwd = folder();
  expect((await terrace(['opt', 'in.mlir', '-o', 'soft'], { cwd })).status).toBe(0);
  expect(readFileSync(join(cwd, 'in.mlir'), 'utf8')).toContain('module {');
  const args = ['opt', 'in.mlir', '-o', '/dev/null', '--mlir-pass-pipeline-crash-reproducer=/dev/null'];
  expect((await terrace(args, { cwd })).status).toBe(0);
});
