import fc from 'fast-check';
import { expect, test } from 'vitest';
import * as linalg from '../../dialects/linalg/index.ts';
import {
  allocateMemRef,
  DiagnosticError,
  Grid,
  lookupSymbol,
  parseModule,
  printOp,
  runPasses,
} from '../../ir/index.ts';
import { changeTarget } from '../../passes/target/change.ts';
import '../../passes/index.ts';
import {
  distribute,
  flatten,
  pair,
  schedule,
  tileAndPack,
  tileSoftmax,
  vectorize,
} from '../../passes/kernels/index.ts';
import { setSchedule } from '../../passes/kernels/schedule/attribute.ts';
import { cse } from '../../passes/simplify/index.ts';
import { targets } from '../../passes/target/target.ts';
import { Interpreter } from '../../runtime/interpreter/interpreter.ts';

/** Tiny caches, so that small inputs take every path: several blocks, partial blocks, packing. */
const shrunk = (target) =>
  changeTarget(target, (draft) => Object.assign(draft, { l1Bytes: 256, l2Bytes: 2048 }) && undefined);
const TARGETS = [
  targets.avx2,
  shrunk(targets.avx2),
  shrunk(targets.neon),
  shrunk(targets.avx512),
  shrunk(targets.sve),
  targets.rvv,
];

const generic = (loops, maps, reductions, body) => (types) =>
  `
  linalg.generic {indexing_maps = [${maps.map((map) => `affine_map<(${loops}) -> (${map})>`)}],
                  iterator_types = [${loops.split(',').map((loop) => (reductions.includes(loop) ? '"reduction"' : '"parallel"'))}]}
      ins(${maps.slice(0, -1).map((_, i) => `%b${i}`)} : ${types.slice(0, maps.length - 1)}) outs(%b${maps.length - 1} : ${types[maps.length - 1]}) {
  ^bb0(${maps.map((_, i) => `%x${i}: f32`)}):
    ${body}
    linalg.yield %y : f32
  }`;
const MULTIPLY_ADD = '%p = arith.mulf %x0, %x1 : f32\n %y = arith.addf %x2, %p : f32';
const matmul = (maps) => generic('m,n,k', maps, 'k', MULTIPLY_ADD);
const layer = (types) => `
  %one = arith.constant 1.0 : f32
  linalg.fill ins(%one : f32) outs(%b2 : ${types[2]})
  ${matmul(['m,k', 'k,n', 'm,n'])(types)}
  linalg.generic {indexing_maps = [affine_map<(j, i) -> (j)>, affine_map<(j, i) -> (i, j)>], iterator_types = ["parallel", "parallel"]}
      ins(%b3 : ${types[3]}) outs(%b2 : ${types[2]}) {
  ^bb0(%bias: f32, %x: f32):
    %0 = arith.subf %x, %bias : f32
    linalg.yield %0 : f32
  }`;

