import fc from 'fast-check';
import * as func from '../../dialects/func/index.ts';
import { type Operation, parseModule } from '../../ir/index.ts';
import '../../passes/index.ts';
import { Interpreter } from '../../runtime/interpreter/interpreter.ts';

const BINARY = ['addi', 'subi', 'minsi', 'maxsi', 'minui', 'maxui'];
const BY_CONSTANT = ['muli', 'divsi', 'remsi', 'remui', 'floordivsi', 'ceildivsi'];

/** A function of two indices that nests every kind of control flow, as `choices` dictate. */
function program(choices: readonly number[]) {
  let [cursor, names] = [0, 0];
  const pick = <T>(items: readonly T[]) => items[(choices[cursor++] ?? 0) % items.length];
  const fresh = () => `%v${names++}`;
  const constants = ['%c0', '%c1', '%c2', '%c3', '%c7'];
  const pair = (scope: string[]) => `${pick(scope)}, ${pick(scope)}`;

  function block(outer: string[], depth: number, end: (scope: string[]) => string): string {
    const [scope, lines] = [[...outer], ['']];
    for (let count = pick([0, 1, 2, 3]) + (depth === 0 ? 3 : 0); count > 0; count--) {
      const [name, a, b, counter] = [fresh(), fresh(), fresh(), fresh()];
      const yielding = (...more: string[]) =>
        `{ ${block([...more, ...scope], depth + 1, (inner) => `scf.yield ${pair(inner)} : index, index`)} }`;
      const [condition, step] = [pick(['%p', '%q', '%notP', '%true']), pick(constants.slice(1))];
      const range = `${pick(['%c0', '%c2', '%x'])} to ${pick([...constants, '%y'])} step ${step}`;
      const single = [
        () => `arith.${pick(BINARY)} ${pair(scope)} : index`,
        () => `arith.${pick(BY_CONSTANT)} ${pick(scope)}, ${step} : index`,
        () => `arith.select ${condition}, ${pair(scope)} : index`,
      ];
      const double = [
        () => `scf.if ${condition} -> (index, index) ${yielding()} else ${yielding()}`,
        () =>
          `scf.for ${counter} = ${range} iter_args(${a} = ${pick(scope)}, ${b} = ${pick(scope)}) -> (index, index) ${yielding(a, b, counter)}`,
        () =>
          `scf.index_switch ${pick(scope)} -> index, index case 1 ${yielding()} case -2 ${yielding()} default ${yielding()}`,
        () => `scf.execute_region -> (index, index) ${yielding()}`,
        () => `scf.while (${a} = %c0, ${b} = ${pick(scope)}) : (index, index) -> (index, index) {
            ${counter} = arith.cmpi slt, ${a}, %c3 : index
            ${counter}_r:2 = scf.if ${counter} -> (index, index) ${yielding(a, b)} else { scf.yield ${pair([a, b])} : index, index }
            scf.condition(${counter}) ${pick([b, `${counter}_r#0`, `${counter}_r#1`])}, ${a} : index, index
          } do { ^bb0(${b}: index, ${a}: index): ${block(
            [a, b, ...scope],
            depth + 1,
            (inner) => `${counter} = arith.addi ${a}, %c1 : index
            scf.yield ${counter}, ${pick(inner)} : index, index`,
          )} }`,
      ];
      const make = pick(depth < 2 ? [...single, ...double] : single);
      lines.push(single.includes(make) ? `${name} = ${make()}` : `${name}:2 = ${make()}`);
      scope.unshift(...(single.includes(make) ? [name] : [`${name}#0`, `${name}#1`]));
    }
    return [...lines, end(scope)].join('\n');
  }

  return parseModule(`func.func @f(%x: index, %y: index) -> (index, index, index) {
    ${constants.map((name) => `${name} = arith.constant ${name.slice(2)} : index`).join('\n')}
    %true = arith.constant true
    %p = arith.cmpi slt, %x, %y : index
    %q = arith.cmpi sgt, %x, %c0 : index
    %notP = arith.xori %p, %true : i1
    ${block(['%x', '%y', '%c1', '%c7'], 0, (scope) => `return ${scope.slice(0, 3).join(', ')} : index, index, index`)}
  }`);
}

export const INPUTS = [
  [0n, 0n],
  [1n, 5n],
  [-2n, 3n],
  [4n, -3n],
];
export const run = (module: Operation) =>
  INPUTS.map((args) => new Interpreter().invoke(module.findAll(func.Func)[0], args));

export function forPrograms(check: (module: Operation) => void) {
  const choices = fc.array(fc.nat(839), { minLength: 200, maxLength: 200 });
  fc.assert(
    fc.property(fc.noBias(choices), (picked) => check(program(picked))),
    { seed: 5, numRuns: 40, endOnFailure: true },
  );
}
