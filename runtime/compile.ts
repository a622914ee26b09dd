import { isUint8Array } from 'node:util/types';
import { ConstantData, countAdditions, type ModuleOp, type PipelineOptions, stringToBytes } from '../ir/index.ts';
import { userDialectSteps } from '../passes/pipelines/descent.ts';
import type { Target } from '../passes/target/target.ts';
import { CHECK_KINDS, type CheckKind } from './back-end.ts';
import { chooseBackEnd } from './back-ends.ts';
import { keyOfModule } from './cache/module-key.ts';
import { type Built, type CacheOptions, type Compiled, loadThroughCache, storeFor } from './cache/programs.ts';
import type { Key } from './cache/store.ts';
import { loadProgram, type Program, type ProgramOptions } from './calling/program.ts';
import { hostTarget } from './host.ts';
import { withPatientTiering } from './tiering.ts';

/** How `compile` optimizes and loads a module. */
export interface CompileOptions extends ProgramOptions, PipelineOptions, CacheOptions {
  /** By default native, or the interpreter where there is no libLLVM. */
  readonly engine?: Program['engine'];
  /** 3 by default. From 2 on, linalg ops are tiled and vectorized. */
  readonly optLevel?: 0 | 1 | 2 | 3;
  /** Keeps level 3 from fusing multiplies with adds, and from reordering sums and products of floats. */
  readonly strictFp?: boolean;
  /** The number of threads that share large ops; 1 by default. */
  readonly threads?: number;
  /** The machine to tune for, which must be able to run here. The host by default. */
  readonly target?: Target;
  /** What native code checks, so that a fault throws and the process lives on: by default all. */
  readonly checks?: boolean | readonly CheckKind[];
  /** Times each kernel, for `program.profile()`. It needs native code, and level 2 or 3. */
  readonly profile?: boolean;
  /** Paths of libraries that define functions which the module declares. */
  readonly sharedLibraries?: readonly string[];
}

function checkOptions({ optLevel = 3, threads = 1, vscale = 1, checks = true, cache }: CompileOptions): void {
  if (cache !== undefined && cache !== false && (typeof cache !== 'string' || !/^[^\0]+$/.test(cache)))
    throw new RangeError('cache must be the path of a folder, or false');
  if (typeof checks !== 'boolean' && !(Array.isArray(checks) && checks.every((kind) => CHECK_KINDS.includes(kind))))
    throw new RangeError(
      `checks must be true, false or a list of ${CHECK_KINDS.map((kind) => `'${kind}'`).join(', ')}`,
    );
  if (![0, 1, 2, 3].includes(optLevel)) throw new RangeError(`optLevel must be 0, 1, 2 or 3, not ${optLevel}`);
  for (const [name, count] of Object.entries({ threads, vscale }))
    if (!Number.isInteger(count) || count < 1) throw new RangeError(`${name} must be a positive integer, not ${count}`);
}

function compileBuilt<Facts>(
  keyFor: (() => Key) | undefined,
  build: () => Built<Facts>,
  options: CompileOptions,
): Compiled<Facts> {
  checkOptions(options);
  const {
    engine,
    optLevel = 3,
    threads = 1,
    checks = true,
    // Verifying takes a sixth of the time. Terrace's own passes are tested, but those of an added dialect may be new.
    verifyEach = userDialectSteps().length > 0 || Boolean(process.env.TERRACE_DEBUG),
    output = (text) => process.stdout.write(stringToBytes(text)),
  } = options;
  const { backEnd, whyNotFirst } = chooseBackEnd(engine);
  const kinds = typeof checks === 'boolean' ? CHECK_KINDS.filter(() => checks) : checks;
  const notices = whyNotFirst === undefined ? [] : [`the interpreter stands in: ${whyNotFirst}`];
  const settled = {
    ...options,
    engine: backEnd.name,
    target: options.target ?? hostTarget(),
    optLevel,
    threads,
    output,
    verifyEach,
    checks: kinds,
  };
  const store = keyFor && backEnd.name === 'native' ? storeFor(settled) : undefined;
  return withPatientTiering(() => {
    if (keyFor && store) return loadThroughCache(store, keyFor(), build, settled);
    const { module, facts } = build();
    return { program: loadProgram(module, backEnd, settled, notices), facts };
  });
}

/** Compiles IR of any level into this process, or finds it in the cache. A module that is given stays as it is. */
export function compile(source: string | ModuleOp, options: CompileOptions = {}): Program {
  const keyFor = (): Key => (typeof source === 'string' ? ['text', source] : ['module', ...keyOfModule(source)]);
  // No key can tell what the passes and patterns of a user do.
  return compileBuilt(countAdditions() > 0 ? undefined : keyFor, () => ({ module: source, facts: undefined }), options)
    .program;
}

/**
 * Like `compile`, for a front end that can name a program before building it. `build` is called only if the cache has
 * nothing for `key` and these options. So the key must tell all that `build` and the front end's own passes depend on.
 */
export function compileKeyed<Facts>(
  key: Key,
  build: () => Built<Facts>,
  options: CompileOptions = {},
): Compiled<Facts> {
  if (
    !Array.isArray(key) ||
    !key.every((part) => typeof part === 'string' || isUint8Array(part) || part instanceof ConstantData)
  )
    throw new TypeError('a key must be a list of strings, Uint8Arrays and ConstantData');
  return compileBuilt(() => ['keyed', ...key], build, options);
}
