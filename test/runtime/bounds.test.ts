/** The bounds checks of native code refuse what the interpreter refuses, and nothing else. */
import { beforeEach, describe, expect, test } from 'vitest';
import type { Program } from '../../api/index.ts';
import { compile, ProgramAbortedError } from '../../api/jit.ts';
import { requireTools } from '../support/commands.ts';

const [ROW, GRID] = ['memref<?xf32>', 'memref<?x?xf32>'];
const PART = 'memref<2x2xf32, strided<[?, 1], offset: ?>>';
const floats = (count) => Float32Array.from({ length: count }, (_, i) => i + 1);
const grid = (rows, columns) => ({ data: floats(rows * columns), shape: [rows, columns] });
/** The body is not sure to run, so that its sizes are not compared before the call. */
const define = (name, parameters, body) => `func.func @${name}(${parameters}) {
  %c0 = arith.constant 0 : index
  %c1 = arith.constant 1 : index
  %x = arith.constant -1.0 : f32
  %v = arith.constant dense<-1.0> : vector<4xf32>
  %switch = memref.get_global @on : memref<i1>
  %on = memref.load %switch[] : memref<i1>
  scf.if %on { ${body} }
  return }`;

const SUBSCRIPTS = [
  'j mod 8',
  '(j mod 4) * 100000000',
  'i - j',
  'i - j + 3',
  '(j * 2) mod 8',
  '(j - 2) mod 3',
  '(5 - j) floordiv 2',
  '(i + j) ceildiv 3',
  'j - (j floordiv 2) * 3 + 1',
  'j * 4611686018427387904',
];
const reading = (subscript, i) =>
  define(
    `read${i}`,
    `%a: ${ROW}, %out: ${GRID}`,
    `linalg.generic {indexing_maps = [affine_map<(i, j) -> (${subscript})>, affine_map<(i, j) -> (i, j)>],
       iterator_types = ["parallel", "parallel"]} ins(%a : ${ROW}) outs(%out : ${GRID}) {
     ^bb0(%in: f32, %old: f32): linalg.yield %in : f32 }`,
  );

const WALKS = {
  product: `scf.for %i = %c0 to %n step %c1 {
    %at = arith.muli %i, %s : index
    memref.store %x, %a[%at] : ${ROW} }`,
  applied: `scf.for %i = %c0 to %n step %c1 {
    %at = affine.apply affine_map<(i)[s] -> (i * s)>(%i)[%s]
    memref.store %x, %a[%at] : ${ROW} }`,
  guarded: `scf.for %i = %c0 to %n step %c1 {
    %at = arith.muli %s, %i : index
    %later = arith.cmpi ne, %i, %c0 : index
    scf.if %later { memref.store %x, %a[%at] : ${ROW} } }`,
  slice: `%w = memref.subview %a[0] [%n] [%s] : ${ROW} to memref<?xf32, strided<[?]>>
    linalg.fill ins(%x : f32) outs(%w : memref<?xf32, strided<[?]>>)`,
  reinterpreted: `%w = memref.reinterpret_cast %a to offset: [0], sizes: [%n], strides: [%s] : ${ROW} to memref<?xf32, strided<[?]>>
    linalg.fill ins(%x : f32) outs(%w : memref<?xf32, strided<[?]>>)`,
};

const MASK = '%mask = vector.constant_mask [3] : vector<4xi1>';
const VECTORS = {
  whole: `vector.store %v, %a[%i, %j] : ${GRID}, vector<4xf32>`,
  masked: `${MASK} vector.maskedstore %a[%i, %j], %mask, %v : ${GRID}, vector<4xi1>, vector<4xf32>`,
  packed: `${MASK} vector.compressstore %a[%i, %j], %mask, %v : ${GRID}, vector<4xi1>, vector<4xf32>`,
  rows: `%rows = vector.load %a[%i, %j] : ${GRID}, vector<2x3xf32>
    vector.store %rows, %a[%c0, %c0] : ${GRID}, vector<2x3xf32>`,
  part: `%part = memref.subview %a[1, 1] [2, 2] [1, 1] : ${GRID} to ${PART}
    vector.store %v, %part[%i, %j] : ${PART}, vector<4xf32>`,
};

const storeAt = (distance, name) => `%k${name} = arith.constant ${distance} : index
  %at${name} = arith.addi %i, %k${name} : index
  memref.store %x, %a[%at${name}] : ${ROW}`;

