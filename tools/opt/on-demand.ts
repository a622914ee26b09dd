/** Lets `terrace opt` start with the core alone, and load a dialect or a pass when the input or a flag names it. */
import { type Loader, onDemand } from '../../ir/define/on-demand.ts';

/** Set by the build of the command, in which `import()` has run the module by the time that it returns. */
declare const IMPORT_IS_SYNCHRONOUS: true | undefined;

const everything = (): unknown => import('../../passes/index.ts');

const DIALECTS = new Map<string, () => unknown>([
  ['affine', () => import('../../dialects/affine/index.ts')],
  ['arith', () => import('../../dialects/arith/index.ts')],
  ['bufferization', () => import('../../dialects/bufferization/index.ts')],
  ['builtin', () => undefined],
  ['cf', () => import('../../dialects/cf/index.ts')],
  ['func', () => import('../../dialects/func/index.ts')],
  ['index', () => import('../../dialects/index/index.ts')],
  ['linalg', () => import('../../dialects/linalg/index.ts')],
  ['llvm', () => import('../../dialects/llvm/index.ts')],
  ['math', () => import('../../dialects/math/index.ts')],
  ['memref', () => import('../../dialects/memref/index.ts')],
  ['scf', () => import('../../dialects/scf/index.ts')],
  ['tensor', () => import('../../dialects/tensor/index.ts')],
  ['ub', () => import('../../dialects/ub/index.ts')],
  ['vector', () => import('../../dialects/vector/index.ts')],
]);

/** Each layer needs only those before it. */
const LAYERS = [() => import('../../dialects/index.ts'), () => import('../../passes/simplify/index.ts'), everything];

const loader: Loader = {
  dialect(name) {
    (DIALECTS.get(name) ?? everything)();
  },
  passes(isEnough) {
    for (const load of LAYERS) if (!isEnough()) load();
  },
  everything,
};

export async function loadOnDemand(): Promise<void> {
  if (typeof IMPORT_IS_SYNCHRONOUS === 'undefined') await everything();
  else Object.assign(onDemand, loader);
}
