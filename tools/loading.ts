/** Lets `terrace opt` start with the core alone, and load a dialect or a pass when the input or a flag names it. */
import { type Loader, onDemand } from '../ir/define/on-demand.ts';

/** Set by the build of the command, in which `import()` has run the module by the time that it returns. */
declare const IMPORT_IS_SYNCHRONOUS: true | undefined;
/** Likewise: the names in `api/dialects/`, joined by commas. */
declare const PUBLIC_DIALECTS: string;

/**
 * Each layer needs only those before it. Whatever runs passes loads them in this order, so that patterns are
 * registered alike in every command, however the build has split them into chunks.
 */
const LAYERS = [
  () => import('../dialects/index.ts'),
  () => import('../passes/simplify/index.ts'),
  () => import('../passes/index.ts'),
];

export function loadEverything(): Promise<unknown> {
  if (typeof IMPORT_IS_SYNCHRONOUS === 'undefined') return import('../passes/index.ts');
  return Promise.all(LAYERS.map((load) => load()));
}

const loaded = new Set<string>();

const loader: Loader = {
  dialect(name) {
    if (name === 'builtin' || loaded.has(name)) return;
    loaded.add(name);
    // Passes declare most ops of the transform dialect.
    if (PUBLIC_DIALECTS.split(',').includes(name) && name !== 'transform') import(`../dialects/${name}/index.ts`);
    else loadEverything();
  },
  passes(isEnough) {
    for (const load of LAYERS) if (!isEnough()) load();
  },
  everything: loadEverything,
};

export async function loadOnDemand(): Promise<void> {
  if (typeof IMPORT_IS_SYNCHRONOUS === 'undefined') await loadEverything();
  else Object.assign(onDemand, loader);
}
