import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setImmediate, setTimeout } from 'node:timers/promises';
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { expect, test } from 'vitest';
import '../../passes/index.ts';
import {
  anyType,
  CachedChecks,
  CachedSyntax,
  constantInt,
  DenseAttr,
  DiagnosticError,
  defineOp,
  IntegerAttr,
  i32,
  index,
  parseModule,
  printOp,
  runPasses,
  StringAttr,
  TensorType,
  VectorType,
  verify,
  withDiagnostics,
  withoutCaches,
} from '../../ir/index.ts';
import { root } from '../support/commands.ts';

const onConstants = (numbers, use) =>
  `func.func @f() {\n${numbers.map((n, i) => `%c${i} = arith.constant ${n} : index\n${use(`%c${i}`, i)}`).join('\n')}\nreturn\n}`;

const showing = {
  parse: (p, draft) => draft.refer('x', p.operand(), index),
  print: (out, op) => out.write(` ${out.value(op.x)} // is ${constantInt(op.x)}`),
};
defineOp('cache.show', { operands: { x: index }, syntax: showing });
defineOp('cache.show_part', { operands: { x: index }, format: 'custom<x>($x)', directives: { x: showing } });
defineOp('cache.show_cached', { operands: { x: index }, traits: CachedSyntax, syntax: showing });
const shown = (name) => printOp(parseModule(onConstants([1, 2, 3, 4], (x) => `${name} ${x}`))).match(/(?<=is )\w+/g);

test.for(['cache.show', 'cache.show_part'])('the printer of %s may read its operands', (name) => {
  expect(shown(name)).toEqual(['1', '2', '3', '4']);
});

test('a printer that opts in is cached, and turning caches off shows that it should not be', () => {
  expect(shown('cache.show_cached')).toEqual(['1', 'undefined', 'undefined', 'undefined']);
  expect(withoutCaches(() => shown('cache.show_cached'))).toEqual(['1', '2', '3', '4']);
});

test('a line repeats another only where the same of its names are equal', () => {
  const lines = ['a b a', 'b a b', 'a a b', 'a b c', 'c c c', 'b c b', 'b b a', 'c a b', 'a a a'];
  const body = lines.map((line, i) => `%${i} = math.fma ${line.replace(/\w/g, '%$&,').slice(0, -1)} : f32\n`).join('');
  const module = parseModule(`func.func @f(%a: f32, %b: f32, %c: f32) {\n${body}return\n}`);
  const spell = (positions) => positions.map((position) => 'abc'[position]).join(' ');
  const { bodyOps } = module.body.entry.first.body.entry;
  expect(bodyOps.map(({ operands }) => spell(operands.map(({ index }) => index)))).toEqual(lines);
  const printed = printOp(module).match(/(?<=fma ).*/g);
  expect(printed.map((line) => spell(line.match(/(?<=%arg)\d/g)))).toEqual(lines);
});

test('a hand-written parser sees every line', () => {
  const Copy = defineOp('cache.copy', {
    operands: { x: index },
    results: { y: anyType },
    syntax: {
      parse(p, draft) {
        const x = p.resolve(p.operand(), index);
        draft.set({ x, y: VectorType.get([Number(constantInt(x))], i32) });
      },
      print() {},
    },
  });
  const module = parseModule(onConstants([1, 2, 3, 4], (x, i) => `%y${i} = cache.copy ${x}`));
  expect(module.findAll(Copy).map(({ y }) => y.type.fixedCount)).toEqual([1, 2, 3, 4]);
});

defineOp('cache.iota', {
  operands: { n: index },
  results: { lanes: anyType },
  infer: ({ n }) => [VectorType.get([Number(constantInt(n))], i32)],
});

test.for([
  [4, 8],
  [8, 4],
])('infer is asked of each op, in the order %i, %i', (sizes) => {
  const text = onConstants(sizes, (n, i) => `%v${i} = "cache.iota"(${n}) : (index) -> vector<4xi32>`);
  expect(() => verify(parseModule(text))).toThrow('must give vector<8xi32>');
});

test('checks that opt in run once for a signature', () => {
  let calls = 0;
  defineOp('cache.checked', { operands: { x: index }, traits: CachedChecks, format: '$x', verify: () => void calls++ });
  verify(parseModule(onConstants([1, 2, 3], (x) => `cache.checked ${x}`)));
  expect(calls).toBe(1);
});

test('a constant may depend on where it stands', () => {
  const Line = defineOp('cache.line', {
    results: { number: index },
    format: 'attr-dict',
    constant: (op) => IntegerAttr.get(op.loc.position.line, index),
  });
  const module = parseModule('%a = cache.line\n%b = cache.line\n%c = cache.line');
  expect(module.findAll(Line).map(({ number }) => constantInt(number))).toEqual([1n, 2n, 3n]);
});

function outcomeOf(text) {
  try {
    const module = parseModule(text, { allowUnregistered: true });
    const read = printOp(module);
    withDiagnostics(
      () => {},
      () => runPasses(module, 'canonicalize,cse,canonicalize'),
    );
    return read + printOp(module);
  } catch (error) {
    if (error instanceof DiagnosticError) return error.message;
    throw error;
  }
}

test.for(readdirSync(join(root, 'lit-tests/dialects')))('the tests of %s come out alike with caches off', (dialect) => {
  const folder = join(root, 'lit-tests/dialects', dialect);
  for (const file of readdirSync(folder).filter((name) => name.endsWith('.mlir')))
    for (const text of readFileSync(join(folder, file), 'utf8').split('// -----'))
      expect(withoutCaches(() => outcomeOf(text))).toBe(outcomeOf(text));
});

async function collectGarbage() {
  setFlagsFromString('--expose-gc');
  // A timer releases the tables. Weak references made by any timer hold until all timers have run.
  await setTimeout(2);
  await setImmediate();
  runInNewContext('gc')();
}

test('the constants of a discarded module are collected, wherever they stood', async () => {
  const constantsOf = (text) => {
    const module = parseModule(text, { allowUnregistered: true });
    runPasses(module, 'cse');
    printOp(module);
    const attrs = [];
    module.walk((op) => attrs.push(...['value', 'held'].flatMap((name) => op.getAttr(name) ?? [])));
    return attrs.map((attr) => new WeakRef(attr));
  };
  const references = constantsOf(`func.func @f() -> (tensor<2xi32>, i64, f64) {
    %a = arith.constant dense<[90001, 90002]> : tensor<2xi32>
    %b = arith.constant 900030004 : i64
    %c = arith.constant 9000.5006 : f64
    "some.op"() {held = [{weights = dense<[90007, 90008]> : tensor<2xi32>}]} : () -> ()
    "some.op"() {held = sparse<[[1]], [90009]> : tensor<4xi32>} : () -> ()
    "some.op"() {held = array<i32: 90010, 90011>} : () -> ()
    "some.op"() {held = "a string that only this test has"} : () -> ()
    return %a, %b, %c : tensor<2xi32>, i64, f64
  }`);
  expect(references).toHaveLength(7);
  const survivors = async () => {
    await collectGarbage();
    return references.flatMap((reference) => reference.deref()?.toString() ?? []);
  };
  // V8's background compiler may hold on to objects for a while.
  await expect.poll(survivors, { timeout: 30_000 }).toEqual([]);
});

test('what is still held stays the only one of its kind', async () => {
  const make = () => [
    DenseAttr.get(TensorType.get([2], i32), [80001, 80002]),
    IntegerAttr.get(80003),
    StringAttr.get('kept'),
  ];
  const held = make();
  await collectGarbage();
  for (const [i, attr] of make().entries()) expect(attr).toBe(held[i]);
});
