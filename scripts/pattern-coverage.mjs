// usage: node scripts/pattern-coverage.mjs [file-or-folder...]
// Lists what the lit tests leave untried. The work is in coverage.ts; Node 20 does not read TypeScript by itself.
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { buildSync } from 'esbuild';

const root = fileURLToPath(new URL('..', import.meta.url));
const outfile = join(root, 'dist/coverage.cjs');
buildSync({
  entryPoints: [join(root, 'scripts/coverage.ts')],
  outfile,
  bundle: true,
  platform: 'node',
  packages: 'external',
  define: { 'import.meta.url': '__filename' },
});
const paths = process.argv.length > 2 ? process.argv.slice(2) : [join(root, 'lit-tests')];
try {
  console.log(await createRequire(import.meta.url)(outfile).coverageReport(root, paths));
} catch (error) {
  console.error(error.message);
  process.exitCode = 1;
}
