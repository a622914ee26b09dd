// usage: node scripts/build.mjs [--quick]
// Builds dist/. --quick builds only the command, without the code cache that shortens its start-up.
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { buildLibrary } from './build-library.mjs';

const root = fileURLToPath(new URL('..', import.meta.url));
const dist = join(root, 'dist');
const quick = process.argv.includes('--quick');

/** Through a rename, so that a command that is starting never sees half a file. */
function install(name, contents, mode = 0o644) {
  const temporary = join(dist, `${name}.${process.pid}`);
  writeFileSync(temporary, contents, { mode });
  renameSync(temporary, join(dist, name));
}

/** The sources import graphlib plainly, as browsers need. In the command, it is loaded when a pass first uses it. */
const lazyGraphlib = {
  name: 'lazy-graphlib',
  setup(bundler) {
    bundler.onResolve({ filter: /^@dagrejs\/graphlib$/ }, ({ path, namespace }) =>
      namespace === 'lazy' ? { path, external: true } : { path, namespace: 'lazy' },
    );
    bundler.onLoad({ filter: /./, namespace: 'lazy' }, ({ path }) => ({
      contents: `module.exports = { ${['Graph', 'alg'].map((name) => `get ${name}() { return require('${path}').${name}; }`)} };`,
    }));
  },
};

async function bundleCommand() {
  const { outputFiles } = await build({
    absWorkingDir: root,
    entryPoints: ['tools/cli.ts'],
    outfile: join(dist, 'bundle.cjs'),
    bundle: true,
    format: 'cjs',
    platform: 'node',
    target: 'node20',
    packages: 'external',
    plugins: [lazyGraphlib],
    // A script run through `vm` has no `import()`; this turns it into `require`.
    supported: { 'dynamic-import': false },
    // CommonJS has no `import.meta`, and `createRequire` takes a path as well as a URL.
    define: { 'import.meta.url': '__filename' },
    minifyWhitespace: !quick,
    banner: { js: '// BUILD_ID' },
    sourcemap: true,
    sourcesContent: false,
    write: false,
    logLevel: 'warning',
  });
  const output = (suffix) => outputFiles.find((file) => file.path.endsWith(suffix)).text;
  // esbuild escapes other characters in strings, but not in regular expressions or comments.
  const code = output('.cjs').replace(
    /[\u0080-\uffff]/g,
    (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
  install('bundle.cjs', code.replace('BUILD_ID', createHash('sha1').update(code).digest('hex')));
  install('bundle.cjs.map', output('.map'));
}

mkdirSync(dist, { recursive: true });
rmSync(join(dist, 'bundle.cache'), { force: true });
// esbuild has printed its errors already.
await bundleCommand().catch((error) => (error.errors ? process.exit(1) : Promise.reject(error)));
install('terrace.cjs', readFileSync(join(root, 'scripts/loader.cjs')), 0o755);
install(
  'terrace-opt.cjs',
  "#!/usr/bin/env node\nrequire('./terrace.cjs').run(['opt', ...process.argv.slice(2)]);\n",
  0o755,
);
if (!quick) {
  await buildLibrary(dist);
  const { status } = spawnSync(process.execPath, [join(root, 'scripts/warm-up.cjs')], { stdio: 'inherit' });
  process.exitCode = status ?? 1;
}
