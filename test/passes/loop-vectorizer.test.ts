import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import * as func from '../../dialects/func/index.ts';
import { allocateMemRef, f32, f64, parseModule, printOp, runPasses } from '../../ir/index.ts';
import '../../passes/index.ts';
import { Interpreter } from '../../runtime/interpreter/interpreter.ts';
import { requireTools, terrace } from '../support/commands.ts';
import { chooser, outputOf } from '../support/generated.ts';

function vectorized(text, options) {
  const module = parseModule(text);
  runPasses(module, `vectorize-loops{${options}}`);
  return module;
}

/** Calls a function on views of one buffer for each element type, `gap` elements apart. Gives all that they hold after. */
function memoryAfter(op, count, gap, vscale) {
  const machine = new Interpreter({ vscale });
  const pools = new Map();
  const length = 3 * count + 8;
  const views = op.functionType.inputs.slice(1).map(({ element }, position, { length: total }) => {
    if (!pools.has(element)) {
      const pool = allocateMemRef(machine, element, [length + total * Math.abs(gap)], 'heap');
      const isFloat = element === f32 || element === f64;
      for (let i = 0; i < pool.shape[0]; i++) pool.store([i], isFloat ? ((i * 7) % 12) - 5.5 : BigInt((i * 5) % 8));
      pools.set(element, pool);
    }
    const pool = pools.get(element);
    const start = (gap < 0 ? total - position : position) * Math.abs(gap);
    return new pool.constructor(pool.allocation, element, [length], [1], 0, pool.byteOffsetOf([start]));
  });
  machine.invoke(op, [BigInt(count), ...views]);
  return [...pools.values()].map((pool) => pool.toGrid().data.join());
}

const benchmarks = readFileSync(new URL('../../bench/loops/loops.mlir', import.meta.url), 'utf8');

test.each([
  ['target=avx2', 1],
  ['target=avx512 factor=4 interleave=2 tail=masked', 1],
  ['target=neon', 1],
  ['target=sve', 3],
])('the benchmark loops keep their results with %s, however their buffers overlap', (options, vscale) => {
  const [before, after] = [parseModule(benchmarks), vectorized(benchmarks, options)].map((own) =>
    own.findAll(func.Func),
  );
  expect(after.filter((op) => printOp(op).includes('vector.')).length).toBeGreaterThan(20);
  for (const [i, op] of before.entries()) {
    for (const [count, gap] of [
      [0, 9],
      [1, 12],
      [7, 30],
      [8, 0],
      [13, 1],
      [17, -3],
      [19, 7],
      [20, 8],
      [43, 140],
    ])
      expect(memoryAfter(after[i], count, gap, vscale), `${op.symName} ${count} ${gap}`).toEqual(
        memoryAfter(op, count, gap, vscale),
      );
  }
});

const BUFFER = 'memref<256xi32, strided<[1], offset: ?>>';