const KERNELS = {
  matmul: [
    (m, n, k) => [
      [m, k],
      [k, n],
      [m, n],
    ],
    matmul(['m,k', 'k,n', 'm,n']),
  ],
  'both inputs transposed': [
    (m, n, k) => [
      [k, m],
      [n, k],
      [m, n],
    ],
    matmul(['k,m', 'n,k', 'm,n']),
  ],
  'output transposed': [
    (m, n, k) => [
      [m, k],
      [k, n],
      [n, m],
    ],
    matmul(['m,k', 'k,n', 'n,m']),
  ],
  'fill, matmul and bias': [(m, n, k) => [[m, k], [k, n], [m, n], [n]], layer],
  batch: [
    (m, n, k) => [
      [2, m, k],
      [2, k, n],
      [2, m, n],
    ],
    generic('b,m,n,k', ['b,m,k', 'b,k,n', 'b,m,n'], 'k', MULTIPLY_ADD),
  ],
  convolution: [
    (m, n, k) => [
      [2 * m + 2, k % 5],
      [2, k % 5, n],
      [m, n],
    ],
    generic('w,f,x,c', ['2 * w + x + 1,c', 'x,c,f', 'w,f'], 'x,c', MULTIPLY_ADD),
  ],
  'fill, vecmat and bias': [(_, n, k) => [[1, 2 * k], [2 * k, 4 * n], [1, 4 * n], [4 * n]], layer],
  matvec: [(m, n) => [[m, n], [n], [m]], generic('m,k', ['m,k', 'k', 'm'], 'k', MULTIPLY_ADD)],
  'row maxima': [(m, n) => [[m, n], [m]], generic('m,k', ['m,k', 'm'], 'k', '%y = arith.maximumf %x0, %x1 : f32')],
  'row maxima by selection': [
    (m, n) => [[m, n], [m]],
    generic(
      'm,k',
      ['m,k', 'm'],
      'k',
      '%more = arith.cmpf ogt, %x0, %x1 : f32\n %y = arith.select %more, %x0, %x1 : f32',
    ),
  ],
  'wide, left input transposed': [
    (m, n, k) => [
      [k, m],
      [k, 4 * n],
      [m, 4 * n],
    ],
    matmul(['k,m', 'k,n', 'm,n']),
  ],
  'column differences': [(m, n) => [[m, n], [n]], generic('k,n', ['k,n', 'n'], 'k', '%y = arith.subf %x0, %x1 : f32')],
  transpose: [
    (m, n) => [
      [m, n],
      [n, m],
    ],
    generic('i,j', ['j,i', 'i,j'], '', '%y = arith.negf %x0 : f32'),
  ],
  'rows that merge': [
    (m, n, k) => [
      [m % 4, m % 5, 2, k],
      [2, k, n % 4, 3],
      [m % 4, m % 5, n % 4, 3],
    ],
    generic('a,b,c,d,k,l', ['a,b,k,l', 'k,l,c,d', 'a,b,c,d'], 'k,l', MULTIPLY_ADD),
  ],
  'row sums of differences': [
    (m, n) => [[m, n], [m]],
    generic('m,k', ['m,k', 'm'], 'k', '%y = arith.subf %x1, %x0 : f32'),
  ],
  indices: [
    (m, n) => [[m], [m, n]],
    generic(
      'i,j',
      ['i', 'i,j'],
      '',
      '%j = linalg.index 1 : index\n %0 = arith.index_cast %j : index to i32\n %1 = arith.sitofp %0 : i32 to f32\n %y = arith.addf %x0, %1 : f32',
    ),
  ],
};

/** The buffers' contents after the call. They start as small integers, whose sums are exact in any order. */
function run(module, shapes, valueAt = (position) => ((position * 7) % 11) + 1, vscale = 1) {
  const machine = new Interpreter({ vscale });
  const callee = lookupSymbol(module, 'kernel');
  const buffers = shapes.map((shape, seed) => {
    const { element } = callee.body.args[seed].type;
    const buffer = allocateMemRef(machine, element, shape, 'global');
    let next = seed;
    buffer.assign(Grid.generate(shape, () => valueAt(next++, element)));
    return buffer;
  });
  machine.invoke(callee, buffers);
  expect(machine.leaks).toEqual([]);
  return buffers.map((buffer) => buffer.toGrid().data);
}

function build(shapes, body, isDynamic, elements = shapes.map(() => 'f32')) {
  const types = shapes.map(
    (shape, i) => `memref<${shape.map((size) => `${isDynamic ? '?' : size}x`).join('')}${elements[i]}>`,
  );
  return parseModule(`func.func @kernel(${types.map((type, i) => `%b${i}: ${type}`)}) { ${body(types)}\n return }`);
}

const generator = (target) => [
  flatten.with(),
  cse.with(),
  schedule.with({ target, threads: 2 }),
  distribute.with(),
  cse.with(),
  tileAndPack.with({ target }),
  cse.with(),
  vectorize.with({ target }),
];

