/** The program generator: a seed gives a valid program, free of undefined behaviour, whose `@main` prints its results. */
import { Random } from '../../runtime/checking/random.ts';
import { linalgProgram, windowProgram } from './linalg/index.ts';
import { loopProgram } from './loops.ts';
import { C_NAMES, withCName } from './names.ts';
import { scalarProgram } from './scalars.ts';
import { randomProgram } from './tensors.ts';
import { vectorProgram } from './vector/index.ts';

const onVectors = (_random, seed) => vectorProgram(seed);
const onTensors = ({ below }) => randomProgram(below);
const OTHERS = [linalgProgram, windowProgram, onTensors, linalgProgram, loopProgram, scalarProgram];

/** Vector programs have the even seeds. */
export function programText(seed) {
  const random = new Random(seed);
  const text = (seed % 2 === 0 ? onVectors : OTHERS[((seed - 1) / 2) % OTHERS.length])(random, seed);
  return random.below(8) === 0 ? withCName(text, random) : text;
}

export const SEPARATOR = 'end of program';

/** Many programs as one, which prints a separator after each. That spreads the cost of starting LLVM. */
export function joinPrograms(texts) {
  const calls = texts.map((_, i) => `call @p${i}_main() : () -> ()\nvector.print str "${SEPARATOR}"`);
  // A name of C's stays with the first program that has it.
  const owners = new Map();
  const rename = (name, i) => {
    if (C_NAMES.has(name) && !owners.has(name)) owners.set(name, i);
    return owners.get(name) === i ? `@${name}` : `@p${i}_${name}`;
  };
  const renamed = texts.map((text, i) => text.replace(/@(\w+)/g, (_, name) => rename(name, i)));
  return `${renamed.join('\n')}\nfunc.func @main() {\n${calls.join('\n')}\nreturn\n}`;
}