const SOURCE = [
  'memref.global @on : memref<i1> = dense<true>',
  ...SUBSCRIPTS.map(reading),
  ...Object.entries(WALKS).map(([name, body]) => define(name, `%a: ${ROW}, %n: index, %s: index`, body)),
  ...Object.entries(VECTORS).map(([name, body]) => define(name, `%a: ${GRID}, %i: index, %j: index`, body)),
  define(
    'tested',
    `%a: ${ROW}, %i: index`,
    `%c4 = arith.constant 4 : index
     %size = memref.dim %a, %c0 : ${ROW}
     %at = arith.muli %i, %c4 : index
     %natural = arith.cmpi sge, %i, %c0 : index
     %below = arith.cmpi slt, %at, %size : index
     %both = arith.andi %natural, %below : i1
     scf.if %both { memref.store %x, %a[%at] : ${ROW} }`,
  ),
  define('series', `%a: ${ROW}, %i: index`, [0, 2, -1, 1].map(storeAt).join('\n')),
  define('asserted', `%a: ${ROW}, %i: index, %ok: i1`, `${storeAt(0, 0)}\n cf.assert %ok, "mine"\n ${storeAt(9, 1)}`),
  define(
    'expanded',
    `%a: ${ROW}, %m: index, %n: index`,
    `%w = memref.expand_shape %a [[0, 1]] output_shape [%m, %n] : ${ROW} into ${GRID}
     memref.store %x, %w[%c1, %c1] : ${GRID}`,
  ),
  define(
    'viewed',
    '%a: memref<?xi8>, %shift: index',
    `%w = memref.view %a[%shift][] : memref<?xi8> to memref<2xf32>
     memref.store %x, %w[%c0] : memref<2xf32>`,
  ),
].join('\n');

function outcome(program, name, args) {
  try {
    program.function(name)(...args);
    return args;
  } catch (error) {
    if (program.engine === 'native' && !(error instanceof ProgramAbortedError)) throw error;
    return 'refused';
  }
}

describe.for([0, 3])('at level %i', (optLevel) => {
  let native: Program;
  let interpreted: Program;
  beforeEach((context) => {
    requireTools(context, 'libllvm');
    native ??= compile(SOURCE, { optLevel });
    interpreted ??= compile(SOURCE, { engine: 'interpret', optLevel: 0 });
  }, 60_000);

  function expectAgreement(name, calls) {
    const outcomes = (program) => calls.map((args) => outcome(program, name, structuredClone(args)));
    const expected = outcomes(interpreted);
    expect(outcomes(native)).toEqual(expected);
    expect(new Set(expected.map((each) => each === 'refused')).size).toBe(2);
  }

  test.for(SUBSCRIPTS)('the subscript %s', (subscript) => {
    const calls = [1, 2, 4, 7].flatMap((size) =>
      [0, 1, 4].flatMap((rows) => [1, 2, 4, 5, 9].map((columns) => [floats(size), grid(rows, columns)])),
    );
    expectAgreement(`read${SUBSCRIPTS.indexOf(subscript)}`, calls);
  });

  test.for(Object.keys(WALKS))('a walk that wraps: %s', (name) => {
    const walks = [
      [65537, 2n ** 48n],
      [3, 1n - 2n ** 63n],
      [9, 2n ** 61n],
      [2, 3],
      [2, 4],
      [1, 2n ** 62n],
      [0, 2n ** 62n],
    ];
    expectAgreement(
      name,
      walks.map((walk) => [floats(4), ...walk]),
    );
  });

  test.for(Object.keys(VECTORS))('a vector that leaves its row: %s', (name) => {
    const calls = [-2, 0, 1, 2, 3].flatMap((i) => [-1, 0, 1, 2, 3, 5].map((j) => [grid(3, 4), i, j]));
    expectAgreement(name, calls);
  });

  test('sizes and shifts that wrap', () => {
    const refused = [
      ['expanded', floats(4), 2n ** 62n + 1n, 4],
      ['expanded', floats(4), -2, -2],
      ['tested', floats(4), 2n ** 62n - 2n ** 40n],
      ['viewed', new Int8Array(8), 2n ** 63n - 4n],
      ['whole', grid(3, 4), 2n ** 62n, 0],
    ];
    for (const [name, ...args] of refused) expect(outcome(native, name, args)).toBe('refused');
    expect(outcome(native, 'expanded', [floats(4), 2, 2])[0]).toEqual(Float32Array.of(1, 2, 3, -1));
  });

  test('a series of accesses is checked at both ends, but not across an assertion', () => {
    expectAgreement(
      'series',
      [-1, 0, 1, 2, 3, 2n ** 63n - 1n].map((i) => [floats(5), i]),
    );
    expect(() => native.function('asserted')(floats(4), 0, false)).toThrow('mine');
  });
});