test.each(Object.entries(KERNELS))('%s keeps its result at any size', { timeout: 120_000 }, (_, [shapesOf, body]) => {
  const size = (max) => fc.integer({ min: 0, max });
  const property = fc.property(
    size(27),
    size(45),
    size(14),
    fc.boolean(),
    fc.constantFrom(...TARGETS),
    fc.constantFrom(1, 2, 4),
    (m, n, k, isDynamic, target, vscale) => {
      const shapes = shapesOf(m, n, k);
      const module = build(shapes, body, isDynamic);
      const wanted = run(module, shapes);
      runPasses(module, generator(target));
      if (isDynamic) expect(printOp(module)).toContain('vector.');
      expect(run(module, shapes, undefined, vscale)).toEqual(wanted);
    },
  );
  fc.assert(property, { seed: 1, numRuns: Number(process.env.TERRACE_RUNS ?? 8), endOnFailure: true });
});

/** Some fields of a schedule for a kernel of so many loops. They need not make sense together. */
function someFields(loops) {
  const loop = fc.oneof({ weight: 4, arbitrary: fc.nat(loops - 1) }, { weight: 1, arbitrary: fc.constant('none') });
  const fields = {
    fuse: fc.subarray(['fill', 'epilogue']),
    threadLoop: loop,
    order: fc.shuffledSubarray([...Array(loops).keys()], { minLength: loops }),
    blocks: fc.array(fc.constantFrom(0, 1, 1, 3, 8, 10), { minLength: loops, maxLength: loops }),
    pack: fc.subarray([0, 1]),
    prefetch: fc.boolean(),
    vectorLoop: loop,
    lanes: fc.constantFrom(2, 4, 8),
    scalable: fc.boolean(),
    vectors: fc.integer({ min: 1, max: 3 }),
    rowLoop: loop,
    rows: fc.integer({ min: 1, max: 8 }),
    spreadRows: fc.boolean(),
    transpose: fc.constantFrom('none', 'segments', 'lines', 'interleave'),
    tail: fc.constantFrom('masked', 'pieces', 'scalar'),
  };
  const names = fc.subarray(Object.keys(fields), { minLength: 1, maxLength: 5 });
  return names.chain((some) => fc.record(Object.fromEntries(some.map((name) => [name, fields[name]]))));
}

test.each(Object.entries(KERNELS))(
  'any schedule for %s is right or refused',
  { timeout: 600_000 },
  (_, [shapesOf, body]) => {
    const mainOf = (module) => module.findAll(linalg.Generic)[0];
    const loops = linalg.structured(mainOf(build(shapesOf(1, 1, 1), body, true))).numLoops;
    const sizes = fc.tuple(...[13, 19, 9].map((max) => fc.integer({ min: 1, max })));
    const property = fc.property(
      sizes,
      fc.boolean(),
      fc.constantFrom(...TARGETS),
      fc.constantFrom(1, 2, 4),
      someFields(loops),
      (mnk, isDynamic, target, vscale, fields) => {
        const shapes = shapesOf(...mnk);
        const module = build(shapes, body, isDynamic);
        setSchedule(mainOf(module), fields);
        try {
          runPasses(module, generator(target).slice(2));
        } catch (error) {
          if (!(error instanceof DiagnosticError && error.message.includes('cannot be followed'))) throw error;
          fc.pre(false);
        }
        expect(run(module, shapes, undefined, vscale)).toEqual(run(build(shapes, body, isDynamic), shapes));
      },
    );
    fc.assert(property, { seed: 2, numRuns: Number(process.env.TERRACE_RUNS ?? 5), endOnFailure: true });
  },
);

