/** The program generator: a seed gives a valid program, free of undefined behaviour, whose `@main` prints its results. */
import { Random } from '../../runtime/checking/random.ts';
import { linalgProgram } from './linalg.ts';
import { randomProgram } from './tensors.ts';
import { vectorProgram } from './vector/index.ts';

const onLinalg = (seed) => linalgProgram(new Random(seed));
const onTensors = (seed) => randomProgram(new Random(seed).below);
const FAMILIES = [vectorProgram, vectorProgram, onLinalg, vectorProgram, vectorProgram, onTensors];

export const programText = (seed) => FAMILIES[seed % FAMILIES.length](seed);

export const SEPARATOR = 'end of program';

/** Many programs as one, which prints a separator after each. That spreads the cost of starting LLVM. */
export function joinPrograms(texts) {
  const calls = texts.map((_, i) => `call @p${i}_main() : () -> ()\nvector.print str "${SEPARATOR}"`);
  const renamed = texts.map((text, i) => text.replaceAll('@', `@p${i}_`));
  return `${renamed.join('\n')}\nfunc.func @main() {\n${calls.join('\n')}\nreturn\n}`;
}
