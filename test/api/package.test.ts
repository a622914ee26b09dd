// The package as a user gets it: installed in an empty folder, and used from the docs alone.
import { exec } from 'node:child_process';
import { cpSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import { afterAll, describe, expect, test } from 'vitest';
import { toolsAreRequired } from '../../tools/lit/features.ts';
import { model, node } from '../frontends/onnx/models.ts';
import { requireTools, root } from '../support/commands.ts';
import { sessionOf, snippetsOf } from '../support/documents.ts';

const scratch = mkdtempSync(join(tmpdir(), 'terrace-package-'));
afterAll(() => rmSync(scratch, { recursive: true, force: true }), 120_000);

// What `npm test` says of this checkout must not reach the npm that installs it elsewhere.
const outside = Object.entries(process.env).filter(
  ([name]) => !/^npm_(package|lifecycle|config_local|config_prefix)/i.test(name),
);
const quiet = { npm_config_prefer_offline: 'true', npm_config_audit: 'false', npm_config_fund: 'false', NO_COLOR: '1' };
const TSC = 'npx tsc --strict --module nodenext --target es2023';

async function shell(command, cwd, env = {}) {
  const options = { cwd, env: { ...Object.fromEntries(outside), ...quiet, FORCE_COLOR: undefined, ...env } };
  const { stdout } = await promisify(exec)(command, options).catch((error) => {
    throw new Error(`${error.message}${error.stdout}`);
  });
  return stdout;
}

/** Installing needs a registry, which counts as an outside tool. */
function skipIfOffline(context, error) {
  const isOffline = /\b(ENOTFOUND|EAI_AGAIN|ECONNREFUSED|ENETUNREACH|ENOTCACHED)\b/.test(error.message);
  if (isOffline && !toolsAreRequired(process.env)) context.skip('requires a package registry');
  throw error;
}

function emptyFolder(name) {
  mkdirSync(join(scratch, name));
  return join(scratch, name);
}

/** The files of the working tree, committed or not. Packing and installing build, which must not disturb dist/. */
function copyOfSources(name) {
  const folder = emptyFolder(name);
  const left = ['.git', 'dist', 'lit-tests', 'node_modules', 'test'];
  for (const entry of readdirSync(root).filter((entry) => !left.includes(entry)))
    cpSync(join(root, entry), join(folder, entry), { recursive: true });
  return folder;
}

async function expectMatmul(folder) {
  writeFileSync(
    join(folder, 'matmul.mlir'),
    `func.func @main() -> f32 {
      %a = arith.constant dense<2.0> : tensor<9x9xf32>
      %c = linalg.matmul ins(%a, %a : tensor<9x9xf32>, tensor<9x9xf32>) outs(%a : tensor<9x9xf32>) -> tensor<9x9xf32>
      %i = arith.constant 8 : index
      %x = tensor.extract %c[%i, %i] : tensor<9x9xf32>
      return %x : f32
    }`,
  );
  expect(await shell('npx terrace run -O3 matmul.mlir', folder)).toBe('3.800000e+01\n');
}

async function expectPageToRun(page, folder) {
  const program = snippetsOf(page)
    .filter(({ language }) => language === 'ts')
    .map(({ code }) => code)
    .join('\n');
  const promised = [...program.matchAll(/console\.log\(.*\); \/\/ (.*)/g)].map(([, line]) => `${line}\n`);
  expect(promised.length).toBeGreaterThan(0);
  writeFileSync(join(folder, 'page.ts'), program);
  expect(await shell(`${TSC} page.ts && node page.js`, folder)).toBe(promised.join(''));
}

/** Does what a tutorial says: saves its files, and runs its commands. */
async function follow(page, folder, env = {}) {
  for (const { language, code } of snippetsOf(page)) {
    if (language === 'sh') await shell(`set -e\n${code}`, folder, env);
    else if (language !== 'console') writeFileSync(join(folder, /^\/\/ (\S+)\n/.exec(code)[1]), code);
    else for (const { command, output } of sessionOf(code)) expect(await shell(command, folder), command).toBe(output);
  }
}

describe('from the tarball', { timeout: 300_000 }, () => {
  const folder = emptyFolder('user');
  async function followTutorial() {
    const sources = copyOfSources('packed');
    symlinkSync(join(root, 'node_modules'), join(sources, 'node_modules'));
    const tarball = (await shell('npm pack --silent', sources)).trim().split('\n').at(-1);
    await follow('tutorial.md', folder, { TERRACE: join(sources, tarball) });
  }
  let followed: Promise<void>;
  const packageTest = (name, check) =>
    test(name, async (context) => {
      requireTools(context, 'npm');
      followed ??= followTutorial();
      await followed.catch((error) => skipIfOffline(context, error));
      await check();
    });

  packageTest('the tutorial works word for word, and the command runs a matmul', () => expectMatmul(folder));
  packageTest('the second tutorial works word for word', () => follow('tensor-tutorial.md', folder));
  packageTest('library.md type-checks and runs', () => expectPageToRun('library.md', folder));
  packageTest('cache.md type-checks and runs', () => expectPageToRun('cache.md', folder));
  packageTest('calling.md type-checks and runs', () => expectPageToRun('calling.md', folder));
  packageTest('onnx.md type-checks and runs', () => {
    const x = { type: 'float32', dims: ['batch', 2] };
    const graph = { inputs: { x }, nodes: [node('Add', ['x', 'x'], 'y')], outputs: { y: x } };
    writeFileSync(join(folder, 'double.onnx'), model(graph));
    return expectPageToRun('onnx.md', folder);
  });
  packageTest('dialects.md type-checks and runs', () => expectPageToRun('dialects.md', folder));

  packageTest('each misuse fails to compile, with the error noted beside it', async () => {
    const source = readFileSync(join(root, 'test/api/misuse.ts.txt'), 'utf8');
    writeFileSync(join(folder, 'misuse.ts'), source);
    const report = await shell(`${TSC} --noEmit --pretty false misuse.ts || true`, folder);
    const errors = report
      .split(/^(?=\S)/m)
      .map((text) => ({ line: Number(/^misuse.ts\((\d+),/.exec(text)?.[1]), text }));
    const wanted = source.split('\n').flatMap((code, i) => {
      const [, message] = code.split(' // error: ');
      return message ? [{ line: i + 1, text: expect.stringContaining(message) }] : [];
    });
    expect(errors).toEqual(wanted);
  });
});

test('a git URL installs a working command and library', { timeout: 300_000 }, async (context) => {
  requireTools(context, 'git', 'npm');
  const [sources, folder] = [copyOfSources('repository'), emptyFolder('git-user')];
  const git = 'git -c user.name=test -c user.email=test@example.invalid -c commit.gpgsign=false';
  await shell(`git init -q && git add -A && ${git} commit -qm sources`, sources);
  writeFileSync(join(folder, 'package.json'), '{ "type": "module" }');
  await shell('npm install "$TERRACE" typescript', folder, { TERRACE: `git+${pathToFileURL(sources)}` }).catch(
    (error) => skipIfOffline(context, error),
  );
  await expectMatmul(folder);
  await expectPageToRun('library.md', folder);
});