test.each([false, true])('a transpose by whole lines is right across blocks and tails (dynamic: %s)', (isDynamic) => {
  const [shapesOf, body] = KERNELS.transpose;
  const shapes = shapesOf(291, 35);
  const module = build(shapes, body, isDynamic);
  const distinct = (position) => position;
  const wanted = run(module, shapes, distinct);
  const target = shrunk(targets.avx512);
  runPasses(module, [tileAndPack.with({ target }), vectorize.with({ target })]);
  expect(printOp(module)).toMatch(/vector.transfer_read .* vector<16xf32>/);
  expect(run(module, shapes, distinct)).toEqual(wanted);
});

test.each([
  [0, false],
  [1, false],
  [1, true],
  [2, false],
  [2, true],
])('softmax along dimension %i keeps its result (dynamic: %s)', (dimension, isDynamic) => {
  const shapes = [
    [3, 5, 21],
    [3, 5, 21],
  ];
  const module = build(
    shapes,
    ([type]) => `linalg.softmax dimension(${dimension}) ins(%b0 : ${type}) outs(%b1 : ${type})`,
    isDynamic,
  );
  const [, wanted] = run(module, shapes);
  runPasses(module, [tileSoftmax.with(), vectorize.with()]);
  expect(printOp(module)).not.toContain('linalg.softmax');
  for (const [i, value] of run(module, shapes)[1].entries()) expect(value / wanted[i]).toBeCloseTo(1, 5);
});

test.each([
  ['weights', ['m,k', 'k,n', 'm,n'], 1],
  ['transposed weights', ['m,k', 'n,k', 'm,n'], 1],
  ['transposed left operands', ['k,m', 'k,n', 'm,n'], 0],
])('constant %s are packed at compile time', (_, maps, constant) => {
  const shapes = maps.map((map) => map.split(',').map((loop) => ({ m: 53, n: 101, k: 13 })[loop]));
  const [rows, columns] = shapes[constant];
  const weights = Array.from(
    { length: rows },
    (_, i) => `[${Array.from({ length: columns }, (_, j) => `${(i * 5 + j * j) % 9}.0`)}]`,
  );
  const types = shapes.map((shape) => `memref<${shape.join('x')}xf32>`);
  const module = parseModule(`memref.global constant @w : ${types[constant]} = dense<[${weights}]>
    func.func @kernel(${types.map((type, i) => `%${i === constant ? 'unused' : `b${i}`}: ${type}`)}) {
      %b${constant} = memref.get_global @w : ${types[constant]}
      ${matmul(maps)(types)}
      return
    }`);
  const wanted = run(module, shapes);
  runPasses(module, [tileAndPack.with({ target: shrunk(targets.avx2) })]);
  expect(printOp(module)).toContain('memref.get_global @w.packed');
  expect(run(module, shapes)).toEqual(wanted);
});

/** Spread over the whole range of the type, with its least value often. */
const anyInteger = (position, { width }) =>
  BigInt.asIntN(width, position % 3 === 0 ? 1n << BigInt(width - 1) : BigInt(position) * 40503n);

test.each([
  ['i8', 'cast_signed', true],
  ['i8', 'cast_unsigned', true],
  ['i16', 'cast_signed', true],
  ['i16', 'cast_unsigned', false],
])('products of %s with %s keep their result (in pairs: %s)', { timeout: 120_000 }, (element, cast, isPaired) => {
  const size = fc.integer({ min: 8, max: 21 });
  const body = ([a, b, c]) => `%seven = arith.constant 7 : i32
    linalg.fill ins(%seven : i32) outs(%b2 : ${c})
    linalg.matmul {cast = #linalg.type_fn<${cast}>} ins(%b0, %b1 : ${a}, ${b}) outs(%b2 : ${c})`;
  const property = fc.property(size, size, size, fc.boolean(), (m, n, k, isDynamic) => {
    const shapes = [
      [m, k],
      [k, n],
      [m, n],
    ];
    const module = build(shapes, body, isDynamic, [element, element, 'i32']);
    const wanted = run(module, shapes, anyInteger);
    const target = shrunk(targets.avx2);
    runPasses(module, [pair.with({ target }), tileAndPack.with({ target }), cse.with(), vectorize.with({ target })]);
    expect(printOp(module).includes('vector.bitcast')).toBe(isPaired);
    expect(run(module, shapes, anyInteger)).toEqual(wanted);
  });
  fc.assert(property, { seed: 1, numRuns: Number(process.env.TERRACE_RUNS ?? 5), endOnFailure: true });
});

