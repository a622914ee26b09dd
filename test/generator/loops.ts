/** Scalar loops over two buffers that may overlap. A loop that does not run holds ops that would fault. */
import { range } from '../../ir/index.ts';
import { dense } from './text.ts';

const LENGTH = 24;
const BUFFER = `memref<${LENGTH}xi32>`;
const ARENA = `memref<${8 * LENGTH}xi8>`;

export function loopProgram({ below, oneOf }) {
  const [lines, parameters] = [[], []];
  let names = 0;
  const emit = (text) => {
    lines.push(`%v${names} = ${text}`);
    return `%v${names++}`;
  };
  const hidden = (number, type) => `%p${parameters.push([number, type]) - 1}`;
  const number = (value, type) => (below(2) ? hidden(value, type) : emit(`arith.constant ${value} : ${type}`));
  const buffer = () => oneOf(['%a', '%a', '%b', '%b', '%shared']);

  /** `access` gives the op and the place of an element, from the counter plus a number or from the number alone. */
  function body(access, count, carried) {
    const place = () => access(buffer(), below(4) > 0, below(4));
    const load = ([dialect, at] = place()) => emit(`${dialect}.load ${at} : ${BUFFER}`);
    const values = [carried, load()].filter(Boolean);
    const steps = [
      () => values.push(load()),
      () =>
        values.push(emit(`arith.${oneOf(['addi', 'muli', 'xori', 'maxsi'])} ${values.at(-1)}, ${oneOf(values)} : i32`)),
      () => values.push(emit(`arith.${oneOf(['divsi', 'remui'])} %seven, ${hidden(count > 0 ? 3 : 0, 'i32')} : i32`)),
      () => values.push(emit(`memref.load ${buffer()}[${hidden(count > 0 ? 5 : 2 ** 40, 'index')}] : ${BUFFER}`)),
      store,
    ];
    function store() {
      const [dialect, at] = place();
      lines.push(`${dialect}.store ${oneOf(values.slice(-2))}, ${at} : ${BUFFER}`);
    }
    for (const _ of range(1 + below(4))) oneOf(steps)();
    if (!carried || below(3) === 0) store();
    return carried && emit(`arith.${oneOf(['addi', 'addi', 'minsi'])} ${carried}, ${values.at(-1)} : i32`);
  }

  const affineAccess = (base, moves, shift) => ['affine', `${base}[${moves ? `%i + ${shift}` : shift}]`];
  function plainAccess(base, moves, shift) {
    const offset = emit(`arith.constant ${shift} : index`);
    return ['memref', `${base}[${moves ? emit(`arith.addi %i, ${offset} : index`) : offset}]`];
  }

  function forLoop(dialect, head, access, count) {
    if (below(3) > 0) {
      lines.push(`${head} {`);
      body(access, count);
      return lines.push('}');
    }
    const total = emit(`${head} iter_args(%total = %seven) -> (i32) {`);
    const next = body(access, count, '%total');
    lines.push(`${dialect}.yield ${next} : i32`, '}', `vector.print ${total} : i32`);
  }

  const affineLoop = (count) =>
    forLoop('affine', `affine.for %i = 0 to ${below(2) ? count : hidden(count, 'index')}`, affineAccess, count);

  const loops = [
    affineLoop,
    affineLoop,
    (count) => {
      lines.push(`affine.for %outer = 0 to ${oneOf([0, 1, 2, 3])} {`);
      affineLoop(count);
      lines.push('}');
    },
    (count) => {
      const [lower, upper, step] = [count > 0 ? 0 : below(3), count, oneOf([1, 1, 2])].map((n) => number(n, 'index'));
      forLoop('scf', `scf.for %i = ${lower} to ${upper} step ${step}`, plainAccess, count);
    },
    (count) => {
      // If it does not run, its step may be anything.
      const [lower, upper, step] = [count > 0 ? 0 : 2, count, count > 0 ? 3 : below(3) - 1].map((n) =>
        number(n, 'index'),
      );
      const end = emit(`scf.while (%at = ${lower}) : (index) -> index {`);
      lines.push(
        `scf.condition(${emit(`arith.cmpi slt, %at, ${upper} : index`)}) %at : index`,
        '} do { ^bb0(%i: index):',
      );
      body(plainAccess, count);
      lines.push(`scf.yield ${emit(`arith.addi %i, ${step} : index`)} : index`, '}', `vector.print ${end} : index`);
    },
  ];
  const usual = oneOf([1, 4, 9, 20]);
  for (const _ of range(1 + below(3))) oneOf(loops)(oneOf([0, usual, usual, usual]));

  const view = (name, start) => `${name}_start = arith.constant ${4 * start} : index
    ${name} = memref.view %arena[${name}_start][] : ${ARENA} to ${BUFFER}`;
  const random = (length) =>
    dense(
      range(length).map(() => below(9) - 2),
      [length],
    );
  const passed = oneOf(['%a, %b', '%b, %a', '%a, %a', '%a, %shared', '%a, %own', '%a, %own']);
  return `
    memref.global "private" @arena : ${ARENA} = ${random(8 * LENGTH)} {alignment = 4}
    memref.global "private" @shared : ${BUFFER} = ${random(LENGTH)}
    memref.global "private" @own : ${BUFFER} = ${random(LENGTH)}
    func.func @kernel(${[`%a: ${BUFFER}`, `%b: ${BUFFER}`, ...parameters.map(([, type], i) => `%p${i}: ${type}`)]}) {
      %shared = memref.get_global @shared : ${BUFFER}
      %seven = arith.constant 7 : i32
      ${lines.join('\n')}
      return
    }
    func.func @main() {
      %arena = memref.get_global @arena : ${ARENA}
      %shared = memref.get_global @shared : ${BUFFER}
      %own = memref.get_global @own : ${BUFFER}
      ${view('%a', 0)}
      ${view('%b', oneOf([1, 2, 5, 16, LENGTH]))}
      ${parameters.map(([value, type], i) => `%p${i} = arith.constant ${value} : ${type}`).join('\n')}
      call @kernel(${[passed, ...parameters.map((_, i) => `%p${i}`)]}) : (${[BUFFER, BUFFER, ...parameters.map(([, type]) => type)]}) -> ()
      affine.for %i = 0 to ${LENGTH} {
        ${['a', 'b', 'shared', 'own'].map((name) => `%x${name} = affine.load %${name}[%i] : ${BUFFER}\nvector.print %x${name} : i32`).join('\n')}
      }
      return
    }`;
}
