/** Random affine loop nests over a few small buffers, whose subscripts stay in bounds. */
import { chooser } from '../../support/generated.ts';

const TYPE = 'memref<13x13xi32>';

export function randomProgram(choices: readonly number[]): string {
  let names = 0;
  const pick = chooser(choices).oneOf;
  const fresh = () => `%v${names++}`;
  // Plain programs are the ones that most passes accept, so some programs keep to the first few choices.
  const isPlain = pick([true, false]);
  const pickRare = <T>(plain: readonly T[], rare: readonly T[]) => pick(isPlain ? plain : [...plain, ...rare]);

  function place(counters: string[], buffer = pick(['%A', '%B', '%T', '%T', '%U'])): string {
    const subscript = (usual: string) => {
      const [i, j] = [pick(counters), pick(counters)];
      const rare = [`${i} * 2`, `${i} + ${j}`, `6 - ${i}`, `${i} floordiv 2`, `${i} mod 3`, `${i} + 2`];
      return pickRare([usual, usual, usual, usual, usual, `${usual} + 1`, i, '1'], rare);
    };
    return `${buffer}[${subscript(counters[0])}, ${subscript(counters[counters.length - 1])}] : ${TYPE}`;
  }

  function statement(counters: string[]): string {
    const [a, b, scaled, sum] = [fresh(), fresh(), fresh(), fresh()];
    const second = pick([
      () => `${b} = affine.load ${place(counters)}`,
      () => `${b} = arith.index_cast ${pick(counters)} : index to i32`,
      () => `${b} = arith.constant 5 : i32`,
      () => {
        const [k, total, term, next] = [fresh(), fresh(), fresh(), fresh()];
        return `${b} = affine.for ${k} = 0 to 5 iter_args(${total} = %three) -> i32 {
          ${term} = affine.load ${place([counters[0], k], pick(['%A', '%T']))}
          ${next} = arith.addi ${total}, ${term} : i32
          affine.yield ${next} : i32
        }`;
      },
    ]);
    const text = `${a} = affine.load ${place(counters)}
      ${second()}
      ${scaled} = arith.muli ${a}, %three : i32
      ${sum} = arith.addi ${scaled}, ${b} : i32
      affine.store ${sum}, ${place(counters)}`;
    const guarded = `affine.if affine_set<(i) : (i - 2 >= 0)>(${pick(counters)}) { ${text} }`;
    return pickRare([text, text, text, text, text, text, text], [guarded]);
  }

  function nest(outer: string[], depth: number): string {
    const counters = [...outer, fresh()];
    const triangle = outer.length > 0 ? `affine_map<(i) -> (i)>(${outer[0]}) to 6` : '2 to 2';
    const range = pickRare(['0 to 6', '0 to 6', '0 to 6', '0 to 4'], ['1 to 6 step 2', '0 to %n', '3 to %m', triangle]);
    const inner = () => (depth > 1 ? nest(counters, depth - 1) : statement(counters));
    const extra = pick([0, 0, 0, 1]) === 1 ? statement(counters) : '';
    return `affine.for ${counters.at(-1)} = ${range} {\n${extra}\n${inner()}\n}`;
  }

  const fill = (buffer: string) => `affine.for %i = 0 to 6 { affine.for %j = 0 to 6 {
    %x = affine.load %B[%j, %i] : ${TYPE}
    affine.store %x, ${buffer}[%i, %j] : ${TYPE}
  } }`;
  const start = (buffer: string) => pick([`memref.copy %A, ${buffer} : ${TYPE} to ${TYPE}`, fill(buffer)]);
  return `func.func @kernel(%A: ${TYPE}, %B: ${TYPE}, %n: index, %m: index) {
    %three = arith.constant 3 : i32
    %T = memref.alloc() : ${TYPE}
    %U = memref.alloc() : ${TYPE}
    ${start('%T')}
    ${start('%U')}
    ${Array.from({ length: pick([1, 2, 3]) }, () => nest([], pick([1, 2, 2]))).join('\n')}
    return
  }`;
}