test.each([
  { depth: 24, extensions: ['extui', 'extsi'], inFours: true },
  { depth: 24, extensions: ['extsi', 'extui'], inFours: true },
  { depth: 22, extensions: ['extui', 'extsi'], inFours: false },
  { depth: 24, extensions: ['extsi', 'extsi'], inFours: false },
])('products of bytes keep their result: %o', ({ depth, extensions: [left, right], inFours }) => {
  const weights = Array.from(
    { length: depth },
    (_, i) => `[${Array.from({ length: 19 }, (_, j) => ((i * 91 + j * j) % 256) - 128)}]`,
  );
  const maps = ['m, k', 'k, n', 'm, n'].map((results) => `affine_map<(m, n, k) -> (${results})>`);
  const [a, b, c] = [`memref<9x${depth}xi8>`, `memref<${depth}x19xi8>`, 'memref<9x19xi32>'];
  const module = parseModule(`memref.global constant @w : ${b} = dense<[${weights}]>
    func.func @kernel(%a: ${a}, %c: ${c}) {
      %b = memref.get_global @w : ${b}
      linalg.generic {indexing_maps = [${maps}], iterator_types = ["parallel", "parallel", "reduction"]}
          ins(%a, %b : ${a}, ${b}) outs(%c : ${c}) {
      ^bb0(%x: i8, %y: i8, %sum: i32):
        %0 = arith.${left} %x : i8 to i32
        %1 = arith.${right} %y : i8 to i32
        %2 = arith.muli %0, %1 : i32
        %3 = arith.addi %sum, %2 : i32
        linalg.yield %3 : i32
      }
      return
    }`);
  const shapes = [
    [9, depth],
    [9, 19],
  ];
  const wanted = run(module, shapes, anyInteger);
  const target = { ...targets.avx2, hasByteDots: true, features: '+avxvnni' };
  runPasses(module, [pair.with({ target }), tileAndPack.with({ target }), cse.with(), vectorize.with({ target })]);
  expect(printOp(module).includes('simd.dot_bytes')).toBe(inFours);
  expect(run(module, shapes, anyInteger)).toEqual(wanted);
});

test.each(['cast_signed', 'cast_unsigned'])('constant bytes with %s are paired and packed at compile time', (cast) => {
  const weights = Array.from(
    { length: 13 },
    (_, i) => `[${Array.from({ length: 37 }, (_, j) => ((i * 91 + j * j) % 256) - 128)}]`,
  );
  const module = parseModule(`memref.global constant @w : memref<13x37xi8> = dense<[${weights}]>
    func.func @kernel(%a: memref<14x13xi8>, %c: memref<14x37xi32>) {
      %b = memref.get_global @w : memref<13x37xi8>
      linalg.matmul {cast = #linalg.type_fn<${cast}>} ins(%a, %b : memref<14x13xi8>, memref<13x37xi8>) outs(%c : memref<14x37xi32>)
      return
    }`);
  const shapes = [
    [14, 13],
    [14, 37],
  ];
  const wanted = run(module, shapes, anyInteger);
  const target = shrunk(targets.avx2);
  runPasses(module, [pair.with({ target }), tileAndPack.with({ target })]);
  expect(printOp(module)).toContain('memref.get_global @w.paired.packed');
  expect(run(module, shapes, anyInteger)).toEqual(wanted);
});
