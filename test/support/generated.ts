/** For tests that generate programs and compare what they print. */
import { lookupSymbol } from '../../ir/index.ts';
import { Interpreter } from '../../runtime/interpreter/interpreter.ts';

export function outputOf(module, vscale = 1) {
  let output = '';
  new Interpreter({ vscale, write: (text) => (output += text) }).invoke(lookupSymbol(module, 'main'), []);
  return output;
}

/** Draws from a list of numbers, so that a failing program shrinks with the list. */
export function chooser(numbers) {
  let next = 0;
  const below = (limit) => numbers[next++ % numbers.length] % limit;
  const shuffled = (items) => items.reduce((done, item) => done.toSpliced(below(done.length + 1), 0, item), []);
  return { below, shuffled, oneOf: (items) => items[below(items.length)] };
}
