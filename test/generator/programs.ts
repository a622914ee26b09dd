/** The program generator: a seed gives a valid program, free of undefined behaviour, whose `@main` prints its results. */
import { Random } from '../../runtime/checking/random.ts';
import { linalgProgram } from './linalg.ts';
import { randomProgram } from './tensors.ts';
import { transferProgram } from './transfers.ts';
import * as vectors from './vectors.ts';

const { Program, typeOf: _, ...vectorOps } = vectors;

function vectorProgram(choose) {
  const program = new Program(choose, true, 'main');
  choose.oneOf(Object.values(vectorOps))(program);
  return program.text();
}

const tensorProgram = ({ below }) => randomProgram(below);
const FAMILIES = [transferProgram, vectorProgram, linalgProgram, transferProgram, vectorProgram, tensorProgram];

export const programText = (seed) => FAMILIES[seed % FAMILIES.length](new Random(seed));

export const SEPARATOR = 'end of program';

/** Many programs as one, which prints a separator after each. That spreads the cost of starting LLVM. */
export function joinPrograms(texts) {
  const calls = texts.map((_, i) => `call @p${i}_main() : () -> ()\nvector.print str "${SEPARATOR}"`);
  const renamed = texts.map((text, i) => text.replaceAll('@', `@p${i}_`));
  return `${renamed.join('\n')}\nfunc.func @main() {\n${calls.join('\n')}\nreturn\n}`;
}
