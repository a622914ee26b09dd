import fc from 'fast-check';
import { expect, test } from 'vitest';
import * as linalg from '../../dialects/linalg/index.ts';
import * as scf from '../../dialects/scf/index.ts';
import { Dim, Grid, lookupSymbol, parseModule, printOp, Rewriter, runPasses, verify } from '../../ir/index.ts';
import '../../passes/index.ts';
import { packStructured } from '../../passes/linalg/layout/index.ts';
import { hoistPad, padOperands, toStaticShape } from '../../passes/linalg/padding/index.ts';
import {
  fuseConsumer,
  fuseInto,
  split,
  splitReduction,
  Tileable,
  tile,
  tileAndFuse,
  tileReduction,
  tileToForall,
} from '../../passes/linalg/tiling/index.ts';
import { vectorize } from '../../passes/linalg/vectorize/index.ts';
import { Interpreter } from '../../runtime/interpreter/interpreter.ts';

const generic = (loops, maps, reductions, operands, t, body) => `
  linalg.generic {indexing_maps = [${maps.map((map) => `affine_map<(${loops}) -> (${map})>`)}],
                  iterator_types = [${loops.split(',').map((loop) => (reductions.includes(loop) ? '"reduction"' : '"parallel"'))}]}
      ins(${operands.slice(0, -1)} : ${t.slice(0, -1)}) outs(${operands.at(-1)} : ${t.at(-1)}) {
  ^bb0(${maps.map((_, i) => `%x${i}: i32`)}):
    ${body}
    linalg.yield %y : i32
  } -> ${t.at(-1)}`;
const MULTIPLY_ADD = '%p = arith.muli %x0, %x1 : i32\n %y = arith.addi %x2, %p : i32';
const ADD_INDEX =
  '%i = linalg.index 1 : index\n %c = arith.index_cast %i : index to i32\n %p = arith.muli %x0, %c : i32\n %y = arith.addi %x1, %p : i32';
const tiles = (size, tile) => Math.ceil(size / tile);

/** The shapes of the arguments, of which the last is also the result's, and the body. A string is a size that stays static. */
const PROGRAMS = {
  'fill, matmul and bias': (m, n, k) => [
    [[m, k], [k, n], [n], [m, n]],
    (t) => `%f = linalg.fill ins(%seven : i32) outs(%a3 : ${t[3]}) -> ${t[3]}
      %s = linalg.matmul ins(%a0, %a1 : ${t[0]}, ${t[1]}) outs(%f : ${t[3]}) -> ${t[3]}
      %r = ${generic('i,j', ['j,i', 'i', 'j,i'], '', ['%s', '%a2', '%a3'], [t[3], t[2], t[3]], MULTIPLY_ADD)}`,
  ],
  'fill and matmul': (m, n, k) => [
    [
      [m, k],
      [k, n],
      [m, n],
    ],
    (t) => `%f = linalg.fill ins(%seven : i32) outs(%a2 : ${t[2]}) -> ${t[2]}
      %r = linalg.matmul ins(%a0, %a1 : ${t[0]}, ${t[1]}) outs(%f : ${t[2]}) -> ${t[2]}`,
  ],
  'sum by index': (m, n) => [
    [[m, n], [m]],
    (t) => `%r = ${generic('i,j', ['i,j', 'i'], 'j', ['%a0', '%a1'], t, ADD_INDEX)}`,
  ],
  'padded, strided convolution': (m, n, k) => [
    [[2 * m + k, n], [k], [2 * m + k + 3, n], [m, n]],
    (t) => `%w = tensor.pad %a0 low[2, 0] high[1, 0] {
      ^bb0(%row: index, %column: index):
        %v = arith.index_cast %row : index to i32
        tensor.yield %v : i32
      } : ${t[0]} to ${t[2]}
      %r = ${generic('i,j,k', ['2 * i + k + 1, j', 'k', 'i,j'], 'k', ['%w', '%a1', '%a3'], [t[2], t[1], t[3]], MULTIPLY_ADD)}`,
  ],
  repeat: (m, n) => [
    [
      [tiles(m, 2), n],
      [m, n],
    ],
    (t) => `%r = ${generic('i,j', ['i floordiv 2, j', 'i,j'], '', ['%a0', '%a1'], t, ADD_INDEX)}`,
  ],
  'add and pack': (m, n) => [
    [
      [m, n],
      [tiles(n, 2), tiles(m, 3), '3', '2'],
    ],
    (t) => `%s = linalg.add ins(%a0, %a0 : ${t[0]}, ${t[0]}) outs(%a0 : ${t[0]}) -> ${t[0]}
      %r = linalg.pack %s padding_value(%seven : i32) outer_dims_perm = [1, 0] inner_dims_pos = [0, 1] inner_tiles = [3, 2] into %a1 : ${t[0]} -> ${t[1]}`,
  ],
  'add and unpack': (m, n) => [
    [
      [tiles(n, 2), tiles(m, 3), '3', '2'],
      [m, n],
    ],
    (t) => `%s = linalg.add ins(%a0, %a0 : ${t[0]}, ${t[0]}) outs(%a0 : ${t[0]}) -> ${t[0]}
      %r = linalg.unpack %s outer_dims_perm = [1, 0] inner_dims_pos = [0, 1] inner_tiles = [3, 2] into %a1 : ${t[0]} -> ${t[1]}`,
  ],
};

