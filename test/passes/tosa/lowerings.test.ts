import { spawnSync } from 'node:child_process';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { parseModule, range, runPasses } from '../../../ir/index.ts';
import '../../../passes/index.ts';
import { compile } from '../../../runtime/compile.ts';
import { interpret } from '../../../runtime/interpreter/back-end.ts';
import { requireTools } from '../../support/commands.ts';
import { generate, OPERATORS } from './operators.ts';

function lowered(text, passes = 'lower-tosa') {
  const module = parseModule(text);
  runPasses(module, passes);
  return interpret(module);
}

describe('generated programs', () => {
  /** `TERRACE_TOSA_ROUNDS` makes more. */
  const programs = range(OPERATORS.length * Number(process.env.TERRACE_TOSA_ROUNDS ?? 2)).map(generate);
  const text = programs.map((program) => program.text).join('');

  function expectMeaning(engine, chosen = programs) {
    for (const { name, args, text } of chosen) {
      const [wanted, found] = [interpret(text), engine].map((program) => program.function(name)(...args));
      const isNear = (x, y) =>
        x === y || (found.data instanceof Float32Array && Math.abs(x - y) <= 1e-4 * Math.max(1, Math.abs(y)));
      const data = found.data.map((x, i) => (isNear(x, wanted.data[i]) ? wanted.data[i] : x));
      expect({ ...found, data }, text).toEqual(wanted);
    }
  }

  test('mean the same once lowered', () => expectMeaning(lowered(text)));

  test("mean the same after MLIR's passes, whatever their order", () =>
    expectMeaning(lowered(text, 'tosa-to-scf,tosa-to-arith,tosa-to-linalg,tosa-to-tensor,tosa-to-linalg-named')));

  for (const optLevel of [0, 3])
    test(`mean the same at -O${optLevel}`, (context) => {
      requireTools(context, 'libllvm');
      const half = programs.slice(programs.length / 2);
      expectMeaning(compile(half.map((program) => program.text).join(''), { optLevel, engine: 'native' }), half);
    });

  test("mean the same after MLIR's lowering", (context) => {
    requireTools(context, 'mlir-opt-22');
    // MLIR's code for many dynamic forms fails when it runs, and its casts of unsigned tensors have no meaning.
    const plain = programs.filter((program) => !program.mlirDeparts && !/\?|ui8|quant/.test(program.text));
    const passes = 'tosa-optional-decompositions,tosa-to-scf,tosa-to-linalg-named,tosa-to-linalg,tosa-to-tensor';
    const pipeline = `builtin.module(func.func(${passes},tosa-to-arith{include-apply-rescale},cse))`;
    const input = plain.map((program) => program.text).join('// -----\n');
    const { stdout } = spawnSync('mlir-opt-22', [`--pass-pipeline=${pipeline}`, '--split-input-file'], {
      input,
      encoding: 'utf8',
      maxBuffer: 2 ** 30,
    });
    // It prints nothing for a program that it refuses, as for a zero point that is no constant.
    const taken = stdout
      .split('// -----')
      .flatMap((output, i) =>
        output.includes('func.func') && !output.includes('tosa.') ? [{ ...plain[i], output }] : [],
      );
    expect(taken.length).toBeGreaterThan(programs.length / 3);
    for (const program of taken) expectMeaning(interpret(program.output), [program]);
  });
});

test.each(['SINGLE_ROUND', 'DOUBLE_ROUND'])('apply_scale with %s is the same in 32 and in 64 bits', (mode) => {
  const text = `func.func @f(%x: i32, %m: i32, %s: i8) -> i32 {
    %r = tosa.apply_scale %x, %m, %s {rounding_mode = ${mode}} : (i32, i32, i8) -> i32
    return %r : i32
  }`;
  const [wide, narrow] = ['', 'use-32-bit'].map((option) =>
    lowered(text, `tosa-to-arith{include-apply-rescale ${option}}`).function('f'),
  );
  expect(wide(-5, 2 ** 30, 31)).toBe(-2);
  expect(wide(1, 2 ** 30, 32)).toBe(mode === 'DOUBLE_ROUND' ? 1 : 0);
  const operands = [fc.integer(), fc.nat(), fc.integer({ min: 0, max: 63 })];
  fc.assert(
    fc.property(...operands, (...args) => narrow(...args) === wide(...args)),
    { seed: 1, numRuns: 500 },
  );
});

