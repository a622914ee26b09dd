/** Lets `terrace opt` start with the core alone, and load a dialect or a pass when the input or a flag names it. */
import { type Loader, onDemand } from '../ir/define/on-demand.ts';

/** Set by the build of the command, in which `import()` has run the module by the time that it returns. */
declare const IMPORT_IS_SYNCHRONOUS: true | undefined;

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

const DIALECTS = new Map<string, () => unknown>([
  ['affine', () => import('../dialects/affine/index.ts')],
  ['arith', () => import('../dialects/arith/index.ts')],
  ['bufferization', () => import('../dialects/bufferization/index.ts')],
  ['builtin', () => undefined],
  ['cf', () => import('../dialects/cf/index.ts')],
  ['func', () => import('../dialects/func/index.ts')],
  ['index', () => import('../dialects/index/index.ts')],
  ['linalg', () => import('../dialects/linalg/index.ts')],
  ['llvm', () => import('../dialects/llvm/index.ts')],
  ['math', () => import('../dialects/math/index.ts')],
  ['memref', () => import('../dialects/memref/index.ts')],
  ['scf', () => import('../dialects/scf/index.ts')],
  ['tensor', () => import('../dialects/tensor/index.ts')],
  ['ub', () => import('../dialects/ub/index.ts')],
  ['vector', () => import('../dialects/vector/index.ts')],
]);

const loader: Loader = {
  dialect(name) {
    (DIALECTS.get(name) ?? loadEverything)();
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
