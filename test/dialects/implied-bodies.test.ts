import { expect, test } from 'vitest';
import { AddF } from '../../dialects/arith/index.ts';
import '../../dialects/func/index.ts';
import { Structured } from '../../dialects/linalg/index.ts';
import {
  Block,
  Builder,
  defineOp,
  endOf,
  f64,
  ImpliedRegions,
  i32,
  MemRefType,
  NoRegionArguments,
  NoTerminator,
  parseModule,
  printOp,
  UNKNOWN_LOCATION,
  verify,
  verifyChanges,
} from '../../ir/index.ts';

function moduleOf(input, output, ...ops) {
  const [a, c] = [input, output].map((element) => `memref<2x2x${element}>`);
  const lines = ops.map((op) => `linalg.${op} ins(%a, %a : ${a}, ${a}) outs(%c : ${c})\n`);
  return parseModule(`func.func @f(%a: ${a}, %c: ${c}) {\n${lines.join('')}return\n}`);
}

/** Without a walk, which would look into the bodies. */
const opsOf = (module) => module.body.entry.first.body.entry.bodyOps;
const namesIn = ({ region }) => region.entry.ops.map(({ name }) => name.split('.')[1]).join(' ');

test('reading, verifying and printing build no body', () => {
  const module = moduleOf('f32', 'f32', 'matmul', 'add', 'add', 'add');
  verifyChanges(module);
  expect(printOp(module).match(/linalg\.\w+/g)).toEqual(['linalg.matmul', 'linalg.add', 'linalg.add', 'linalg.add']);
  printOp(module.body.entry.first);
  expect(opsOf(module).map(({ region }) => region.isDeferred)).toEqual([true, true, true, true]);
});

test('each op gets a body of its own, located where the op was made', () => {
  const module = moduleOf('f32', 'f32', 'add', 'add', 'add');
  opsOf(module)[1].loc = UNKNOWN_LOCATION;
  const sums = module.findAll(AddF);
  expect(sums.map(({ parentOp }) => opsOf(module).indexOf(parentOp))).toEqual([0, 1, 2]);
  expect(sums.map(({ loc }) => loc.position.line)).toEqual([2, 3, 4]);
  expect(sums.map(({ lhs, block }) => lhs.argumentOf === block && lhs.hasOneUse)).toEqual([true, true, true]);
  verify(module);
});

test('the kind, the cast and the element types each make another body', () => {
  const unsigned = 'matmul {cast = #linalg.type_fn<cast_unsigned>}';
  expect(opsOf(moduleOf('i8', 'i32', 'matmul', unsigned)).map(namesIn)).toEqual([
    'extsi extsi muli addi yield',
    'extui extui muli addi yield',
  ]);
  const kinds = ['add', 'mul'].map((kind) => `elementwise kind=#linalg.elementwise_kind<${kind}>`);
  expect(opsOf(moduleOf('f32', 'f32', ...kinds)).map(namesIn)).toEqual(['addf yield', 'mulf yield']);
  expect(opsOf(moduleOf('i32', 'i32', ...kinds)).map(namesIn)).toEqual(['addi yield', 'muli yield']);
});

test.for([
  ['f32', 'i32', 'add', "'linalg.yield' passes f32"],
  ['si32', 'si32', 'add', "'arith.addi' has the operand 'lhs' of type si32"],
  ['f32', 'f32', 'div_unsigned', 'cannot apply div_unsigned'],
])('a wrong body from %s to %s is refused every time', ([input, output, op, message]) => {
  for (const _ of [1, 2]) expect(() => moduleOf(input, output, op, op)).toThrow(message);
});

test('the verifier notices operands that no longer fit a body which is not built yet', () => {
  const module = moduleOf('f32', 'f32', 'add');
  for (const arg of module.body.entry.first.body.args) arg.setType(MemRefType.get([2, 2], f64));
  const [op] = opsOf(module);
  expect(op.region.isDeferred).toBe(true);
  expect(() => verifyChanges(op)).toThrow('(f64, f64, f64), not (f32, f32, f32)');
});

test('the verifier notices a change in a body that was built after it came by', () => {
  const module = moduleOf('f32', 'f32', 'add');
  const sum = Structured.of(opsOf(module)[0]).body.first;
  sum.uses[0].set(sum.result);
  expect(() => verifyChanges(module)).toThrow('not sure to be defined');
});

function deferring(name, traits) {
  const complete = (op) => op.body.defer({ argTypes: [i32], build: (loc) => new Block([i32], loc) });
  const def = defineOp(name, { regions: { body: 'block' }, traits: traits | NoTerminator, complete });
  const module = parseModule('');
  new Builder(endOf(module.body.entry)).create(def, {});
  return module;
}

test('an op with no custom form shows the region that it implies', () => {
  expect(printOp(deferring('implied.shown', ImpliedRegions))).toContain('^bb0(%arg0: i32):');
});

test('the arguments of a deferred region are held to the traits of its op', () => {
  expect(() => verifyChanges(deferring('implied.bare', NoRegionArguments))).toThrow('have no arguments');
});
