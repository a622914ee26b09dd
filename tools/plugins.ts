/** Loads users' dialects and passes into the running command. */
import { readFileSync, realpathSync } from 'node:fs';
import { createRequire, SourceMap, type SourceMapPayload } from 'node:module';
import { dirname, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { compileFunction } from 'node:vm';
import type { Plugin } from 'esbuild';
import { didYouMean } from '../ir/index.ts';
import { readSource } from './files.ts';
import { attempt, type Io, UserError } from './io.ts';

/** What `exports` in package.json names. A plugin gets these, and never a second copy from its node_modules. */
export const PUBLIC_MODULES: Readonly<Record<string, () => Promise<unknown>>> = {
  'terrace-ir': () => import('../api/index.ts'),
  'terrace-ir/columns': () => import('../frontends/columns/index.ts'),
  'terrace-ir/jit': () => import('../api/jit.ts'),
  'terrace-ir/passes': () => import('../api/passes.ts'),
  'terrace-ir/dialects/affine': () => import('../api/dialects/affine.ts'),
  'terrace-ir/dialects/arith': () => import('../api/dialects/arith.ts'),
  'terrace-ir/dialects/bufferization': () => import('../api/dialects/bufferization.ts'),
  'terrace-ir/dialects/cf': () => import('../api/dialects/cf.ts'),
  'terrace-ir/dialects/func': () => import('../api/dialects/func.ts'),
  'terrace-ir/dialects/index': () => import('../api/dialects/index.ts'),
  'terrace-ir/dialects/linalg': () => import('../api/dialects/linalg.ts'),
  'terrace-ir/dialects/llvm': () => import('../api/dialects/llvm.ts'),
  'terrace-ir/dialects/math': () => import('../api/dialects/math.ts'),
  'terrace-ir/dialects/memref': () => import('../api/dialects/memref.ts'),
  'terrace-ir/dialects/scf': () => import('../api/dialects/scf.ts'),
  'terrace-ir/dialects/tensor': () => import('../api/dialects/tensor.ts'),
  'terrace-ir/dialects/transform': () => import('../api/dialects/transform.ts'),
  'terrace-ir/dialects/ub': () => import('../api/dialects/ub.ts'),
  'terrace-ir/dialects/vector': () => import('../api/dialects/vector.ts'),
};

const BUNDLE_NAME = 'terrace-plugins';
const loaded = new Set<string>();

interface Bundle {
  readonly code: string;
  readonly map: SourceMapPayload;
}

/** Reads users' files as the commands do, in whatever encoding an editor saved them. */
function sourceReader(io: Io): Plugin {
  return {
    name: 'terrace-sources',
    setup: (bundler) =>
      bundler.onLoad({ filter: /\.[cmCM]?[jtJT][sS]$/ }, ({ path }) => ({
        contents: readSource(path, io).text,
        loader: /ts$/i.test(path) ? 'ts' : 'js',
      })),
  };
}

/** One script for all, so that a file which two plugins import declares its ops once. */
async function bundle(paths: readonly string[], io: Io): Promise<Bundle> {
  const { build } = await import('esbuild');
  const folder = dirname(paths[0]);
  try {
    const { outputFiles } = await build({
      stdin: { contents: paths.map((path) => `import ${JSON.stringify(path)};`).join('\n'), resolveDir: folder },
      outfile: resolve(folder, BUNDLE_NAME),
      bundle: true,
      format: 'cjs',
      platform: 'node',
      target: 'node20',
      external: ['terrace-ir', '*.node'],
      // An imported file registers its ops, whatever its package says of side effects.
      ignoreAnnotations: true,
      define: { 'import.meta.url': JSON.stringify(pathToFileURL(paths[0])) },
      plugins: [sourceReader(io)],
      sourcemap: 'external',
      write: false,
      logLevel: 'silent',
    });
    const [map, code] = outputFiles.map(({ text }) => text);
    return { code, map: JSON.parse(map) };
  } catch (error) {
    const detail = error instanceof Error ? (error.message.split('\n')[1] ?? error.message) : String(error);
    throw new UserError(`cannot load a plugin: ${detail.replace(' ERROR:', '')}`);
  }
}

/** The line of the user's own files that threw. */
function placeOf(error: unknown, { map }: Bundle, folder: string): string | undefined {
  const frame = error instanceof Error && new RegExp(`${BUNDLE_NAME}:(\\d+):(\\d+)`).exec(error.stack ?? '');
  const entry = frame ? new SourceMap(map).findEntry(Number(frame[1]) - 1, Number(frame[2]) - 1) : {};
  if (!('originalSource' in entry && 'originalLine' in entry)) return undefined;
  return `${resolve(folder, String(entry.originalSource))}:${Number(entry.originalLine) + 1}`;
}

/** Gives a function that says which line of a plugin an error comes from. */
export async function loadPlugins(named: readonly string[], io: Io): Promise<(error: unknown) => string | undefined> {
  const files = named.map((path) =>
    attempt(`read the plugin '${path}'`, () => readFileSync(path) && realpathSync(path)),
  );
  const paths = files.filter((path) => !loaded.has(path));
  if (paths.length === 0) return () => undefined;
  const script = await bundle(paths, io);
  const modules = new Map<string, unknown>();
  for (const [name, load] of Object.entries(PUBLIC_MODULES))
    if (script.code.includes(`"${name}"`)) modules.set(name, await load());
  const requireBeside = createRequire(paths[0]);
  function requireModule(name: string): unknown {
    if (!/^terrace-ir(\/|$)/.test(name)) return requireBeside(name);
    if (!modules.has(name))
      throw new Error(`there is no module '${name}'${didYouMean(name, Object.keys(PUBLIC_MODULES))}`);
    return modules.get(name);
  }
  const locate = (error: unknown): string | undefined => placeOf(error, script, dirname(paths[0]));
  try {
    compileFunction(script.code, ['require', 'module'], { filename: BUNDLE_NAME })(requireModule, {});
  } catch (error) {
    throw new UserError(`cannot load a plugin: ${locate(error) ?? paths[0]}: ${error}`);
  }
  for (const path of paths) loaded.add(path);
  return locate;
}