describe.for(['interpret', 'native'])('on the engine %s', (engine) => {
  const load = (context, text) => {
    if (engine === 'native') requireTools(context, 'libllvm');
    return compile(text, { engine }).function('f');
  };

  test('quantized tensors are passed as their stored integers', (context) => {
    const type = 'tensor<3x!quant.uniform<u8:f32, 0.5:128>>';
    const f = load(
      context,
      `func.func @f(%x: ${type}) -> ${type} {
      %r = tosa.reverse %x {axis = 0 : i32} : (${type}) -> ${type}
      return %r : ${type}
    }`,
    );
    expect(f(Uint8Array.of(1, 130, 255)).data).toEqual(Uint8Array.of(255, 130, 1));
  });

  test('a quantized number is passed as its stored integer', (context) => {
    const type = '!quant.uniform<u8:f32, 0.5:128>';
    const f = load(
      context,
      `func.func @f(%x: ${type}) -> (${type}, f32) {
      %r = quant.dcast %x : ${type} to f32
      return %x, %r : ${type}, f32
    }`,
    );
    expect(f(200)).toEqual([200, 36]);
  });

  test('sizes that do not broadcast are an error', (context) => {
    const f = load(
      context,
      `func.func @f(%x: tensor<?xi32>, %y: tensor<?xi32>) -> tensor<?xi32> {
      %r = tosa.add %x, %y : (tensor<?xi32>, tensor<?xi32>) -> tensor<?xi32>
      return %r : tensor<?xi32>
    }`,
    );
    expect(f(Int32Array.of(10), Int32Array.of(1, 2)).data).toEqual(Int32Array.of(11, 12));
    expect(() => f(Int32Array.of(1, 2), Int32Array.of(1, 2, 3))).toThrow(/:2:\d+: error: 'tosa.add'.* dimension 0/);
  });

  const images = 'tensor<1x?x?x1xf32>';
  const window = 'kernel = array<i64: 2, 2>, pad = array<i64: 0, 0, 0, 0>, stride = array<i64: 1, 1>';
  test.for([
    ['tosa.concat %x, %y {axis = 1 : i32} : (!t, !t)', images, [2, 3], [2, 2]],
    ['tosa.concat %x, %y {axis = 1 : i32} : (!t, !t)', 'tensor<1x4x3x1xf32>', [2, 3], [1, 3]],
    [`tosa.max_pool2d %y {${window}} : (!t)`, 'tensor<1x1x2x1xf32>', [2, 3], [4, 4]],
    ['tosa.reshape %y, %none : (!t, !tosa.shape<0>)', 'tensor<f32>', [1, 1], [2, 1]],
  ])('sizes that do not fit %s -> %s are an error', ([op, result, ...sizes], context) => {
    const f = load(
      context,
      `!t = ${images}
      func.func @f(%x: !t, %y: !t) -> ${result} {
        %none = tosa.const_shape {values = dense<> : tensor<0xindex>} : () -> !tosa.shape<0>
        %r = ${op} -> ${result}
        return %r : ${result}
      }`,
    );
    const [good, bad] = sizes.map(([rows, columns]) => ({
      shape: [1, rows, columns, 1],
      data: new Float32Array(rows * columns).fill(7),
    }));
    expect(new Set(f(good, good).data)).toEqual(new Set([7]));
    expect(() => f(good, bad)).toThrow(/:4:\d+: error/);
  });

  test('an index beyond the rows of a gather is an error', (context) => {
    const f = load(
      context,
      `func.func @f(%x: tensor<1x2x1xf32>, %i: tensor<1x1xi32>) -> tensor<1x1x1xf32> {
      %r = tosa.gather %x, %i : (tensor<1x2x1xf32>, tensor<1x1xi32>) -> tensor<1x1x1xf32>
      return %r : tensor<1x1x1xf32>
    }`,
    );
    expect(f(Float32Array.of(4, 5), Int32Array.of(1)).data).toEqual(Float32Array.of(5));
    for (const index of [2, -1]) expect(() => f(Float32Array.of(4, 5), Int32Array.of(index))).toThrow(/:2:\d+: error/);
  });
});
