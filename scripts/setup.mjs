// usage: node scripts/setup.mjs
// Makes a fresh clone ready to use: installs the dependencies unless they are there, then builds.
import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const root = fileURLToPath(new URL('..', import.meta.url));

function run(program, args, options = {}) {
  const { status } = spawnSync(program, args, { cwd: root, stdio: 'inherit', ...options });
  if (status !== 0) process.exit(status ?? 1);
}

const { dependencies, devDependencies } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
const isInstalled = (name) => existsSync(join(root, 'node_modules', name, 'package.json'));
if (!Object.keys({ ...dependencies, ...devDependencies }).every(isInstalled)) {
  // The dependencies come prebuilt, and `prepare` would only build a second time.
  const flags = ['--include=dev', '--ignore-scripts', '--no-audit', '--no-fund'];
  // On Windows npm is a batch file, which only a shell can start.
  run('npm', ['install', ...flags], { shell: process.platform === 'win32' });
}
run(process.execPath, ['scripts/build.mjs']);