const onStructured = (step) => (rw, op, sizes) =>
  op.is(linalg.Structured) ? step(rw, linalg.structured(op), sizes) : 'not structured';
const loopOf = (ops) => ops.find((op) => op?.is(scf.For) || op?.is(scf.Forall));
const parallelOnly = (op, sizes) =>
  sizes.map((size, loop) => (Tileable.of(op).iterators[loop] === 'parallel' ? size : 0));
const pad = (rw, view, sizes) =>
  padOperands(rw, view, {
    loops: toStaticShape(
      view,
      [...sizes.keys()],
      sizes.map((size) => size || 1),
    ),
  });

/** Each takes a small number for each of the op's loops. */
const STEPS = {
  tile: (rw, op, sizes) => tile(rw, op, { sizes, interchange: [...sizes.keys()].reverse() }),
  forall: (rw, op, sizes) => tileToForall(rw, op, { sizes: parallelOnly(op, sizes) }),
  threads: (rw, op, sizes) => tileToForall(rw, op, { threads: parallelOnly(op, sizes) }),
  fuse: (rw, op, sizes) => tileAndFuse(rw, op, { sizes }),
  fuseInto(rw, op, sizes) {
    const producers = op.operands.map((operand) => operand.producer(Tileable)).filter(Boolean);
    const loop = producers.length > 0 && tileToForall(rw, op, { sizes: parallelOnly(op, sizes) }).loops?.[0];
    return loop ? fuseInto(rw, producers[0], loop) : 'no producer';
  },
  fuseConsumer(rw, op, sizes) {
    const [consumer] = op.results[0].users;
    const loop = loopOf(tile(rw, op, { sizes: parallelOnly(op, sizes), forall: sizes[0] % 2 === 0 }).loops ?? []);
    return loop && consumer ? fuseConsumer(rw, consumer, loop) : 'no loop';
  },
  split: (rw, op, sizes) => split(rw, op, sizes[0] % sizes.length, sizes.at(-1)),
  reduce: onStructured((rw, view, sizes) => tileReduction(rw, view, { sizes })),
  reduceInParallel: onStructured((rw, view, sizes) =>
    tileReduction(rw, view, sizes[0] % 2 ? { threads: sizes } : { sizes, forall: true }),
  ),
  splitReduction: onStructured((rw, view, sizes) =>
    splitReduction(rw, view, {
      factor: view.knownLoopRanges.at(-1) % 3 === 0 ? 3 : 2,
      position: sizes[0] % 2,
      innerParallel: sizes[1] > 2,
      byScaling: sizes[1] === 1,
    }),
  ),
  pad: onStructured(pad),
  hoistPad: onStructured((rw, view, sizes) => {
    const { tiled } = tile(rw, view.op, { sizes: sizes.map((size) => size || 2) });
    const { pads = [] } = tiled ? pad(rw, linalg.structured(tiled), sizes) : {};
    return pads.length > 0 ? hoistPad(rw, pads[sizes[0] % pads.length], 1 + (sizes[1] % 2)) : 'no pad';
  }),
  pack: onStructured(packStructured),
  vectorize: onStructured((rw, view) =>
    vectorize(rw, view.op, view.isStatic ? {} : { sizes: view.iterators.map(() => Dim.get(12)) }),
  ),
};

function run(module, shapes) {
  const args = shapes.map((shape, seed) => Grid.generate(shape.map(Number), () => BigInt(((seed++ * 7) % 11) + 1)));
  const [{ shape, data }] = new Interpreter().invoke(lookupSymbol(module, 'f'), args);
  return { shape, data };
}

const size = fc.integer({ min: 1, max: 6 });
const steps = fc.array(
  fc.record({
    name: fc.constantFrom(...Object.keys(STEPS)),
    target: fc.nat(5),
    numbers: fc.array(fc.nat(4), { minLength: 8, maxLength: 8 }),
  }),
  { minLength: 1, maxLength: 3 },
);

test('a schedule leaves the result as it is', () => {
  const applied = new Set();
  const property = fc.property(
    fc.constantFrom(...Object.keys(PROGRAMS)),
    size,
    size,
    size,
    fc.boolean(),
    steps,
    (program, m, n, k, isDynamic, schedule) => {
      const [shapes, body] = PROGRAMS[program](m, n, k);
      const types = shapes.map(
        (shape) => `tensor<${shape.map((dim) => (isDynamic && typeof dim === 'number' ? '?' : dim)).join('x')}xi32>`,
      );
      const module = parseModule(`func.func @f(${types.map((type, i) => `%a${i}: ${type}`)}) -> ${types.at(-1)} {
      %seven = arith.constant 7 : i32
      ${body(types)}
      return %r : ${types.at(-1)}
    }`);
      const wanted = run(module, shapes);
      for (const { name, target, numbers } of schedule) {
        const ops = module.findAll(Tileable);
        const op = ops.at(-1 - (target % ops.length));
        if (!op) break;
        const sizes = numbers.slice(0, Tileable.of(op).iterators.length);
        if (typeof STEPS[name](new Rewriter(), op, sizes) !== 'string') applied.add(name);
        verify(module);
      }
      expect(run(module, shapes), printOp(module)).toEqual(wanted);
      runPasses(module, 'canonicalize,cse');
      expect(run(module, shapes), printOp(module)).toEqual(wanted);
    },
  );
  fc.assert(property, { seed: 7, numRuns: 300 });
  expect([...applied].sort()).toEqual(Object.keys(STEPS).sort());
}, 120_000);