/** A loop of random accesses, arithmetic, conditionals and carried values, on views that may overlap. */
function randomProgram(numbers) {
  const { below } = chooser(numbers);
  const pick = (items) => items[below(items.length)];
  const lines = [];
  let names = 0;
  const define = (text) => {
    lines.push(`%v${++names} = ${text}`);
    return `%v${names}`;
  };
  const strides = { '%a': pick([1, 1, 1, -1, 2, 3]), '%b': pick([1, 1, -1, 2, 4]), '%c': 1 };
  function place(values) {
    const buffer = pick(['%a', '%b', '%c']);
    const kind = below(12);
    const computed = () =>
      define(`arith.index_cast ${define(`arith.andi ${pick(values)}, %mask : i32`)} : i32 to index`);
    const linear = () =>
      define(`affine.apply affine_map<(i) -> (i * ${strides[buffer]} + ${50 + pick([0, 0, 1, 2, 4, 9])})>(%i)`);
    return `${buffer}[${kind === 0 ? '%lower' : kind === 1 ? computed() : linear()}] : ${BUFFER}`;
  }
  function block(outer, length, depth) {
    const values = [...outer];
    for (let left = length; left > 0; left--) {
      const kind = below(depth > 1 ? 9 : 11);
      const [x, y] = [values.at(-1), pick(values)];
      if (kind < 4) values.push(define(`memref.load ${place(values)}`));
      else if (kind < 6) lines.push(`memref.store ${x}, ${place(values)}`);
      else if (kind < 9)
        values.push(define(`arith.${pick(['addi', 'subi', 'muli', 'xori', 'maxsi'])} ${x}, ${y} : i32`));
      else {
        const divides = kind === 10;
        const condition = define(`arith.cmpi ${divides ? `ne, ${y}, %zero` : `slt, ${x}, ${y}`} : i32`);
        const result = define(`scf.if ${condition} -> i32 {`);
        const inner = divides ? [...values, define(`arith.remui ${x}, ${y} : i32`)] : values;
        lines.push(`scf.yield ${block(inner, below(3), depth + 1).at(-1)} : i32\n} else {`);
        lines.push(`scf.yield ${block(values, below(2), depth + 1).at(-1)} : i32\n}`);
        values.push(result);
      }
    }
    return values;
  }
  const values = block([pick(['%mask', '%last', '%k']), define('arith.index_cast %i : index to i32')], 2 + below(7), 0);
  const combined = define(`arith.${pick(['addi', 'subi', 'minsi', 'xori', 'maxui'])} %total, ${pick(values)} : i32`);
  const wanted = define(`arith.cmpi sgt, ${pick(values)}, %zero : i32`);
  const total = below(2) ? combined : define(`arith.select ${wanted}, ${combined}, %total : i32`);
  const yielded = [
    total,
    define('arith.addi %k, %mask : i32'),
    below(2) ? pick(values) : define('arith.subi %last, %mask : i32'),
  ];
  const [starts, lower, step] = [
    [0, 1, 2].map((i) => pick([256 * i, 256 * i, below(12)])),
    below(3),
    pick([1, 1, 1, 2]),
  ];
  return `
    func.func @loop(%a: ${BUFFER}, %b: ${BUFFER}, %c: ${BUFFER}, %n: index) {
      %zero = arith.constant 0 : i32
      %mask = arith.constant 63 : i32
      %lower = arith.constant ${lower} : index
      %step = arith.constant ${step} : index
      %r:3 = scf.for %i = %lower to %n step %step iter_args(%total = %mask, %k = %zero, %last = %mask) -> (i32, i32, i32) {
        ${lines.join('\n')}
        scf.yield ${yielded} : i32, i32, i32
      }
      ${[0, 1, 2].map((i) => `vector.print %r#${i} : i32`).join('\n')}
      return
    }
    func.func @main() {
      %pool = memref.alloca() : memref<768xi32>
      %c0 = arith.constant 0 : index
      %first = arith.constant dense<[${Array.from({ length: 768 }, (_, i) => ((i * i) % 13) - 4)}]> : vector<768xi32>
      affine.vector_store %first, %pool[0] : memref<768xi32>, vector<768xi32>
      ${starts.map((start, i) => `%s${i} = arith.constant ${start} : index\n%view${i} = memref.subview %pool[%s${i}] [256] [1] : memref<768xi32> to ${BUFFER}`).join('\n')}
      ${[0, 3 + below(6), 16 + below(30)].map((n, i) => `%n${i} = arith.constant ${n} : index\ncall @loop(%view0, %view1, %view2, %n${i}) : (${[BUFFER, BUFFER, BUFFER]}, index) -> ()`).join('\n')}
      affine.for %i = 0 to 768 step 32 {
        %row = affine.vector_load %pool[%i] : memref<768xi32>, vector<32xi32>
        vector.print %row : vector<32xi32>
      }
      return
    }`;
}

const programs = fc.noBias(fc.array(fc.nat(27719), { minLength: 200, maxLength: 200 })).map(randomProgram);
const settings = fc
  .tuple(
    fc.constantFrom(
      'target=avx2',
      'target=avx512 factor=4',
      'target=avx2 factor=8',
      'target=neon factor=3',
      'target=sve factor=[2]',
    ),
    fc.constantFrom('auto', '1', '2'),
    fc.constantFrom('auto', 'masked', 'scalar'),
  )
  .map(([target, interleave, tail]) => `${target} interleave=${interleave} tail=${tail}`);

test('random loops keep their results', () => {
  let changed = 0;
  const numRuns = 90;
  fc.assert(
    fc.property(programs, settings, (text, options) => {
      const module = vectorized(text, options);
      if (!/vector<\[?\d\]?xi32>/.test(printOp(module))) return;
      changed++;
      expect(outputOf(module, 2)).toBe(outputOf(parseModule(text)));
    }),
    { seed: 8, numRuns, endOnFailure: true },
  );
  expect(changed).toBeGreaterThan(numRuns / 3);
});

test('random loops keep their results in native code', async (context) => {
  requireTools(context, 'libllvm');
  for (const [input, options] of fc.sample(fc.tuple(programs, settings), { seed: 9, numRuns: 6 })) {
    const { stdout, stderr } = await terrace(['run', '-O1'], { input: printOp(vectorized(input, options)) });
    expect(stderr + stdout).toBe(outputOf(parseModule(input)));
  }
});
