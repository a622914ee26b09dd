/** The compiler takes longer to load than a small model takes to start from the cache, so it waits for the first miss. */
import { remembered } from '../../../api/light.ts';
import type * as Compiler from '../compiler.ts';

const NEEDS_COMPILER = Symbol('needs the compiler');

let loaded: typeof Compiler | undefined;

async function load(): Promise<typeof Compiler> {
  loaded ??= await import('../compiler.ts');
  return loaded;
}

/** Only for work that `withCompiler` runs. */
export function compiler(): typeof Compiler {
  if (!loaded) throw NEEDS_COMPILER;
  return loaded;
}

/** Starts `work` again if it asks for a compiler that is not there yet. So it never pauses halfway, for other runs to cut in. */
export async function withCompiler<Result>(work: () => Result | Promise<Result>): Promise<Result> {
  try {
    return work();
  } catch (stop) {
    if (stop !== NEEDS_COMPILER) throw stop;
    await load();
    return work();
  }
}

/** The names are all that the check of a model needs of the operators. */
export async function supportedOperators(): Promise<ReadonlySet<string>> {
  return remembered(['onnx operators'], async () => new Set((await load()).OPERATORS.keys()));
}
