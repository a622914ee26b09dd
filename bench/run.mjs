// usage: npm run bench [-- SUITE...]   Runs each folder's run.mjs in turn. docs/performance.md says what they need.
import { spawnSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

const folders = readdirSync(new URL('.', import.meta.url), { withFileTypes: true }).filter((entry) =>
  entry.isDirectory(),
);
const suites = process.argv.length > 2 ? process.argv.slice(2) : folders.map(({ name }) => name);
for (const suite of suites) {
  console.log(`\n${suite}`);
  const { status } = spawnSync(process.execPath, [fileURLToPath(new URL(`${suite}/run.mjs`, import.meta.url))], {
    stdio: 'inherit',
  });
  if (status !== 0) process.exitCode = 1;
}
